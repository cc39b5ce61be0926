"""The report's plots."""

import math
from collections.abc import Sequence

import numpy as np

from app.report.subject import Subject
from app.report.svg import SvgPlot, Ticks, round_ticks
from app.report.windows import Spans, covered_s
from core.evaluation.rerun import DECK_EVERY_S
from core.evaluation.review import Review
from core.types.deck_rules import DeckState
from core.types.operation import AT_SET_DOWN, QUANTITIES
from core.types.results.evaluation import PredictorSkill, Reliability
from core.types.samples import CHANNELS, Array
from core.types.snapshot import State

WIDTH = 860
STATES = {
    State.GO: "GO",
    State.CLOSING: "Closing",
    State.NO_GO: "NO GO",
    State.WARMING_UP: "Warming up",
    State.NO_DATA: "No data",
}
DECK_STATES = {
    DeckState.WITHIN: "Within",
    DeckState.CAUTION: "Caution",
    DeckState.OUT: "Out of limits",
    DeckState.UNKNOWN: "Unknown",
}
_STEPS_S = (1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400)
_SMALL = (400, 170)


def clock(seconds: float) -> str:
    """Seconds as h:mm:ss."""
    whole = round(seconds)
    return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


class TimeCharts:
    """Plots that share one stretch of time."""

    def __init__(self, subject: Subject, review: Review, start_s: float, end_s: float) -> None:
        self._subject, self._review = subject, review
        self._span_s = start_s, max(end_s, start_s + 1)
        self._edges_s = np.linspace(*self._span_s, WIDTH + 1)

    def motions(self) -> str:
        chapters = self._review.chapters
        limited = {key for chapter in chapters for key in chapter.settings.operation.limits}
        measured = {key for chapter in chapters for key in chapter.trace.values}
        return "".join(self._motion(key) for key in QUANTITIES if key in measured & {*CHANNELS, *limited})

    def light(self, operations: Spans) -> str:
        review = self._review
        rows = [("Quiet", "quiet", self._shares(review.quiet))]
        rows += [(word, state.value, self._shares(review.spans(state))) for state, word in STATES.items()]
        # Full height however brief: these must not fade in a long record.
        rows.insert(2, ("False GO", "false", self._shares([(s, s + 0.5) for s in review.false_go_s()]) > 0))
        if operations:
            rows.append(("Operations", "mark", self._shares(operations) > 0))
        if marks_s := [mark.time_s for mark in self._subject.marks]:
            rows.append(("Marks", "mark", np.histogram(marks_s, self._edges_s)[0] > 0))
        return self._strips("Quiet windows and the light", rows)

    def deck(self) -> str:
        notes = self._review.deck
        time_s = np.array([note.time_s for note in notes])
        ends_s = np.minimum(np.append(time_s[1:], math.inf), time_s + 2 * DECK_EVERY_S)
        rows = []
        for state, word in DECK_STATES.items():
            spans = [(n.time_s, end_s) for n, end_s in zip(notes, ends_s, strict=True) if n.state == state]
            rows.append((word, state.value, self._shares(spans)))
        plots = [self._strips("Rule status", rows)]
        for key, rule in {key: rule for note in notes for key, rule in note.values.items()}.items():
            pairs = [(r.value, r.limit) if (r := note.values.get(key)) else (None, None) for note in notes]
            table = np.array(pairs, float)
            top = 1.15 * np.fmax.reduce(table.ravel(), initial=0.01)
            title = f"{rule.label} ({rule.unit})" if rule.unit else rule.label
            plot = SvgPlot(title, self._span_s, (0, top), (WIDTH, 56))
            plot.grid(self._ticks(), round_ticks(0, top, 2))
            for series, style in zip(table.T, ("trend", "limit"), strict=True):
                at_s, _, high = self._envelope(time_s, series)
                plot.line(at_s, high, style)
            plots.append(plot.svg())
        return "".join(plots)

    def _motion(self, key: str) -> str:
        pieces = list(self._review.pieces(*self._span_s))
        limits = [chapter.settings.operation.limits.get(key, 0.0) for chapter, _ in pieces]
        top = 1.1 * max(self._review.extent(*self._span_s).peaks.get(key, 0.0), *limits, 0.01)
        bottom = 0.0 if key == "inclination_deg" else -top
        plot = SvgPlot(
            f"{QUANTITIES[key].label} ({QUANTITIES[key].unit})", self._span_s, (bottom, top), (WIDTH, 96)
        )
        plot.bars(self._edges_s, bottom, (top - bottom) * (self._shares(self._review.quiet) > 0.5), "lull")
        plot.grid(self._ticks(), round_ticks(bottom, top))
        for (chapter, part), limit in zip(pieces, limits, strict=True):
            time_s, values = chapter.trace.time_s, chapter.trace.values
            for end in (key, AT_SET_DOWN.get(key, "")):
                if end in values and part.start < part.stop:
                    plot.band(*self._envelope(time_s[part], values[end][part]), "motion")
            for level in (limit, -limit)[: 2 if bottom else 1] if limit else ():
                plot.line(np.clip([chapter.start_s, chapter.end_s], *self._span_s), [level, level], "limit")
        return plot.svg()

    def _envelope(self, time_s: Array, series: Array) -> tuple[Array, Array, Array]:
        """Lowest and highest in each column, so that no peak is lost."""
        starts = np.flatnonzero(np.diff(np.searchsorted(self._edges_s, time_s), prepend=-1))
        # What follows a gap must not be joined to what came before, where the plot is wide enough to show it.
        low, high = np.fmin.reduceat(series, starts), np.fmax.reduceat(series, starts)
        ends = np.append(starts[1:], len(series)) - 1
        wide = np.append(np.diff(time_s[starts]), 0) > 2 * (self._edges_s[1] - self._edges_s[0])
        gaps = np.flatnonzero(np.isnan(series[ends]) & wide) + 1
        at_s, low, high = (np.insert(each, gaps, np.nan) for each in (time_s[starts], low, high))
        return at_s, low, high

    def _shares(self, spans: Spans) -> Array:
        return np.asarray(np.diff(covered_s(spans, self._edges_s)) / np.diff(self._edges_s)).round(6)

    def _strips(self, title: str, rows: Sequence[tuple[str, str, Array]]) -> str:
        plot = SvgPlot(title, self._span_s, (0, len(rows)), (WIDTH, 18 * len(rows)))
        plot.grid(self._ticks(), ())
        for base, (word, style, shares) in enumerate(reversed(rows)):
            plot.y_label(base + 0.5, word)
            plot.bars(
                self._edges_s, base + 0.1, np.where(shares > 0, np.maximum(0.8 * shares, 0.08), 0), style
            )
        return plot.svg()

    def _ticks(self) -> Ticks:
        (start_s, end_s), subject = self._span_s, self._subject
        fitting = (step for step in _STEPS_S if (end_s - start_s) / step <= 10)
        step_s = next(fitting, 86400 * math.ceil((end_s - start_s) / 864000))
        shift_s = -self._review.start_s if subject.origin_utc_s is None else subject.origin_utc_s
        layout = "%H:%M:%S" if step_s < 60 else "%H:%M" if step_s < 21600 else "%d %b %H:%M"
        steps = range(math.ceil((start_s + shift_s) / step_s), math.floor((end_s + shift_s) / step_s) + 1)
        return [
            (at_s, utc.strftime(layout) if (utc := subject.utc(at_s + 0.01)) else clock(at_s + shift_s))
            for at_s in (n * step_s - shift_s for n in steps)
        ]


