"""The report, section by section."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from app import __version__
from app.report.charts import DECK_STATES, STATES, TimeCharts, clock, reliability_chart, skill_charts
from app.report.markup import NONE, STYLE, escape, figure, note, percent, table, tag
from app.report.operations import Job, Reviews
from app.report.subject import Subject
from app.report.windows import covered_s
from core.engine import EngineSettings
from core.evaluation.review import Extent, Review
from core.excerpt import WHOLE, Excerpt
from core.predictors import PREDICTORS
from core.types.operation import QUANTITIES
from core.types.results.evaluation import CREW_METHOD, NO_CREWS, ratio
from core.types.snapshot import State

VERSION = 1
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
CLOSE_UP_S, LONGEST_LISTED = 300.0, 10


class Page:
    """The report of one subject and its review, which `html` gives as a whole page."""

    def __init__(self, subject: Subject, review: Reviews) -> None:
        self._subject, self._review = subject, review
        self._length_s = review.end_s - review.start_s
        self._charts = TimeCharts(subject, review, review.start_s, review.end_s)
        self._jobs = [job for job in review.jobs(subject.marks) if job.end_s >= review.start_s]
        self._quiet_share = ratio(sum(end_s - start_s for start_s, end_s in review.quiet), self._length_s)

    def html(self) -> str:
        subject = self._subject
        title = f"{'SIMULATED: ' if subject.simulated else ''}Deckcast report: {subject.name}"
        sections = (
            self._summary,
            self._motions,
            self._deck,
            self._windows,
            self._marks,
            self._gos,
            self._skill,
        )
        return (
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
            '<meta name="viewport" content="width=device-width,initial-scale=1">'
            f'<meta name="deckcast-report-version" content="{VERSION}">'
            f"{tag('title', title)}<style>{STYLE}</style></head><body>{tag('h1', title)}\n"
            + "\n".join(part for section in sections for part in section())
            + note(f"Deckcast {__version__}. Advisory only: not certified equipment.")
            + "</body></html>\n"
        )

    def _when(self, time_s: float) -> str:
        if utc := self._subject.utc(time_s):
            return utc.strftime("%H:%M:%S" if self._length_s < 86400 else "%d %b %H:%M:%S")
        return clock(max(time_s - self._review.start_s, 0.0))

    def _summary(self) -> Iterator[str]:
        subject, review, light = self._subject, self._review, self._review.light
        if subject.simulated:
            yield tag("p", "SIMULATED MOTION. This is not a measurement of any ship.", "banner")
        utc, recorded = subject.utc(review.start_s), subject.recorded
        began = (
            f"from {utc:%Y-%m-%d %H:%M:%S}. Times are UTC." if utc else "long. Times count from its start."
        )
        yield tag("p", f"{clock(self._length_s)} (h:min:s) {began}")
        if subject.excerpt != WHOLE:
            beyond = subject.span.end_s >= subject.samples.duration_s
            stretch = Excerpt(subject.excerpt.start_s) if beyond else subject.excerpt
            yield tag("p", f"This is a stretch of the log: {stretch}.")
        if recorded and recorded.shown:
            yield tag("p", "The light is the one that was shown, under the recorded settings.")
            again = "Forecasts, stated chances and rule status are computed again from the recorded samples"
            yield note(f"{again} ({recorded.caveat.partition(';')[0]})." if recorded.caveat else f"{again}.")
        else:
            yield tag(
                "p",
                "The light is computed afterwards; it is no record of what was shown.",
            )
        yield from self._crews()
        go_s = sum(end_s - start_s for start_s, end_s in review.spans(State.GO))
        tiles = {
            "of the time was quiet": percent(self._quiet_share),
            "of the time at GO": percent(ratio(go_s, self._length_s)),
            "of GOs were false": percent(light.false_go_share, 1),
            "of quiet starts found": percent(light.windows_found),
            "state changes a minute": figure(light.changes_per_min, 1),
        }
        yield f'<div class="tiles">{"".join(f"<div><b>{v}</b>{k}</div>" for k, v in tiles.items())}</div>'
        if review.deck:
            yield note(
                "Quiet time counts the motion alone. The helideck rules may have closed the deck then."
            )
        if review.problem:
            yield tag("p", f"Forecasts are not scored: {review.problem}.", "banner")
        yield from map(note, subject.notes)
        yield tag("h2", "Settings")
        if subject.with_buoys or (subject.events and subject.events.buoys):
            yield tag("p", "The forecast was given wave buoys' readings beside the ship's motion.")
        if subject.profile and not recorded:
            yield tag("p", f"Profile: {subject.profile}")
        yield table(
            ("From", "Limits", "Window", "Confidence", "Point: forward, starboard, up", "Forecast"),
            ((self._when(chapter.start_s), *_described(chapter.settings)) for chapter in review.chapters),
        )

    def _crews(self) -> Iterator[str]:
        crews = self._review.crews
        if not crews.light.ready:
            yield note(NO_CREWS)
            return
        yield table(
            ("A crew that starts", "Failed", "Served", "Mean wait", "Peak"),
            (
                (name, percent(c.failed, 1), percent(c.served), figure(c.wait_s, 0, "s"), figure(c.peak))
                for name, c in crews.by_start().items()
            ),
        )
        if crews.greens_s:
            yield tag(
                "p",
                f"The median green lasted {crews.green_s:.0f} s, and {percent(crews.brief)} were gone within "
                f"the reaction time. Green came or went {crews.changes_per_min:.1f} times a minute.",
            )
        yield note(CREW_METHOD)

    def _motions(self) -> Iterator[str]:
        review, marked = self._review, [(job.start_s, job.end_s) for job in self._jobs]
        yield tag("h2", "Motions and the light")
        yield note(
            "Heave is that of the point. Dashed lines are limits, and shaded time is quiet: every limit held "
            "for at least a window. A bar's height is its share of that moment."
        )
        if review.spikes:
            yield note(f"Lone sensor spikes, which are not counted as motion: {review.spikes}.")
        yield self._charts.motions() + self._charts.light(marked)
        false_s = review.false_go_s()
        if self._length_s > 3 * CLOSE_UP_S and (len(false_s) or review.quiet):
            at_s = false_s[0] if len(false_s) else max(review.quiet, key=lambda span: span[1] - span[0])[0]
            start_s = float(np.clip(at_s - CLOSE_UP_S / 2, review.start_s, review.end_s - CLOSE_UP_S))
            what = "the first false GO" if len(false_s) else "the start of the longest quiet window"
            close = TimeCharts(self._subject, review, start_s, start_s + CLOSE_UP_S)
            yield tag("h3", f"Five minutes around {what}, at {self._when(at_s)}")
            yield close.motions() + close.light(marked)

    def _deck(self) -> Iterator[str]:
        if not (notes := self._review.deck):
            return
        yield tag("h2", "Helideck rules")
        shares = (
            (word, sum(n.state == state for n in notes) / len(notes)) for state, word in DECK_STATES.items()
        )
        last = notes[-1]
        yield tag("p", "  ·  ".join(f"{word} {percent(share)}" for word, share in shares))
        yield tag("p", f"At {self._when(last.time_s)}: {DECK_STATES[last.state]}. {last.reason}")
        yield note("The rules look back over 20 minutes. Check the limits against the operator's own rules.")
        rows = []
        for key, rule in {key: rule for each in notes for key, rule in each.values.items()}.items():
            found = [each.values[key] for each in notes if key in each.values]
            highest = max((each.value for each in found if each.value is not None), default=None)
            over = NONE if rule.limit is None else percent(sum(each.exceeded for each in found) / len(notes))
            rows.append(
                (rule.label, *(figure(v, 2, rule.unit) for v in (rule.limit, rule.value, highest)), over)
            )
        yield table(("Rule", "Last limit", "Last value", "Highest", "Time exceeded"), rows)
        yield self._charts.deck()

    def _windows(self) -> Iterator[str]:
        review = self._review
        yield tag("h2", "Quiet windows")
        if not review.quiet:
            yield tag("p", "No quiet window was measured.")
            return
        mean_s = self._quiet_share * self._length_s / len(review.quiet)
        longest = sorted(sorted(review.quiet, key=lambda span: span[0] - span[1])[:LONGEST_LISTED])
        yield tag("p", f"{len(review.quiet)} in all, of {mean_s:.0f} s on average. The longest:")
        go_s = np.diff(covered_s(review.spans(State.GO), np.array(longest))).ravel()
        yield table(
            ("Start", "Length", "At GO", "Largest motions"),
            (
                (
                    self._when(a),
                    figure(b - a, 0, "s"),
                    figure(green_s, 0, "s"),
                    _peaks(review, review.extent(a, b)),
                )
                for (a, b), green_s in zip(longest, go_s, strict=True)
            ),
        )

    def _marks(self) -> Iterator[str]:
        marks = [mark for mark in self._subject.marks if mark.time_s >= self._review.start_s]
        yield tag("h2", "Operations and marks")
        headings = ("Start", "Length", "Operation", "Light at start", "Limits", "Largest motions")
        yield table(headings, map(self._job, self._jobs))
        rows = (
            (self._when(m.time_s), m.kind.capitalize(), self._light_at(m.time_s, m.text), m.text)
            for m in marks
        )
        yield table(("Time", "Mark", "Light", "Text"), rows) or tag("p", "There are no marks.")

    def _job(self, job: Job) -> tuple[str, ...]:
        review = self._review.of(job.text)
        extent = review.extent(job.start_s, job.end_s)
        verdict = "Held" if extent.whole else "Unknown: not measured throughout"
        if extent.broken:
            verdict = f"EXCEEDED: {', '.join(QUANTITIES[key].label.lower() for key in extent.broken)}"
        length = figure(job.end_s - job.start_s, 0, "s") + ("" if job.ended else ", end not marked")
        when = self._when(job.start_s)
        return when, length, job.text, self._light_at(job.start_s, job.text), verdict, _peaks(review, extent)

    def _light_at(self, time_s: float, name: str) -> str:
        spells = self._review.of(name).spells
        return next((STATES[spell.state] for spell in reversed(spells) if spell.start_s <= time_s), NONE)

    def _gos(self) -> Iterator[str]:
        light = self._review.light
        yield tag("h2", "How the GOs fared")
        if not light.judged:
            yield tag("p", "No decision could be checked against a whole window.")
            return
        rows = (
            ("Decisions checked", str(light.judged)),
            ("GOs", str(light.go)),
            ("False GOs", f"{light.false_go} ({percent(light.false_go_share, 1)})"),
            (
                "Quiet starts found",
                f"{percent(light.windows_found)} of {light.quiet}",
            ),
            ("State changes a minute", figure(light.changes_per_min)),
            ("Brier skill of the stated chance", figure(light.brier_skill)),
        )
        chart = reliability_chart(light.reliability)
        yield f'<div class="pair">{table(("Measure", "Result"), rows)}{chart}</div>'
        yield note(
            "The light is checked once a second. A GO is false if a limit was passed within the reaction "
            "time and the window that followed. A quiet start is a second after which none was; it is found "
            "if the light was GO. "
            "Chances on the diagonal are honest; below it, too hopeful. Larger dots hold more cases."
        )

    def _skill(self) -> Iterator[str]:
        yield tag("h2", "How the forecasts fared")
        if not self._review.skills:
            yield tag("p", f"Not scored: {self._review.problem}.")
            return
        for setup, skill in self._review.skills.items():
            name = f"{PREDICTORS[setup.predictor]}, {setup.horizon_s:g} s ahead, at {_point(setup.point_m)}"
            spans_s = sorted({min(span_s, math.floor(setup.horizon_s)) for span_s in (5, 10, 30, 120)})
            yield f"<h3>{escape(name)}</h3>{skill_charts(skill)}"
            yield table(
                ("Motion", "Forecasts", *(f"R² to {span_s} s" for span_s in spans_s), "Inside the 90 % band"),
                (
                    (
                        QUANTITIES[key].label,
                        str(channel.forecasts),
                        *(figure(channel.r2_over(span_s)) for span_s in spans_s),
                        percent(channel.mean_coverage),
                    )
                    for key, channel in skill.channels.items()
                ),
            )
        yield note("R² is 1 for a perfect forecast and 0 for one no better than the mean motion.")


def _peaks(review: Review, extent: Extent) -> str:
    limited = {key for chapter in review.chapters for key in chapter.settings.operation.limits}
    return ", ".join(
        f"{quantity.label.lower()} {figure(extent.peaks[key], 2, quantity.unit)}"
        for key, quantity in QUANTITIES.items()
        if key in limited and key in extent.peaks
    )


def _point(point_m: Sequence[float]) -> str:
    return "{:g}, {:g}, {:g} m".format(*point_m) if any(point_m) else "the sensor"


def _described(settings: EngineSettings) -> tuple[str, ...]:
    operation = settings.operation
    limits = operation.limits_in_words()
    reaction = f", after {operation.reaction_s:g} s to react" if operation.reaction_s else ""
    quietest = f"; quietest moments within {operation.quietest_s:g} s" if operation.quietest_s else ""
    return (
        limits + ("; helideck rules" if operation.rules else ""),
        f"{operation.window_s:g} s{reaction}{quietest}",
        f"{100 * operation.confidence:g} %",
        " and ".join(map(_point, operation.points_m)),
        f"{PREDICTORS[settings.predictor]}, {settings.horizon_s:g} s",
    )
