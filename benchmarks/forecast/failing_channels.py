"""The forecast of heave just after another channel fails, on Gunnerus, under a limit on heave alone.

Each fault begins at ten times. Only forecasts that could have carried a GO count.
"""

from copy import deepcopy

import numpy as np

from app.inputs.reading import ReadOptions, read_motion
from benchmarks.common import table
from benchmarks.forecast.channels import EXPORT, FURTHER, RATES, converted
from benchmarks.records import find_records, no_records, records_argument
from core.engine import Engine, EngineSettings
from core.types.operation import Operation
from core.types.snapshot import State

ONSETS, LASTS, AHEAD = range(900, 4400, 350), 30, 10  # in samples, which are a second apart
GROUPS = {"Surge, sway and yaw rate": FURTHER, "The rates": RATES, "Roll": ("roll_deg",)}
# Which sample lends its values, given the onset; None for no values.
FAULTS = {
    "lost": lambda *_: None,
    "frozen": lambda onset, _: onset,
    "noise": lambda _, rng: rng.integers(4000),
}


def covered(engine, samples, onset, fields, fault, rng):
    """For each forecast after the onset, the share of the next ten seconds that its band held."""
    engine, shares = deepcopy(engine), []
    for index in range(onset + 1, onset + 1 + LASTS):
        lender = fault(onset, rng)
        values = {name: None if lender is None else getattr(samples[lender], name) for name in fields}
        engine.push(samples[index]._replace(**values))
        if (decision := engine.decision()).state is State.GO:
            _, low, high = np.array(engine.outlook(decision).bands["heave_m"])[:, 1 : 2 * AHEAD : 2]
            truth = np.array([each.heave_m for each in samples[index + 1 : index + 1 + AHEAD]])
            shares.append(np.mean((low <= truth) & (truth <= high)))
    return shares


def run(folder):
    if not (paths := find_records(folder, EXPORT)):
        return no_records(folder, EXPORT)
    with converted(paths[0]) as path:
        samples = list(read_motion([path], ReadOptions()))
    cases = {("None", ""): ((), FAULTS["lost"])}
    cases |= {(group, fault): (GROUPS[group], FAULTS[fault]) for group in GROUPS for fault in FAULTS}
    engine, rng = Engine(EngineSettings(Operation({"heave_m": 9.0}))), np.random.default_rng(0)
    shares = {name: [] for name in cases}
    for index, sample in enumerate(samples[: ONSETS[-1] + 1]):
        engine.push(sample)
        for name, case in cases.items() if index in ONSETS else ():
            shares[name] += covered(engine, samples, index, *case, rng)
    rows = [[*name, float(np.mean(found)), len(found)] for name, found in shares.items()]
    return table(["Channels", "Fault", "90 % band covers", f"Greens in {len(ONSETS) * LASTS} s"], rows)


if __name__ == "__main__":
    print(run(records_argument(__doc__)))
