"""Keeps bad readings out of the history, and says why the sensor is not to be believed."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from core.motion.block import FEWEST, LONGEST_STEP_S, Block
from core.motion.screening.spikes import SpikeGate
from core.motion.screening.stillness import Stillness
from core.types.operation import QUANTITIES
from core.types.samples import CHANNELS, Array, Sample

Reading = tuple[float, ...]  # a time, then the channels, their rates and the further ones, NaN where unknown


class ChannelScale(NamedTuple):
    """The sizes, in a channel's own unit, by which its readings are screened."""

    largest: float  # that a ship afloat can show
    least_jump: float  # that could matter
    seaway: float  # a σ that leaves no other motion at rest


FASTEST_TURN_DEG_S = 90.0  # no ship turns faster
SCALES = (
    *(ChannelScale(30.0, 0.05, 0.15), ChannelScale(90.0, 0.15, 1.0), ChannelScale(60.0, 0.15, 0.4)),
    *(
        ChannelScale(20.0, 0.1, math.inf),
        ChannelScale(180.0, 0.5, math.inf),
        ChannelScale(180.0, 0.5, math.inf),
    ),
    *(
        ChannelScale(50.0, 0.1, math.inf),
        ChannelScale(50.0, 0.1, math.inf),
        ChannelScale(FASTEST_TURN_DEG_S, 0.5, math.inf),
    ),
)
FURTHER = 6  # the first of the columns for surge and sway velocity and yaw rate
WIDTH = len(SCALES)
_LARGEST = np.array([scale.largest for scale in SCALES])
_EAST = Sample._fields.index("east_m_s")
_AS_SENT = tuple(map(Sample._fields.index, ("surge_m_s", "sway_m_s", "yaw_rate_deg_s")))
ALL_STILL_S = 1.5
ALL_FLICKER_S = 4.0
FINE_SLIVER = 0.1
STUCK_S = 9.0
DEAD_S = 600.0
DOUBT_S = 3.0
LOOK_S = 0.45  # a moving channel is checked for stillness no more often than this
SKIP_S = 0.3  # some sensors send heave less often than the angles


def _columns(sample: Sample) -> tuple[float | None, ...]:
    east, north, heading_deg = sample.east_m_s, sample.north_m_s, sample.heading_deg
    surge, sway = sample.surge_m_s, sample.sway_m_s
    unsent = surge is None and sway is None
    if (
        unsent
        and east is not None
        and north is not None
        and heading_deg is not None
        and abs(heading_deg) <= 720
    ):
        sine, cosine = math.sin(heading := math.radians(heading_deg)), math.cos(heading)
        surge, sway = round(east * sine + north * cosine, 4), round(east * cosine - north * sine, 4)
    return *sample[1:4], *sample[6:9], surge, sway, sample.yaw_rate_deg_s


def block_of(samples: Sequence[Sample], time_s: Array) -> Block | None:
    """The samples, at these times (n,), as a block; None if any needs to be looked at by itself."""
    count, steps_s = len(samples), time_s[1:] - time_s[:-1]
    if count < FEWEST or not 0 < steps_s.min() <= steps_s.max() <= LONGEST_STEP_S:
        return None
    fields: list[Any] = list(zip(*samples, strict=True))
    if not all(fields[-1]):
        return None
    given = [index for index, each in enumerate(fields) if each[0] is not None or each.count(None) < count]
    if _EAST in given:
        found = list(zip(*map(_columns, samples), strict=True))
    else:
        found = [*fields[1:4], *fields[6:9], *(fields[index] for index in _AS_SENT)]
    columns: dict[int, Any] = {
        column: each
        for column, each in enumerate(found)
        if each[0] is not None or each.count(None) < len(each)
    }
    arrays = np.array(list(columns.values()), float).reshape(len(columns), count)
    if not (abs(arrays).max(axis=1) <= _LARGEST[list(columns)]).all():
        return None
    by_column = dict(zip(columns, arrays, strict=True))
    return Block(samples, time_s.tolist(), steps_s.tolist(), WIDTH, columns, by_column, given)


