"""The figures of the selected stretch, and what can be done with it."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from core.types.operation import QUANTITIES
from core.types.results.evaluation import Evaluation, ratio
from core.types.results.light_track import LightTrack
from core.types.results.stretch import ChannelSummary
from widgets.analysis.parts import Plot, figure, note, panel, percent, table
from widgets.common.drawing import label, pen, show_text
from widgets.common.theme import palette
from widgets.common.times import clock
from widgets.explore.channels import Channel

_SCORED_S = 10.0


class StretchPanel(QWidget):
    """Statistics, spectra and scores, in a column that scrolls."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self.status = label(role="value"), label(role="muted", wrap=True)
        self.score_button, self.export_button = QPushButton("Score forecast"), QPushButton("Export CSV…")
        self.clear_button = QPushButton("Clear")
        self._area = QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QScrollArea.Shape.NoFrame)
        self._area.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setFixedWidth(400)
        buttons, column = QHBoxLayout(), QVBoxLayout(self)
        for button in (self.score_button, self.export_button, self.clear_button):
            buttons.addWidget(button)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.title)
        column.addLayout(buttons)
        column.addWidget(self.status)
        column.addWidget(self._area, 1)

    def show_span(self, start_s: float, end_s: float) -> None:
        self.title.setText(f"{clock(start_s, 1)} to {clock(end_s, 1)}  ({end_s - start_s:.1f} s)")

    def show_status(self, text: str) -> None:
        show_text(self.status, text)

    def show_figures(
        self,
        summaries: Sequence[tuple[Channel, ChannelSummary]],
        light: LightTrack | None,
        evaluation: Evaluation | None,
    ) -> None:
        """`light` and `evaluation` are None until they are known for the whole stretch."""
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 4, 0)
        if evaluation:
            column.addWidget(_skill(evaluation))
        if light:
            column.addWidget(_light(light))
        for each in summaries:
            column.addWidget(_channel(*each))
        column.addStretch(1)
        self._area.setWidget(page)


def _light(track: LightTrack) -> QWidget:
    count, judged = len(track.time_s), int((track.go & np.isfinite(track.outcome)).sum())
    failed = int(track.failed.sum())
    rows = [
        ("Time at GO", percent(ratio(int(track.go.sum()), count))),
        ("Seconds of GO that failed", f"{failed} of {judged}"),
        ("Time in quiet windows", percent(ratio(int(track.quiet.sum()), count))),
    ]
    return panel("THE LIGHT", table(rows))


def _skill(evaluation: Evaluation) -> QWidget:
    skills = evaluation.skills[0].channels
    if not skills:
        return panel("THE FORECAST", note(evaluation.problem))
    lead_s = min(_SCORED_S, *(float(skill.lead_s[-1]) for skill in skills.values()))
    rows = [
        (
            QUANTITIES[key].label,
            figure(skill.r2_over(lead_s)),
            percent(skill.mean_coverage),
            str(skill.forecasts),
        )
        for key, skill in skills.items()
    ]
    return panel(
        "THE FORECAST", table([("", f"R², 0–{lead_s:g} s", "In the band", "Forecasts"), *rows], headed=True)
    )


def _channel(channel: Channel, summary: ChannelSummary) -> QWidget:
    title = f"{channel.name.upper()}, {channel.unit}  ·  {summary.samples} samples"
    names = ["Lowest", "Highest", "Mean", "σ"]
    cells = [figure(value, min(channel.decimals, 4)) for value in summary[1:5]]
    if (spectral := summary.spectral) is None:
        figures = table([names, cells], headed=True, named=False)
        return panel(title, figures, note("A spectrum needs 30 s without a gap."))
    periods = [figure(spectral.tz_s, 1), figure(spectral.tp_s, 1)]
    density = np.nan_to_num(spectral.density)
    peak = float(density.max(initial=0)) or 1.0
    top_hz = float(spectral.frequency_hz[density > 0.01 * peak].max(initial=0.3))
    unit = channel.unit.replace("°", "deg")
    unit = f"({unit})" if "/" in unit else unit
    spectrum = Plot(f"{unit}²/Hz", "Frequency, Hz", (0, 1.1 * top_hz), (0, peak))
    spectrum.draw(spectral.frequency_hz, density, pen(palette().measured, 2))
    spectrum.setFixedHeight(130)
    spectrum.wheelEvent = lambda event: event.ignore()  # the wheel scrolls the column
    figures = table([[*names, "Tz, s", "Tp, s"], [*cells, *periods]], headed=True, named=False)
    return panel(title, figures, spectrum)
