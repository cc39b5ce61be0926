"""A sensor, read on one thread, predicted on another and recorded on a third."""

import math
import queue
import time
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from app.console.extract import Extract, Recent
from app.console.radar import Radar
from app.console.recording import Recording
from app.console.session import Frame, Session, no_data
from app.console.worker import Worker
from app.waves import LiveClock
from core.engine import Engine, EngineSettings
from core.intake import Intake
from core.link import LinkStatus
from core.mounting import Mounting
from core.samples import Sample
from core.snapshot import Decision, Snapshot, State
from core.trace import extended
from core.wave_update import WaveUpdate
from hardware.live import LiveFeed
from hardware.mqtt.message import LIVE
from hardware.recording import Recorder, RecordingSettings
from hardware.recording.entries import storable, to_rows
from hardware.recording.waves import compact, wave_entries
from hardware.sources import Source

POLL_S = 0.03
PUBLISH_S = 0.025
NEWEST_SAMPLES = 64
# Minutes of input. Only a prediction thread that is dead or hung lets it fill.
MAX_BATCHES = 30_000
_UPRIGHT = Mounting()


class Feed(Protocol):
    def poll(self, timeout_s: float) -> list[Sample]: ...

    def status(self) -> LinkStatus: ...

    def close(self) -> None: ...


class Batch(NamedTuple):
    samples: list[Sample]
    arrived_at: float


class Published(NamedTuple):
    snapshot: Snapshot
    arrived_at: float  # of the snapshot's newest sample, so that a backlog shows as age
    predictor: str
    mounting: Mounting
    origin_s: float  # the sample time from which the snapshot counts


class Acquisition(Worker):
    def __init__(self, feed: Feed) -> None:
        super().__init__("Reading the sensor")
        self.feed = feed
        self.batches: queue.Queue[Batch] = queue.Queue(MAX_BATCHES)
        self.status = LinkStatus()
        self.newest: tuple[Sample, ...] = ()

    def work(self) -> None:
        status_at = 0.0
        try:
            while not self.stopping.is_set():
                samples = self.feed.poll(POLL_S)
                now = time.monotonic()
                if samples:
                    self.newest = (*self.newest, *samples)[-NEWEST_SAMPLES:]
                    with suppress(queue.Full):
                        self.batches.put_nowait(Batch(samples, now))
                if now - status_at > 0.1:
                    self.status, status_at = self.feed.status(), now
        finally:
            self.feed.close()


class Prediction(Worker):
    """It alone records samples and settings, so that they are stored in the order the engine got them."""

    def __init__(
        self,
        batches: queue.Queue[Batch],
        settings: EngineSettings,
        mounting: Mounting,
        recorder: Recorder | None,
    ) -> None:
        super().__init__("Prediction")
        self.settings, self.mounting = settings, mounting
        self.published: Published | None = None
        self.radar: Radar | None = None
        self._clock = LiveClock()
        self._last_waves: WaveUpdate | None = None
        self.earlier_s = 0.0  # the time run by the engines before this one
        self._batches, self._recorder = batches, recorder
        self._last_s = -math.inf
        self._record("settings", engine=asdict(settings))
        self._begin(settings, mounting)

    def work(self) -> None:
        published_at, changed = 0.0, False
        while not self.stopping.is_set():
            with suppress(queue.Empty):
                changed |= self._take(self._batches.get(timeout=POLL_S))
            if (mounting := self.mounting) != self._mounted:
                self.earlier_s += self.engine.now_s
                self.published = None
                self._begin(self.engine.settings, mounting)
            if (settings := self.settings) is not self.engine.settings:
                self._record("settings", engine=asdict(settings))
                self.engine.configure(settings)
                changed = True
            arrived_at, origin_s = self._arrived_at, self._origin_s or 0.0
            if changed and arrived_at is not None and time.monotonic() - published_at >= PUBLISH_S:
                snapshot = self.engine.snapshot()
                self.published = Published(snapshot, arrived_at, settings.predictor, mounting, origin_s)
                published_at, changed = time.monotonic(), False

    def _begin(self, settings: EngineSettings, mounting: Mounting) -> None:
        """Motion measured under another mounting says nothing of the motion to come."""
        self._record("mounting", mounting=asdict(mounting))
        self.engine, self.recent = Engine(settings), Recent()
        self.intake, self._mounted = Intake(mounting), mounting
        self._origin_s: float | None = None
        self._arrived_at: float | None = None

    def _take(self, batch: Batch) -> bool:
        """True if there is something new to publish."""
        samples = []
        for sample in batch.samples:
            if self._last_s < sample.time_s < math.inf:
                self._last_s = sample.time_s
                samples.append(storable(self.intake.push(sample)))
        if not samples:
            return False
        if self._origin_s is None:
            self._origin_s = samples[0].time_s
        self._take_waves(samples)
        if self._recorder:
            self._recorder.add("samples", rows=to_rows(samples))
        before_s = self.engine.now_s
        for sample in samples:
            if self.stopping.is_set():
                return False
            self._push(sample)
        # Samples that the engine refused do not make its snapshot any younger.
        if self._arrived_at is not None and self.engine.now_s <= before_s:
            return False
        self._arrived_at = batch.arrived_at
        return True

    def _take_waves(self, samples: list[Sample]) -> None:
        radar = self.radar
        self._clock.note(samples[0] if self._arrived_at is None else samples[-1])
        if (radar is None) != (self.engine.radar_status() is None):
            self._record("radar", connected=radar is not None)
            self.engine.set_radar(radar is not None)
        for arrived in radar.before(samples, self._clock) if radar else ():
            update = compact(arrived, self._last_waves)
            for kind, keys in wave_entries(update, self._last_waves) if self._recorder else ():
                self._record(kind, **keys)
            self._last_waves = self._last_waves if update.problem else update
            self.engine.push(update)

    def _push(self, sample: Sample) -> None:
        before_s = self.engine.now_s
        self.engine.push(sample)
        if self.engine.now_s > before_s:
            self.recent.add(sample)

    def _record(self, kind: str, **fields: Any) -> None:
        if self._recorder:
            self._recorder.add(kind, **fields)


