"""The Analysis tab and its pages."""
