"""SBG sbgECom: Euler angles in radians or a quaternion, and ship motion with heave positive down."""

import struct
from binascii import crc_hqx
from math import degrees, hypot
from typing import Any

from core.types.samples import disowned
from hardware.telegrams.assembler import Assembler, Format
from hardware.telegrams.imu import euler_deg, without_gravity
from hardware.telegrams.nmea import within
from hardware.telegrams.parts import add_part

FORMAT = Format("sbgECom", clock_wrap_s=2**32 / 1e6, parts=2)
SYNC = rb"\xff\x5a"
_MAX_PAYLOAD = 4086
# Message and class. Message 32 is ship motion too, but about 150 s late.
_EULER, _QUATERNION, _SHIP_MOTION = b"\x06\x00", b"\x07\x00", b"\x09\x00"
_BAD_HEAVE, _BAD_ATTITUDE = disowned("flags its heave as invalid"), disowned("flags its attitude as invalid")
_ATTITUDE_VALID, _HEADING_VALID = 1 << 4, 1 << 5
_HAS_SURGE = 1 << 2  # and sway
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def measure(data: bytes, at: int, previous: bytes) -> int | None:
    """The length of the frame at `at`: 0 if there is none, None if more bytes are needed."""
    if len(data) < at + 6:
        return None
    length = int.from_bytes(data[at + 4 : at + 6], "little")
    end = at + length + 9
    if length > _MAX_PAYLOAD or data[at + 3] & 0x7F > 0x10:
        return 0
    if len(data) < end:
        return None
    # Its CRC is the library's with every byte mirrored, and leaves no remainder over its own bytes.
    intact = data[end - 1] == 0x33 and not crc_hqx(data[at + 2 : end - 1].translate(_MIRRORED), 0)
    return end - at if intact else 0


def decode(frame: bytes, out: Assembler) -> None:
    """Adds a frame's angles, or heave, accelerations and velocities, to `out`. Others are passed over."""
    kind, payload = frame[2:4], frame[6:-3]
    if kind not in (_EULER, _QUATERNION, _SHIP_MOTION):
        return
    if len(payload) < (36 if kind == _QUATERNION else 32):
        raise ValueError("too short")
    clock_s = int.from_bytes(payload[:4], "little") / 1e6
    if kind == _SHIP_MOTION:
        # Old firmware sends no status.
        if len(payload) >= 46 and not payload[44] & 1:
            # For some seconds after power-up this log is stamped 0.
            add_part(out, FORMAT, "heave", clock_s=clock_s or None, valid=_BAD_HEAVE)
            return
        heave, surge, sway, down = struct.unpack_from("<4f", payload, 16)
        within(100, heave)
        fields: dict[str, Any] = {"heave_m": 0.0 - heave}
        if 0 < hypot(surge, sway, down) < 100:
            fields["heave_m_s2"] = without_gravity(0.0 - down)
            if surge or sway:  # zeros, from a model that gives heave alone
                fields |= {"surge_m_s2": surge, "sway_m_s2": sway}
        if len(payload) >= 46 and payload[44] & _HAS_SURGE:
            forward, starboard = struct.unpack_from("<2f", payload, 32)
            if 0 < hypot(forward, starboard) < 100:
                fields |= {"surge_m_s": forward, "sway_m_s": starboard}
        add_part(out, FORMAT, "heave", clock_s=clock_s, **fields)
        return
    # Both logs of angles often come for one instant. The first heard is followed while it lasts.
    followed, misses = out.memory.get(FORMAT.name, (kind, 0))
    if kind != followed and misses < 30:
        out.memory[FORMAT.name] = (followed, misses + 1)
        return
    out.memory[FORMAT.name] = (kind, 0)
    *angles, status = struct.unpack_from("<4x3f12xI" if kind == _EULER else "<4x4f12xI", payload)
    if not (status & 0xF and status & _ATTITUDE_VALID):
        add_part(out, FORMAT, "angles", clock_s=clock_s, valid=_BAD_ATTITUDE)
        return
    roll, pitch, yaw = map(degrees, angles) if kind == _EULER else euler_deg(angles)
    within(180, roll, 2 * pitch)
    heading = yaw % 360 if status & _HEADING_VALID and abs(yaw) <= 361 else None
    add_part(out, FORMAT, "angles", clock_s=clock_s, roll_deg=roll, pitch_deg=pitch, heading_deg=heading)
