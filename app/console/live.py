"""A sensor, read on one thread and predicted on another."""

import queue
import time
from contextlib import suppress
from typing import NamedTuple, Protocol

from app.console.extract import Extract, Recent
from app.console.session import Frame, Session, no_data
from app.console.worker import Worker
from core.engine import Engine, EngineSettings
from core.link import LinkStatus
from core.samples import Sample
from core.snapshot import Snapshot

POLL_S = 0.03
# Minutes of input. Only a prediction thread that is dead or hung lets it fill.
MAX_BATCHES = 30_000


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


class Acquisition(Worker):
    def __init__(self, feed: Feed) -> None:
        super().__init__("Reading the sensor")
        self.feed = feed
        self.batches: queue.Queue[Batch] = queue.Queue(MAX_BATCHES)
        self.status = LinkStatus()

    def work(self) -> None:
        status_at = 0.0
        try:
            while not self.stopping.is_set():
                samples = self.feed.poll(POLL_S)
                now = time.monotonic()
                if samples:
                    with suppress(queue.Full):
                        self.batches.put_nowait(Batch(samples, now))
                if now - status_at > 0.1:
                    self.status, status_at = self.feed.status(), now
        finally:
            self.feed.close()


class Prediction(Worker):
    def __init__(self, batches: queue.Queue[Batch], settings: EngineSettings) -> None:
        super().__init__("Prediction")
        self.settings = settings
        self.engine = Engine(settings)
        self.published: Published | None = None
        self.recent = Recent()
        self._batches = batches

    def work(self) -> None:
        arrived_at, published_at, changed = None, 0.0, False
        while not self.stopping.is_set():
            with suppress(queue.Empty):
                batch = self._batches.get(timeout=POLL_S)
                before_s = self.engine.now_s
                for sample in batch.samples:
                    if self.stopping.is_set():
                        return
                    self._push(sample)
                # Samples that the engine refused do not make its snapshot any younger.
                if arrived_at is None or self.engine.now_s > before_s:
                    arrived_at, changed = batch.arrived_at, True
            if (settings := self.settings) is not self.engine.settings:
                self.engine.configure(settings)
                changed = True
            if changed and arrived_at is not None and time.monotonic() - published_at >= POLL_S:
                self.published = Published(self.engine.snapshot(), arrived_at, settings.predictor)
                published_at, changed = time.monotonic(), False

    def _push(self, sample: Sample) -> None:
        before_s = self.engine.now_s
        self.engine.push(sample)
        if self.engine.now_s > before_s:
            self.recent.add(sample)


class LiveSession(Session):
    speed = 1.0
    waiting = "No data from the sensor yet"

    def __init__(self, name: str, feed: Feed, settings: EngineSettings) -> None:
        self.name = name
        self.acquisition = Acquisition(feed)
        self.prediction = Prediction(self.acquisition.batches, settings)
        self.workers = (self.acquisition, self.prediction)
        self._shown_s = 0.0

    def configure(self, settings: EngineSettings) -> None:
        self.prediction.settings = settings

    def extract(self) -> Extract | None:
        return self.prediction.recent.extract()

    def newest_s(self) -> float:
        return self.prediction.engine.now_s

    def link(self) -> LinkStatus:
        fault = self.acquisition.fault
        return LinkStatus(message=fault, problem=True) if fault else self.acquisition.status

    def fault(self) -> str:
        link = self.link()
        return super().fault() or (link.message if link.problem else "")

    def frame(self) -> Frame:
        stopped = next((f"{worker.job} has stopped" for worker in self.workers if worker.fault), "")
        if (published := self.prediction.published) is None:
            return no_data(stopped or self.waiting)
        snapshot, age_s = published.snapshot, time.monotonic() - published.arrived_at
        now_s = snapshot.time_s + age_s * self.speed
        # Jitter in the arrivals must not make the chart step back.
        self._shown_s = now_s = self._shown_s if 0 < self._shown_s - now_s < 0.3 else now_s
        if stopped:
            return no_data(stopped, snapshot, now_s)
        if age_s > snapshot.silence_s:
            silent = self.acquisition.batches.empty()
            return no_data("The sensor is silent" if silent else "The forecast is stale", snapshot, now_s)
        return Frame(snapshot, snapshot.decision, now_s, published.predictor)
