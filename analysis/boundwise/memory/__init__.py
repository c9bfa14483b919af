"""Abstract values, blocks and states."""
