"""Heading, rate of turn, position, velocity and wind: HDT, THS, ROT, GGA, GLL, VTG, RMC, MWV and VWR."""

import math
from contextlib import suppress

from core.types.samples import KNOT_M_S, Sample
from hardware.telegrams.assembler import Assembler
from hardware.telegrams.navigation_cache import (
    EAST,
    HEADING,
    LATITUDE,
    LONGITUDE,
    NORTH,
    SPEED,
    WIND,
    WIND_FROM,
    YAW_RATE,
)
from hardware.telegrams.nmea import bearing, number, printable, require, sentence
from hardware.telegrams.text import utc

_UNITS_M_S = {b"N": KNOT_M_S, b"K": 1 / 3.6, b"M": 1.0, b"S": 0.44704, b"P": 0.44704, b"F": 0.00508}
# Gill's anemometers send a code for the status, and 00 is good.
_GOOD_WIND = (b"A", b"00")
# Not valid, typed in by hand, simulated.
_NOT_MEASURED = (b"N", b"V", b"M", b"S")
_TRUE_WINDS = 5
_FIXES = (b"1", b"2", b"3", b"4", b"5", b"6")  # of GGA: not 0 none, 7 typed in or 8 simulated


def decode_hdt(fields: list[bytes], out: Assembler) -> None:
    """Reports an HDT's true heading."""
    require(fields, 3)
    _report(out, "heading", 1, {HEADING: bearing(fields[1])})


def decode_ths(fields: list[bytes], out: Assembler) -> None:
    """Reports a THS's true heading, which is unknown unless measured or estimated."""
    require(fields, 3)
    _report(out, "heading", 2, {HEADING: bearing(fields[1]) if fields[2] in (b"A", b"E") else None})


def decode_rot(fields: list[bytes], out: Assembler) -> None:
    """Reports a ROT's rate of turn, which is sent in degrees a minute."""
    require(fields, 3)
    rate = number(fields[1], 9999.9) if fields[2] == b"A" else None
    _report(out, "turn", 1, {YAW_RATE: None if rate is None else round(rate / 60, 5)})


def decode_gga(fields: list[bytes], out: Assembler) -> None:
    """Reports a GGA's position and time of day."""
    utc.decode_gga(fields, out)
    _report_position(fields[2:6], fields[6] in _FIXES, 3, out)


def decode_gll(fields: list[bytes], out: Assembler) -> None:
    """Reports a GLL's position. The oldest kind ends there, with no status."""
    if len(fields) < 5:
        raise ValueError("too few fields")
    _report_position(fields[1:5], not any(flag in _NOT_MEASURED for flag in fields[6:8]), 1, out)


def decode_vtg(fields: list[bytes], out: Assembler) -> None:
    """Reports a VTG's speed and course over ground."""
    if len(fields) != 9:
        require(fields, 10)
    speed = _speed_m_s(fields[5], b"N") if fields[5] else _speed_m_s(fields[7], b"K")
    _report_velocity(None if fields[9:10] and fields[9] in _NOT_MEASURED else speed, fields[1], 2, out)


def decode_rmc(fields: list[bytes], out: Assembler) -> None:
    """Reports an RMC's position, speed and course over ground, and time of day."""
    if not 12 <= len(fields) <= 14:
        raise ValueError("wrong number of fields")
    speed = _speed_m_s(fields[7], b"N")
    valid = fields[2] == b"A" and not (len(fields) > 12 and fields[12] in _NOT_MEASURED)
    if valid and fields[1]:
        utc.report_rmc(fields[1], out)
    # The navigational status is U when unsafe. V there says only that the receiver does not judge.
    valid = valid and fields[13:] != [b"U"]
    _report_velocity(speed if valid else None, fields[8], 1, out)
    _report_position(fields[3:7], valid, 2, out)


def decode_mwv(fields: list[bytes], out: Assembler) -> None:
    """Reports an MWV's relative wind. True wind is passed over."""
    require(fields, 6)
    # True wind is not what the deck feels.
    if fields[2] != b"R":
        note_true_wind(fields, out)
        return
    speed, angle = (
        (_speed_m_s(fields[3], fields[4]), bearing(fields[1])) if fields[5] in _GOOD_WIND else (None, None)
    )
    if fields[5] not in (*_GOOD_WIND, b"V"):
        out.note(
            "wind status",
            f"the wind of {out.address} is not used while its status is '{printable(fields[5])}'",
        )
    _report_wind(speed, angle, 2, out)


