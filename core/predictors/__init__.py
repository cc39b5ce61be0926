"""The predictors, by the name that users choose them with."""

from core.predictors import acf
from core.predictors.base import Fit

PREDICTORS: dict[str, Fit] = {"acf": acf.fit}
DEFAULT_PREDICTOR = "acf"
