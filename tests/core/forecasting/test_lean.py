"""A ship that heels, as under a crane's load, beside the same ship upright."""

import numpy as np
import pytest

from core.engine import Engine, EngineSettings
from core.types.samples import CHANNELS, Sample
from tests.records import narrow_band

TIME_S, MOTION = narrow_band(355)
AHEAD = 10  # rows


def misses(motion, with_rates):
    """Each channel's rms error 5 s ahead, in the minute from the heel's start."""
    engine, found = Engine(EngineSettings()), []
    rates = np.gradient(motion, TIME_S, axis=0) + np.random.default_rng(0).normal(0, 0.03, motion.shape)
    for row, time_s in enumerate(TIME_S[:-AHEAD]):
        engine.push(Sample(time_s, *motion[row], None, None, *(rates[row] if with_rates else ())))
        if time_s >= 290 and row % 2 == 0:
            bands = engine.outlook(engine.decision()).bands
            found.append([bands[name].mean[AHEAD - 1] for name in CHANNELS] - motion[row + AHEAD])
    return np.sqrt(np.mean(np.square(found), axis=0))


@pytest.mark.parametrize("with_rates", [False, True])
def test_a_heel_and_trim_are_not_taken_for_a_huge_wave(with_rates):
    lean = np.interp(TIME_S, [290, 320], [0, 1])[:, None] * (0.0, 3.0, -1.0)
    added = misses(MOTION + lean, with_rates) - misses(MOTION, with_rates)
    assert (added < (0.03, 1.2, 0.4)).all()  # well under half of the lean
