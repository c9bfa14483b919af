"""The trusted certificate checker."""
