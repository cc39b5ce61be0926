"""The Planner tab: plans on a thread of its own, and never shows figures for another question."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple
from weakref import ref

from PySide6.QtCore import Slot

from app.console.station.station import Station
from app.sessions.session import Session
from app.watch.worker import Worker
from core.planning.heading import advise, alike, systems_of, turned
from core.planning.planner import by_heading, plan
from core.planning.present import SPAN_S, present_motion
from core.planning.sea import sea_motion
from core.types.operation import Operation
from core.types.results import plan_wording as wording
from core.types.results.plan import TOGETHER, Advice, Need, Plan
from core.types.results.sea_state import SeaState
from core.types.samples import Sample
from core.types.vessel import Vessel
from widgets.common.drawing import show_text
from widgets.planner.form import ESTIMATED, PRESENT, TYPED
from widgets.planner.view import PlannerView

RENEW_S = 60.0  # of motion newer than the plan
_CHUNK = 200
_WAITING = "No motion yet. A sea state can be typed in."


class Question(NamedTuple):
    """What a plan is asked for: an operation, in the present motion or in a sea."""

    operation: Operation
    # Whose motion or estimate it is; None for a typed sea. Weak, so that an old plan keeps no log in memory.
    session: ref[Session] | None
    vessel: Vessel | None = None
    sea: SeaState | None = None

    def stands_for(self, new: "Question") -> bool:
        """An estimate is never twice the same, so one that has hardly moved is the same question."""
        if self.session and self.sea and new.sea:
            return self[:-1] == new[:-1] and alike(self.sea, new.sea)
        return self == new


class Planning(Worker):
    """Works out the plan, and the advice on headings, for one question."""

    def __init__(self, question: Question, samples: Iterable[Sample], at_s: float) -> None:
        super().__init__("The planner")
        self.question, self.at_s, self._samples = question, at_s, samples
        self.subject = ""
        self.plan: Plan | None = None
        self.advice: Advice | None = None

    def work(self) -> None:
        operation, source, vessel, sea = self.question
        need = Need.of(operation)
        where = need.where
        wanted = f"At least {need.window_s:g} s within limits{where}"
        if vessel and sea:
            self.subject = f"{wanted}  ·  {'estimated ' if source else ''}{wording.sea_words(sea)}"
            self._in_sea(vessel, sea, need)
        elif source and (session := source()):
            motion, measured_s = present_motion(self._giving_way(), need.channels)
            self.subject = f"{wanted}  ·  from the last {measured_s / 60:.0f} min of {session.name}"
            self.plan = None if self.stopping.is_set() else plan(motion, need)

    def _in_sea(self, vessel: Vessel, sea: SeaState, need: Need) -> None:
        systems, speed_m_s = systems_of(sea), max(sea.speed_m_s, 0.0)  # a ship at rest drifts astern too
        if sea.from_deg is not None:
            self.plan = plan(sea_motion(vessel, systems, speed_m_s, need.channels), need)
        shares = by_heading(vessel, systems, need, speed_m_s, self.stopping.is_set)
        if self.stopping.is_set():
            return
        if self.plan:
            present_share = self.plan.figures[TOGETHER].share
            self.advice = advise(shares, systems[0].from_deg, present_share, sea.heading_deg)
        else:
            worst = turned(systems, min(shares, key=shares.__getitem__))
            self.plan = plan(sea_motion(vessel, worst, speed_m_s, need.channels), need)

    def _giving_way(self) -> Iterator[Sample]:
        samples, self._samples = self._samples, ()
        for count, sample in enumerate(samples):
            if count % _CHUNK == 0 and self.stopping.wait(0.001):
                return
            yield sample


class PlannerTab(PlannerView):
    """Works only while it is visible."""

    def __init__(self, station: Station) -> None:
        super().__init__()
        self._station = station
        self._running: Planning | None = None
        self._done: Planning | None = None
        self._renew = False
        self._example = station.example_vessel
        self.estimated_sea: Callable[[], SeaState | None] = lambda: None
        self.form.update_requested.connect(self.opened)

    @property
    def busy(self) -> bool:
        return self._running is not None

    @Slot()
    def opened(self) -> None:
        self._renew = self.form.basis.currentIndex() != TYPED
        self.poll()

    def cancel(self) -> None:
        if self._running:
            self._running.stop()
        self._running = None

    def poll(self) -> None:
        if (running := self._running) and running.wait(0):
            self._running = None
            self._done = self._done if running.stopping.is_set() else running
        if not self.isVisible():
            return
        question, session = self._question(), self._station.session
        sea = question.sea
        at_s = sea.time_s if sea else session.present_s()
        if self._done and not self._done.question.stands_for(question):
            self._done = None
        due = self._renew or self._done is None or abs(at_s - self._done.at_s) >= RENEW_S
        unknown = sea is not None and sea.hs_m is None
        if self._running:
            # One at a time, however fast the inputs are stepped.
            if not self._running.question.stands_for(question):
                self._running.stop()
        elif due and not unknown and (samples := () if sea else session.recent(SPAN_S)) is not None:
            self._running, self._renew = Planning(question, samples, at_s), False
            self._running.start(Planning.Priority.LowPriority)
        self._show(question)

    def _question(self) -> Question:
        station, basis = self._station, self.form.basis.currentIndex()
        operation = station.focused_settings().operation
        if basis == PRESENT:
            return Question(operation, ref(station.session))
        vessel = station.vessel_in_force() or self._example
        if basis == ESTIMATED:
            return Question(operation, ref(station.session), vessel, self.estimated_sea() or SeaState(0.0))
        return Question(operation, None, vessel, self.form.typed_sea())

    def _show(self, question: Question) -> None:
        job, sea = self._done or self._running, question.sea
        job = job if job and job.question.stands_for(question) else None
        result = job.plan if job else None
        cautions = [f"{note.rstrip('.')}." for note in sea.notes] if sea else []
        directed = sea is not None and sea.from_deg is not None
        self.show_plan(result)
        self._show_vessel(question.vessel)
        otherwise = ""
        if job and sea and result:
            undirected = f"{wording.NO_DIRECTION} {wording.WORST_DIRECTION}"
            otherwise = undirected if not directed else "" if job.error else "Trying other headings…"
        self.show_headings(directed, job.advice if job else None, otherwise)
        if job and result:
            rules = wording.RULES_NOTE if question.operation.rules else ""
            subject, notes = job.subject, [job.error, wording.remark(result), rules]
        elif job and job is self._done:
            subject, notes = "No plan", [job.error[:1].upper() + job.error[1:]]
        elif sea and sea.hs_m is None:
            subject, notes = "No estimate of the sea yet. See the Sea state tab.", []
        else:
            subject, notes = "Working…" if self._running else _WAITING, []
        self.show_status(subject, " ".join(filter(None, (*notes, *cautions))))

    def _show_vessel(self, vessel: Vessel | None) -> None:
        words = f"Vessel: {vessel.name}" if vessel else ""
        if vessel is self._example and self._station.vessel_in_force() is None:
            words = "An example vessel of 60 m. Choose your own on the Sea state tab."
        show_text(self.form.vessel, words)
