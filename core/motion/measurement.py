"""Everything that is known of the ship's motion so far, from the screened samples to the gridded history."""

import math
from bisect import bisect_left

from core.motion.block import Block
from core.motion.grid import SLOWEST_PERIOD_S, Conditioner
from core.motion.history import History
from core.motion.screening import WIDTH, Reading, Screen
from core.motion.screening.cross_check import CrossCheck
from core.motion.slow_channel import SlowChannel
from core.motion.trace import Tracer
from core.motion.turn import TurnDetector
from core.types.samples import CHANNELS, Sample

LONGEST_RECOVERY_S = 15.0
_SKIPPED_S = 1.2  # a channel that lacks no more than this is as good as measured
_HEADING = Sample._fields.index("heading_deg")


class Measurement:
    """The measured motion. Times are seconds since the first sample; a column is a channel or its rate."""

    def __init__(self) -> None:
        self.origin_s: float | None = None  # the first sample's own time
        self.now_s = 0.0  # of the newest sample
        self.screen, self.tracer, self.conditioner = Screen(), Tracer(), Conditioner(WIDTH)
        self.turn = TurnDetector()
        self._slow: SlowChannel | None = None  # once a sample has lacked a channel
        self.passed_over: Reading | None = None  # the newest sample, if it lacks a slow channel
        self.history: History | None = None  # a new one means that the past was lost
        self._cross_check: CrossCheck | None = None
        # By column. After a gap the forecast rests on bridged values, and waits for real ones until then.
        self.recovered_s = [-math.inf] * WIDTH

    @property
    def period_s(self) -> float:
        """The time between samples; 1 until it is known."""
        return self.conditioner.period_s or 1.0

    @property
    def silence_s(self) -> float:
        """How long a sensor may say nothing before it counts as silent."""
        return max(1.2, 2.5 * min(self.period_s, SLOWEST_PERIOD_S))

    @property
    def reported(self) -> tuple[Reading, ...]:
        """The newest reading as it was reported, and any later one that the history has to pass over."""
        return (self.screen.newest, self.passed_over) if self.passed_over else (self.screen.newest,)

    def admit(self, sample: Sample) -> list[Reading]:
        """The readings that this sample lets through the screening. One out of order is ignored."""
        if not math.isfinite(sample.time_s):
            return []
        if self.origin_s is None:
            self.origin_s, now_s = sample.time_s, 0.0
        elif (now_s := round(sample.time_s - self.origin_s, 6)) <= self.now_s:
            return []
        if self._slow is None and None in sample[1:4]:
            self._slow = SlowChannel()
        if self._slow and self._slow.passes_over(sample):
            self.passed_over = (now_s, *(math.nan if value is None else value for value in sample[1:4]))
            return []
        before_s, screen = self.now_s, self.screen
        self.now_s, self.passed_over = now_s, None
        if sample.valid and now_s >= self.turn.next_s:
            self.turn.push(now_s, sample.heading_deg)
        seen_s = screen.seen_s[:]
        readings = screen.push(now_s, sample, self.conditioner.period_s or min(now_s - before_s, 1.0))
        for column in range(3):
            if (gap_s := screen.seen_s[column] - seen_s[column]) > _SKIPPED_S and gap_s > self.silence_s:
                until_s = now_s + min(2 + gap_s, LONGEST_RECOVERY_S)
                self.recovered_s[column] = max(self.recovered_s[column], until_s)
        return readings

    def store(self, reading: Reading, sample: Sample) -> bool:
        """Adds an admitted reading to the trace and the history. True if the history grew by it."""
        self.tracer.push(reading)
        grid = self.conditioner.grid
        rows = self.conditioner.push(reading)
        if self.conditioner.grid is not grid:
            grid = self.conditioner.grid
            self.history = History(grid.step_s, WIDTH) if grid else None
            self._cross_check = CrossCheck(self.history) if self.history else None
        if rows and self.history and self._cross_check:
            self.history.extend(rows, sample)
            self._cross_check.check()
        return bool(rows and self.history)

    def skim(self, block: Block, start: int) -> int:
        """Admits and stores the block's samples from `start` on, up to one that needs more than that.

        Returns that one's index. The one before `start` was the newest.
        """
        time_s = block.time_s
        stop = bisect_left(time_s, self.conditioner.open_until_s, start)
        if (stop := self.screen.skim(block, start, stop, self.period_s)) == start:
            return start
        self.now_s, readings = time_s[stop - 1], block.readings[start:stop]
        if self._slow:
            self._slow.passes_over(block.samples[stop - 1])
        if self.now_s >= self.turn.next_s and _HEADING in block.given:
            for index in range(start, stop):
                self.turn.push(time_s[index], block.samples[index].heading_deg)
        self.tracer.extend(readings)
        self.conditioner.extend(readings, block.steps_s[start - 1 : stop - 1])
        return stop

    def ailing(self) -> set[int]:
        """The motion's columns whose newest rows are mostly bridged: lost, or only just back."""
        assert self.history
        gaps_s = [rows * self.history.step_s for rows in self.history.missing[: len(CHANNELS)]]
        return {
            column
            for column, gap_s in enumerate(gaps_s)
            if gap_s > _SKIPPED_S or self.now_s < self.recovered_s[column]
        }

    def unbroken_s(self, columns: list[int]) -> float:
        """How much history these columns have together."""
        return self.history.length(columns) * self.history.step_s if self.history else 0.0
