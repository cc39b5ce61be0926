"""What a sensor reports, in Deckcast's signs and units."""

from typing import Any, NamedTuple, cast

from numpy.typing import NDArray

Array = NDArray[Any]

HEAVE, ROLL, PITCH = "heave_m", "roll_deg", "pitch_deg"
CHANNELS = (HEAVE, ROLL, PITCH)
KNOT_M_S = 1852 / 3600
DEGREE_M = 60 * 1852.0  # of latitude
LEAP_S = 6 * 3600.0  # a longer step of the clock is a leap, and is not worked through second by second
LEAP_BACK_GAP_S = 120.0  # stands for the unknown length of a leap back, so that history starts again


class Sample(NamedTuple):
    """One reading. Heave is positive up, roll starboard down, pitch bow up; None is unknown.

    `time_s` rises within a source and has any origin. `valid` is False when the sensor disowns the reading.
    """

    time_s: float
    heave_m: float | None = None
    roll_deg: float | None = None
    pitch_deg: float | None = None
    heading_deg: float | None = None
    speed_m_s: float | None = None
    heave_rate_m_s: float | None = None
    roll_rate_deg_s: float | None = None
    pitch_rate_deg_s: float | None = None
    wind_m_s: float | None = None  # as felt on board
    wind_from_deg: float | None = None  # clockwise from the bow
    # A raw IMU: x forward, y starboard, z down, so az is about -9.8 at rest.
    ax_m_s2: float | None = None
    ay_m_s2: float | None = None
    az_m_s2: float | None = None
    gx_rad_s: float | None = None
    gy_rad_s: float | None = None
    gz_rad_s: float | None = None
    # A motion sensor's accelerations, without gravity and in level axes: forward, to starboard and up.
    surge_m_s2: float | None = None
    sway_m_s2: float | None = None
    heave_m_s2: float | None = None
    horizontal_m_s2: float | None = None  # the size of surge and sway together, if its direction is unknown
    latitude_deg: float | None = None  # north is positive
    longitude_deg: float | None = None  # east is positive
    east_m_s: float | None = None  # over the ground
    north_m_s: float | None = None
    yaw_rate_deg_s: float | None = None  # positive as the bow turns to starboard
    surge_m_s: float | None = None  # forward, where a sensor gives its velocity in the ship's axes
    sway_m_s: float | None = None  # to starboard
    valid: bool = True


class _Disowned(int):
    """False, with the sensor's reason."""

    reason = ""


def disowned(reason: str) -> bool:
    """A false value for `Sample.valid` that says why, in words that follow "The sensor"."""
    flag = _Disowned(0)
    flag.reason = reason
    return cast(bool, flag)


def why_invalid(valid: bool) -> str:
    """The sensor's own reason for a `Sample.valid` that is false, as a sentence; empty if it gave none."""
    return f"The sensor {valid.reason}" if isinstance(valid, _Disowned) else ""
