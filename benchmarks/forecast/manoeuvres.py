"""The forecast while the ship gathers way, steps sideways or heels, each added to Gunnerus's record.

Each begins at ten times, and is scored for a minute and a half.
"""

import math
from copy import deepcopy

import numpy as np

from app.inputs.reading import ReadOptions, read_motion
from benchmarks.common import table
from benchmarks.forecast.channels import EXPORT, converted
from benchmarks.records import find_records, no_records, records_argument
from core.engine import Engine, EngineSettings
from core.types.samples import CHANNELS

ONSETS, LASTS, AHEAD = range(900, 4300, 340), 90, 10  # in samples, which are a second apart


def moving(sample, surge_m_s, sway_m_s):
    sine, cosine = math.sin(heading := math.radians(sample.heading_deg)), math.cos(heading)
    east, north = surge_m_s * sine + sway_m_s * cosine, surge_m_s * cosine - sway_m_s * sine
    return sample._replace(east_m_s=sample.east_m_s + east, north_m_s=sample.north_m_s + north)


def heeling(sample, since_s):
    roll, rate = 2 * min(since_s / 30, 1), 2 / 30 * (since_s < 30)
    return sample._replace(roll_deg=sample.roll_deg + roll, roll_rate_deg_s=sample.roll_rate_deg_s + rate)


CASES = {
    "Holds station": lambda sample, _: sample,
    "Gathers way, 3.5 kn a minute": lambda sample, since_s: moving(sample, 0.03 * since_s, 0),
    "Steps sideways, 1 kn within 25 s": lambda sample, since_s: moving(sample, 0, min(0.02 * since_s, 0.5)),
    "Heels 2° within 30 s": heeling,
}


def scores(engine, samples):
    """For each sample with a forecast, its squared errors and whether its band held, both (channel, lead)."""
    engine, motion = deepcopy(engine), np.array([each[1:4] for each in samples])
    for index in range(LASTS):
        engine.push(samples[index])
        if outlook := engine.outlook(engine.decision()):
            bands = np.array([outlook.bands[name] for name in CHANNELS])[..., 1 : 2 * AHEAD : 2]
            (mean, low, high), truth = bands.swapaxes(0, 1), motion[index + 1 : index + 1 + AHEAD].T
            yield (mean - truth) ** 2, (low <= truth) & (truth <= high)


def run(folder):
    if not (paths := find_records(folder, EXPORT)):
        return no_records(folder, EXPORT)
    with converted(paths[0]) as path:
        samples = list(read_motion([path], ReadOptions()))
    engine, found = Engine(EngineSettings()), {name: [] for name in CASES}
    for index, sample in enumerate(samples[: ONSETS[-1] + 1]):
        for name, change in CASES.items() if index in ONSETS else ():
            later = samples[index : index + LASTS + AHEAD]
            found[name] += scores(engine, [change(each, since_s) for since_s, each in enumerate(later)])
        engine.push(sample)
    variance, rows = np.var([each[1:4] for each in samples], axis=0), []
    for name, pairs in found.items():
        squares, inside = np.mean(pairs, axis=(0, 3))
        rows.append([name, float(1 - np.mean(squares / variance)), float(inside.min()), len(pairs)])
    header = ["The ship", "R² 0-10 s", "90 % band covers, worst channel"]
    return table([*header, f"Forecasts in {len(ONSETS) * LASTS} s"], rows)


if __name__ == "__main__":
    print(run(records_argument(__doc__)))
