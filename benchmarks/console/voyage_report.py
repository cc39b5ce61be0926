"""The endurance voyage's figures."""

import ctypes
import gc
import resource
import sys

import numpy as np

from benchmarks.common import table
from benchmarks.console.voyage import GRACE_S, HOUR_S
from core.engine import Engine


class HeapInfo(ctypes.Structure):
    """glibc's `struct mallinfo2`."""

    _fields_ = (("counts", ctypes.c_size_t * 10),)


def in_use():
    """Python's blocks in thousands, the C heap in MB, and the engines. A leak raises one; holes do not."""
    gc.collect()
    engines = sum(type(each) is Engine for each in gc.get_objects())
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = HeapInfo
    heap = mallinfo().counts
    heap_mb = (heap[4] + heap[7]) / 1e6  # mapped, and handed out
    return round(sys.getallocatedblocks() / 1e3), round(heap_mb, 1), engines


def report(operator, rows, errors, minutes):
    hour, memory_mb, peak_mb, summed_mb, threads, files, _, blocks, heap_mb, engines = np.transpose(rows)
    # The kernel's own mark catches what fell between two looks.
    own_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    slope, *used = np.polyfit(hour[1:], np.c_[memory_mb, blocks, heap_mb][1:], 1)[0]
    outages = operator.recoveries.values()
    back_s = [each.back_s for each in outages if each.back_s is not None]
    lit, during = sum(each.lit_frames for each in outages), sum(each.frames for each in outages)
    summary = [
        ["Hours of ship time", 72, len(rows)],
        ["Longest session, hours", 48, f"{operator.longest_s / HOUR_S:.1f}"],
        ["Errors and warnings logged", 0, errors],
        ["Peak memory, MB", 400, f"{max(own_mb, *peak_mb):.0f}"],
        ["The same, without child processes", "", f"{own_mb:.0f}"],
        ["The same, with shared libraries counted for each process", "", f"{max(own_mb, *summed_mb):.0f}"],
        ["Median memory in the second and the last hour, MB", "", f"{memory_mb[1]}, {memory_mb[-1]}"],
        ["Slope after the first hour, MB an hour", "flat", f"{slope:.2f}"],
        [
            "Slope of Python's blocks, thousands, and of the C heap in use, MB",
            "flat",
            "{:.2f}, {:.2f}".format(*used),
        ],
        ["Most engines in memory at the end of an hour", 1, f"{engines.max():.0f}"],
        ["Threads", "", f"{threads.min():.0f} to {threads.max():.0f}"],
        ["Open files", "", f"{files.min():.0f} to {files.max():.0f}"],
        ["Frames drawn", "", operator.frames],
        ["Outages", "", len(outages)],
        ["Outages that began on green or amber", "", sum(each.was_lit for each in outages)],
        [f"Green or amber frames {GRACE_S} s or more into an outage", 0, f"{lit} of {during}"],
        ["Outages after which the light came back", len(outages), len(back_s)],
        ["Longest wait for it, s", "", max(back_s, default="")],
        ["Restarts that went on from the recording", len(operator.resumed), sum(operator.resumed)],
        ["Replays shown beside the watch", len(operator.replays), sum(operator.replays)],
        ["Hours with a green light", "", len(operator.green_hours - {len(rows)})],
        ["Hours with a sea state", "", len(operator.sea_hours - {len(rows)})],
        ["Minutes of CPU and by the clock", "", minutes],
    ]
    header = ["Hour", "median MB", "peak MB", "peak, plain sum", "threads", "open files", "frames"]
    header += ["Python's blocks, thousands", "C heap MB", "engines"]
    return f"{table(header, rows)}\n\n{table(['', 'Target', 'Measured'], summary)}"
