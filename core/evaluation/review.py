"""What happened in a record: the motion, the light, and each under the limits that held at the time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from core.engine import EngineSettings
from core.evaluation.crews import score_crews, trials
from core.evaluation.light import score_light
from core.evaluation.rerun import Rerun
from core.evaluation.run import DEFAULT_EVERY_S, why_unscored
from core.evaluation.truth import Truth
from core.motion.stretches import stretches
from core.types.operation import QUANTITIES, QUANTITY_OF
from core.types.results.evaluation import CrewScore, DecisionLog, LightScore
from core.types.samples import Array
from core.types.snapshot import Decision, State, Trace

_GREY = (State.WARMING_UP, State.NO_DATA)
_MARGIN_S = 2.0


class Chapter(NamedTuple):
    """A stretch of a record with one set of settings. Its `truth` reaches a GO's span further either way."""

    start_s: float
    end_s: float
    settings: EngineSettings
    truth: Truth
    trace: Trace


class Spell(NamedTuple):
    """A stretch of time in which the light kept one state."""

    start_s: float
    end_s: float
    state: State


class Extent(NamedTuple):
    """How the ship moved between two times."""

    peaks: Mapping[str, float]  # absolute; of a lift, the larger of its two ends
    broken: tuple[str, ...]  # the limits that were passed
    whole: bool  # every limited motion was measured throughout


