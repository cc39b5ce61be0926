"""The window, and the threads and sessions behind it."""
