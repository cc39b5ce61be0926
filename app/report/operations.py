"""The operations that were marked in a recording, each with its own limits, place and light."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from app.inputs.recording_events import Events, Mark
from core.engine import EngineSettings
from core.evaluation.rerun import Rerun
from core.evaluation.review import Review
from core.types.operation import Operation
from core.types.snapshot import Decision, State


class Job(NamedTuple):
    """An operation, as the operator marked it."""

    start_s: float
    end_s: float
    text: str
    ended: bool


class Reviews(Review):
    """The first operation's review, which also holds one for each marked operation that ran beside it."""

    def __init__(self, rerun: Rerun, from_s: float, events: Events | None) -> None:
        super().__init__(rerun, from_s, events.shown if events and events.shown else None)
        self._settings = rerun.settings
        self._further: dict[str, Review] = {}
        if events:
            marked = {mark.text for mark in events.marks if mark.kind == "start"}
            for name, operation in {op.name: op for _, each in rerun.settings for op in each.also}.items():
                if name in marked:
                    self._further[name] = self._review_of(operation, rerun, from_s, events)

    def of(self, name: str) -> Review:
        """The review by which an operation of this name is judged."""
        return self._further.get(name, self)

    def jobs(self, marks: Sequence[Mark]) -> Iterator[Job]:
        """Yields the operations that the marks start and end. One never ended lasts until the next begins."""
        turns = [mark for mark in marks if mark.kind in ("start", "end")]
        for index, mark in enumerate(turns):
            if mark.kind == "start":
                own = (each for each in turns[index + 1 :] if not self._side_by_side(mark, each))
                after = next(own, Mark(self.end_s, "start", ""))
                yield Job(mark.time_s, max(after.time_s, mark.time_s), mark.text, after.kind == "end")

    def _side_by_side(self, first: Mark, later: Mark) -> bool:
        names = {each.name for each in self._settings_at(later.time_s).operations}
        return first.text != later.text and {first.text, later.text} <= names

    def _settings_at(self, time_s: float) -> EngineSettings:
        return self._settings[max(bisect_right(self._settings, time_s, key=lambda each: each[0]) - 1, 0)][1]

    def _review_of(self, operation: Operation, rerun: Rerun, from_s: float, events: Events) -> Review:
        own = copy(rerun)
        own.settings = [
            (at_s, replace(each, operation=each.operations[_index(operation, each)], also=()))
            for at_s, each in rerun.settings
        ]
        shown_s, shown = [each.time_s for each in events.shown], []
        # Its place among the lights can change while none of them does.
        for at_s in sorted({*shown_s, *(at_s for at_s, _ in rerun.settings)}):
            if count := bisect_right(shown_s, at_s):
                states = (events.shown[count - 1].state, *events.shown_also[count - 1])
                index = _index(operation, self._settings_at(at_s))
                shown.append(Decision(at_s, states[index] if index < len(states) else State.NO_DATA))
        return Review(own, from_s, shown)


def _index(operation: Operation, settings: EngineSettings) -> int:
    """Its place in the settings: by its name, or else by its kind, as it may have been renamed."""
    likeness = [(each.name == operation.name, each.kind == operation.kind) for each in settings.operations]
    return likeness.index(max(likeness))
