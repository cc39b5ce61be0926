"""The thread that plays a record as the operator asks."""

import math
import time
from typing import NamedTuple

from app.inputs.loaded_log import Record
from app.sessions.player import Player
from app.sessions.survey import Survey
from app.watch.worker import Worker
from core.engine import EngineSettings
from core.types.snapshot import Snapshot

TICK_S = 0.03
BETWEEN_SAMPLES_S = 0.25  # a new snapshot costs far more to draw than scrolling the last one
# A computer too slow for the speed plays slower, and does not pile up work.
MAX_STRIDE_S = 0.25
_FAR_S = 900.0  # a longer way is left to the survey, which takes no time from the window


class Controls(NamedTuple):
    """What the operator asks for. `seeks` counts the requests, the newest of which is for `seek_s`."""

    settings: EngineSettings
    playing: bool
    speed: float
    seek_s: float
    seeks: int = 0
    as_recorded: bool = False  # a recording's own settings hold, not `settings`
    survey: Survey | None = None  # under the settings that hold


class Position(NamedTuple):
    """Where a replay has got to, and when on the monotonic clock."""

    snapshot: Snapshot
    time_s: float
    seeks: int
    reached_at: float
    settings: EngineSettings
    offset_s: float  # the time from which the snapshot counts
    approximate: bool = False  # until the survey gets there


class Playback(Worker):
    """Plays a record as `controls` ask, and leaves the result in `position`."""

    def __init__(self, record: Record, controls: Controls) -> None:
        super().__init__("Replay")
        self.controls = controls
        self.player = Player(record, controls.settings)
        self.position: Position | None = None

    def work(self) -> None:
        while not self.stopping.is_set():
            began_at = time.monotonic()
            self._step(self.controls, began_at)
            self.stopping.wait(max(0.002, began_at + TICK_S - time.monotonic()))

    def _step(self, controls: Controls, now: float) -> None:
        def interrupted() -> bool:
            newest = self.controls
            asked = newest._replace(playing=controls.playing, speed=controls.speed)
            return self.stopping.is_set() or asked != controls

        player, last = self.player, self.position
        changed = not controls.as_recorded and controls.settings != player.engine.settings
        if not controls.as_recorded:
            player.configure(controls.settings)
        survey = controls.survey
        player.surveyed = survey.checkpoints if survey else {}
        surveyed_s = survey.reached_s if survey and survey.isRunning() else math.inf
        if last is None or last.seeks != controls.seeks:
            time_s, events = controls.seek_s, player.record.events
            far = self._is_far(time_s, surveyed_s)
            if far and (events.waves or events.buoys):
                return  # what a radar or buoys add is learnt from the whole past
            snapshot = (player.leap if far else player.seek)(time_s, interrupted)
            now = time.monotonic()
        elif last.approximate and last.time_s <= surveyed_s:
            time_s, snapshot = last.time_s, player.seek(last.time_s, interrupted)
            now = time.monotonic()
        else:
            stride_s = min(now - last.reached_at, MAX_STRIDE_S) * controls.speed * controls.playing
            time_s = min(last.time_s + stride_s, player.record.duration_s)
            time_s = player.record.past_leap(time_s) if controls.playing else time_s
            count_until, shown_s = player.record.count_until, last.offset_s + last.snapshot.decision.time_s
            due = time_s - shown_s > (BETWEEN_SAMPLES_S if controls.playing else 0.0)
            renew = changed or due or count_until(time_s) != count_until(last.time_s)
            snapshot = player.play_to(time_s, self.stopping.is_set) if renew else last.snapshot
        if snapshot:
            self.position = Position(
                snapshot,
                time_s,
                controls.seeks,
                now,
                player.engine.settings,
                player.offset_s,
                player.approximate,
            )

    def _is_far(self, time_s: float, surveyed_s: float) -> bool:
        """Whether to leave it to the survey. After a recording's restart the player needs no earlier past."""
        record, target = self.player.record, self.player.record.count_until(time_s)
        restarts_s = [record.time_of(count) for count in record.events.mountings if count < target]
        return time_s - max(surveyed_s, self.player.seeks_from_s(time_s), *restarts_s) > _FAR_S