class LiveSession(Session):
    mode, speed = LIVE, 1.0
    waiting = "No data from the sensor yet"

    def __init__(
        self,
        name: str,
        feed_or_source: Feed | Source,
        settings: EngineSettings,
        mounting: Mounting = _UPRIGHT,
        recording: RecordingSettings | None = None,
        second: Source | None = None,
    ) -> None:
        self.name = name
        self.recording = Recording(name, recording) if recording and recording.enabled else None
        self._recorder = recorder = self.recording.recorder if self.recording else None
        if isinstance(feed_or_source, Source):
            feed_or_source = LiveFeed(feed_or_source, second, recorder.add_raw if recorder else None)
        self.acquisition = Acquisition(feed_or_source)
        self.prediction = Prediction(self.acquisition.batches, settings, mounting, recorder)
        self.workers = self.vital_workers()
        if self.recording:
            self.recording.follows, self.workers = self.workers, (*self.workers, self.recording)
        self._shown_s = 0.0
        self._drawn: Published | None = None
        self._noted: tuple[State, str] | None = None

    def vital_workers(self) -> tuple[Worker, ...]:
        return self.acquisition, self.prediction

    def pace(self) -> float:
        return self.speed

    def set_mounting(self, mounting: Mounting) -> None:
        self.prediction.mounting = mounting

    def mark(self, text: str, kind: str = "note") -> bool:
        if self._recorder:
            self._recorder.add("mark", time_s=self._sample_time_s(self._shown_s), mark=kind, text=text)
        return self._recorder is not None

    def note_shown(self, decision: Decision) -> None:
        state, reason = decision.state, decision.reason
        # The reason for a red light changes with every wave; that for no data does not.
        news = (state, reason if state is State.NO_DATA else "")
        if self._recorder and news != self._noted:
            self._noted, time_s = news, self._sample_time_s(decision.time_s or self._shown_s)
            self._recorder.add("shown", time_s=time_s, state=state, p_quiet=decision.p_quiet, reason=reason)

    def recording_path(self) -> Path | None:
        return self._recorder.path if self._recorder and not self.warning() else None

    def warning(self) -> str:
        if self.recording is None:
            return ""
        fault = self.recording.fault
        return f"{fault}. Connect again to record." if fault else self.recording.recorder.warning()

    def _up_to_date(self, published: Published) -> Snapshot:
        """Draws the samples that wait while a model is being refitted. The light does not rest on them."""
        snapshot, newest = published.snapshot, self.acquisition.newest
        times_s = np.array([sample.time_s for sample in newest]) - published.origin_s
        past = snapshot.past
        if not (
            len(past.time_s) and times_s[0] <= past.time_s[-1] and 0.015 < times_s[-1] - past.time_s[-1] < 0.5
        ):
            return snapshot
        samples = list(map(Intake(published.mounting).push, newest))
        if not all(sample.valid for sample in samples):
            return snapshot
        rows = np.column_stack([times_s, np.array([sample[1:4] for sample in samples], float)])
        return replace(snapshot, past=extended(past, rows, snapshot.operation))

    def _sample_time_s(self, drawn_s: float) -> float | None:
        return self._drawn.origin_s + drawn_s if self._drawn else None

    def configure(self, settings: EngineSettings) -> None:
        self.prediction.settings = settings

    def extract(self) -> Extract | None:
        return self.prediction.recent.extract()

    def newest_s(self) -> float:
        return self.prediction.earlier_s + self.prediction.engine.now_s

    def stretch(self) -> object:
        return self.prediction.recent

    def silent_s(self) -> float:
        published = self.prediction.published
        return time.monotonic() - published.arrived_at if published else 0.0

    def link(self) -> LinkStatus:
        fault = self.acquisition.fault
        return LinkStatus(message=fault, problem=True) if fault else self.acquisition.status

    def radar_link(self) -> LinkStatus | None:
        return self.prediction.radar.status if self.prediction.radar else None

    def fault(self) -> str:
        link = self.link()
        problem = self.prediction.intake.problem
        return super().fault() or (link.message if link.problem else problem[:1].upper() + problem[1:])

    def frame(self) -> Frame:
        stopped = next((f"{worker.job} has stopped" for worker in self.vital_workers() if worker.fault), "")
        self._drawn = published = self.prediction.published
        if published is None:
            return no_data(stopped or self.waiting)
        snapshot, age_s = self._up_to_date(published), time.monotonic() - published.arrived_at
        now_s = snapshot.time_s + age_s * self.speed
        # Jitter in the arrivals must not make the chart step back.
        self._shown_s = now_s = self._shown_s if 0 < self._shown_s - now_s < 0.3 else now_s
        if stopped:
            return no_data(stopped, snapshot, now_s)
        if published.mounting != self.prediction.mounting:
            return no_data("Starting afresh with the new mounting", None, now_s)
        if age_s > snapshot.silence_s:
            silent = self.acquisition.batches.empty()
            return no_data("The sensor is silent" if silent else "The forecast is stale", snapshot, now_s)
        return Frame(snapshot, snapshot.decision, now_s, published.predictor)
