"""Nielsen, Brodtkorb and Jensen (2018): the conditional mean and covariance given the sample ACF."""

from core.correlation import condition, tapered_acf
from core.predictors.base import Model, Training, per_channel

PAST_S = 40.0


def fit(training: Training) -> Model:
    past, steps = min(training.rows(PAST_S), len(training.values) // 3), training.steps
    return per_channel(
        training.values[:, : training.outputs],
        lambda series: condition(tapered_acf(series, past + steps, training.step_s), past, steps),
    )
