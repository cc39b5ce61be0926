"""What the benchmarks share."""

import os
import subprocess
import sys
from pathlib import Path

SHARED = Path(__file__).parents[2] / "shared"
DECKCAST = [sys.executable, "-m", "app"]


def table(header, rows):
    """Markdown, with floats to three decimals."""
    cells = [[f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows]
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *cells])


def measure(*words):
    """CPU seconds and peak megabytes of one `deckcast` command, its output discarded."""
    # A child inherits its parent's peak, so a small go-between starts it.
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "usage = resource.getrusage(resource.RUSAGE_CHILDREN);"
        "print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)"
    )
    output = subprocess.check_output([sys.executable, "-c", script, *DECKCAST, *map(os.fspath, words)])
    return tuple(map(float, output.split()))
