"""The analysis process, and the server's handle on it. Nothing here imports the LSP libraries."""
