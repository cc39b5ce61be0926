"""Bytes in and out: transports, telegrams and logs."""
