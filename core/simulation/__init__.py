"""Ship motion in a made-up sea."""

from core.simulation.sea import WaveSystem
from core.simulation.simulator import Simulator
from core.simulation.track import Turn

__all__ = ["Simulator", "Turn", "WaveSystem"]
