from dataclasses import asdict
from types import SimpleNamespace

import numpy as np
import pytest

from app.inputs.loaded_log import Record
from app.sessions import player as player_module
from app.sessions.player import Player
from app.sessions.preview import preview
from app.sessions.replay import ReplaySession
from app.watch.orders import Orders
from core.engine import Engine, EngineSettings
from core.types.operation import Operation
from core.types.samples import Sample
from core.types.snapshot import State
from tests.records import as_samples, narrow_band
from tests.watches import until

SAMPLES = [
    s._replace(time_s=s.time_s + 1e9) for s in as_samples(*narrow_band(600)) if not 400 < s.time_s < 406
]
TIGHT = EngineSettings(Operation({"heave_m": 0.6}, window_s=40.0))


def played(time_s, settings):
    engine = Engine(settings)
    for sample in SAMPLES:
        if sample.time_s - 1e9 <= time_s:
            engine.push(sample)
    return asdict(engine.snapshot(time_s))


def test_seeking_gives_what_playing_gives():
    player = Player(Record(SAMPLES), EngineSettings())
    for time_s in (520.2, 260.0, 510.0, 404.0, 0.0, 249.5):
        np.testing.assert_equal(asdict(player.seek(time_s)), played(time_s, EngineSettings()))
    assert len(player.checkpoints) == 3
    assert player.seek(404.0).decision.state is State.NO_DATA


def test_a_jump_far_beyond_the_survey_is_marked_as_approximate_until_the_survey_arrives(monkeypatch):
    monkeypatch.setattr("app.sessions.playback._FAR_S", 100.0)
    monkeypatch.setattr(player_module, "RECALL_S", 350.0)
    session = ReplaySession("trial", Record(SAMPLES), Orders(EngineSettings()), playing=False)
    survey = SimpleNamespace(reached_s=0.0, checkpoints={}, isRunning=lambda: True, stop=bool)
    session.playback.controls = session.playback.controls._replace(survey=survey)
    try:
        session.seek(560.0)
        until(lambda: not session.seeking)
        assert session.banner().startswith("PAUSED REPLAY (APPROXIMATE")
        outlook, exact = session.frame().snapshot.outlook, played(560.0, EngineSettings())
        assert outlook.time_s + session.offset_s == pytest.approx(exact["outlook"]["time_s"])
        near, (mean, low, high) = outlook.bands["heave_m"].mean[:20], exact["outlook"]["bands"]["heave_m"]
        assert (low[:20] < near).all() and (near < high[:20]).all() and (near != mean[:20]).any()
        survey.reached_s = 570.0
        until(lambda: not session.approximate)
        assert "APPROXIMATE" not in session.banner()
        np.testing.assert_equal(asdict(session.frame().snapshot), exact)
    finally:
        session.close()
        assert session.playback.wait(30_000)


@pytest.mark.parametrize(
    ("given", "lost"),
    [({"wind_m_s": 9.0}, ("wind",)), ({"horizontal_m_s2": 0.1}, ("accelerations",)), ({}, ())],
)
def test_a_leap_still_misses_a_helideck_input_that_was_lost_long_before(monkeypatch, given, lost):
    monkeypatch.setattr(player_module, "RECALL_S", 100.0)
    record = Record([each._replace(**given) for each in SAMPLES[:50]] + SAMPLES[50:])
    leaping, playing = Player(record, EngineSettings()), Player(record, EngineSettings())
    leaping.leap(170.0)
    playing.seek(170.0)
    assert leaping.engine.deck_inputs == playing.engine.deck_inputs == lost


def test_the_motion_that_is_drawn_while_seeking_has_its_quiet_windows():
    record, settings = Record(SAMPLES), EngineSettings(Operation({"heave_m": 0.6}, window_s=5.0))
    past = preview(record, 100.0, settings, None).past
    assert past.quiet.any() and (abs(past.values["heave_m"][past.quiet]) <= 0.6).all()


def test_a_seek_after_an_edit_runs_the_past_under_the_new_settings():
    player = Player(Record(SAMPLES), EngineSettings())
    player.seek(240.0)
    player.configure(TIGHT)
    assert player.play_to(255.0).operation == TIGHT.operation
    np.testing.assert_equal(asdict(player.seek(256.0)), played(256.0, TIGHT))


def test_an_interrupted_seek_can_be_taken_up_again():
    player = Player(Record(SAMPLES), TIGHT)
    assert player.seek(300.0, lambda: player.engine.now_s > 200) is None
    np.testing.assert_equal(asdict(player.seek(300.0)), played(300.0, TIGHT))


def test_checkpoints_are_bounded(monkeypatch):
    monkeypatch.setattr(player_module, "MAX_CHECKPOINTS", 3)
    player = Player(Record(Sample(n / 50, 0.1) for n in range(5000)), TIGHT)
    player.seek(100.0)
    assert 1 < len(player.checkpoints) <= 3


def test_a_record_gives_back_its_samples():
    samples = [
        Sample(n / 10, roll_deg=n / 7, heave_m=0.1 if n > 2500 else None, valid=n != 3) for n in range(4100)
    ]
    assert list(Record(samples).samples(0, 4100)) == samples


def test_the_overview_keeps_peaks_and_gaps():
    time_s, low, high = Record(SAMPLES).overview()
    heave_m = [sample.heave_m for sample in SAMPLES]
    assert (np.nanmin(low), np.nanmax(high)) == (min(heave_m), max(heave_m))
    assert time_s[np.isnan(low)] == pytest.approx(403, abs=3)
    assert np.isnan(low).any()


def test_the_overview_of_a_short_log_is_an_unbroken_line():
    _, low, high = Record(Sample(float(second), (-1.0) ** second) for second in range(60)).overview()
    assert (np.maximum(low[:-1], low[1:]) <= np.minimum(high[:-1], high[1:])).all()


def test_a_time_is_snapped_to_the_nearest_sample_but_not_out_of_a_gap():
    record = Record(Sample(time_s, 0.0) for time_s in (0.0, 1.01, 2.01, 9.0))
    assert [record.snapped(time_s) for time_s in (1.0, 1.4, 5.0, 9.0)] == [1.01, 1.01, 5.0, 9.0]
