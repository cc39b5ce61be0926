"""The light: the one place where evidence becomes GO, CLOSING, NO GO or grey."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.advice.countdown import Countdowns
from core.advice.hysteresis import Hysteresis
from core.advice.prospects import Prospects
from core.advice.quiescence import Chances, Usual, doubt_of, tempered, usual_motion, windows_ahead
from core.advice.track_record import TrackRecord
from core.advice.vetoes import Evidence, against_rules, in_doubt, in_turn, no_grounds, over_limit
from core.forecasting.forecast import Forecast
from core.motion.measurement import Measurement
from core.types.deck_rules import DeckStatus
from core.types.operation import QUANTITIES, Operation, channels_needed
from core.types.samples import CHANNELS
from core.types.snapshot import Decision, Hold, Snapshot, State

_USUAL_RENEW_S = 60.0


class Light:
    """One operation's light. `weigh` judges a forecast, and `decision` gives the light at any moment after.

    It outlives changes of the operation, so that no edit can shed its hysteresis or its caution.
    """

    def __init__(self, operation: Operation) -> None:
        self.record, self.hysteresis = TrackRecord(), Hysteresis()
        self.weighed = Decision(0.0, State.WARMING_UP)  # as of the last `weigh`
        self.risks: Mapping[str, float] = {}  # each limit's chance to be passed
        # The lulls only choose among the moments that `hysteresis` allows, which knows nothing of them.
        self._lulls, self._prospects, self._countdowns = Hysteresis(), Prospects(), Countdowns()
        self._hold: Hold | None = None
        self.configure(operation)

    def configure(self, operation: Operation) -> None:
        """Takes up another operation. Call `weigh` before the next `decision`."""
        self.operation = operation
        self.needed = [
            CHANNELS.index(name) for name in channels_needed(operation.limits, *operation.points_m)
        ]
        self.deck: DeckStatus | None = None
        self._usual: Usual | None = None
        self._deck_s = self._usual_s = -math.inf
        self._prospects.configure(operation)

    def weigh(self, evidence: Evidence, stands_s: float = 0.0) -> None:
        """Judges the forecast as of the newest sample. The result counts for `stands_s` in the record."""
        operation, now_s = self.operation, evidence.motion.now_s
        if operation.rules and now_s >= self._deck_s + 0.9:
            self.deck = evidence.monitor.update(now_s, operation.rules, operation.point_m)
            self._deck_s = now_s
        if grey := no_grounds(evidence, self.needed, now_s):
            self._withdraw(Decision(now_s, grey[0], None, grey[1]), None)
            return
        chances, caution = self._chances(evidence), self.record.caution
        exceeded = over_limit(operation, evidence.motion)
        chance, self.risks = 0.0 if exceeded else chances.holding(operation.span_s), chances.risks
        p_quiet = tempered(chance, caution)
        if reason := exceeded or self.veto(evidence):
            self._withdraw(
                Decision(now_s, State.NO_GO, p_quiet, reason), Hold.CHANCE if exceeded else Hold.RULE
            )
        else:
            p_lasting = tempered(chances.holding(operation.span_s + operation.lasting_s), caution)
            allowed = self.hysteresis.judge(now_s, p_quiet, p_lasting, operation) is State.GO
            lull = self._prospects.lull if operation.quietest_s else math.inf
            begins, stays = chances.lasting_peak <= lull, allowed and chances.peak <= lull
            state = self._lulls.step(now_s, begins, stays, operation.span_s)
            self._hold, reason = (None, "") if state is State.GO else self._why_not(p_quiet, allowed)
            self.weighed = Decision(now_s, state, p_quiet, reason)
            self._countdowns.step(self.weighed, self._hold, chances, operation, caution)
        allowed, shown = self.hysteresis.state is State.GO, self.weighed.state is State.GO
        self.record.note(operation, now_s, stands_s, chance, allowed, shown)

    def outdated(self, motion: Measurement) -> bool:
        """Whether the newest sample itself ends a GO. Cheap enough to ask of every sample."""
        # No row will hold a sample that is passed over, so it must end an amber here too.
        unseen = motion.passed_over is not None and self.weighed.state is State.CLOSING
        return (self.hysteresis.state is State.GO or unseen) and bool(
            not motion.screen.valid
            or motion.now_s < max(map(motion.screen.doubted_s.__getitem__, self.needed))
            or over_limit(self.operation, motion)
            or against_rules(self.operation, self.deck, motion)
        )

    def decision(self, evidence: Evidence, at_s: float) -> Decision:
        """The light at the newest sample, or at a later `at_s` if none has come since. Changes nothing."""
        if grey := no_grounds(evidence, self.needed, at_s):
            return Decision(at_s, grey[0], None, grey[1])
        if exceeded := over_limit(self.operation, evidence.motion):
            return Decision(at_s, State.NO_GO, 0.0, exceeded)
        if self.weighed.p_quiet is not None and (veto := self.veto(evidence)):
            return Decision(at_s, State.NO_GO, self.weighed.p_quiet, veto)
        return self.weighed._replace(time_s=at_s)

    def veto(self, evidence: Evidence) -> str:
        """What rules out a GO whatever the forecast says, in the operator's words; or nothing."""
        return (
            over_limit(self.operation, evidence.motion)
            or against_rules(self.operation, self.deck, evidence.motion)
            or in_turn(evidence.motion)
            or in_doubt(evidence, self.needed)
        )

    def explained(self, snapshot: Snapshot) -> Snapshot:
        """The snapshot with the hold and the countdown that go with its decision."""
        decision = snapshot.decision
        if decision[1:] == self.weighed[1:]:
            return replace(snapshot, hold=self._hold, countdown=self._countdowns.shown)
        return replace(snapshot, hold=Hold.RULE if decision.p_quiet else Hold.CHANCE, countdown=None)

    def looking_ahead(
        self, snapshot: Snapshot, evidence: Evidence, forecast: Forecast, horizon_s: float
    ) -> Snapshot:
        """The snapshot with the risks, the quiet time ahead and what the sea offers."""
        operation, caution = self.operation, self.record.caution
        chances = Chances(forecast, operation, snapshot.decision.time_s, horizon_s, self._doubt(evidence))
        windows = windows_ahead(chances, operation, snapshot.decision, caution)
        if against_rules(operation, self.deck, evidence.motion):
            windows, offer = replace(windows, quiet=np.zeros_like(windows.quiet), next_window_s=None), None
        else:
            offer = self._prospects.offer(caution, self.record.crews(operation))
        return replace(snapshot, windows=windows, risks=self.risks, offer=offer)

    def _chances(self, evidence: Evidence) -> Chances:
        operation, now_s, doubt = self.operation, evidence.motion.now_s, self._doubt(evidence)
        if operation.quietest_s and now_s >= self._usual_s + _USUAL_RENEW_S:
            self._usual, self._usual_s = usual_motion(evidence.motion, operation), now_s

        def earlier(then_s: float) -> Chances | None:
            forecast = evidence.hindcast(then_s)
            return Chances(forecast, operation, then_s, 0.0, doubt, self._usual) if forecast else None

        assert evidence.forecast
        chances = Chances(evidence.forecast, operation, now_s, evidence.sight_s, doubt, self._usual)
        self._prospects.note(now_s, chances, earlier)
        return chances

    def _doubt(self, evidence: Evidence) -> float:
        return doubt_of(evidence.motion.unbroken_s(self.needed)) if self.operation.reaction_s else 0.0

    def _withdraw(self, decision: Decision, hold: Hold | None) -> None:
        self.hysteresis.withdraw(decision.time_s)
        self._lulls.withdraw(decision.time_s)
        self.weighed, self._hold, self._countdowns.shown = decision, hold, None

    def _why_not(self, p_quiet: float, allowed: bool) -> tuple[Hold, str]:
        if p_quiet < self.operation.confidence:
            worst = QUANTITIES[max(self.risks, key=self.risks.__getitem__)]
            return Hold.CHANCE, f"{worst.label} may pass its limit"
        if allowed and self.operation.quietest_s:
            return Hold.LULL, "Within limits, but a quieter moment is coming"
        lasting = self.operation.reaction_s
        return Hold.RULE, "Waiting for a green that will last" if lasting else "Waiting for a steady chance"
