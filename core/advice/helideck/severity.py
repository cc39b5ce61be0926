"""The force felt at a point on deck, from which the motion severity index (MSI) comes."""

import math
from collections.abc import Mapping

import numpy as np

from core.advice.helideck.track import SplineTrack, rate
from core.motion.screening import FASTEST_TURN_DEG_S
from core.types.operation import Point
from core.types.samples import HEAVE, PITCH, ROLL, Array, Sample

GRAVITY_M_S2 = 9.80665
_BIN_S = 0.295  # the rules sample at 2 Hz; vibration is no motion of the deck
_LARGEST = 100.0  # in m/s² or rad/s
_FROZEN_S = 3.0
_STEADY_S = 1.95  # a rate of turn that stands longer is steady; within what a track bridges


class Accelerations:
    """What a sensor measured of its accelerations and rates of turn, and the MSI that follows."""

    def __init__(self) -> None:
        self._force, self._turn, self._level = (
            [SplineTrack(_BIN_S) for _ in range(count)] for count in (3, 3, 4)
        )
        self._raw: tuple[float | None, ...] = ()
        self._changed_s = self._turning_s = -math.inf
        self._turning: float | None = None

    def push(self, time_s: float, sample: Sample) -> bool:
        """Adds a valid sample. True if it measured a horizontal acceleration."""
        yaw_rad_s = sample.gz_rad_s
        # A compass's rate is repeated until its next report, and those steps would pass for jolts.
        turning = sample.yaw_rate_deg_s
        is_news = turning != self._turning or time_s - self._turning_s > _STEADY_S
        if yaw_rad_s is None and turning is not None and is_news and abs(turning) <= FASTEST_TURN_DEG_S:
            yaw_rad_s, self._turning, self._turning_s = math.radians(turning), turning, time_s
        if yaw_rad_s is not None:
            _add(self._turn, time_s, (sample.gx_rad_s, sample.gy_rad_s, yaw_rad_s))
        level = (sample.surge_m_s2, sample.sway_m_s2, sample.heave_m_s2, sample.horizontal_m_s2)
        if level != (None,) * 4:
            _add(self._level, time_s, level)
        if sample.az_m_s2 is not None:
            raw = (sample.ax_m_s2, sample.ay_m_s2, sample.az_m_s2)
            if raw != self._raw:
                self._raw, self._changed_s = raw, time_s
            # An accelerometer that is stuck, or feels no gravity, would hide the deck's tilt.
            alive = time_s - self._changed_s < _FROZEN_S and abs(sample.az_m_s2) > GRAVITY_M_S2 / 4
            if alive and None not in raw:
                _add(self._force, time_s, raw)
                return True
        return sample.sway_m_s2 is not None or sample.horizontal_m_s2 is not None

    def severity(self, time_s: Array, motion: Mapping[str, Array], point_m: Point) -> Array:
        """Ten times the angle, in degrees, between the deck's normal and the force felt at the point.

        Where no acceleration was measured, the sensor is taken to move up and down only.
        """
        roll, pitch = np.radians(motion[ROLL]), np.radians(motion[PITCH])
        surge, sway, heave, horizontal = (track.at(time_s) for track in self._level)
        heave = np.where(np.isnan(heave), rate(rate(motion[HEAVE])), heave)
        surge, sway, heave, horizontal = np.nan_to_num([surge, sway, heave, horizontal])
        force = np.array([track.at(time_s) for track in self._force])
        derived = _in_deck_axes(surge, sway, -GRAVITY_M_S2 - heave, roll, pitch)
        force = np.where(np.isnan(force).any(axis=0), derived, force)
        if any(point_m):
            turn = np.array([track.at(time_s) for track in self._turn])
            # Without gyros the angles serve. Yaw counts only if its rate is measured.
            turn = np.where(np.isnan(turn), [rate(roll), rate(pitch), np.zeros(len(time_s))], turn)
            swing = np.array([rate(axis) for axis in turn[:2]] + [_yaw_acceleration(self._turn[2], time_s)])
            arm_m = np.array([[point_m[0]], [point_m[1]], [-point_m[2]]])
            force += _cross(swing, arm_m) + _cross(turn, _cross(turn, arm_m))
        # An acceleration without a direction is taken in the worst one.
        along = np.hypot(force[0], force[1]) + np.abs(horizontal)
        return 10 * np.degrees(np.arctan2(along, np.abs(force[2])))


def _add(tracks: list[SplineTrack], time_s: float, values: tuple[float | None, ...]) -> None:
    for track, value in zip(tracks, values, strict=True):
        if value is not None and abs(value) < _LARGEST:
            track.push(time_s, value)


def _yaw_acceleration(track: SplineTrack, time_s: Array) -> Array:
    """From the measured rate alone, so that its start and its end are no jolts."""
    return np.nan_to_num(rate(track.at(time_s)))


def _in_deck_axes(forward: Array, starboard: Array, down: Array, roll: Array, pitch: Array) -> Array:
    """A vector (3, n) given in level axes, with the angles in radians."""
    sin_r, cos_r, sin_p, cos_p = np.sin(roll), np.cos(roll), np.sin(pitch), np.cos(pitch)
    normal = sin_p * forward + cos_p * down
    return np.array(
        [
            cos_p * forward - sin_p * down,
            cos_r * starboard + sin_r * normal,
            cos_r * normal - sin_r * starboard,
        ]
    )


def _cross(a: Array, b: Array) -> Array:
    # A third of np.cross's time on arrays this short.
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])
