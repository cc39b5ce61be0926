"""Joins the Explore view to one replay."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Qt, Slot
from PySide6.QtWidgets import QApplication

from app.console.station.station import Station
from app.console.tabs.analysis import from_motion
from app.console.tabs.explore.channels import Catalogue
from app.console.tabs.explore.saving import ask_where, picture_of, save_picture, save_stretch
from app.console.tabs.explore.selection import Selection
from app.inputs.recording_events import Mark
from app.sessions.replay import ReplaySession
from app.watch.guard import Frame
from core.types.errors import InputError
from core.types.results.light_track import LightTrack
from core.types.samples import Array
from widgets.advisory.readout import FORECASTING
from widgets.common.times import parse_time
from widgets.explore.chart import ExploreChart
from widgets.explore.view import FAILED_GO, GO, HINT, MARK, QUIET, ExploreView

_APPROXIMATE = "The forecast and the light are APPROXIMATE until the ribbon gets here. "
_CLOSE_UP_S = 180.0  # the widest view in which a place that was asked for is shown


def _in_words(mark: Mark) -> str:
    if mark.kind in ("start", "end"):
        return f"the {mark.kind} of {mark.text or 'the operation'}"
    return mark.text or mark.kind


class Explorer(QObject):
    """Used from the GUI thread."""

    def __init__(self, station: Station, session: ReplaySession) -> None:
        super().__init__()
        self._station, self._session, record = station, session, session.record
        self._catalogue, self._operation = Catalogue(record), station.focused_settings().operation
        self._channels = self._catalogue.channels(self._operation)
        self._track, self._remark = LightTrack(), ""
        self._marks = sorted(record.marks, key=lambda mark: mark.time_s)
        self.chart = ExploreChart(record.duration_s, record.origin_utc_s, session.marks)
        first = [each.name for each in self._channels if each.quantity] or [self._channels[0].name]
        self.view = view = ExploreView(self.chart, first)
        self.selection = Selection(session, view)
        self.chart.picked.connect(self._pick)
        view.time_typed.connect(self.go_to_typed)
        view.step_requested.connect(self.step)
        view.largest_requested.connect(self.go_to_largest)
        view.picture_button.clicked.connect(self._ask_picture)
        view.stretch.export_button.clicked.connect(self._ask_export)
        view.stretch.score_button.clicked.connect(self._score)
        session.begin_survey()

    def draw(self, frame: Frame, track: LightTrack) -> None:
        """Shows the frame and the light of the operation that is in focus."""
        session, settings = self._session, self._station.focused_settings()
        if settings.operation != self._operation:
            self._operation, self._channels = settings.operation, self._catalogue.channels(settings.operation)
        self.view.set_channels(self._channels)
        if track is not self._track:
            self._track = self.chart.ribbons.track = track
            self.chart.ribbons.update()
        outlook = frame.snapshot.outlook if frame.snapshot and frame.decision.state in FORECASTING else None
        self.chart.show_playhead(session.time_s, outlook, session.offset_s)
        self.selection.draw(
            from_motion(settings), track, QApplication.mouseButtons() != Qt.MouseButton.NoButton
        )
        self.view.status.setText(f"{_APPROXIMATE * session.approximate}{self._remark}" or HINT)

    @Slot(str)
    def go_to_typed(self, text: str) -> None:
        record = self._session.record
        try:
            self._go_to(record.snapped(parse_time(text, record.duration_s, record.origin_utc_s)))
        except InputError as error:
            self._remark = f"{error}."

    @Slot(str, int)
    def step(self, kind: str, direction: int) -> None:
        """Goes to the next mark, window or GO after the playhead, or with -1 to the one before it."""
        places_s, now_s, survey = self._places_s(kind), self._session.time_s, self._session.survey
        if len(ahead := np.flatnonzero(direction * (places_s - now_s) > 1e-3)):
            index = ahead[0 if direction > 0 else -1]
            words = f": {_in_words(self._marks[index])}" if kind == MARK else "."
            self._go_to(
                float(places_s[index]), f"{kind[0].upper()}{kind[1:]} {index + 1} of {len(places_s)}{words}"
            )
        else:
            yet = " in the part that has been worked out so far" * bool(
                kind != MARK and survey and survey.isRunning()
            )
            self._remark = f"There is no {'later' if direction > 0 else 'earlier'} {kind}{yet}."

    @Slot(str)
    def go_to_largest(self, name: str) -> None:
        channel = next(each for each in self._channels if each.name == name)
        if (time_s := channel.series().largest_s()) is None:
            self._remark = f"{name} has no valid sample."
        else:
            self.view.show_channel(name)
            self._go_to(time_s, f"The largest {name.lower()} of the whole log.")

    def export(self, target: Path) -> None:
        """Saves the selected stretch as CSV, in the background."""
        if span_s := self.chart.selection_s:
            self._save(partial(save_stretch, self._session.record, *span_s, target), target)

    def save_picture(self, target: Path) -> None:
        """Saves the chart as PNG, in the background."""
        title = f"{self._session.name}  ·  {self._operation.limits_in_words()}"
        self._save(partial(save_picture, picture_of(self.chart, title), target), target)

    def _save(self, errand: Callable[[], None], target: Path) -> None:
        station = self._station
        station.errands.do(errand, lambda _: station.notify(f"Saved {target}"))

    def _places_s(self, kind: str) -> Array:
        if kind == MARK:
            return np.array([mark.time_s for mark in self._marks])
        track = self._track
        return track.starts_s({QUIET: track.quiet, GO: track.go, FAILED_GO: track.failed}[kind])

    def _go_to(self, time_s: float, remark: str = "") -> None:
        self._pause_at(time_s, remark)
        self.chart.centre_on(time_s, _CLOSE_UP_S)
        self.chart.point_at(None)

    @Slot(float)
    def _pick(self, time_s: float) -> None:
        self._pause_at(self._session.record.snapped(time_s))

    def _pause_at(self, time_s: float, remark: str = "") -> None:
        self._remark = remark
        self._session.play(False)
        self._session.seek(time_s)

    @Slot()
    def _score(self) -> None:
        self.selection.score(from_motion(self._station.focused_settings()))

    @Slot()
    def _ask_export(self) -> None:
        if span_s := self.chart.selection_s:
            ask_where(self.view, "Export the selection", self._file_name(*span_s, "csv"), self.export)

    @Slot()
    def _ask_picture(self) -> None:
        ask_where(self.view, "Save the chart", self._file_name(*self.chart.span_s, "png"), self.save_picture)

    def _file_name(self, start_s: float, end_s: float, suffix: str) -> str:
        return f"{Path(self._session.name).stem}-{start_s:.0f}s-{end_s:.0f}s.{suffix}"
