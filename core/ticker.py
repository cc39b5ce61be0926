"""Reads an engine at regular times, as `forecast` and the evaluation do."""

import math
from collections.abc import Iterable, Iterator

from core.engine import Engine
from core.motion.block import FAST_S, MOST
from core.types.buoy import BuoyReading
from core.types.samples import LEAP_S, Sample
from core.types.snapshot import Decision
from core.types.wave_update import WaveUpdate

# A bare float says that this many seconds have passed since the newest sample without another.
Item = Sample | WaveUpdate | BuoyReading | float


LEAP_TICKED_S = 120.0  # long enough for the light and the sea state to show that the data has ended


def ticks_before(tick: int, every_s: float, time_s: float) -> tuple[range, int]:
    """The ticks from `tick` on that lie before `time_s`, and the next one. Of a leap, only the first few."""
    after = max(tick, math.ceil(time_s / every_s - 1e-9))
    if time_s - tick * every_s > LEAP_S:
        return range(tick, min(after, tick + math.ceil(LEAP_TICKED_S / every_s) + 1)), after
    return range(tick, after), after


class Ticker:
    """Feeds an engine, and pauses it for one decision every `every_s`.

    A sample that follows a tick closely is waited for and lends the decision its time: a slow sensor's newest
    sample is worth more than a round number.
    """

    def __init__(self, every_s: float, after_s: float | None = None) -> None:
        self._every_s, self._tick = (
            every_s,
            0 if after_s is None else math.floor(after_s / every_s + 1e-4) + 1,
        )

    def feed(self, engine: Engine, item: Item) -> Iterator[Decision]:
        """The decisions that fall due with this item."""
        origin_s, every_s = engine.motion.origin_s, self._every_s
        if isinstance(item, Sample):
            time_s = 0.0 if origin_s is None else item.time_s - origin_s
        elif isinstance(item, WaveUpdate | BuoyReading):
            engine.push(item)
            return
        elif origin_s is None:
            return
        else:
            time_s = engine.now_s + item
        if self._tick * every_s < time_s < math.inf:
            patience_s = min(0.45 * every_s, engine.period_s)
            due, self._tick = ticks_before(self._tick, every_s, time_s - patience_s)
            for tick in due:
                yield engine.decision(tick * every_s)
        if isinstance(item, Sample):
            engine.push(item)
            if time_s >= self._tick * every_s - 1e-4:
                yield engine.decision(round(time_s, 6) if engine.motion.passed_over else None)
                self._tick += 1

    def feed_all(self, engine: Engine, items: Iterable[Item]) -> Iterator[Decision]:
        """The same as `feed` for each, but a fast sensor's samples wait to go in together.

        So it is for records: nothing may touch the engine but at a decision.
        """
        waiting: list[Sample] = []
        until_s = -math.inf
        for item in items:
            if isinstance(item, Sample) and item.time_s < until_s and len(waiting) < MOST:
                waiting.append(item)
                continue
            if waiting:
                engine.push_all(waiting)
                waiting = []
            yield from self.feed(engine, item)
            fast = engine.period_s < FAST_S
            until_s = (
                (engine.motion.origin_s or 0.0) + self._tick * self._every_s - 1e-3 if fast else -math.inf
            )
        engine.push_all(waiting)


def decisions(engine: Engine, items: Iterable[Item], every_s: float) -> Iterator[Decision]:
    """One decision per `every_s` of these items, with the engine paused just there."""
    ticker = Ticker(every_s, None if engine.motion.origin_s is None else engine.now_s)
    for item in items:
        yield from ticker.feed(engine, item)
