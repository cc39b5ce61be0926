"""Where Deckcast keeps its own files."""

import os
from pathlib import Path

from platformdirs import user_config_path


def home_folder() -> Path:
    """It may not exist yet."""
    chosen = os.environ.get("DECKCAST_HOME")
    return Path(chosen).expanduser() if chosen else user_config_path("deckcast", appauthor=False)


def settings_path() -> Path:
    return home_folder() / "settings.toml"
