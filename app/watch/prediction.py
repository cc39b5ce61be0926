"""The thread that runs the engine on a live source."""

import math
import queue
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any, NamedTuple

from app.inputs.buoy_log import due
from app.inputs.wave_timing import LiveClock
from app.watch.acquisition import POLL_S, Batch, Feed
from app.watch.buoys import LiveBuoy, SimulatedBuoys
from app.watch.orders import Orders
from app.watch.radar import RadarReader
from app.watch.recording import Recording
from app.watch.resuming import LONGEST_GAP_S, RECALL_S, Past, duration_in_words
from app.watch.worker import Worker
from core.engine import Engine
from core.motion.intake import Intake, remounting
from core.ticker import Item
from core.types.buoy import BuoyReading
from core.types.mounting import Mounting
from core.types.samples import Array, Sample
from core.types.snapshot import Snapshot
from core.types.wave_update import WaveUpdate
from hardware.files.recording.buoys import buoy_entries
from hardware.files.recording.entries import storable, to_rows
from hardware.files.recording.waves import compact, wave_entries

PUBLISH_S = 0.025
SNAPSHOT_S = 0.2  # in between, while no light changes, only the newest motion is published
REMEMBER_S = 10.0
LONGEST_RECALL_S = 30.0  # a disk that takes longer gives an ordinary warm-up
MAX_BATCHES = 30_000  # minutes of input: only a thread that is dead or hung lets it fill

Driver = Callable[[Engine, Item], None]


def push(engine: Engine, item: Item) -> None:
    """The usual driver: gives the engine each sample, radar update and buoy reading."""
    if not isinstance(item, float):
        engine.push(item)


class Published(NamedTuple):
    """The engine's newest snapshot, and what it was made under."""

    snapshot: Snapshot
    time_s: float  # of the engine's newest sample, at which the snapshot's lights still held
    tail: Array  # the motion up to then, from `Tracer.tail`
    arrived_at: float  # of that sample, so that a backlog shows as age
    predictor: str
    mounting: Mounting
    origin_s: float  # the sample time from which the snapshot counts
    shift_s: float  # from the feed's clock to the samples'


