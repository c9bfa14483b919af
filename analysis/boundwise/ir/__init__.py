"""The C#minor-like intermediate representation."""
