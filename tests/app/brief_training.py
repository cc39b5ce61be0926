"""The training process, with a training that does what the vessel's name says."""

import os
import time
from pathlib import Path

from app import networks
from app.console import trainer
from core.errors import InputError


def train_and_save(vessel, progress, cancelled):
    progress(0.4)
    while vessel.name == "Endless" and not cancelled():
        time.sleep(0.01)
    if vessel.name == "Refused":
        raise InputError("the disk is full")
    if vessel.name == "Crash":
        os._exit(1)
    return Path("network")


def serve(console):
    networks.train_and_save = train_and_save
    trainer.serve(console)