class Prediction(Worker):
    """Feeds the engine from `batches` and publishes its snapshots.

    `mounting`, `radar` and `buoys` may be replaced.
    It alone records samples and settings, so that they are stored in the order that the engine got them.
    """

    def __init__(
        self,
        orders: Orders,
        mounting: Mounting,
        recording: Recording | None,
        notify: Callable[[str], None],
        driver: Driver = push,
    ) -> None:
        super().__init__("Prediction")
        self.batches: queue.Queue[Batch] = queue.Queue(MAX_BATCHES)
        self.mounting, self.intake = mounting, Intake(mounting)
        self.past = Past(Engine(orders.settings), mounting)
        self.published: Published | None = None
        self.radar: RadarReader | None = None
        self.buoys: tuple[LiveBuoy | SimulatedBuoys, ...] = ()
        self._with_buoys: Engine | None = None  # the engine that was last told to expect them
        self.alive_at = time.monotonic()
        self._orders, self._recording, self._notify, self._driver = orders, recording, notify, driver
        self._feed: Feed | None = None
        self._shift_s = self._remembered_at = 0.0
        self._remembered: Mapping[int, float] = {}
        self._snapshot_at = 0.0
        self._snapshot_for: object = None  # the settings
        self._clock = LiveClock()
        self._last_waves: WaveUpdate | None = None
        self._record("settings", engine=asdict(orders.settings))

    def work(self) -> None:
        published_at, changed = 0.0, False
        while not self.stopping.is_set():
            batch, self.alive_at = None, time.monotonic()
            with suppress(queue.Empty):
                batch = self.batches.get(timeout=POLL_S)
            if (mounting := self.mounting) != self.past.mounting:
                self._remount(mounting)
                changed = False
            if batch:
                changed |= self._take(batch)
            engine = self.past.engine
            if batch is None and self._feed:
                self._driver(engine, time.monotonic() - self.past.arrived_at)
            if (settings := self._orders.settings) is not engine.settings:
                self._record("settings", engine=asdict(settings))
                engine.configure(settings)
                changed |= self.published is not None
            self._remember(changed)
            lags = batch is None and self.published and self.published.snapshot.time_s < self.published.time_s
            overdue = lags and time.monotonic() - self._snapshot_at >= SNAPSHOT_S
            if overdue or (changed and time.monotonic() - published_at >= self._rest_s()):
                self._publish(engine)
                published_at, changed = time.monotonic(), False

    def _rest_s(self) -> float:
        """Behind a backlog that makes every light stale, the time is better spent on catching up."""
        stale = time.monotonic() - self.past.arrived_at > self.past.engine.motion.silence_s
        return SNAPSHOT_S if stale and not self.batches.empty() else PUBLISH_S

    def _publish(self, engine: Engine) -> None:
        motion, settings = engine.motion, engine.settings
        snapshot = self.published.snapshot if self.published else None
        if snapshot is None or not self._stands(snapshot, engine):
            snapshot, self._snapshot_at, self._snapshot_for = engine.snapshot(), time.monotonic(), settings
        made_under = settings.predictor, self.past.mounting, motion.origin_s or 0.0, self._shift_s
        self.published = Published(
            snapshot, motion.now_s, motion.tracer.tail(), self.past.arrived_at, *made_under
        )

    def _stands(self, snapshot: Snapshot, engine: Engine) -> bool:
        """Whether a snapshot is recent, and every light in it is what the engine would give now."""
        age_s = max(time.monotonic() - self._snapshot_at, engine.now_s - snapshot.time_s)
        if age_s >= SNAPSHOT_S or engine.settings is not self._snapshot_for:
            return False
        lights = zip((snapshot, *snapshot.also), engine.advisers, strict=True)
        return all(shown.decision[1:] == adviser.decision()[1:] for shown, adviser in lights)

    def _take(self, batch: Batch) -> bool:
        """True if there is something new to publish."""
        if batch.feed is not self._feed:
            self._join(batch)
        past, samples = self.past, []
        for sample in batch.samples:
            if past.last_s < (time_s := sample.time_s + self._shift_s) < math.inf:
                past.last_s = time_s
                samples.append(storable(self.intake.push(Sample(time_s, *sample[1:]))))
        if not samples:
            return False
        self._take_waves(samples)
        readings = self._take_buoys()
        late_s = round(time.monotonic() - batch.arrived_at, 1)
        self._record("samples", rows=to_rows(samples), **({"late_s": late_s} if late_s else {}))
        news = False
        for sample in samples:
            if self.stopping.is_set():
                return False
            for reading in due(readings, sample):
                self._driver(past.engine, reading)
            before_s, first = past.engine.now_s, past.recent.newest is None
            self._driver(past.engine, sample)
            # Samples that the engine refused do not make its snapshot any younger.
            if first or past.engine.now_s > before_s:
                past.recent.add(sample)
                past.arrived_at, news = batch.arrived_at, True
            elif past.engine.motion.passed_over:  # it may have ended a GO
                news = True
        return news

    def _join(self, batch: Batch) -> None:
        """Puts a new connection's clock after the motion before it, and goes on from that if it may."""
        begun, self._feed, first_s = self._feed is not None, batch.feed, batch.samples[0].time_s
        past, why_not = (self.past, "") if begun else self._recorded_past()
        if past.recent.newest:
            gap_s = max(batch.arrived_at - (batch.samples[-1].time_s - first_s) - past.arrived_at, 0.001)
            self._shift_s = past.last_s + gap_s - first_s
            if past.mounting != self.past.mounting:
                why_not = "the mounting has changed"
            elif past.sender not in ("", batch.feed.sender):
                why_not = f"the motion now comes from {batch.feed.sender}, not from {past.sender}"
            elif gap_s > LONGEST_GAP_S:
                why_not = f"the last motion is {duration_in_words(gap_s)} old"
            else:
                self._notify(f"Resumed after a gap of {duration_in_words(gap_s)}.")
        elif begun:
            self._shift_s = past.last_s + 1.0 - first_s
        self.past.engine.expect_deck_inputs(past.engine.deck_inputs)
        if why_not:
            self._notify(f"Warming up from the start, because {why_not}.")
            self._begin(Past(Engine(self.past.engine.settings), self.past.mounting))
        elif not begun:
            places = {each.name: index for index, each in enumerate(self._orders.settings.operations)}
            resumed = {places[name]: began for name, began in past.running.items() if name in places}
            self._orders.running = self._orders.running or resumed
            self._begin(past)
        self.past.sender = batch.feed.sender

    def _recorded_past(self) -> tuple[Past, str]:
        if (recording := self._recording) is None:
            return self.past, ""
        if not recording.recalled.wait(LONGEST_RECALL_S):
            recording.recalled.set()
            return self.past, "its recording could not be read in time"
        found, recording.past = recording.past, ""
        return (self.past, found) if isinstance(found, str) else (found, "")

    def _remount(self, mounting: Mounting) -> None:
        """After a trim the history is turned to match. After more, it says nothing of the motion to come."""
        old = self.past
        past = Past(Engine(old.engine.settings), mounting, arrived_at=old.arrived_at, sender=old.sender)
        self.intake.remount(mounting)
        if mounting.is_trim_of(old.mounting) and (extract := old.recent.extract()):
            past.tally = old.engine.tally
            for sample in map(remounting(old.mounting, mounting), extract.last(RECALL_S)):
                past.recall(sample)
        past.last_s = old.last_s
        if self._feed:
            self._begin(past)
        self.past = past

    def _begin(self, past: Past) -> None:
        """Changes to another engine, and records how a replay can make the same one."""
        engine, recalled = past.engine, {}
        if (from_s := engine.motion.origin_s) is not None:
            engine.configure(self.past.engine.settings)
            engine.resume(past.tally)
            recalled = {"recalled": {"from_s": from_s, "tally": past.tally}}
        engine.expect_deck_inputs(self.past.engine.deck_inputs)
        self._record("mounting", mounting=asdict(past.mounting), deck_inputs=engine.deck_inputs, **recalled)
        self.past, self.published, self._remembered_at = past, None, 0.0

    def _take_waves(self, samples: list[Sample]) -> None:
        radar, engine = self.radar, self.past.engine
        self._clock.note(samples[-1] if self.past.recent.newest else samples[0])
        if (radar is None) != (engine.radar_status() is None):
            self._record("radar", connected=radar is not None)
            engine.set_radar(radar is not None)
        for arrived in radar.before(samples, self._clock) if radar else ():
            update = compact(arrived, self._last_waves)
            for kind, keys in wave_entries(update, self._last_waves) if self._recording else ():
                self._record(kind, **keys)
            self._last_waves = self._last_waves if update.problem else update
            self._driver(engine, update)

    def _take_buoys(self) -> list[BuoyReading]:
        """Records the readings that these samples may use, and returns them."""
        buoys, engine = self.buoys, self.past.engine
        if bool(buoys) != (self._with_buoys is engine):
            self._record("buoys", connected=bool(buoys))
            engine.set_buoys(bool(buoys))
            self._with_buoys = engine if buoys else None
        readings = [reading for buoy in buoys for reading in buoy.due(self._clock)]
        for keys in buoy_entries(readings) if self._recording else ():
            self._record("buoy", **keys)
        return readings

    def _remember(self, changed: bool) -> None:
        """Records what a restart cannot work out from the samples."""
        now, running = time.monotonic(), self._orders.running
        is_time = changed and now - self._remembered_at >= REMEMBER_S
        if self._feed and (is_time or running != self._remembered):
            self._remembered_at, self._remembered = now, running
            named = enumerate(self._orders.settings.operations)
            running_s = {each.name: now - running[index] for index, each in named if index in running}
            engine, sender = self.past.engine, self.past.sender
            learnt = {"tally": engine.tally, "deck_inputs": engine.deck_inputs}
            self._record("memory", **learnt, running_s=running_s, sender=sender, uptime_s=now)

    def _record(self, kind: str, **fields: Any) -> None:
        if self._recording:
            self._recording.recorder.add(kind, **fields)
