"""What the window shows: the present session, the settings, and every thread that is still running."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from app.console.live import LiveSession
from app.console.radar import LiveRadar
from app.console.record import Record
from app.console.replay import Loader, ReplaySession
from app.console.session import Frame, IdleSession, Session
from app.console.simulation import SimulatorSession, SimulatorStill, history_for
from app.console.worker import Worker
from app.reading import Reading, telling
from app.settings import Settings, SettingsFile, parse_waves, with_edit, with_remounting, with_toggled
from app.simulator import default_vessel
from app.vessels import find_vessel, list_vessels, reference_to
from app.wave_streams import WaveFile
from core.engine import EngineSettings
from core.errors import InputError
from core.mounting import Mounting
from core.operation import Operation
from core.samples import Sample
from core.snapshot import Decision, State
from core.vessel import Vessel
from core.wave_update import RADAR_HORIZON_S
from hardware.sources import Source, parse_source

_HANDOVER_S = 0.15  # time for the old session to free a port that the new one may need
_CLOSE_S = 3.0
_FRESH_S = 2.0


class Station:
    """Used from the GUI thread. With no `file`, nothing is saved.

    `settings` are those in force. While a recording is replayed they are its own, edited or not:
    they are never saved, and the operator's return when it is left.
    """

    def __init__(self, settings: EngineSettings, file: SettingsFile | None = None) -> None:
        saved = file.settings if file else Settings()
        self.settings = self._own = settings
        self.mounting, self.recording = saved.mounting, saved.recording
        self.display = saved.display
        self.profile = self._own_profile = saved.profile  # the name of the one the operation began as
        self.vessel: Vessel | None = None  # the operator's own ship
        self.vessel_path: Path | None = None
        self.vessel_revision = 0  # rises when the vessel or its network may have changed
        self.waves = saved.waves  # the wave radar's SOURCE, if any
        self._radar: LiveRadar | None = None
        self._logs: tuple[Sequence[Path], Reading] | None = None  # those last asked for
        self._simulated_vessel = default_vessel()
        self.session: Session = IdleSession()
        self.loader: Loader | None = None
        self.notify: Callable[[str], None] = lambda _text: None
        self.ask: Callable[[Loader], None] = lambda loader: self.notify(loader.error)
        self.with_flags: Callable[[EngineSettings], EngineSettings] = lambda recorded: recorded
        self._file = file
        self._borrowed = False
        self._skipped: list[str] = []
        self._sensor: tuple[Source, Source | None] | None = None
        # Qt aborts if a thread is destroyed while it runs.
        self._retired: list[Worker] = []

    def open(
        self, source: Source, start_s: float | None = None, speed: float = 1.0, second: Source | None = None
    ) -> None:
        if source.path:
            self.open_logs([source.path], Reading(), start_s or 0.0, speed)
        elif source.is_live:
            self.switch(LiveSession(source.text, source, self._own, self.mounting, self.recording, second))
            self._sensor = source, second
            self._connect_radar()
        else:
            history_s = history_for(self._own) if start_s is None else start_s
            self.switch(SimulatorSession(self._own, history_s, speed, self.waves == "sim"))

    def open_logs(
        self, paths: Sequence[Path], reading: Reading, start_s: float = 0.0, speed: float = 1.0
    ) -> None:
        """One trial, which takes over only once it has been read."""
        self._cancel_loading()
        self._skipped, self._logs = [], (paths, reading)
        self.loader = Loader(paths, start_s, speed, telling(reading, self._skipped.append), self.wave_file())
        self.loader.start()

    def replay(self, name: str, record: Record, start_s: float, speed: float, playing: bool = True) -> None:
        session = ReplaySession(name, record, self._own, start_s, speed, playing)
        recorded = session.settings_in_force()
        settings = self.with_flags(recorded) if recorded else self._own
        if recorded and settings != recorded:
            session.configure(settings)
        self.switch(session)
        self.settings, self._borrowed = settings, recorded is not None
        if recorded:
            self.profile = ""

    def connect(self, source: Source, second: Source | None = None) -> None:
        """The operator's choice of sensor, which the next start opens too."""
        self.open(source, second=second)
        if self._file and source.is_live:
            saved = replace(self._file.settings, sensor=source.text, second=second.text if second else "")
            self._save(self._file, saved)

    def switch(self, session: Session) -> None:
        self._cancel_loading()
        self._drop_radar()
        self.retire(self.session.workers)
        _wait(self.session.workers, _HANDOVER_S)
        self.session, self.settings, self._borrowed, self._sensor = session, self._own, False, None
        self.profile = self._own_profile
        for worker in session.workers:
            worker.start()

    def set_operation(self, operation: Operation) -> None:
        before, self.settings = self.settings.operation, replace(self.settings, operation=operation)
        if self._configure() and self._file:
            saved = self._file.settings
            engine = replace(saved.engine, operation=with_edit(saved.engine.operation, before, operation))
            self._save(self._file, replace(saved, engine=engine))

    def name_profile(self, name: str) -> None:
        """For this run only."""
        self.profile = name
        if not self._borrowed:
            self._own_profile = name

    def set_profile(self, name: str, operation: Operation) -> None:
        self.name_profile(name)
        self.settings = replace(self.settings, operation=operation)
        if self._configure() and self._file:
            saved = self._file.settings
            engine = replace(saved.engine, operation=operation)
            self._save(self._file, replace(saved, engine=engine, profile=name))
        session, history_s = self.session, history_for(self.settings)
        if operation.rules and isinstance(session, SimulatorSession) and session.reaches_s() < history_s:
            self.switch(SimulatorSession(self._own, history_s, session.speed, self.waves == "sim"))

    def set_display(self, field: str, value: Any) -> None:
        self.display = replace(self.display, **{field: value})
        if self._file:
            saved = self._file.settings
            self._save(self._file, replace(saved, display=replace(saved.display, **{field: value})))

    @property
    def borrowed(self) -> bool:
        """The settings in force began as a recording's."""
        return self._borrowed

    def set_forecast(self, field: str, value: Any) -> None:
        """Sets the predictor, the overlays or the horizon, and saves that alone."""
        before, self.settings = self.settings, replace(self.settings, **{field: value})
        if self._configure() and self._file:
            saved = self._file.settings
            if field == "overlays":
                value = with_toggled(saved.engine.overlays, before.overlays, value)
            self._save(self._file, replace(saved, engine=replace(saved.engine, **{field: value})))

    def _configure(self) -> bool:
        """True if the settings are the operator's own."""
        self.session.configure(self.settings)
        if not self._borrowed:
            self._own = self.settings
        return not self._borrowed

    def set_mounting(self, mounting: Mounting) -> None:
        before, self.mounting = self.mounting, mounting
        if self._sensor:
            self.session.set_mounting(mounting)
        if self._file:
            saved = self._file.settings
            self._save(self._file, replace(saved, mounting=with_remounting(saved.mounting, before, mounting)))

    def set_recording(self, field: str, value: Any) -> None:
        """Reconnects, because a recording can be replayed as shown only from the start of a forecast."""
        before, self.recording = self.recording, replace(self.recording, **{field: value})
        if self.recording == before:
            return
        if self._sensor and (before.enabled or self.recording.enabled):
            self.open(self._sensor[0], second=self._sensor[1])
        if self._file:
            saved = self._file.settings
            self._save(self._file, replace(saved, recording=replace(saved.recording, **{field: value})))

    def set_vessel(self, name_or_path: str | Path, save: bool = True) -> None:
        """Empty text means none. Raises InputError, and then nothing has changed."""
        self.vessel, self.vessel_path = find_vessel(name_or_path) if name_or_path else (None, None)
        self.vessel_revision += 1
        if self._radar:
            self._radar.vessel = self.vessel
        if save and self._file:
            reference = reference_to(self.vessel_path) if self.vessel_path else ""
            self._save(self._file, replace(self._file.settings, vessel=reference))

    def restore_vessel(self, reference: str) -> str:
        """Takes up the saved vessel, or says why not. The setting stays, for the file may come back."""
        try:
            self.set_vessel(list_vessels().get(reference, reference), save=False)
        except InputError as error:
            return f"The saved vessel is not in use: {error}"
        return ""

    def vessel_in_force(self) -> Vessel | None:
        """The ship whose motion is on show."""
        simulated = isinstance(self.session, SimulatorSession | SimulatorStill)
        return self._simulated_vessel if simulated else self.vessel

    def set_waves(self, text: str) -> None:
        """Empty text drops the radar. Raises InputError, and then nothing has changed."""
        source, session = parse_waves(text := text.strip()), self.session
        simulated, replayed = isinstance(session, SimulatorSession), isinstance(session, ReplaySession)
        if source and (source.kind == "sim") != simulated and not isinstance(session, IdleSession):
            raise InputError("The simulated radar and the simulated ship go only with each other")
        if source and replayed and source.is_live:
            raise InputError("The waves that go with a log must be in a file")
        if isinstance(session, ReplaySession) and session.record.events.settings:
            raise InputError("A recording is replayed with the waves that it holds")
        if source and source.path and not source.path.is_file():
            raise InputError(f"{source.path} is not a file")
        self.waves = text
        if source and self.settings.horizon_s < RADAR_HORIZON_S:
            self.set_forecast("horizon_s", RADAR_HORIZON_S)
        if isinstance(session, SimulatorSession):
            self.open(parse_source("sim"), speed=session.speed)
        elif isinstance(session, ReplaySession) and self._logs:
            self.open_logs(*self._logs, session.time_s, session.speed)
        elif text != "sim":
            self._connect_radar()
            if self._file:
                self._save(self._file, replace(self._file.settings, waves=text))

    def wave_file(self) -> WaveFile | None:
        source = parse_waves(self.waves)
        return WaveFile(source.path, self.vessel) if source and source.path else None

    def _connect_radar(self) -> None:
        self._drop_radar()
        source = parse_waves(self.waves)
        if self._sensor and isinstance(self.session, LiveSession):
            self._radar = LiveRadar(source, self.vessel) if source and source.kind != "sim" else None
            self.session.prediction.radar = self._radar
            if self._radar:
                self._radar.start()

    def _drop_radar(self) -> None:
        if self._radar:
            self.retire([self._radar])
            _wait([self._radar], _HANDOVER_S)
        self._radar = None

    def sensor_sample(self) -> Sample | None:
        """The live sensor's newest, with the mounting applied, unless it is old."""
        link = self.session.link()
        fresh = link and link.age_s is not None and link.age_s < _FRESH_S
        if fresh and self._sensor and isinstance(self.session, LiveSession):
            return None if self.session.prediction.fault else self.session.prediction.recent.newest
        return None

    def poll(self) -> None:
        self._retired = [worker for worker in self._retired if not worker.wait(0)]
        if (loader := self.loader) and loader.isFinished():
            self._cancel_loading()
            if loader.record:
                self.replay(loader.name, loader.record, loader.start_s, loader.speed)
                if self._skipped:
                    self.notify(self._skipped[-1])
            elif loader.ambiguous:
                self.ask(loader)
            else:
                self.notify(loader.error)

    def frame(self) -> Frame:
        frame = self.session.frame()
        self.settings = self.session.settings_in_force() or self.settings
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
