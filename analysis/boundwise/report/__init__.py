"""Results as plain data, and their renderings."""
