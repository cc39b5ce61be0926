"""Samples in, decisions out. One engine serves live use, replay, the command line and the benchmarks.

Sample times alone drive it: the same samples and settings give the same results, whenever they are read.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.advice.adviser import Adviser
from core.advice.helideck import DeckMonitor
from core.advice.helideck.seconds import DeckMotion
from core.advice.light import Light
from core.advice.vetoes import strained
from core.engine_settings import EngineSettings
from core.forecasting.buoys import Buoys
from core.forecasting.forecaster import REHEARSAL_S
from core.forecasting.predictor_bank import WARM_UP_S, PredictorBank
from core.forecasting.radar import Radar
from core.motion.grid import SLOWEST_PERIOD_S
from core.motion.measurement import Measurement
from core.motion.screening import Reading, block_of
from core.types.buoy import BuoyReading, BuoyStatus
from core.types.samples import CHANNELS, Sample
from core.types.snapshot import Decision, Outlook, Overlay, Snapshot, State, Trust
from core.types.wave_update import RadarStatus, WaveUpdate

__all__ = ["WARM_UP_S", "Engine", "EngineSettings"]

RESUMED_REHEARSAL_S = 900.0  # the calibration's own memory


class Engine:
    """Joins the measurement, the predictors and each operation's light. Times count from the first sample.

    What it is asked without naming an adviser is about the first operation. Operations that look equally far
    ahead share their predictors; another gets its own, so that every light is what it would be alone.
    """

    def __init__(self, settings: EngineSettings) -> None:
        self.settings = settings
        self.motion, self._deck = Measurement(), DeckMotion()
        self._banks = {each.reach_s: PredictorBank() for each in settings.singly()}  # by their reach
        self.advisers = [self._adviser(each) for each in settings.singly()]
        self._due_s = 0.0  # forecasts are made on whole seconds
        self._resumed = False
        self._buoys: Buoys | None = None

    @property
    def now_s(self) -> float:
        """The time of the newest sample."""
        return self.motion.now_s

    @property
    def period_s(self) -> float:
        """The time between samples; 1 until it is known."""
        return self.motion.period_s

    @property
    def light(self) -> Light:
        """The first operation's light."""
        return self.advisers[0].light

    @property
    def tally(self) -> tuple[float, ...]:
        """The track record of the most cautious light, which any new light takes up."""
        return tuple(max((each.light.record for each in self.advisers), key=lambda each: each.caution).tally)

    @property
    def deck_inputs(self) -> tuple[str, ...]:
        """Those of a helideck's further inputs that were ever measured, and so can be lost."""
        return self._deck.inputs

    def expect_deck_inputs(self, inputs: Sequence[str]) -> None:
        """Takes up an earlier engine's `deck_inputs`, so that a restart does not forget a lost one."""
        self._deck.expect(inputs)

    def configure(self, settings: EngineSettings) -> None:
        """Puts other settings in force at once. The history and the lights' caution stay."""
        self.settings, wanted = settings, settings.singly()
        self._keep_banks([each.reach_s for each in wanted])
        before = {adviser: adviser.settings for adviser in self.advisers}
        self.advisers = self._matched(wanted)
        for adviser, own in zip(self.advisers, wanted, strict=True):
            adviser.configure(own)
            adviser.predictors = self._banks[own.reach_s]
        self._predict([adviser for adviser in self.advisers if adviser.forecast is None])
        for adviser in self.advisers:
            if (
                adviser not in before
                or replace(before[adviser], overlays=settings.overlays) != adviser.settings
            ):
                adviser.weigh()

    def expect_radar(self) -> Radar:
        """The wave radar's state. From here on the lack of its updates is reported."""
        self.set_radar(True)
        return self.advisers[0].predictors.radar or Radar()

    def set_radar(self, connected: bool) -> None:
        """Expects a wave radar, or forgets it."""
        for bank in self._banks.values():
            bank.radar = (bank.radar or Radar()) if connected else None

    def radar_status(self, at_s: float | None = None) -> RadarStatus | None:
        """Whether the wave radar is in use, and if not, why; None if none is expected."""
        return self.advisers[0].predictors.radar_status(max(at_s or 0.0, self.now_s))

    def set_buoys(self, connected: bool) -> None:
        """Expects wave buoys, so that the lack of their readings is reported, or forgets them."""
        self._buoys = (self._buoys or Buoys()) if connected else None
        for bank in self._banks.values():
            bank.buoys = self._buoys

    def buoy_status(self, at_s: float | None = None) -> BuoyStatus | None:
        """Whether the wave buoys are in use, and if not, why; None if none is expected."""
        helping = any(bank.with_buoys for bank in self._banks.values())
        clock_s = (self.motion.origin_s or 0.0) + max(at_s or 0.0, self.now_s)
        return self._buoys.status(clock_s, helping) if self._buoys else None

    def push(self, sample: Sample | WaveUpdate | BuoyReading) -> None:
        """Takes the next sample, radar update or buoy reading, and forecasts and decides when that is due."""
        motion = self.motion
        if isinstance(sample, BuoyReading):
            self.set_buoys(True)
            assert self._buoys
            self._buoys.fleet.push(
                sample, None if motion.origin_s is None else motion.origin_s + motion.now_s
            )
            return
        if isinstance(sample, WaveUpdate):
            self.set_radar(True)
            for bank in self._banks.values():
                if bank.radar and motion.origin_s is not None:
                    bank.radar.push(sample.time_s - motion.origin_s, sample, motion.now_s)
            return
        for reading in self._admit(sample):
            history = motion.history
            grew = motion.store(reading, sample)
            for adviser in self.advisers if motion.history is not history else ():
                adviser.predictors.forget()
                adviser.forecast = None
                adviser.weigh()
            if grew:
                self._advance()
        for adviser in self.advisers:
            if adviser.light.outdated(motion):
                adviser.weigh()

    def push_all(self, samples: Sequence[Sample]) -> None:
        """The same as `push` for each, but a fast sensor's uneventful samples go in together."""
        motion, block = self.motion, None
        if motion.origin_s is not None and not self._buoys:
            block = block_of(samples, (np.array([each[0] for each in samples]) - motion.origin_s).round(6))
        at_risk = [each.light for each in self.advisers if block and strained(each.light.operation, block)]
        index = 0
        while index < len(samples):
            self.push(samples[index])
            index += 1
            if block and not (at_risk and any(light.hysteresis.state is State.GO for light in at_risk)):
                start, index = index, motion.skim(block, index)
                if index > start:
                    self._deck.extend(block, start, index)

    def recall(self, sample: Sample) -> None:
        """Takes a past sample into a new engine's history, without forecasting. `resume` must follow."""
        for reading in self._admit(sample):
            self.motion.store(reading, sample)

    def resume(self, tally: Sequence[float] = ()) -> None:
        """Calibrates on what was recalled, and takes up the caution of an earlier engine's `tally`."""
        for adviser in self.advisers if tally else ():
            adviser.light.record.restore(tally)
        self._resumed = True
        self._predict(self.advisers, RESUMED_REHEARSAL_S)

    def decision(self, at_s: float | None = None) -> Decision:
        """The light at the newest sample, or at a later time if no sample has come since."""
        return self.advisers[0].decision(at_s)

    def outlook(self, decision: Decision, quantities: tuple[str, ...] = CHANNELS) -> Outlook | None:
        """The forecast that goes with the current decision."""
        return self.advisers[0].outlook(decision, quantities)

    def overlay(self, predictor: str, decision: Decision, quantities: tuple[str, ...] = CHANNELS) -> Overlay:
        """Any predictor's forecast at the current decision."""
        return self.advisers[0].overlay(predictor, decision, quantities)

    def trust(self) -> Trust | None:
        """How the forecasts and the GOs have lately fared; None before the first forecast."""
        return self.advisers[0].trust()

    def snapshot(self, at_s: float | None = None) -> Snapshot:
        """All that a window shows of every operation, at the same time as `decision`."""
        first, *others = (adviser.snapshot(at_s) for adviser in self.advisers)
        if buoys := self.buoy_status(at_s):
            first, *others = (replace(each, buoys=buoys) for each in (first, *others))
        return replace(first, also=tuple(others)) if others else first

    def _adviser(self, settings: EngineSettings) -> Adviser:
        return Adviser(settings, self.motion, DeckMonitor(self._deck), self._banks[settings.reach_s])

    def _keep_banks(self, reaches_s: list[int]) -> None:
        """One that is no longer needed hands its calibration and its radar on to a new reach."""
        radar = self.radar_status() is not None
        spare = [self._banks.pop(reach_s) for reach_s in list(self._banks) if reach_s not in reaches_s]
        for reach_s in reaches_s:
            if reach_s not in self._banks:
                self._banks[reach_s] = spare.pop(0) if spare else PredictorBank()
                self._banks[reach_s].rebuild()
        self.set_radar(radar)
        self.set_buoys(self._buoys is not None)

    def _matched(self, wanted: Sequence[EngineSettings]) -> list[Adviser]:
        """Each operation keeps the adviser of its name, or else takes one that is left over."""
        free, tally = self.advisers[:], self.tally
        found: list[Adviser | None] = []
        for own in wanted:
            found.append(next((a for a in free if a.settings.operation.name == own.operation.name), None))
            free = [adviser for adviser in free if adviser is not found[-1]]
        matched = []
        for own, kept in zip(wanted, found, strict=True):
            matched.append(kept or (free.pop(0) if free else self._adviser(own)))
            if matched[-1] not in self.advisers:
                matched[-1].light.record.restore(tally)
        return matched

    def _admit(self, sample: Sample) -> list[Reading]:
        motion = self.motion
        readings = motion.admit(sample)
        while motion.screen.retractions:
            column, since_s = motion.screen.retractions.pop()
            for adviser in self.advisers:
                adviser.monitor.retract(column, since_s)
            if motion.history:
                motion.history.retract(column, since_s)
        for reading in readings:
            self._deck.push(reading, sample)
        if self._buoys and readings and sample.valid:
            self._buoys.fleet.ship.locate(sample)
        return readings

    def _advance(self) -> None:
        motion = self.motion
        assert motion.history
        for adviser in self.advisers if self._resumed else ():
            adviser.light.hysteresis.start_wary(motion.now_s)
        self._resumed = False
        if due := motion.now_s >= self._due_s or motion.history.step_s > 0.75:
            for reach_s, bank in self._banks.items():
                bank.take_waves(motion.now_s, motion.history, self.settings.radar, reach_s)
            self._take_buoys()
            self._predict(self.advisers)
        for adviser in self.advisers:
            if due:
                adviser.light.record.judge(motion.now_s, motion.tracer, motion.period_s)
                adviser.weigh(stands_s=1.0)
            elif adviser.light.veto(adviser.evidence()):
                adviser.weigh()

    def _take_buoys(self) -> None:
        motion, origin_s = self.motion, self.motion.origin_s or 0.0
        if self._buoys and motion.history and motion.history.step_s <= SLOWEST_PERIOD_S:
            warm = any(adviser.warmth >= 1 for adviser in self.advisers)
            reach_s = max(self._banks) + 2 * motion.silence_s if warm else 0.0
            self._buoys.update(origin_s + motion.now_s, origin_s, motion.history, reach_s)

    def _predict(self, advisers: list[Adviser], rehearsal_s: float = REHEARSAL_S) -> None:
        motion = self.motion
        history, grid, updated = motion.history, motion.conditioner.grid, set[PredictorBank]()
        for adviser in advisers:
            bank, needed = adviser.predictors, adviser.light.needed
            if history is None or grid is None or adviser.warmth < 1 or history.step_s > SLOWEST_PERIOD_S:
                adviser.forecast = None
                if not any(each.forecast for each in self.advisers if each.predictors is bank):
                    bank.forget()
            elif not any(history.missing[column] for column in needed):
                if bank not in updated:
                    reach_s = adviser.settings.reach_s + 2 * motion.silence_s
                    noise, left_out = np.sqrt(grid.noise_variance), self._left_out(bank)
                    bank.update(motion.now_s, history, needed, reach_s, noise, rehearsal_s, left_out)
                    updated.add(bank)
                self._due_s = math.floor(motion.now_s + motion.period_s / 2) + 1 - motion.period_s / 2
                adviser.take_forecast()

    def _left_out(self, bank: PredictorBank) -> set[int]:
        """The ailing channels, if a light can do without them: their bridged values would misguide it."""
        ailing = self.motion.ailing()
        needs = (each.light.needed for each in self.advisers if each.predictors is bank and each.warmth >= 1)
        return ailing if ailing and any(map(ailing.isdisjoint, needs)) else set()
