"""The process that trains a network. It shares no interpreter lock with the light, and loads no Qt."""

import signal
from contextlib import suppress
from typing import Any

from app.console.evaluator import give_way
from core.errors import InputError


def serve(console: Any) -> None:
    """Receives a vessel. Sends shares done, then the network's path or an InputError."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    give_way()
    with suppress(EOFError, ConnectionError):
        vessel = console.recv()
        try:
            from app.networks import train_and_save

            # The console sends nothing more, so the pipe is readable only once the console has gone.
            console.send(train_and_save(vessel, lambda share: console.send(float(share)), console.poll))
        except Exception as error:
            known = isinstance(error, InputError)
            console.send(InputError(str(error) if known else f"{type(error).__name__}: {error}"))
