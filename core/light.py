"""The step from a chance to GO, CLOSING or NO GO."""

import math

from core.operation import QUANTITIES, Operation
from core.snapshot import Decision, State

REST_S = 2.0  # a withdrawn GO stays away this long, so that the light does not flicker


class Light:
    """Hysteresis may delay a GO, never its withdrawal."""

    def __init__(self) -> None:
        self.decision = Decision(0.0, State.WARMING_UP)
        self._last_go_s = -math.inf

    def update(self, now_s: float, p_quiet: float, binding: str, veto: str, operation: Operation) -> None:
        was = self.decision.state
        since_go_s = now_s - self._last_go_s
        likely = p_quiet >= operation.confidence
        if veto:
            state, p_quiet, reason = State.NO_GO, 0.0, veto
        elif likely and (was == State.GO or since_go_s > REST_S):
            state, reason, self._last_go_s = State.GO, "", now_s
        else:
            # Amber lasts while an operation begun on the last GO could still be under way.
            closing = was in (State.GO, State.CLOSING) and since_go_s <= max(operation.window_s, REST_S)
            state = State.CLOSING if closing else State.NO_GO
            reason = (
                "Waiting for a steady chance" if likely else f"{QUANTITIES[binding].label} may pass its limit"
            )
        self.decision = Decision(now_s, state, p_quiet, reason)

    def withhold(self, decision: Decision) -> None:
        self.decision = decision
