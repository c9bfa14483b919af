"""A token preprocessor in which every token keeps its place in the source."""
