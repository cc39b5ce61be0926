"""What a column can hold, under which names and in which units."""

import math
import re
import unicodedata
from typing import NamedTuple

from core.types.samples import KNOT_M_S

_DEG, _G = 180 / math.pi, 9.80665
_LENGTH = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_ANGLE = {"deg": 1.0, "rad": _DEG, "mrad": _DEG / 1000, "cdeg": 0.01}
_VELOCITY = {f"{unit}/s": scale for unit, scale in _LENGTH.items()}
_SPEED = {"m/s": 1.0, "kn": KNOT_M_S, "km/h": 1 / 3.6, "mph": 0.44704}
_TURN = {"deg/s": 1.0, "rad/s": _DEG}
_GYRO = {"rad/s": 1.0, "deg/s": 1 / _DEG}
_ACCELERATION = {"m/s2": 1.0, "g": _G, "mg": _G / 1000}
_TIME = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "d": 86400.0, "hhmmss": 1.0}
_TIME["100us"] = 1e-4  # the tick of Xsens


class ColumnKind(NamedTuple):
    """A quantity that a column can hold: its field of `Sample`, its units and its names."""

    field: str  # of `Sample`
    units: dict[str, float]  # each as a multiple of the field's
    names: str  # a pattern for the header, in lower case without spaces
    largest: float = math.inf  # beyond this a value is no measurement


QUANTITIES = {
    "time": ColumnKind(
        "time_s",
        _TIME,
        "t|ts|(elapsed|unix|epoch|posix|date|sample|rel|relative)?(time|timestamp)|elapsed|epoch|unix|utc"
        "|dateandtime|timeofday|zeit|uhrzeit|zeitstempel|tid|tijd|temps|heure|tiempo|hora",
    ),
    "date": ColumnKind("", {}, "date|datum|dato|fecha"),
    "heave": ColumnKind("heave_m", _LENGTH, "heave", 100),
    "roll": ColumnKind("roll_deg", _ANGLE, "roll", 360),
    "pitch": ColumnKind("pitch_deg", _ANGLE, "pitch", 360),
    "heading": ColumnKind("heading_deg", _ANGLE, "(true|gyro)?(heading|hdg)(true)?|hdt", 720),
    "speed": ColumnKind("speed_m_s", _SPEED, "speed|sog|speedoverground", 100),
    "heave_rate": ColumnKind("heave_rate_m_s", _VELOCITY, "heave(rate|vel|velocity)|downvel(ocity)?", 100),
    "roll_rate": ColumnKind("roll_rate_deg_s", _TURN, "roll(rate|vel|velocity)", 900),
    "pitch_rate": ColumnKind("pitch_rate_deg_s", _TURN, "pitch(rate|vel|velocity)", 900),
    "wind": ColumnKind("wind_m_s", _SPEED, "(rel|relative|apparent)?wind(speed)?|aws", 150),
    # A plain "wind direction" is as often from north as from the bow.
    "wind_from": ColumnKind(
        "wind_from_deg", _ANGLE, "windfrom|(rel|relative|apparent)wind(dir|direction)?|awa", 720
    ),
    "latitude": ColumnKind("latitude_deg", _ANGLE, "lat(itude)?", 90),
    "longitude": ColumnKind("longitude_deg", _ANGLE, "lon(g|gitude)?", 360),
    "east": ColumnKind("east_m_s", _VELOCITY | _SPEED, "east(vel|velocity)?|(v|vel|velocity)(e|east)", 100),
    "north": ColumnKind(
        "north_m_s", _VELOCITY | _SPEED, "north(vel|velocity)?|(v|vel|velocity)(n|north)", 100
    ),
    "surge_rate": ColumnKind("surge_m_s", _VELOCITY | _SPEED, "surge(rate|vel|velocity|speed)", 100),
    "sway_rate": ColumnKind("sway_m_s", _VELOCITY | _SPEED, "sway(rate|vel|velocity|speed)", 100),
    "yaw_rate": ColumnKind(
        "yaw_rate_deg_s",
        _TURN | {"deg/min": 1 / 60},
        "yaw(rate|vel|velocity)|headingrate|rateofturn|rot",
        900,
    ),
    **{
        f"a{x}": ColumnKind(f"a{x}_m_s2", _ACCELERATION, f"(a|acc|accel|acceleration){x}|{x}acc(el)?", 500)
        for x in "xyz"
    },
    **{f"g{x}": ColumnKind(f"g{x}_rad_s", _GYRO, f"(g|gyr|gyro|gyroscope){x}|{x}gyro", 100) for x in "xyz"},
    "valid": ColumnKind("", {}, "(is|data)?valid(ity)?"),
}
GROUPS = {"angles": ("roll", "pitch", "heading"), "accel": ("ax", "ay", "az"), "gyro": ("gx", "gy", "gz")}
IMU = GROUPS["accel"] + GROUPS["gyro"]

_SPELLINGS = {
    "m": "met(er|re)s?",
    "cm": "centimet(er|re)s?",
    "mm": "millimet(er|re)s?",
    "ft": "feet|foot",
    "in": "inch(es)?",
    # With the degree sign as DOS and Mac code pages have it. "Grad" may be gon, so it is not here.
    "deg": "degs|degrees?|[°ø¡\ufffd]|degt",
    "rad": "radians?",
    "s": "secs?|seconds?",
    "ms": "msec|millis(econds?)?",
    "us": "μs|usec|micros(econds?)?",
    "ns": "nsec|nanos(econds?)?",
    "min": "mins|minutes?",
    "h": "hrs?|hours?",
    "d": "days?",
    "kn": "kts?|knots?",
    "km/h": "kph",
    "m/s": "mps|ms1",
    "m/s2": "mss|mps2",
    "deg/s": "dps",
}


def unit_named(quantity: str, text: str) -> str | None:
    """The quantity's unit that `text` spells."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    words = [word for word in re.findall(r"[\w°¡\ufffd]+", text.replace("_", " ")) if word != "per"]
    short = [next((u for u, long in _SPELLINGS.items() if re.fullmatch(long, word)), word) for word in words]
    spelt = "".join(short).replace("/", "")
    if short == ["deg", "s"]:  # a rate, not the plural
        return "deg/s" if "deg/s" in QUANTITIES[quantity].units else None
    for unit in QUANTITIES[quantity].units:
        if spelt == unit.replace("/", "") or re.fullmatch(_SPELLINGS.get(unit, unit), spelt):
            return unit
    return None
