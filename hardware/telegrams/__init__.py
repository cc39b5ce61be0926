"""The telegram families. Each is one module and one line in a table here.

A decoder reports to an `Assembler`, and raises ValueError for a malformed telegram before any change.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from hardware.telegrams.assembler import Assembler
from hardware.telegrams.binary import em3000, kmb, sbg, witmotion, xsens
from hardware.telegrams.buses import gateways
from hardware.telegrams.text import (
    furuno,
    gnss_attitude,
    ixblue,
    navigation,
    norsub,
    pashr,
    prdid,
    psxn,
    smc,
    tss1,
    utc,
    vectornav,
    xdr,
)

# NMEA sentences, by proprietary address or by the three letters after the talker.
SENTENCES: dict[bytes, Callable[[list[bytes], Assembler], None]] = {
    b"PSXN": psxn.decode,
    b"PASHR": pashr.decode,
    b"PRDID": prdid.decode,
    b"PHTRO": ixblue.decode_phtro,
    b"PHLIN": ixblue.decode_phlin,
    b"PHINF": ixblue.decode_phinf,
    b"PHOCT": ixblue.decode_phoct,
    **dict.fromkeys(smc.SENTENCES, smc.decode),
    **dict.fromkeys(norsub.SENTENCES, norsub.decode),
    b"PSAT": gnss_attitude.decode_psat,
    b"VNINS": vectornav.decode,
    b"PFEC": furuno.decode,
    b"VNYMR": vectornav.decode,
    b"VNYPR": vectornav.decode,
    b"VNRRG": vectornav.decode,
    b"PCDIN": gateways.decode_pcdin,
    b"PGN": gateways.decode_mxpgn,
    b"XDR": xdr.decode,
    b"GGA": navigation.decode_gga,
    b"GLL": navigation.decode_gll,
    b"ZDA": utc.decode_zda,
    b"HDT": navigation.decode_hdt,
    b"THS": navigation.decode_ths,
    b"ROT": navigation.decode_rot,
    b"VTG": navigation.decode_vtg,
    b"RMC": navigation.decode_rmc,
    b"MWV": navigation.decode_mwv,
    b"VWR": navigation.decode_vwr,
    b"VWT": navigation.note_true_wind,
    b"MWD": navigation.note_true_wind,
}

# Addresses that hold motion and are not read. The user is told of them.
UNREAD = re.compile(
    rb"PSMC\w+|PNORSUB\w+|PSBG[ABI]|PTNTHPR|PHTRH|PRDID\w|PSONCMS|AIPOV|INDYN|VN(?:Q..|Y..|IMU|IS.|DCM)|..HRM"
)

# Sentences that may come without a checksum, and how they look when nothing is cut off.
WHOLE = (prdid.WHOLE, smc.WHOLE, furuno.WHOLE, vectornav.WHOLE)

# Other text telegrams, by a pattern that ends the line.
PATTERNS: list[tuple[re.Pattern[bytes], Callable[[re.Match[bytes], Assembler], None]]] = [
    (tss1.PATTERN, tss1.decode),
    (tss1.TSS2_PATTERN, tss1.decode_tss2),
    (tss1.TSS3_PATTERN, tss1.decode_tss3),
]


class Binary(NamedTuple):
    """A binary family: the bytes that start a frame, and how to measure and decode one."""

    # A pattern for the first bytes.
    sync: bytes
    # From the data, a place in it and the family's frame just before (or b""):
    # the size of the frame there, 0 if there is none, None if more bytes must come to tell.
    measure: Callable[[bytes, int, bytes], int | None]
    decode: Callable[[bytes, Assembler], None]


BINARIES = [
    Binary(family.SYNC, family.measure, family.decode) for family in (em3000, kmb, sbg, xsens, witmotion)
]
