import os

import pytest

from app.paths import settings_path
from app.settings import Settings, SettingsFile, with_edit
from core.engine import EngineSettings
from core.errors import InputError
from core.operation import Operation

CHOSEN = Settings(
    EngineSettings(Operation({"heave_rate_m_s": 0.7}, 25.0, 0.95, (-30.0, 2.0, 5.0)), horizon_s=45.0),
    "serial:COM3?baud=19200",
)


@pytest.fixture
def path():
    settings_path().parent.mkdir()
    return settings_path()


def test_settings_come_back_as_saved():
    file = SettingsFile(settings_path())
    assert (file.settings, file.problem) == (Settings(), "")
    file.save(CHOSEN)
    assert SettingsFile(settings_path()).settings == CHOSEN
    assert os.listdir(os.environ["DECKCAST_HOME"]) == ["settings.toml"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "version is missing"),
        (b"version = ", "damaged"),
        (b"\xff\xfe\x00", "damaged"),
        (b"version = 1\nsensor = 4", "sensor cannot be 4"),
        (b"version = 1\nsensor = 'trial.log'", "sensor must be"),
        (b"version = 1\n[operation]\nwindow = 30", "unknown setting 'window'"),
        (b"version = 1\n[operation.limits]\nheave_m = nan", "heave limit"),
        (b"version = 1\n[operation.limits]\nheave_m = true", "heave_m cannot be"),
    ],
)
def test_a_damaged_file_is_reported_and_kept(path, content, cause):
    path.write_bytes(content)
    file = SettingsFile(path)
    assert cause in file.problem
    assert path.read_bytes() == content
    assert file.save(CHOSEN).read_bytes() == content
    assert SettingsFile(path).settings == CHOSEN


def test_a_newer_file_is_never_written(path):
    path.write_text("version = 2")
    with pytest.raises(InputError, match="newer Deckcast"):
        SettingsFile(path).save(CHOSEN)
    assert path.read_text() == "version = 2"


def test_a_failed_write_leaves_the_old_file(path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    SettingsFile(path).save(CHOSEN)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        SettingsFile(path).save(Settings())
    assert SettingsFile(path).settings == CHOSEN
    assert list(path.parent.iterdir()) == [path]


def test_an_edit_is_saved_without_the_flags_of_the_run():
    saved = Operation({"heave_m": 1.0, "roll_deg": 3.0, "pitch_deg": 2.0})
    flagged = Operation({"heave_m": 5.0, "pitch_deg": 9.0}, window_s=60.0)
    edited = Operation({"heave_m": 5.0, "inclination_deg": 4.0}, window_s=60.0, confidence=0.8)
    expected = Operation({"heave_m": 1.0, "roll_deg": 3.0, "inclination_deg": 4.0}, confidence=0.8)
    assert with_edit(saved, flagged, edited) == expected
