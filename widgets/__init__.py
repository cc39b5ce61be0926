"""Views that draw a snapshot and emit what the operator intends."""
