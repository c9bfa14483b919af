"""From C text to IR: preprocess, parse, type, lower."""
