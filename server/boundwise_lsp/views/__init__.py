"""Turns results into what an editor shows."""
