"""The process that evaluates. It shares no interpreter lock with the light, and loads no Qt."""

import ctypes
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from app.console.allocator import keep_heap_small
from app.console.extract import Extract
from core.errors import InputError
from core.samples import Sample

_BELOW_NORMAL_PRIORITY_CLASS = 0x4000


def serve(console: Any) -> None:
    """Receives an extract and settings. Sends shares done, then an Evaluation or why there is none."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the console ends this process
    give_way()
    keep_heap_small()
    with suppress(EOFError, ConnectionError):  # the console has gone
        extract, settings = console.recv()
        try:
            from core.evaluation import evaluate

            console.send(evaluate(_reporting(extract, console), settings))
        except InputError as error:
            console.send(str(error))
        except Exception as error:
            console.send(f"The analysis failed: {type(error).__name__}: {error}")


def give_way() -> None:
    if sys.platform == "win32":
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(5)


def _reporting(extract: Extract, console: Any) -> Iterator[Sample]:
    for count, sample in enumerate(extract):
        if count == 0:
            start_s = sample.time_s
        elif count % 100 == 0:
            console.send(float((sample.time_s - start_s) / (extract.duration_s or 1)))
        yield sample
