"""Scores the engine against what the ship then did."""

from core.evaluation.results import Evaluation
from core.evaluation.run import DEFAULT_EVERY_S, evaluate

__all__ = ["DEFAULT_EVERY_S", "Evaluation", "evaluate"]