def skill_charts(skill: PredictorSkill) -> str:
    """HTML with the plots of R² and of the band's coverage by lead, and their key."""
    horizon_s = max(float(channel.lead_s[-1]) for channel in skill.channels.values())
    lowest = float(np.fmin.reduce(np.concatenate([each.r2 for each in skill.channels.values()]), initial=0.0))
    floor = max(min(lowest, -0.05), -1.0)
    r2 = SvgPlot("R² by lead (s)", (0, horizon_s), (floor, 1), (400, 170), 44)
    cover = SvgPlot("Inside the 90 % band (%), by lead (s)", (0, horizon_s), (0, 100), (400, 170), 44)
    r2.grid(round_ticks(0, horizon_s, 6), round_ticks(floor, 1, 6))
    cover.grid(round_ticks(0, horizon_s, 6), round_ticks(0, 100))
    cover.line([0, horizon_s], [90, 90], "ideal")
    for name, channel in skill.channels.items():
        r2.line(channel.lead_s, channel.r2, name)
        cover.line(channel.lead_s, 100 * channel.coverage, name)
    keys = "".join(
        f'<svg viewBox="0 0 30 8"><path class="{name}" d="M0 4H30"/></svg>{QUANTITIES[name].label}'
        for name in skill.channels
    )
    return f'<div class="pair">{r2.svg()}{cover.svg()}</div><p class="key">{keys}</p>'


def reliability_chart(diagram: Reliability) -> str:
    """An SVG plot of how often windows were quiet, against the chance that was stated."""
    plot = SvgPlot("Quiet (%) against stated chance (%)", (0, 100), (0, 100), _SMALL, 44)
    plot.grid(round_ticks(0, 100), round_ticks(0, 100))
    plot.line([0, 100], [0, 100], "ideal")
    for stated, observed, count in zip(diagram.stated, diagram.observed, diagram.count, strict=True):
        if count:
            plot.dot(100 * stated, 100 * observed, 2 + 5 * math.sqrt(count / diagram.count.max()))
    return plot.svg()
