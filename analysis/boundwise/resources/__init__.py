"""Allocation, heap and stack bounds."""
