"""Command line, settings, threads and the main window: the wiring."""

__version__ = "0.1.0"
