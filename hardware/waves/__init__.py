"""A wave radar's components: JSON Lines from a file, UDP or TCP."""

from hardware.waves.feed import WaveFeed
from hardware.waves.file import read_updates
from hardware.waves.lines import MAX_LINE_BYTES, encode_update, parse_update

__all__ = ["MAX_LINE_BYTES", "WaveFeed", "encode_update", "parse_update", "read_updates"]
