"""What the window shows: the present session, the settings, and every thread that is still running."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from app.console.live import LiveSession
from app.console.replay import Loader, ReplaySession
from app.console.session import Frame, IdleSession, Session
from app.console.simulation import HISTORY_S, SimulatorSession
from app.console.worker import Worker
from app.settings import Settings, SettingsFile, with_edit, with_toggled
from core.engine import EngineSettings
from core.errors import InputError
from core.operation import Operation
from core.snapshot import Decision, State
from hardware.live import LiveFeed
from hardware.sources import Source

_HANDOVER_S = 0.15  # time for the old session to free a port that the new one may need
_CLOSE_S = 3.0


class Station:
    """Used from the GUI thread. With no `file`, nothing is saved."""

    def __init__(self, settings: EngineSettings, file: SettingsFile | None = None) -> None:
        self.settings = settings
        self.session: Session = IdleSession()
        self.loader: Loader | None = None
        self.notify: Callable[[str], None] = lambda _text: None
        self._file = file
        # Qt aborts if a thread is destroyed while it runs.
        self._retired: list[Worker] = []

    def open(self, source: Source, start_s: float | None = None, speed: float = 1.0) -> None:
        """A file takes over only once it has been read."""
        self._cancel_loading()
        if source.path:
            self.loader = Loader(source.path, start_s or 0.0, speed)
            self.loader.start()
        elif source.is_live:
            self.switch(LiveSession(source.text, LiveFeed(source), self.settings))
        else:
            self.switch(SimulatorSession(self.settings, HISTORY_S if start_s is None else start_s, speed))

    def open_log(self, path: Path) -> None:
        self.open(Source("file", str(path), path))

    def connect(self, source: Source) -> None:
        """The operator's choice of sensor, which the next start opens too."""
        self.open(source)
        if self._file and source.is_live:
            self._save(self._file, replace(self._file.settings, sensor=source.text))

    def switch(self, session: Session) -> None:
        self._cancel_loading()
        self.retire(self.session.workers)
        _wait(self.session.workers, _HANDOVER_S)
        self.session = session
        for worker in session.workers:
            worker.start()

    def set_operation(self, operation: Operation) -> None:
        before, self.settings = self.settings.operation, replace(self.settings, operation=operation)
        self.session.configure(self.settings)
        if self._file:
            saved = self._file.settings
            engine = replace(saved.engine, operation=with_edit(saved.engine.operation, before, operation))
            self._save(self._file, replace(saved, engine=engine))

    def set_forecast(self, field: str, value: Any) -> None:
        """Sets the predictor, the overlays or the horizon, and saves that alone."""
        before, self.settings = self.settings, replace(self.settings, **{field: value})
        self.session.configure(self.settings)
        if self._file:
            saved = self._file.settings
            if field == "overlays":
                value = with_toggled(saved.engine.overlays, before.overlays, value)
            self._save(self._file, replace(saved, engine=replace(saved.engine, **{field: value})))

    def poll(self) -> None:
        self._retired = [worker for worker in self._retired if not worker.wait(0)]
        if (loader := self.loader) and loader.isFinished():
            self._cancel_loading()
            if loader.record:
                name = loader.path.name
                self.switch(ReplaySession(name, loader.record, self.settings, loader.start_s, loader.speed))
            else:
                self.notify(loader.error)

    def frame(self) -> Frame:
        frame = self.session.frame()
        if frame.snapshot and frame.predictor not in ("", self.settings.predictor):
            decision = Decision(frame.now_s, State.WARMING_UP, None, "Changing the predictor")
            return frame._replace(decision=decision)
        outdated = frame.snapshot is not None and frame.snapshot.operation != self.settings.operation
        if outdated and frame.decision.state in (State.GO, State.CLOSING):
            return frame._replace(
                decision=Decision(frame.now_s, State.NO_GO, None, "Applying the new limits")
            )
        return frame

    def close(self) -> bool:
        """False if a thread is hung."""
        self.switch(IdleSession())
        return _wait(self._retired, _CLOSE_S)

    def _cancel_loading(self) -> None:
        if self.loader:
            self.retire([self.loader])
        self.loader = None

    def retire(self, workers: Iterable[Worker]) -> None:
        for worker in workers:
            worker.stopping.set()
            self._retired.append(worker)

    def _save(self, file: SettingsFile, settings: Settings) -> None:
        try:
            if kept := file.save(settings):
                self.notify(f"The damaged settings file is kept as {kept}")
        except InputError as error:
            self.notify(str(error))


def _wait(workers: Iterable[Worker], timeout_s: float) -> bool:
    deadline = time.monotonic() + timeout_s
    return all(worker.wait(max(0, round(1000 * (deadline - time.monotonic())))) for worker in workers)
