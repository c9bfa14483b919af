"""Types a syntax tree and lowers it to IR, in one pass."""
