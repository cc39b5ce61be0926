"""The time stamps that loggers put before a telegram."""

import re
from collections.abc import Callable
from datetime import date
from functools import lru_cache

from hardware.telegrams.utc import DAY_S

_TIME = rb"(\d\d):(\d\d):(\d\d(?:\.\d+)?)"
_EPOCH = date(1970, 1, 1).toordinal()

# Each pattern's first group is the date, which its function turns into a day number.
_PREFIXES: list[tuple[re.Pattern[bytes], Callable[[bytes], int]]] = [
    # OpenRVDAS, ISO 8601: 2014-08-01T00:00:00.522000Z
    (re.compile(rb"(\d{4}-\d\d-\d\d)[T ]" + _TIME), lambda day: date.fromisoformat(day.decode()).toordinal()),
    # US Antarctic Program: 19+085:10:05:55.261
    (
        re.compile(rb"(\d\d\+\d{3}):" + _TIME),
        lambda day: date(2000 + int(day[:2]), 1, 1).toordinal() + int(day[3:]) - 1,
    ),
]


def read_stamp(prefix: bytes) -> float | None:
    """Unix seconds, or None if the prefix holds no stamp."""
    for pattern, day_number in _PREFIXES:
        if match := pattern.search(prefix):
            midnight_s = _midnight_s(day_number, match[1])
            return midnight_s + int(match[2]) * 3600 + int(match[3]) * 60 + float(match[4])
    return None


@lru_cache(maxsize=8)
def _midnight_s(day_number: Callable[[bytes], int], day: bytes) -> int:
    return (day_number(day) - _EPOCH) * DAY_S
