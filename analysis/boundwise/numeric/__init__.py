"""Numeric abstract domains over immutable symbols."""
