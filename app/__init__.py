"""Command line, settings, threads and the main window: the wiring."""

__version__ = "0.2.0"
