"""From tokens to top-level items, and from one item to its syntax tree."""
