"""The boundwise language server."""
