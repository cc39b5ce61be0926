"""A record on show, with the threads that play and survey it."""

from collections.abc import Iterable

from app.inputs.extract import BLOCK
from app.inputs.loaded_log import Record
from app.sessions.playback import Controls, Playback, Position
from app.sessions.preview import SEEKING, preview
from app.sessions.session import Session
from app.sessions.survey import Survey
from app.watch.guard import Bulletin
from app.watch.orders import Orders
from core.engine import EngineSettings
from core.types.samples import Sample
from hardware.mqtt.message import REPLAY

STALLED_S = 1.2
SURVEYED_FROM_S = 600.0  # a shorter record is quick to seek in, and is surveyed only on request
_EDITING_S = 0.7  # one change of a limit is often followed by another


class ReplaySession(Session):
    """A record on show. While `orders` are borrowed, a recording's own settings hold."""

    mode = REPLAY

    def __init__(
        self,
        name: str,
        record: Record,
        orders: Orders,
        start_s: float = 0.0,
        speed: float = 1.0,
        playing: bool = True,
    ) -> None:
        super().__init__(orders)
        self.name, self.record = name, record
        controls = Controls(orders.settings, playing, speed, self._within(start_s), 0, orders.borrowed)
        self.playback = Playback(record, controls)
        self._preview = preview(record, controls.seek_s, orders.settings, None)
        if record.duration_s > SURVEYED_FROM_S:
            self.begin_survey()
        self.playback.start()

    def close(self) -> None:
        self.playback.stop()
        if self.survey:
            self.survey.stop()

    @property
    def survey(self) -> Survey | None:
        """The pass through the whole record under the settings that hold, once it has been asked for."""
        return self.playback.controls.survey

    def begin_survey(self) -> None:
        """Starts the survey, unless there is one."""
        if not (controls := self.playback.controls).survey:
            survey = Survey(self.record, None if controls.as_recorded else controls.settings)
            survey.start()
            self.playback.controls = controls._replace(survey=survey)

    def fault(self) -> str:
        return self.playback.fault and f"{self.playback.fault}. Open the log again."

    @property
    def seeking(self) -> bool:
        return self._position() is None

    @property
    def approximate(self) -> bool:
        """Whether the forecast and the light on show stand in for those that playing would have given."""
        return bool((position := self._position()) and position.approximate)

    @property
    def time_s(self) -> float:
        position = self._position()
        return position.time_s if position else self.playback.controls.seek_s

    @property
    def offset_s(self) -> float:
        """The time from which the snapshot on show counts."""
        position = self._position()
        return position.offset_s if position else 0.0

    @property
    def marks(self) -> list[tuple[float, str]]:
        """The time and the words of each of a recording's marks, in order."""
        prefixes = {"start": "Start: ", "end": "End: "}
        return sorted(
            (time_s, prefixes.get(kind, "") + text if text else kind)
            for time_s, kind, text in self.record.marks
        )

    @property
    def ended(self) -> bool:
        return not self.seeking and self.time_s >= self.record.duration_s

    @property
    def playing(self) -> bool:
        return self.playback.controls.playing and not self.ended

    @property
    def speed(self) -> float:
        return self.playback.controls.speed

    def play(self, playing: bool) -> None:
        if playing and self.ended:
            self.seek(0.0)
        self.playback.controls = self.playback.controls._replace(playing=playing)

    def seek(self, time_s: float) -> None:
        controls, last = self.playback.controls, self.playback.position
        self._preview = preview(
            self.record, self._within(time_s), self.settings, last.snapshot if last else None
        )
        self.playback.controls = controls._replace(
            playing=self.playing, seek_s=self._within(time_s), seeks=controls.seeks + 1
        )

    def set_speed(self, speed: float) -> None:
        self.playback.controls = self.playback.controls._replace(speed=speed)

    def configure(self, settings: EngineSettings) -> None:
        self.orders.settings, self.orders.borrowed = settings, False
        if (survey := self.survey) and survey.settings != settings:
            survey.stop()
            survey = Survey(self.record, settings, _EDITING_S)
            survey.start()
        controls = self.playback.controls
        self.playback.controls = controls._replace(settings=settings, as_recorded=False, survey=survey)

    @property
    def settings(self) -> EngineSettings:
        position = self.playback.position
        return position.settings if position and self.orders.borrowed else self.orders.settings

    def extract(self) -> Record:
        return self.record

    def extent(self) -> str:
        return f"the whole of {self.name}"

    def present_s(self) -> float:
        return self.time_s

    def utc_s(self) -> float | None:
        return None if (origin_s := self.record.origin_utc_s) is None else origin_s + self.time_s

    def recent(self, span_s: float) -> Iterable[Sample] | None:
        """Up to the playhead, and from no earlier than the engine's last fresh start."""
        if (position := self._position()) is None:
            return None
        record, stop = self.record, self.record.count_until(position.time_s)
        starts = range(
            record.count_until(max(position.time_s - span_s, position.offset_s - 1e-6)), stop, BLOCK
        )
        return (each for start in starts for each in record.samples(start, min(start + BLOCK, stop)))

    def stretch(self) -> object:
        position = self._position()
        return position and (position.seeks, position.offset_s)

    def silent_s(self) -> float:
        now_s = self.time_s
        return now_s - self.record.time_of(self.record.count_until(now_s) - 1)

    def in_real_time(self) -> bool:
        return self.playing and self.speed <= 1 and not self.seeking

    def pace(self) -> float:
        return self.speed * self.playing

    def banner(self) -> str:
        if self.playing:
            words = ["REPLAY", self.name, f"{self.speed:g}×"]
        else:
            words = ["REPLAY ENDED" if self.ended else "PAUSED REPLAY", self.name]
        events = self.record.events
        # Before the name, which is long and may be cut off.
        if not self.playback.controls.as_recorded and events.settings:
            words.insert(1, "YOUR SETTINGS, not those recorded")
        if self.approximate:
            words[0] += " (APPROXIMATE until the ribbon gets here)"
        elif self.playback.controls.as_recorded:
            words.insert(1, events.caveat or "as recorded")
        return "  ·  ".join(words)

    def bulletin(self) -> Bulletin:
        position = self._position()
        if self.playback.fault:
            return Bulletin(fault="The replay has stopped")
        if position is None:
            player = self.playback.player
            reached_s = max(
                player.offset_s + player.engine.now_s, self.survey.reached_s if self.survey else 0
            )
            done = min(reached_s / (self.time_s or 1), 0.99)
            return Bulletin(self._preview, f"{SEEKING}: {done * 100:.0f} %", self.time_s, pace=0.0)
        withheld = self.record.events.withheld(position.time_s) if self.orders.borrowed else None
        ended = position.time_s >= self.record.duration_s
        return Bulletin(
            position.snapshot,
            "End of the log" if ended else withheld.reason or "No data" if withheld else "",
            position.time_s - position.offset_s,
            position.reached_at,
            STALLED_S,
            pace=self.pace() if self.speed <= 2 else 0.0,
            predictor=position.settings.predictor,
        )

    def _position(self) -> Position | None:
        """None while a seek is under way."""
        position = self.playback.position
        return position if position and position.seeks == self.playback.controls.seeks else None

    def _within(self, time_s: float) -> float:
        return min(max(time_s, 0.0), self.record.duration_s)