def decode_vwr(fields: list[bytes], out: Assembler) -> None:
    """Reports a VWR's relative wind, whose angle is to the left or the right of the bow."""
    require(fields, 9)
    angle = number(fields[1], 180)
    if angle is not None and fields[2] not in (b"L", b"R"):
        raise ValueError("no clear side")
    at = next((at for at in (3, 5, 7) if fields[at]), 3)
    angle = None if angle is None else (-angle if fields[2] == b"L" else angle) % 360
    _report_wind(_speed_m_s(fields[at], fields[at + 1]), angle, 1, out)


def note_true_wind(fields: list[bytes], out: Assembler) -> None:
    """Tells the user if true wind is the only wind that comes."""
    count = out.memory["true wind"] = out.memory.get("true wind", 0) + 1
    if count > _TRUE_WINDS and WIND not in out.navigation.held:
        out.note("true wind", f"{out.address} gives true wind, which is not used; send relative wind too")


def _report_wind(speed_m_s: float | None, from_deg: float | None, rank: int, out: Assembler) -> None:
    out.memory["true wind"] = 0
    out.note("true wind", "")
    _report(out, "wind", rank, {WIND: speed_m_s, WIND_FROM: from_deg})


def _report(out: Assembler, quantity: str, rank: int, values: dict[int, float | None]) -> None:
    """A source that has no value withdraws its own, and leaves the field to any other."""
    following, source = out.navigation.following, out.source()
    if any(value is not None for value in values.values()):
        out.carried[quantity] = None
        if not following.follows(quantity, source, rank):
            return
    elif following.is_followed(quantity, source):
        following.reopen(quantity)
    else:
        return
    for field, value in values.items():
        out.navigation.report(field, value)


def encode(sample: Sample) -> bytes:
    """The sample's heading, position, velocity and wind, as far as it has them, as HDT, GLL, VTG and MWV."""
    bodies = [] if sample.heading_deg is None else [f"HEHDT,{sample.heading_deg:.2f},T"]
    if sample.latitude_deg is not None and sample.longitude_deg is not None:
        position = f"{_minutes(sample.latitude_deg, 2, 'NS')},{_minutes(sample.longitude_deg, 3, 'EW')}"
        bodies.append(f"GPGLL,{position},,A,A")
    if sample.east_m_s is not None and sample.north_m_s is not None:
        course_deg = math.degrees(math.atan2(sample.east_m_s, sample.north_m_s)) % 360
        speed_kn = math.hypot(sample.east_m_s, sample.north_m_s) / KNOT_M_S
        bodies.append(f"GPVTG,{course_deg:.1f},T,,M,{speed_kn:.2f},N,,K,A")
    if sample.wind_m_s is not None and sample.wind_from_deg is not None:
        bodies.append(f"WIMWV,{sample.wind_from_deg:.1f},R,{sample.wind_m_s:.2f},M,A")
    return b"".join(map(sentence, bodies))


def _minutes(angle_deg: float, digits: int, sides: str) -> str:
    degrees, minutes = divmod(round(abs(angle_deg) * 60, 4), 60)
    return f"{degrees:0{digits}.0f}{minutes:07.4f},{sides[angle_deg < 0]}"


def _report_position(fields: list[bytes], valid: bool, rank: int, out: Assembler) -> None:
    """One that cannot be read is unknown; the rest of its sentence still counts."""
    latitude = longitude = None
    if valid:
        with suppress(ValueError):
            latitude, longitude = (
                _degrees(fields[:2], (b"N", b"S"), 90),
                _degrees(fields[2:], (b"E", b"W"), 180),
            )
    _report(out, "position", rank, {LATITUDE: latitude, LONGITUDE: longitude})


def _degrees(pair: list[bytes], sides: tuple[bytes, bytes], limit_deg: float) -> float:
    degrees, minutes = divmod(float(pair[0]), 100)
    angle_deg = round(degrees + minutes / 60, 7)
    if not (minutes < 60 and 0 <= angle_deg <= limit_deg):
        raise ValueError("not a position")
    return 0.0 - angle_deg if sides.index(pair[1]) else angle_deg


def _report_velocity(speed_m_s: float | None, course: bytes, rank: int, out: Assembler) -> None:
    east = north = None
    with suppress(ValueError):
        if speed_m_s is not None and (course_deg := bearing(course)) is not None:
            east = round(speed_m_s * math.sin(math.radians(course_deg)), 4)
            north = round(speed_m_s * math.cos(math.radians(course_deg)), 4)
    _report(out, "speed", rank, {SPEED: speed_m_s, EAST: east, NORTH: north})


def _speed_m_s(field: bytes, unit: bytes) -> float | None:
    value = number(field, 40000 if unit == b"F" else 400)
    if value is None:
        return None
    if value < 0 or unit not in _UNITS_M_S:
        raise ValueError("not a speed in a known unit")
    return round(value * _UNITS_M_S[unit], 4)
