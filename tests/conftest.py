import os
from contextlib import closing
from pathlib import Path

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from hypothesis import settings

from tests.mosquitto import Mosquitto

settings.register_profile("quick", max_examples=60, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

SHARED_DATA = Path(__file__).parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("the real ships' records in ../shared/data are absent")
    return SHARED_DATA


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """Keeps tests away from the user's settings and recordings."""
    monkeypatch.setenv("DECKCAST_HOME", str(tmp_path / "deckcast-home"))


@pytest.fixture
def broker(tmp_path):
    with closing(Mosquitto(tmp_path)) as started:
        yield started
