"""The vessel dialog."""
