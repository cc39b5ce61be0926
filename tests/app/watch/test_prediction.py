"""Between snapshots only the newest motion is published, and never past a change of the light."""

import numpy as np
import pytest

from app.sessions.live import LiveSession
from core.engine import EngineSettings
from core.types.operation import Operation
from core.types.snapshot import State
from tests.records import as_samples, narrow_band
from tests.watches import SAMPLES, give, until, watching


def test_a_snapshot_that_stands_is_drawn_up_to_date_and_gives_way_to_another_light(monkeypatch):
    with watching(recording=None) as watch:
        first, prediction = give(watch, 0, 240.5), watch.run.prediction
        assert first.decision.state is State.GO
        monkeypatch.setattr("app.watch.prediction.SNAPSHOT_S", 1e6)
        last = next(each for each in SAMPLES if each.time_s == 240.5)

        def send(time_s, **changes):
            watch.run.acquisition.feed.batches.append([last._replace(time_s=time_s, **changes)])
            return until(lambda: (out := prediction.published).time_s > time_s - 0.01 and out).snapshot

        assert send(240.6) is first.snapshot
        past = LiveSession(watch).up_to_date(first.snapshot).past
        assert (past.time_s[-1], past.values["heave_m"][-1]) == pytest.approx((240.6, last.heave_m), abs=1e-3)
        assert np.array_equal(past.time_s[:-1], first.snapshot.past.time_s)
        watch.run.acquisition.feed.batches.append([last._replace(time_s=240.7, valid=False)])
        until(lambda: prediction.published.snapshot.decision.state is State.NO_DATA)


def test_a_limit_passed_between_two_readings_of_a_slow_heave_is_published():
    samples = as_samples(*narrow_band(271, rate_hz=10))
    samples = [each._replace(heave_m=None) if n % 10 else each for n, each in enumerate(samples)]
    with watching(EngineSettings(Operation({"heave_m": 9.0, "roll_deg": 15.0})), recording=None) as watch:
        batches, prediction = watch.run.acquisition.feed.batches, watch.run.prediction
        batches.append(samples[:2701])
        until(lambda: (out := prediction.published) and out.snapshot.time_s > 269.99)
        assert prediction.published.snapshot.decision.state is State.GO
        batches.append([samples[2701]._replace(roll_deg=15.5)])
        until(lambda: prediction.published.snapshot.decision.reason == "Roll is over its limit")
