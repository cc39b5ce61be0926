import pytest

from core.engine import Engine, EngineSettings
from core.ticker import decisions
from core.types.operation import Operation
from core.types.snapshot import State
from tests.records import as_samples, narrow_band


def test_heave_once_a_second_beside_fast_angles_gives_a_light_until_it_is_lost():
    samples = as_samples(*narrow_band(300, rate_hz=10))
    samples = [s._replace(heave_m=None) if n % 10 or n > 2800 else s for n, s in enumerate(samples)]
    engine = Engine(EngineSettings(Operation({"heave_m": 5.0, "roll_deg": 15.0})))
    states = {round(each.time_s): each.state for each in decisions(engine, samples, 1.0)}
    assert {states[second] for second in range(265, 280)} == {State.GO}
    assert State.GO not in {states[second] for second in range(282, 299)}


@pytest.mark.parametrize("quantity", ["roll_deg", "inclination_deg"])
def test_an_angle_over_its_limit_between_two_readings_of_heave_ends_the_go_at_once(quantity):
    samples = as_samples(*narrow_band(280, rate_hz=10))
    samples = [s._replace(heave_m=None) if n % 10 else s for n, s in enumerate(samples)]
    engine = Engine(EngineSettings(Operation({"heave_m": 5.0, quantity: 15.0})))
    for sample in samples[:2703]:
        engine.push(sample)
    assert engine.decision().state is State.GO
    engine.push(samples[2703]._replace(roll_deg=-15.5))
    assert engine.decision().state is State.NO_GO and "over its limit" in engine.decision().reason
    for sample in samples[2704:2715]:
        engine.push(sample)
        assert engine.decision().state is not State.GO
