import math
from dataclasses import replace

import numpy as np
import pytest

from core.engine import Engine, EngineSettings
from core.evaluation.run import evaluate
from core.motion.slow_channel import filled_in
from core.planning.present import present_motion
from core.seastate.observation import Observer, cross_spectra
from core.ticker import decisions
from core.types.operation import Operation
from core.types.samples import HEAVE, ROLL, Sample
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


@pytest.mark.parametrize(("fault", "until"), [("lost", 2601), ("lost", 2650), ("invalid", 2630)])
def test_a_short_fault_of_slow_heave_darkens_the_light_but_costs_no_warm_up(fault, until):
    samples = as_samples(*narrow_band(300, rate_hz=10))
    samples = [s._replace(heave_m=None) if n % 10 else s for n, s in enumerate(samples)]
    change = {"heave_m": None} if fault == "lost" else {"valid": False}
    samples[2600:until] = [each._replace(**change) for each in samples[2600:until]]
    engine, states = Engine(EngineSettings(Operation({"heave_m": 5.0, "roll_deg": 15.0}))), []
    for sample in samples:
        engine.push(sample)
        states.append(engine.decision().state)
    assert states[2599] is states[-1] is State.GO
    assert State.GO not in states[2605 if fault == "lost" else 2600 : until + 5]


def test_amber_does_not_come_back_after_an_angle_over_its_limit_between_two_readings_of_heave():
    samples = as_samples(*narrow_band(280, rate_hz=10))
    samples = [s._replace(heave_m=None) if n % 10 else s for n, s in enumerate(samples)]
    operation = Operation({"heave_m": 5.0, "roll_deg": 15.0})
    engine = Engine(EngineSettings(operation))
    engine.push_all(samples[:2703])
    engine.configure(EngineSettings(replace(operation, confidence=0.999)))
    assert engine.decision().state is State.CLOSING
    engine.push_all([samples[2703]._replace(roll_deg=-15.5), samples[2704]])
    assert engine.decision().state is State.NO_GO


def test_lines_keep_their_times_whenever_slow_heave_comes():
    samples = as_samples(*narrow_band(20, rate_hz=10))
    samples = [s._replace(heave_m=None) if n % 10 != 3 else s for n, s in enumerate(samples)]
    times_s = [each.time_s for each in decisions(Engine(EngineSettings()), samples, 0.5)]
    assert times_s == pytest.approx(np.arange(40) / 2)


@pytest.mark.parametrize("rate_hz", [10, 100])
def test_the_planner_and_the_sea_state_use_slow_heave(rate_hz):
    samples = [
        Sample(t, None if (n - 3) % rate_hz else math.sin(0.7 * t), 2 * math.cos(0.6 * t))
        for n, t in enumerate((np.arange(300 * rate_hz) / rate_hz).tolist())
    ]
    motion, measured_s = present_motion(samples, [HEAVE, ROLL])
    assert measured_s > 270
    assert motion.bands.sum(axis=0).real.diagonal() == pytest.approx([0.5, 2.0], rel=0.03)
    observer = Observer()
    for sample in samples:
        observer.push(sample)
    spectra = cross_spectra(observer.observation())
    variances = spectra.courses[0].matrices.sum(axis=0).real.diagonal() * np.diff(spectra.omega_rad_s)[0]
    assert spectra.columns == [0, 1] and variances == pytest.approx([0.5, 2.0], rel=0.03)


def test_a_slow_channel_is_filled_in_between_its_readings_but_not_across_a_gap():
    time_s = np.arange(601) / 10
    motion = np.column_stack([np.sin(0.7 * time_s), np.cos(time_s)])
    sent = motion.copy()
    sent[np.arange(601) % 10 > 0, 0] = sent[301:350, 0] = sent[455] = np.nan
    lost = np.isnan(filled := filled_in(time_s, sent))
    assert np.flatnonzero(lost[:, 0]).tolist() == [*range(301, 350), 455]
    assert filled[~lost] == pytest.approx(motion[~lost], abs=0.01)


@pytest.mark.parametrize("every", [2, 10])
def test_a_log_with_slow_heave_is_scored_against_the_same_truth_as_the_full_one(every):
    samples = as_samples(*narrow_band(700, rate_hz=10))
    sparse = [s._replace(heave_m=None) if n % every else s for n, s in enumerate(samples)]
    settings = EngineSettings(Operation({"heave_m": 2 * float(np.std([s.heave_m for s in samples]))}))
    full, slow = (evaluate(each, settings, every_s=5.0) for each in (samples, sparse))
    expected = full.timeline.outcome[:130]
    assert set(expected) == {0.0, 1.0} and slow.timeline.outcome[:130].tolist() == expected.tolist()
    assert "heave_m" in slow.skills[0].channels
