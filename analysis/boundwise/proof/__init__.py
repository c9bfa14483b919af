"""The certificate producer and its exports."""
