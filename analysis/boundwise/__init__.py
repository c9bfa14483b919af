"""A sound static analyzer for C."""
