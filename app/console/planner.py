"""The Planner tab: plans on a thread of its own, and never shows figures for another question."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QFileDialog

from app.console.extract import Blocks
from app.console.replay import ReplaySession
from app.console.session import Session
from app.console.station import Station
from app.console.worker import Worker
from app.simulator import default_vessel
from core.errors import InputError
from core.operation import Operation
from core.planning import wording
from core.planning.planner import by_heading, plan
from core.planning.present import SPAN_S, present_motion
from core.planning.results import Need, Plan
from core.planning.sea import sea_motion
from core.samples import Sample
from core.simulation import WaveSystem
from core.vessel import Vessel
from hardware.vessel_file import load_vessel
from widgets.planner.form import TypedSea
from widgets.planner.view import PlannerView

RENEW_S = 60.0  # of motion newer than the plan
_CHUNK = 200


class Question(NamedTuple):
    operation: Operation
    basis: tuple[TypedSea, Vessel] | Session


class Planning(Worker):
    def __init__(self, question: Question, samples: Iterable[Sample], at_s: float) -> None:
        super().__init__("The planner")
        self.question, self.at_s, self._samples = question, at_s, samples
        self.subject = ""
        self.plan: Plan | None = None
        self.shares: dict[int, float] | None = None

    def work(self) -> None:
        need, basis = Need.of(self.question.operation), self.question.basis
        where = " at {:g}, {:g}, {:g} m".format(*need.point_m) if any(need.point_m) else ""
        wanted = f"At least {need.window_s:g} s within limits{where}"
        if isinstance(basis, Session):
            motion, measured_s = present_motion(self._giving_way(), need.channels)
            self.subject = f"{wanted}  ·  from the last {measured_s / 60:.0f} min of {basis.name}"
            self.plan = None if self.stopping.is_set() else plan(motion, need)
            return
        sea, vessel = basis
        systems = [WaveSystem(sea.hs_m, sea.tp_s, sea.from_deg)]
        self.subject = f"{wanted}  ·  Hs {sea.hs_m:g} m, Tp {sea.tp_s:g} s, from {sea.from_deg:g}°"
        self.plan = plan(sea_motion(vessel, systems, sea.speed_m_s, need.channels), need)
        self.shares = by_heading(vessel, systems, need, sea.speed_m_s, self.stopping.is_set)

    def _giving_way(self) -> Iterator[Sample]:
        for count, sample in enumerate(self._samples):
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
        self._set_vessel(default_vessel())
        self.form.vessel_requested.connect(self._choose_vessel)
        self.form.update_requested.connect(self.opened)

    @property
    def busy(self) -> bool:
        return self._running is not None

    @Slot()
    def opened(self) -> None:
        self._renew = self.form.sea() is None
        self.poll()

    def cancel(self) -> None:
        if self._running:
            self._station.retire([self._running])
        self._running = None

    def open_vessel(self, path: str) -> None:
        try:
            self._set_vessel(load_vessel(path))
        except InputError as error:
            self._station.notify(str(error))

    def poll(self) -> None:
        if (running := self._running) and running.wait(0):
            self._running = None
            self._done = self._done if running.stopping.is_set() else running
        if not self.isVisible():
            return
        sea, session = self.form.sea(), self._station.session
        question = Question(self._station.settings.operation, (sea, self._vessel) if sea else session)
        at_s = 0.0 if sea else _clock_s(session)
        if self._done and self._done.question != question:
            self._done = None
        due = self._renew or self._done is None or abs(at_s - self._done.at_s) >= RENEW_S
        if self._running:
            # One at a time, however fast the inputs are stepped.
            if self._running.question != question:
                self._running.stopping.set()
        elif due and (samples := () if sea else _recent(session)) is not None:
            self._running, self._renew = Planning(question, samples, at_s), False
            self._running.start(Planning.Priority.LowPriority)
        self._show(question, sea)

    def _show(self, question: Question, sea: TypedSea | None) -> None:
        job = self._done or self._running
        job = job if job and job.question == question else None
        result = job.plan if job else None
        self.show_plan(result)
        self.show_headings(sea.from_deg if sea else None, job.shares if job and job is self._done else None)
        if job and result:
            rules = wording.RULES_NOTE if question.operation.rules else ""
            notes = (job.error, wording.remark(result), rules)
            self.show_status(job.subject, " ".join(filter(None, notes)))
        elif job and job is self._done:
            self.show_status("No plan", job.error[:1].upper() + job.error[1:])
        else:
            self.show_status("Working…" if self._running else "No motion yet. A sea state can be typed in.")

    def _set_vessel(self, vessel: Vessel) -> None:
        self._vessel = vessel
        self.form.vessel.setText(f"Vessel: {vessel.name}")

    @Slot()
    def _choose_vessel(self) -> None:
        path, _ = QFileDialog.getOpenFileName(self, "Choose a vessel", "", "Vessel files (*.toml)")
        if path:
            self.open_vessel(path)


def _clock_s(session: Session) -> float:
    return session.time_s if isinstance(session, ReplaySession) else session.newest_s()


def _recent(session: Session) -> Iterable[Sample] | None:
    """Cheap: the samples are unpacked by whoever reads them. A replay's present is where it has got to."""
    if isinstance(session, ReplaySession):
        record, now_s = session.record, session.time_s
        first, last = record.count_until(now_s - SPAN_S), record.count_until(now_s)
        starts = range(first, last, _CHUNK)
        return (each for start in starts for each in record.samples(start, min(start + _CHUNK, last)))
    if isinstance(extract := session.extract(), Blocks):
        since_s = extract.blocks[-1].time_s[-1] - SPAN_S
        return Blocks(tuple(block for block in extract.blocks if block.time_s[-1] >= since_s))
    return extract
