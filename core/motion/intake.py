"""The first step for every sample: from what the sensor said to what the ship did."""

import cmath
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from core.motion.imu.fusion import ImuFusion
from core.motion.imu.rotation import Matrix, apply, euler_rates, matrix
from core.types.mounting import Mounting
from core.types.samples import Sample

MAX_TILT_DEG = 60.0
_FLIPPED = {
    "heave": ("heave_m", "heave_rate_m_s", "heave_m_s2"),
    "roll": ("roll_deg", "roll_rate_deg_s"),
    "pitch": ("pitch_deg", "pitch_rate_deg_s"),
}


class Intake:
    """Puts signs and mounting right, and fills in what a raw IMU leaves out. One for each source.

    With `early_angles`, an IMU's own roll and pitch are valid while its heave first settles. That is for
    writing a table: a light must wait for the heave.
    """

    def __init__(self, mounting: Mounting, early_angles: bool = False) -> None:
        self._early_angles, self._has_settled = early_angles, False
        self._fusion: ImuFusion | None = None
        self._overturned = False
        self.remount(mounting)

    def remount(self, mounting: Mounting) -> None:
        """Takes up another mounting. A raw IMU need not settle again."""
        self._flipped = [
            Sample._fields.index(name) for axis in set(mounting.invert) for name in _FLIPPED[axis]
        ]
        self._reversed = not set(mounting.invert) <= {"heave"}
        self._to_ship = matrix(*map(math.radians, mounting.angles_deg)) if any(mounting.angles_deg) else None

    @property
    def problem(self) -> str:
        """Why a raw IMU's samples stay invalid, as one line for the user; empty if nothing is wrong."""
        if self._overturned:
            return "the IMU's z axis does not point down; give its mounting angles (roll 180 if z is up)"
        return self._fusion.problem if self._fusion else ""

    @property
    def awaits_heave(self) -> bool:
        """Whether the source is a raw IMU whose estimate has never been trusted."""
        return self._fusion is not None and not self._has_settled

    def push(self, sample: Sample) -> Sample:
        """The sample in the ship's axes and signs, with a raw IMU's heave, roll and pitch filled in."""
        if sample.heave_m is not None and sample.roll_deg is not None and sample.pitch_deg is not None:
            return self._to_ship_axes(sample)
        if self._fusion is None:
            if sample.az_m_s2 is None or sample.gx_rad_s is None:
                return self._to_ship_axes(sample)
            self._fusion = ImuFusion()
        fused = self._fusion.push(sample)
        self._has_settled = self._has_settled or bool(fused.valid)
        is_early = self._early_angles and not (self._has_settled or self._fusion.problem)
        sample = self._to_ship_axes(sample if is_early and None not in sample[2:4] else fused)
        self._overturned = max(abs(sample.roll_deg or 0.0), abs(sample.pitch_deg or 0.0)) > MAX_TILT_DEG
        return sample._replace(valid=False) if self._overturned else sample

    def _to_ship_axes(self, sample: Sample) -> Sample:
        if self._flipped:
            sample = self._flip(sample)
        if self._reversed and sample.surge_m_s2 is not None and sample.sway_m_s2 is not None:
            # A reversed angle leaves the directions of surge and sway in doubt.
            size = math.hypot(sample.surge_m_s2, sample.sway_m_s2)
            sample = sample._replace(surge_m_s2=None, sway_m_s2=None, horizontal_m_s2=size)
        if self._to_ship is not None:
            sample = _turn_axes(_turn_angles(sample, self._to_ship), self._to_ship)
        return sample

    def _flip(self, sample: Sample) -> Sample:
        values: list[Any] = list(sample)
        for index in self._flipped:
            if (value := values[index]) is not None:
                values[index] = -value
        return Sample._make(values)


def remounting(old: Mounting, new: Mounting) -> Callable[[Sample], Sample]:
    """Turns a sample taken in under one mounting into what another, with the same signs, would have given."""
    if old == new:
        return lambda sample: sample
    was, now = (np.array(matrix(*map(math.radians, each.angles_deg))) for each in (old, new))
    turn = (now @ was.T).tolist()
    return lambda sample: _turn_axes(_turn_angles(sample, turn), turn)