class Review:
    """What a report tells of a rerun: its chapters, spells of the light, quiet windows and scores.

    Times are seconds since the first sample. With `shown`, the light is the one that was drawn, and only its
    chances are the rerun's.
    """

    def __init__(self, rerun: Rerun, from_s: float = 0.0, shown: Sequence[Decision] | None = None) -> None:
        self.start_s, self.end_s = min(from_s, rerun.end_s), rerun.end_s
        self.deck, self.skills, self.spikes = rerun.deck, rerun.skills(), rerun.spikes
        self.chapters = list(self._chapters(rerun))
        self.spells = self._spells(rerun.decisions if shown is None else shown)
        made = rerun.decisions if shown is None else self._as_shown(rerun.decisions, shown)
        self.timeline = self._timeline(made)
        self.crews, self.light = self._crews(), self._score()
        self.quiet = self._quiet()
        settings, length_s = self.chapters[-1].settings, self.end_s - self.start_s
        self.problem = (
            ""
            if self.skills
            else why_unscored(settings, DEFAULT_EVERY_S, length_s, rerun.motion, made, self.start_s)
        )

    def spans(self, state: State) -> list[tuple[float, float]]:
        """The start and end, in seconds, of each spell in this state."""
        return [(spell.start_s, spell.end_s) for spell in self.spells if spell.state == state]

    def false_go_s(self) -> Array:
        """The times of the GOs whose window broke a limit."""
        line = self.timeline
        return line.time_s[np.array([state == State.GO for state in line.state], bool) & (line.outcome == 0)]

    def pieces(self, start_s: float, end_s: float) -> Iterator[tuple[Chapter, slice]]:
        """The chapters between two times, each with the part of its trace."""
        for chapter in self.chapters:
            first_s, last_s = max(start_s, chapter.start_s), min(end_s, chapter.end_s)
            if first_s < last_s or first_s == last_s == start_s == end_s:
                yield chapter, slice(*np.searchsorted(chapter.trace.time_s, [first_s, last_s + 1e-6]))

    def extent(self, start_s: float, end_s: float) -> Extent:
        """The peaks and the broken limits between two times, each under the limits that held then."""
        peaks: dict[str, float] = {}
        broken, count, whole = set(), 0, self.start_s <= start_s and end_s <= self.end_s
        for chapter, part in self.pieces(start_s, end_s):
            limits, values = chapter.settings.operation.all_limits, chapter.trace.values
            # A gap is marked only at its start, which may lie before this part.
            around = slice(max(part.start - 1, 0), part.stop)
            whole &= all(key in values and bool(np.isfinite(values[key][around]).all()) for key in limits)
            count += part.stop - part.start
            for key, series in values.items():
                if (peak := float(np.fmax.reduce(abs(series[part]), initial=-1.0))) >= 0:
                    quantity = QUANTITY_OF.get(key, key)
                    peaks[quantity] = max(peak, peaks.get(quantity, 0.0))
                    if peak > limits.get(key, math.inf):
                        broken.add(quantity)
        return Extent(peaks, tuple(key for key in QUANTITIES if key in broken), whole and count > 0)

    def _chapters(self, rerun: Rerun) -> Iterator[Chapter]:
        # Of the settings given at one time the last counts, and overlays decide nothing.
        held = {max(at_s, self.start_s): replace(each, overlays=()) for at_s, each in rerun.settings}
        starts = [next(group) for _, group in groupby(held.items(), lambda item: item[1])]
        for (start_s, settings), end_s in zip(starts, [*(s for s, _ in starts[1:]), self.end_s], strict=True):
            reach_s = settings.operation.span_s + _MARGIN_S
            first, last = np.searchsorted(rerun.time_s, [start_s - reach_s, end_s + reach_s])
            near = slice(max(first - 1, 0), last + 1)
            truth = Truth(rerun.time_s[near], rerun.motion[near], settings.operation)
            yield Chapter(start_s, end_s, settings, truth, truth.trace())

    def _spells(self, made: Sequence[Decision]) -> list[Spell]:
        turns = [(0.0, State.NO_DATA), *((decision.time_s, decision.state) for decision in made)]
        turns = [next(group) for _, group in groupby(turns, lambda turn: turn[1])]
        spells = (
            Spell(max(start_s, self.start_s), min(end_s, self.end_s), state)
            for (start_s, state), (end_s, _) in pairwise([*turns, (math.inf, State.NO_DATA)])
        )
        return [spell for spell in spells if spell.start_s < spell.end_s]

    def _as_shown(self, made: Sequence[Decision], shown: Sequence[Decision]) -> list[Decision]:
        ticks_s = np.array([decision.time_s for decision in made])
        # A GO that came and went between two ticks must be judged too.
        brief = [
            Decision(start_s, State.GO)
            for start_s, end_s in self.spans(State.GO)
            if np.searchsorted(ticks_s, start_s) == np.searchsorted(ticks_s, end_s)
        ]
        shown_s, found = np.array([decision.time_s for decision in shown]), []
        for tick in sorted([*made, *brief], key=lambda decision: decision.time_s):
            index = int(np.searchsorted(shown_s, tick.time_s, "right"))
            drawn = shown[index - 1] if index else Decision(0.0, State.NO_DATA, None, "Nothing was shown")
            chance = (drawn.p_quiet or 0.0) if tick.p_quiet is None else tick.p_quiet
            found.append(drawn._replace(time_s=tick.time_s, p_quiet=None if drawn.state in _GREY else chance))
        return found

    def _timeline(self, made: Sequence[Decision]) -> DecisionLog:
        time_s = np.array([decision.time_s for decision in made])
        outcome = np.full(len(made), np.nan)
        for chapter in self.chapters:
            inside = (time_s >= chapter.start_s) & (time_s <= chapter.end_s)
            outcome[inside] = chapter.truth.outcomes(time_s[inside])
        states = tuple(decision.state for decision in made)
        return DecisionLog(time_s, states, np.array([decision.p_quiet for decision in made], float), outcome)

    def _crews(self) -> CrewScore:
        """Each crew works under the settings that held when it set off."""
        time_s = self.timeline.time_s
        met = np.full((4, len(time_s)), np.nan)
        for chapter in self.chapters:
            inside = (time_s >= chapter.start_s) & (time_s <= chapter.end_s)
            met[:, inside] = trials(chapter.truth, time_s[inside])
        green = np.array([state == State.GO for state in self.timeline.state], bool)
        return score_crews(time_s, green, met, DEFAULT_EVERY_S)

    def _score(self) -> LightScore:
        """Changes are counted from the spells, which miss none between ticks."""
        return replace(
            score_light(self.timeline, DEFAULT_EVERY_S),
            changes=sum(a.state not in _GREY and b.state not in _GREY for a, b in pairwise(self.spells)),
            active_s=sum(spell.end_s - spell.start_s for spell in self.spells if spell.state not in _GREY),
        )

    def _quiet(self) -> list[tuple[float, float]]:
        spans: list[tuple[float, float]] = []
        for chapter in self.chapters:
            time_s = chapter.trace.time_s
            for first, stop in stretches(chapter.trace.quiet):
                start_s = max(float(time_s[first]), chapter.start_s)
                if start_s < (end_s := min(float(time_s[stop - 1]), chapter.end_s)):
                    spans.append((spans.pop()[0] if spans and spans[-1][1] == start_s else start_s, end_s))
        return spans
