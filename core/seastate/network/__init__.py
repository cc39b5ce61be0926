"""Networks that read the sea state from motion, trained on simulations of one vessel."""

from core.seastate.network.estimator import OUT_OF_RANGE, estimate
from core.seastate.network.model import DESIGNS, Network
from core.seastate.network.training import train

__all__ = ["DESIGNS", "OUT_OF_RANGE", "Network", "estimate", "train"]
