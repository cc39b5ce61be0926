"""Joins what several telegrams say about one instant into one reading."""

from collections.abc import Callable
from typing import Any, NamedTuple

from core.samples import Sample

# Readings in a row after which another format on the same link takes over.
_TAKEOVER_COUNT = 5


class Reading(NamedTuple):
    """A sample that has no time yet, with the sensor's latest time of day and the logger's stamp."""

    sample: Sample
    utc_s: float | None
    stamp_s: float | None


class Assembler:
    def __init__(self, read_stamp: Callable[[bytes], float | None] | None = None) -> None:
        self._read_stamp = read_stamp
        self.format_name = ""
        self.utc_s: float | None = None
        # What stood before the current telegram on its line.
        self.prefix = b""
        # What a family must remember between telegrams, under a key of its own.
        self.memory: dict[str, Any] = {}
        self._ready: list[Reading] = []
        self._open: Reading | None = None
        self._expect_rates = False
        self._rival_count = 0

    def add_motion(self, format_name: str, sample: Sample) -> None:
        stamp_s = self._read_stamp(self.prefix) if self._read_stamp else None
        # A sensor that sends two formats reports each instant twice, so follow one.
        if self.format_name and format_name != self.format_name:
            self._rival_count += 1
            if self._rival_count < _TAKEOVER_COUNT:
                return
        self.format_name, self._rival_count = format_name, 0
        self.release()
        reading = Reading(sample, self.utc_s, stamp_s)
        if self._expect_rates:
            self._open, self._expect_rates = reading, False
        else:
            self._ready.append(reading)

    def add_rates(self, format_name: str, **rates: Any) -> None:
        """Completes the latest reading. The next one will wait for its rates."""
        if format_name != self.format_name:
            return
        self.release()
        if self._ready and not self._expect_rates:
            latest = self._ready[-1]
            self._ready[-1] = latest._replace(sample=latest.sample._replace(**rates))
        self._expect_rates = True

    def release(self) -> None:
        """Stops waiting for the rest of the latest reading."""
        if self._open is not None:
            self._ready.append(self._open)
            self._open = None

    def interrupt(self) -> None:
        """After a break in the link, a half-built reading is stale. Quality flags stand until renewed."""
        self._open, self._expect_rates, self.format_name = None, False, ""

    def take(self) -> list[Reading]:
        ready, self._ready = self._ready, []
        return ready
