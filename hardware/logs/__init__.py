"""Records on disk."""

import codecs
import io
import os
from collections.abc import Callable, Iterator
from pathlib import Path

from core.errors import InputError
from core.samples import Sample
from hardware.logs.canonical import is_canonical, read_canonical
from hardware.logs.telegram_log import read_telegrams

_HEAD_BYTES = 4096
_PROGRESS_SAMPLES = 2000


def read_log(path: Path, progress: Callable[[float], None] | None = None) -> Iterator[Sample]:
    """Streams a telegram log or canonical CSV, with strictly rising times. `progress` gets 0 to 1."""
    try:
        with open(path, "rb") as stream:
            size = os.fstat(stream.fileno()).st_size if stream.seekable() else 0
            for count, sample in enumerate(_read(stream)):
                if progress and size and count % _PROGRESS_SAMPLES == 0:
                    progress(min(stream.tell() / size, 1.0))
                yield sample
    except FileNotFoundError as error:
        raise InputError(f"{path}: no such file") from error
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else (error.strerror or str(error)).lower()
        raise InputError(f"{path}: cannot be read: {cause}") from error
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    if progress:
        progress(1.0)


def _read(stream: io.BufferedReader) -> Iterator[Sample]:
    head = stream.peek(_HEAD_BYTES)[:_HEAD_BYTES]
    encoding = "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    text = head.decode(encoding, "replace")
    if len(head) < _HEAD_BYTES and not text.strip():
        raise InputError("the file is empty")
    if head.startswith((b"\x1f\x8b", b"PK\x03\x04")):
        raise InputError("the file is compressed or a workbook; unpack it or save it as CSV")
    if is_canonical(text):
        with io.TextIOWrapper(stream, encoding, errors="replace", newline="") as lines:
            yield from read_canonical(lines)
    else:
        yield from read_telegrams(stream)
