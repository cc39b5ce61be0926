from copy import deepcopy

import numpy as np
import pytest

from core.engine import Engine, EngineSettings
from core.motion.measurement import Measurement
from core.types.operation import Operation
from core.types.samples import Sample
from core.types.snapshot import State
from tests.records import narrow_band

TIME_S, MOTION = narrow_band(330)
AHEAD = 8  # rows by which the sway velocity tells the heave to come


def run(sway_m_s):
    """The engine after a ship that heads north, and its forecasts' error in heave 4 s ahead."""
    engine, misses = Engine(EngineSettings()), []
    for row, sway in enumerate(sway_m_s[:-AHEAD]):
        engine.push(Sample(TIME_S[row], *MOTION[row], 0.0, east_m_s=sway, north_m_s=0.0))
        if row > 500 and row % 2 == 0:
            decision = engine.decision()
            assert decision.state not in (State.NO_DATA, State.WARMING_UP)
            misses.append(engine.outlook(decision).bands["heave_m"].mean[AHEAD - 1] - MOTION[row + AHEAD, 0])
    return engine.advisers[0].predictors.forecaster.columns, np.std(misses)


@pytest.fixture(scope="module")
def alone():
    return run([None] * len(TIME_S))


def test_a_velocity_that_runs_ahead_of_the_heave_improves_its_forecast(alone):
    assert run(np.roll(MOTION[:, 0], -AHEAD).tolist())[1] < 0.6 * alone[1]


def test_a_sway_in_the_ships_own_axes_needs_no_heading():
    engine = Engine(EngineSettings())
    for time_s, motion, sway in zip(TIME_S[:380], MOTION, MOTION[AHEAD:, 0], strict=False):
        engine.push(Sample(time_s, *motion, sway_m_s=sway))
    assert engine.advisers[0].predictors.forecaster.columns == [0, 1, 2, 7]


@pytest.mark.parametrize("acceleration_m_s2", [0.02, 0.1])
def test_a_ship_that_gathers_way_is_forecast_no_worse_than_without_her_velocity(alone, acceleration_m_s2):
    gathered = acceleration_m_s2 * np.maximum(TIME_S - 255, 0)
    noise = np.random.default_rng(0).normal(0, 0.02, len(TIME_S))
    assert run((np.roll(MOTION[:, 0], -AHEAD) + noise + gathered).tolist())[1] < alone[1]


def test_a_velocity_that_grows_noisy_little_by_little_is_dropped(alone):
    noise = np.random.default_rng(0).normal(0, np.interp(TIME_S, [240, 330], [0.02, 0.2]))
    assert run((np.roll(MOTION[:, 0], -AHEAD) + noise).tolist())[0] == alone[0]


def test_noise_is_left_out(alone):
    assert run(np.random.default_rng(0).normal(size=len(TIME_S)).tolist()) == alone


def test_a_velocity_that_is_lost_leaves_the_light_on_and_the_fit(alone):
    sway = [value if row < 420 else None for row, value in enumerate(MOTION[:, 1].tolist())]
    columns, miss = run(sway)
    assert columns == alone[0] and miss < 2 * alone[1]


@pytest.fixture(scope="module")
def leaning():
    """An engine whose forecast of heave leans on the pitch, the heave's rate and the sway."""
    ahead, rate = np.roll(MOTION[:, 0], -AHEAD), np.gradient(MOTION[:, 0], TIME_S)
    samples = [
        Sample(time_s, heave, roll, 2 * early, 0.0, None, rise, east_m_s=early, north_m_s=0.0)
        for time_s, (heave, roll, _), early, rise in zip(TIME_S, MOTION, ahead, rate, strict=True)
    ]
    engine = Engine(EngineSettings(Operation({"heave_m": 9.0})))
    for sample in samples[:500]:
        engine.push(sample)
    assert engine.advisers[0].predictors.forecaster.columns == [0, 1, 2, 3, 7]
    return engine, samples


@pytest.mark.parametrize("field", ["east_m_s", "heave_rate_m_s", "pitch_deg"])
@pytest.mark.parametrize("fault", ["lost", "frozen"])
def test_the_band_still_holds_just_after_a_channel_without_a_limit_has_failed(leaning, field, fault):
    engine, samples, inside = deepcopy(leaning[0]), leaning[1], []
    value = None if fault == "lost" else getattr(samples[499], field)
    for row in range(500, 600):
        engine.push(samples[row]._replace(**{field: value}))
        if row % 2 == 0 and (decision := engine.decision()).state is State.GO:
            band, truth = engine.outlook(decision).bands["heave_m"], MOTION[row + 1 : row + 1 + AHEAD, 0]
            inside.append((band.low[:AHEAD] <= truth) & (truth <= band.high[:AHEAD]))
    assert len(inside) > 30 and np.mean(inside) > 0.8


def test_a_channel_that_comes_back_takes_up_its_earlier_fits_and_calibration(leaning):
    engine, samples = deepcopy(leaning[0]), leaning[1]
    before = (bank := engine.advisers[0].predictors).forecaster
    for row in range(500, 550):
        engine.push(samples[row]._replace(roll_deg=None) if row < 510 else samples[row])
        assert row != 509 or "roll_deg" not in bank.forecaster.channels
    assert bank.forecaster is before


def test_sound_rates_are_kept_while_the_motion_grows_as_in_a_turn():
    heave = MOTION[:, 0] * np.interp(TIME_S, [200, 240], [1, 8])
    motion = Measurement()
    for time_s, height, rate in zip(TIME_S, heave, np.gradient(heave, TIME_S, edge_order=2), strict=True):
        sample = Sample(time_s, height, heave_rate_m_s=rate + 0.05 * height * np.sin(time_s**2))
        for reading in motion.admit(sample):
            motion.store(reading, sample)
    assert motion.history.usable[3] * motion.history.step_s > 300