def _turn_angles(sample: Sample, to_ship: Matrix) -> Sample:
    """The ship's attitude from the sensor's. Heading is left alone: it mostly comes from a compass."""
    roll_deg, pitch_deg = sample.roll_deg, sample.pitch_deg
    if roll_deg is None and pitch_deg is None:
        return sample
    # An angle that the sensor lacks is taken as it would be with the ship level.
    level = to_ship[2]
    roll = math.atan2(level[1], level[2]) if roll_deg is None else math.radians(roll_deg)
    pitch = -math.asin(level[0]) if pitch_deg is None else math.radians(pitch_deg)
    if not math.isfinite(roll + pitch):
        return sample._replace(valid=False)
    sin_r, cos_r, sin_p, cos_p = math.sin(roll), math.cos(roll), math.sin(pitch), math.cos(pitch)
    x, y, z = down = apply(to_ship, (-sin_p, sin_r * cos_p, cos_r * cos_p))
    roll_rate = pitch_rate = None
    if sample.roll_rate_deg_s is not None or sample.pitch_rate_deg_s is not None:
        # Roll and pitch depend on the downward direction alone, so its change gives their rates.
        dr, dp = sample.roll_rate_deg_s or 0.0, sample.pitch_rate_deg_s or 0.0
        change = (
            -cos_p * dp,
            cos_r * cos_p * dr - sin_r * sin_p * dp,
            -sin_r * cos_p * dr - cos_r * sin_p * dp,
        )
        roll_rate, pitch_rate = euler_rates(down, apply(to_ship, change))
    # A rate that would be mixed with an unknown one is dropped.
    both = (roll_deg is None or sample.roll_rate_deg_s is not None) and (
        pitch_deg is None or sample.pitch_rate_deg_s is not None
    )
    if roll_deg is None or pitch_deg is None:
        # A lone angle says nothing about the other axis: on a sensor turned sideways it is the other angle.
        is_roll = (roll_deg is not None) == (abs(to_ship[0][0]) >= abs(to_ship[1][0]))
        has_roll, has_pitch = is_roll, not is_roll
    else:
        has_roll = has_pitch = True
    return sample._replace(
        roll_deg=math.degrees(math.atan2(y, z)) if has_roll else None,
        pitch_deg=math.degrees(math.atan2(-x, math.hypot(y, z))) if has_pitch else None,
        roll_rate_deg_s=roll_rate if both and has_roll else None,
        pitch_rate_deg_s=pitch_rate if both and has_pitch else None,
    )


def _turn_axes(sample: Sample, to_ship: Matrix) -> Sample:
    ax, ay, az = sample.ax_m_s2, sample.ay_m_s2, sample.az_m_s2
    gx, gy, gz = sample.gx_rad_s, sample.gy_rad_s, sample.gz_rad_s
    if ax is not None and ay is not None and az is not None:
        ax, ay, az = apply(to_ship, (ax, ay, az))
        sample = sample._replace(ax_m_s2=ax, ay_m_s2=ay, az_m_s2=az)
    if gx is not None and gy is not None and gz is not None:
        gx, gy, gz = apply(to_ship, (gx, gy, gz))
        sample = sample._replace(gx_rad_s=gx, gy_rad_s=gy, gz_rad_s=gz)
    if sample.surge_m_s2 is not None and sample.sway_m_s2 is not None:
        level = complex(sample.surge_m_s2, sample.sway_m_s2) * _pointing(to_ship)
        sample = sample._replace(surge_m_s2=level.real, sway_m_s2=level.imag)
    if sample.surge_m_s is not None and sample.sway_m_s is not None:
        level = complex(sample.surge_m_s, sample.sway_m_s) * _pointing(to_ship)
        sample = sample._replace(surge_m_s=level.real, sway_m_s=level.imag)
    return sample


def _pointing(to_ship: Matrix) -> complex:
    """What turns surge and sway. Their axes are level, so only the way that the sensor points matters."""
    return cmath.rect(1, math.atan2(to_ship[1][0], to_ship[0][0]))
