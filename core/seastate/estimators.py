"""The sea-state estimators, by the name that users choose them with."""

from dataclasses import replace

from core.seastate import network as neural
from core.seastate import spectral
from core.seastate.observation import Observation
from core.seastate.result import SeaState
from core.vessel import Vessel

METHODS = {"auto": "Automatic", "spectral": "Spectrum fit", "network": "Trained network"}


def estimate(seen: Observation, vessel: Vessel, method: str, network: neural.Network | None) -> SeaState:
    """`auto` prefers the spectrum fit, which is the more accurate once it has its three minutes."""
    if method == "network":
        if network is None:
            return SeaState(seen.time_s, method, notes=("No network has been trained for this vessel",))
        return neural.estimate(seen, network)
    fitted = spectral.estimate(seen, vessel)
    if method == "spectral" or network is None or fitted.hs_m is not None or spectral.AT_REST in fitted.notes:
        return fitted
    learnt = neural.estimate(seen, network)
    if learnt.hs_m is None or any(note.startswith(neural.OUT_OF_RANGE) for note in learnt.notes):
        return fitted
    return replace(
        learnt, notes=(*learnt.notes, "From the network, until there is enough motion for a spectrum")
    )
