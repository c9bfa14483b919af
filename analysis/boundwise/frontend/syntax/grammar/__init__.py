"""pycparser's parser, extended to GNU C and to full ranges. No other code uses its private methods."""
