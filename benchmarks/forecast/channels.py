"""What rates, velocities and yaw rate add to the forecast on Gunnerus, and what they cost when they fail."""

import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from benchmarks.common import DECKCAST, table
from benchmarks.forecast.scorer import Record, score, textbook_r2
from benchmarks.records import find_records, no_records, records_argument

EXPORT = "logs/gunnerus-export.csv"
FURTHER = ("east_m_s", "north_m_s", "yaw_rate_deg_s")
RATES = ("heave_rate_m_s", "roll_rate_deg_s", "pitch_rate_deg_s")
# Each case: the columns that it changes, and what it makes of each.
CASES = {
    "Heave, roll and pitch alone": (RATES + FURTHER, lambda values, _: values * np.nan),
    "With their rates": (FURTHER, lambda values, _: values * np.nan),
    "With surge and sway velocity and yaw rate too": ((), None),
    "Those three are noise": (FURTHER, lambda values, rng: rng.permutation(values)),
    "They freeze halfway": (FURTHER, lambda values, _: values[np.minimum(np.arange(len(values)), 2250)]),
    "They are lost halfway": (
        FURTHER,
        lambda values, _: np.where(np.arange(len(values)) < 2250, values, np.nan),
    ),
}


@contextmanager
def converted(export):
    """The export as a file of canonical CSV."""
    with tempfile.TemporaryDirectory() as scratch:
        text = subprocess.check_output([*DECKCAST, "convert", export, "--unit=heave=cm", "--invert=heave"])
        (path := Path(scratch, "record.csv")).write_bytes(text)
        yield path


def run(folder):
    if not (paths := find_records(folder, EXPORT)):
        return no_records(folder, EXPORT)
    rows, rng = [], np.random.default_rng(0)
    with converted(paths[0]) as path:
        whole = np.genfromtxt(path, delimiter=",", names=True)
        for name, (columns, change) in CASES.items():
            cells = whole.copy()
            for column in columns:
                cells[column] = change(cells[column], rng)
            np.savetxt(path, cells, "%.6f", ",", header=",".join(cells.dtype.names), comments="")
            found = score(record := Record(path, 2.5), "auto")
            rows.append([name, found.r2_10s, found.coverage])
    rows.append(["Textbook", textbook_r2(record, found.starts_s), ""])
    return table(["", "R² 0-10 s", "90 % band covers"], rows)


if __name__ == "__main__":
    print(run(records_argument(__doc__)))
