"""Ship motion from non-linear equations in time, after Grilli et al. (2018)."""

from core.seakeeping.batch import simulate_batch
from core.seakeeping.simulator import SeakeepingSimulator

__all__ = ["SeakeepingSimulator", "simulate_batch"]
