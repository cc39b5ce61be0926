"""The console's saved settings."""

import os
import tomllib
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

import tomli_w

from core.engine import EngineSettings
from core.errors import InputError
from core.operation import Operation
from hardware.sources import parse_source

VERSION = 1


@dataclass(frozen=True)
class Settings:
    engine: EngineSettings = field(default_factory=EngineSettings)
    sensor: str = ""  # a live SOURCE, once one is configured


class SettingsFile:
    """Reading changes nothing on disk. If the file cannot be used, `problem` says why."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.settings = Settings()
        self.problem = ""
        self._damaged = False
        try:
            table = tomllib.loads(path.read_text("utf-8-sig"))
            version = _typed("version", table.get("version"), int)
            if version > VERSION:
                self.problem = f"{path} is from a newer Deckcast"
            else:
                self.settings = _from_table(table)
        except (FileNotFoundError, NotADirectoryError):
            pass
        except OSError as error:
            self.problem = f"{path} cannot be read: {error.strerror}"
        except (ValueError, OverflowError, InputError) as error:
            self.problem, self._damaged = f"{path} is damaged: {error}", True

    def save(self, settings: Settings) -> Path | None:
        """Returns where a damaged file was moved to, if there was one."""
        self.settings = settings
        if self.problem and not self._damaged:
            raise InputError(f"Settings are not saved, because {self.problem}")
        draft = self.path.with_name(f".{self.path.name}.{os.getpid()}")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as stream:
                tomli_w.dump(_to_table(settings), stream)
                stream.flush()
                os.fsync(stream.fileno())
            kept = self._keep_aside() if self._damaged and self.path.exists() else None
            draft.replace(self.path)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            raise InputError(f"Settings cannot be saved in {self.path.parent}: {error.strerror}") from error
        self.problem, self._damaged = "", False
        return kept

    def _keep_aside(self) -> Path:
        names = (self.path.with_suffix(f".damaged-{number}.toml") for number in count(1))
        return self.path.rename(next(name for name in names if not name.exists()))


def with_edit(saved: Operation, before: Operation, after: Operation) -> Operation:
    """`saved` with only what the operator changed, so that a run's flags are not saved along with it."""
    limits = {
        key: limit for key, limit in saved.limits.items() if key in after.limits or key not in before.limits
    }
    limits |= {key: limit for key, limit in after.limits.items() if limit != before.limits.get(key)}
    changes = {name: value for name, value in vars(after).items() if value != getattr(before, name)}
    changes["limits"] = limits or after.limits
    return replace(saved, **changes)


def with_toggled(saved: tuple[str, ...], before: tuple[str, ...], after: tuple[str, ...]) -> tuple[str, ...]:
    """As `with_edit`, for the overlays."""
    kept = [name for name in saved if name in after or name not in before]
    return tuple(dict.fromkeys(kept + [name for name in after if name not in before]))


def _to_table(settings: Settings) -> dict[str, Any]:
    return {"version": VERSION, "sensor": settings.sensor, **asdict(settings.engine)}


def _from_table(table: dict[str, Any]) -> Settings:
    defaults = _to_table(Settings())
    table = _completed(table, defaults)
    given = _completed(_typed("operation", table["operation"], dict), defaults["operation"])
    x_m, y_m, z_m = (
        _number("point_m", metres) for metres in _typed("point_m", given["point_m"], list, tuple)
    )
    operation = Operation(
        {key: _number(key, limit) for key, limit in _typed("limits", given["limits"], dict).items()},
        _number("window_s", given["window_s"]),
        _number("confidence", given["confidence"]),
        (x_m, y_m, z_m),
    )
    sensor = _typed("sensor", table["sensor"], str)
    if sensor and not parse_source(sensor).is_live:
        raise InputError("sensor must be a serial, UDP or TCP source")
    predictor, horizon_s = (
        _typed("predictor", table["predictor"], str),
        _number("horizon_s", table["horizon_s"]),
    )
    overlays = tuple(
        _typed("overlays", name, str) for name in _typed("overlays", table["overlays"], list, tuple)
    )
    return Settings(EngineSettings(operation, predictor, horizon_s, overlays), sensor)


def _completed(table: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    # A misspelt key would otherwise leave a default in force unnoticed.
    if unknown := table.keys() - defaults.keys():
        raise InputError(f"unknown setting {min(unknown)!r}")
    return defaults | table


def _typed(name: str, value: Any, *types: type) -> Any:
    if type(value) not in types:
        raise InputError(f"{name} is missing" if value is None else f"{name} cannot be {value!r}")
    return value


def _number(name: str, value: Any) -> float:
    return float(_typed(name, value, int, float))