class Screen:
    """Screens each channel and rate for impossible values, spikes and freezing."""

    def __init__(self) -> None:
        self.valid = True
        self.newest: Reading = (0.0, *[math.nan] * WIDTH)  # as reported, for checking against the limits
        self.seen_s = [-math.inf] * WIDTH  # when each column last passed
        self.doubted_s = [-math.inf] * WIDTH  # until when it should not carry a GO
        self.retractions: list[tuple[int, float]] = []  # a column, and the time since when it has been frozen
        self._frozen = [False] * WIDTH
        self._gates = [SpikeGate(scale.least_jump) for scale in SCALES]
        self._stillness = [Stillness(scale.least_jump / 4) for scale in SCALES]
        self._looked_s = -math.inf
        self._held: tuple[list[float], list[int]] | None = None

    def push(self, time_s: float, sample: Sample, period_s: float) -> list[Reading]:
        """Takes a sample, and returns up to two readings with NaN for what was rejected.

        A suspect reading is held back until the next sample.
        """
        self.valid = sample.valid
        if look := time_s - self._looked_s > LOOK_S:
            self._looked_s = time_s
        reading, present = [time_s, *[math.nan] * WIDTH], []
        for column, value in enumerate(_columns(sample) if sample.valid else ()):
            if value is not None and abs(value) <= SCALES[column].largest:
                reading[column + 1] = value
                if look or self._stillness[column].still_s:
                    self._stillness[column].push(time_s, value)
                present.append(column)
            elif value is not None or SKIP_S < time_s - self.seen_s[column] < math.inf:
                self.doubted_s[column] = max(self.doubted_s[column], time_s + 0.9)
        self.newest = tuple(reading)
        passed = [self._settle(*self._held, reading, period_s)] if self._held else []
        suspects = []
        for column in present:
            gate = self._gates[column]
            if (look or self._frozen[column]) and self._is_frozen(column, present, time_s):
                reading[column + 1] = math.nan
            elif not gate.offer(time_s, reading[column + 1], period_s):
                suspects.append(column)
                self.doubted_s[column] = time_s + DOUBT_S
            elif gate.disturbed or gate.learning:
                reading[column + 1] = math.nan
            else:
                self.seen_s[column] = time_s
        self._held = (reading, suspects) if suspects else None
        return passed if suspects else [*passed, tuple(reading)]

    def skim(self, block: Block, start: int, stop: int, period_s: float) -> int:
        """Takes the block's samples from `start` on, before `stop`, for as long as all simply pass.

        Returns the index of the first that it has not taken. The one before `start` was its newest.
        """
        time_s, columns = block.time_s, block.columns
        stop = bisect_left(time_s, self._looked_s + LOOK_S - 1e-7, start, stop)
        if stop <= start or self._held or self.seen_s.count(-math.inf) + len(columns) != WIDTH:
            return start
        for column in columns:
            if self.seen_s[column] != time_s[start - 1] or self._stillness[column].still_s:
                return start
        learnt = {}
        for column, values in columns.items():
            if not (found := self._gates[column].follow(values[start:stop], period_s)):
                return start
            learnt[column] = found
        newest = [time_s[stop - 1], *[math.nan] * WIDTH]
        for column, found in learnt.items():
            self._gates[column].take(newest[0], found)
            self.seen_s[column], newest[column + 1] = newest[0], columns[column][stop - 1]
        self.newest = tuple(newest)
        return stop

    def fault(self, column: int) -> str | None:
        """Why a channel is not passing; None if it has only just begun."""
        name = QUANTITIES[CHANNELS[column]].name
        if math.isnan(self.newest[column + 1]):
            return f"No {name} from the sensor"
        if self._frozen[column]:
            return f"The sensor's {name} is frozen"
        return None if self._gates[column].learning else f"The sensor's {name} is erratic"

    def _settle(
        self, held: list[float], suspects: list[int], following: list[float], period_s: float
    ) -> Reading:
        in_turn = following[0] - held[0] < 1.6 * period_s + 0.05
        for column in suspects:
            witness = following[column + 1] if in_turn else math.nan
            if not self._gates[column].settle(held[0], held[column + 1], witness):
                held[column + 1] = math.nan
        return tuple(held)

    def _is_frozen(self, column: int, present: list[int], time_s: float) -> bool:
        own = self._stillness[column]
        if own.still_s < ALL_STILL_S and own.flicker_s < ALL_STILL_S:
            self._frozen[column] = False
        elif not self._frozen[column]:
            # The further channels may come from other devices, which go on when the sensor freezes.
            present = [each for each in present if each < FURTHER or column >= FURTHER]
            # Each is the share of its patience that has run out.
            progress = max(self._stuck(column, present), self._flickering(column, present))
            if progress >= 0.5:
                self.doubted_s[column] = time_s + DOUBT_S
            if progress >= 1:
                self._frozen[column] = True
                self.retractions.append((column, time_s - max(own.still_s, own.flicker_s)))
        return self._frozen[column]

    def _stuck(self, column: int, present: list[int]) -> float:
        own, everyone = self._stillness[column], [self._stillness[each] for each in present]
        if own.still_s < ALL_STILL_S:
            return 0.0
        patience_s = own.patience_s()
        moving = [each for each in present if self._stillness[each].still_s < ALL_STILL_S]
        if any(self._stillness[each].sigma > SCALES[each].seaway for each in moving):
            patience_s = min(patience_s, 6 * STUCK_S if own.has_moved else STUCK_S)
        if not moving and sum(each.patience_s() < math.inf for each in everyone) > 1:
            patience_s = min(patience_s, 2 * ALL_STILL_S)
        dead_s = DEAD_S if any(each.has_moved for each in everyone) else STUCK_S
        return 1.0 if min(each.still_s for each in everyone) > dead_s else own.still_s / patience_s

    def _flickering(self, column: int, present: list[int]) -> float:
        own = self._stillness[column]
        together = [self._stillness[each].flicker_s for each in present if self._stillness[each].flicker_s]
        if len(together) == len(present) > 1:
            return min(together) / ALL_FLICKER_S
        # Alone it takes longer, since a slow crest in a lull is as flat.
        return 2 * own.flicker_s / STUCK_S - 1 if own.sliver < FINE_SLIVER else 0.0
