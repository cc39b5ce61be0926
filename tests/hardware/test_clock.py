import numpy as np
import pytest

from core.samples import Sample
from hardware.clock import Timeline
from hardware.telegrams.assembler import Reading


def times(arrivals, utc=None, burst=1, live=True):
    timeline = Timeline(live)
    utc = [None] * len(arrivals) if utc is None else utc
    stamped = [
        timeline.stamp([Reading(Sample(0), u, None)] * burst, a) for a, u in zip(arrivals, utc, strict=True)
    ]
    result = np.array([sample.time_s for samples in stamped for sample in samples])
    assert (np.diff(result) > 0).all()
    return result


@pytest.mark.parametrize(("rate", "burst"), [(1, 1), (10, 1), (10, 10), (100, 5)])
def test_jitter_and_bursts_are_smoothed(rate, burst):
    arrivals = np.arange(600) * burst / rate + np.random.default_rng(1).uniform(0, 0.04, 600)
    result = times(arrivals, burst=burst)
    assert np.diff(result[60 * burst :]) == pytest.approx(1 / rate, rel=0.03)
    assert result[-1] == pytest.approx(arrivals[-1], abs=0.04)


@pytest.mark.parametrize("period", [0.1, 1.0])
@pytest.mark.parametrize("with_utc", [False, True])
def test_silence_stays_a_gap(period, with_utc):
    true = np.delete(np.arange(400) * period, np.s_[105:153])
    index = np.delete(np.arange(400), np.s_[105:153])
    # The time telegram goes missing with the rest, so the first samples after the gap carry an old one.
    utc = np.maximum.accumulate(np.where(index % round(1 / period) == 0, true, 0)) if with_utc else None
    assert times(true, utc) == pytest.approx(true, abs=1e-6)


@pytest.mark.parametrize("periods", [(0.1, 1.0), (1.0, 0.1), (0.1, 0.05)])
def test_a_change_of_rate_is_followed(periods):
    true = np.cumsum(np.repeat(periods, 500))
    assert times(true) == pytest.approx(true, abs=0.7 * max(*periods, 0.3))


def test_sensor_time_is_kept_when_sent_fast_and_across_midnight():
    true = np.arange(100) * 0.5
    assert times(true / 50, (86380 + true) % 86400) == pytest.approx(true)


@pytest.mark.parametrize("utc", [[500, 501, 502, 7, 8, 9], [5] * 6])
def test_a_reset_or_stuck_sensor_clock_does_not_stop_time(utc):
    assert times(np.arange(6.0), utc) == pytest.approx(np.arange(6))


def test_a_paused_sender_leaves_a_gap():
    assert times([0, 1, 2, 30, 31], [0, 1, 2, 3, 4]) == pytest.approx([0, 1, 2, 30, 31])


def test_logger_stamps_set_back():
    assert times([50, 51, 52, 10, 11], live=False) == pytest.approx([50, 51, 52, 53, 54])
