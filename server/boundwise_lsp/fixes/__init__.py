"""Quick fixes, as insertions into the source text. Nothing here knows LSP."""
