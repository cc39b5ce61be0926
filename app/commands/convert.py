"""Write a sensor log as canonical CSV on standard output."""

import argparse
import sys
from pathlib import Path

from app.progress import progress_bar
from hardware.logs import read_log
from hardware.logs.canonical import write_canonical


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("log", metavar="LOG", type=Path, help="a log of telegrams, or canonical CSV")


def run(args: argparse.Namespace) -> int:
    with progress_bar("Converting") as report:
        write_canonical(read_log(args.log, report), sys.stdout)
    return 0
