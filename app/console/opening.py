"""What the command line asks the console to open."""

from pathlib import Path
from typing import NamedTuple

from app.reading import Reading
from hardware.sources import Source


class Opening(NamedTuple):
    source: Source  # of several files, the first
    paths: tuple[Path, ...]
    reading: Reading
    second: Source | None
