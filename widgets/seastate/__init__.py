"""The Sea state tab."""
