"""Writes a report's files without harm to any log."""

import os
import secrets
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from core.errors import InputError
from hardware.recording import read_header


def check_target(target: Path, sources: Sequence[Path]) -> None:
    """Before the work, so that none is wasted."""
    if target.exists():
        if any(source.exists() and target.samefile(source) for source in sources) or read_header(target):
            raise InputError(f"{target}: is a log, and is not overwritten; choose another name")
        if not target.is_file():
            raise InputError(f"{target}: is not a regular file; choose another name")
    if not target.resolve().parent.is_dir():
        raise InputError(f"{target}: its folder does not exist")


def write_whole(target: Path, text: str) -> None:
    """The file is either as it was or complete."""
    real = target.resolve()
    draft = real.with_name(f".deckcast-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(text.encode(errors="replace"))
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(real)
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def is_export(path: Path) -> bool:
    """Whether an existing file is empty, a web page or a table of windows, and so surely no log."""
    with path.open("rb") as stream:
        head = stream.read(32)
    return not head or head.startswith((b"<!DOCTYPE html>", b"kind,start_s,end_s,"))
