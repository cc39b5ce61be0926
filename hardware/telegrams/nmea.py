"""NMEA 0183 checksums and fields."""

from functools import reduce
from operator import xor


def checksum(body: bytes) -> int:
    return reduce(xor, body, 0)


def sentence(body: str) -> bytes:
    data = body.encode("ascii")
    return b"$%s*%02X\r\n" % (data, checksum(data))


def number(field: bytes, limit: float) -> float | None:
    """An empty field is unknown. Raises ValueError beyond ±limit, and for NaN."""
    if not field:
        return None
    value = float(field)
    if not -limit <= value <= limit:
        raise ValueError("out of range")
    return value


def negated(value: float | None) -> float | None:
    return None if value is None else 0.0 - value
