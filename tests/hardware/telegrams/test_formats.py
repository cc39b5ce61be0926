"""Each format against its published examples and a physical statement, then mixed, damaged and chunked."""

import struct
import tracemalloc
from binascii import crc_hqx
from functools import reduce
from math import radians
from operator import xor
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.transform import Rotation

from hardware.telegrams import SENTENCES
from hardware.telegrams.decoder import Decoder, Framer, describe
from hardware.telegrams.nmea import checksum
from hardware.telegrams.nmea import sentence as nmea

hexed = bytes.fromhex


def run(*chunks, decoder=None):
    decoder, framer, readings = decoder or Decoder(), Framer(), []
    for chunk in chunks:
        for frame in framer.feed(chunk):
            decoder.decode(frame)
        readings += decoder.assembler.take()
    decoder.assembler.release()
    return readings + decoder.assembler.take(), decoder


def samples(*chunks):
    return [reading.sample for reading in run(*chunks)[0]]


def em3000(roll, pitch, heave, status=0x90, heading=9000):
    return struct.pack("<BBhhhH", status, 0x90, roll, pitch, heave, heading)


def kmb(roll, pitch, down, status=0):
    head = b"#KMB" + struct.pack("<HHIII", 132, 1, 1700000000, 500000000, status) + bytes(20)
    return head + struct.pack("<4f", roll, pitch, 90, down) + bytes(72) + struct.pack("<f", 9.0)


def sbg(message, payload):
    body, crc = struct.pack("<BBH", message, 0, len(payload)) + payload, 0
    for byte in body:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0x8408 * (crc & 1)
    return b"\xff\x5a" + body + struct.pack("<HB", crc, 0x33)


def sbg_euler(roll, pitch, us=0, status=0x34):
    return sbg(6, struct.pack("<I3f12xI", us, radians(roll), radians(pitch), 1, status))


def sbg_heave(down, us=0, status=1, message=9):
    return sbg(message, struct.pack("<I12xf24xH", us, down, status))


def xsens(*items):
    payload = b"".join(struct.pack(">HB", item, len(data)) + data for item, data in items)
    body = b"\xff\x36" + bytes([len(payload)]) + payload
    return b"\xfa" + body + bytes([-sum(body) & 0xFF])


def floats(*values):
    return struct.pack(f">{len(values)}f", *values)


def wit(kind, values, full_scale):
    body = struct.pack("<BB4h", 0x55, kind, *(round(value / full_scale * 32768) for value in values), 0)
    return body + bytes([sum(body) & 0xFF])


# The ship is 0.5 m above her mean level, her starboard side 5° down and her bow 2° up.
SHIP = Rotation.from_euler("ZYX", [0, 2, 5], degrees=True)
FORCE = SHIP.inv().apply([0, 0, -9.8])
RATES = np.array([0.1, 0.2, 0.3])
OVER = Rotation.from_euler("X", 180, degrees=True)
Z_UP = OVER * SHIP * OVER
UP_ANGLES = Z_UP.as_euler("ZYX", degrees=True)[::-1]
XSENS_RAW = (0x4020, floats(*OVER.apply(FORCE))), (0x8020, floats(*OVER.apply(RATES)))
VNYMR = "VNYMR,+090.000,+002.000,+005.000," + ",".join(f"{v:+.4f}" for v in (0, 0, 0, *FORCE, *RATES))
FULL = {
    "PSXN": nmea("PSXN,23,5,2,90,-0.5"),
    "TSS1": b":000000  0050F 0500  0200\r\n",
    "PASHR": nmea("PASHR,120000.000,90.0,T,5,2,0.5,0.02,0.02,0.01,2,1"),
    "PHTRO/PHLIN": nmea("PHTRO,2.00,M,5.00,T") + nmea("PHLIN,0.1,0.2,0.5"),
    "PSMCS": b"$PSMCS,+05.000,-02.000,+00.50\r\n",
    "PSMCE": nmea("PSMCE,+05.00,-02.00,+090.0,+00.50,+00.26,+00.42"),
    "PSMCA": b"$PSMCA,+05.000,-02.000,+00.50,+00.10,+00.20\r\n",
    "PFEC": b"$PFEC,GPatt,090.0,+02.0,+05.0\r\n" + nmea("PFEC,GPhve,00.500,A"),
    "XDR": nmea("IIXDR,A,5,D,ROLL") + nmea("IIXDR,A,2,D,PTCH") + nmea("IIXDR,D,0.5,M,HEAVE"),
    "EM3000": em3000(500, 200, 50),
    "KM Binary": kmb(5, 2, -0.5),
    "sbgECom": sbg_euler(5, 2) + sbg_heave(-0.5) + sbg_heave(3.0, message=32),
}
RAW = {
    "VNYMR": nmea(VNYMR),
    "Xsens": xsens((0x2030, floats(*UP_ANGLES)), *XSENS_RAW),
    "WitMotion": wit(0x51, OVER.apply(FORCE), 16 * 9.8)
    + wit(0x52, OVER.apply(RATES), radians(2000))
    + wit(0x53, UP_ANGLES, 180),
}
PRDID = b"$PRDID,+002.00,+005.00,090.00\r\n"
ALL = FULL | RAW | {"PRDID": PRDID}


@pytest.mark.parametrize("name", ALL)
def test_starboard_down_bow_up_and_risen_are_positive_once_per_instant(name):
    readings, decoder = run(ALL[name] * 6)
    expected = approx((0.5 if name in FULL else None, 5, 2), abs=0.01)
    assert [reading.sample[1:4] for reading in readings] == [expected] * 6
    assert all(reading.sample.valid for reading in readings)
    assert (decoder.assembler.format_name, decoder.malformed, decoder.junk_bytes) == (name, 0, 0)


@pytest.mark.parametrize(
    "data",
    [
        *RAW.values(),
        xsens((0x2010, floats(*np.roll(Z_UP.as_quat(), 1))), *XSENS_RAW),
        xsens((0x2037, struct.pack(">3d", 5, 2, 0)), (0x4024, floats(*FORCE)), (0x8024, floats(*RATES))),
        xsens((0x2031, struct.pack(">3i", 5 << 20, -2 << 20, 0)), *XSENS_RAW),
        b"$%s*%04X\n" % (VNYMR.encode(), crc_hqx(VNYMR.encode(), 0)),
        b"$%s*XX\n" % VNYMR.encode(),
    ],
)
def test_imu_angles_and_raw_axes_come_out_with_z_down(data):
    (sample,) = samples(data)
    assert sample[2:4] == approx((5, 2), abs=0.01)
    assert sample[11:17] == approx((*FORCE, *RATES), abs=0.005)


@pytest.mark.parametrize(
    ("name", "doubts"),
    [("PSXN", ""), ("sbgECom", ""), ("PASHR", "heave roll pitch"), ("XDR", "heave"), ("Xsens", "roll pitch")],
)
def test_an_uncertain_sign_is_named(name, doubts):
    assert run(ALL[name] * 3)[1].assembler.sign_doubts == tuple(doubts.split())


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"$PASHR,183944.821,74.52,T,-1.63,1.51,0.14,0.020,0.020,0.012,2,1*05", (0.14, -1.63, 1.51, 74.52)),
        (
            b"$PASHR,163029.000,158.09,T,-0.30,+0.31,+0.01,0.029,0.029,0.059,1,1*3B",
            (0.01, -0.3, 0.31, 158.09),
        ),
        (b"$PRDID,-1.31,7.81,47.31*68", (None, 7.81, -1.31, 47.31)),
        (b"$PHTRO,1.72,M,0.34,T*4B\n$PHLIN,0.335,0.407,0.542*54", (0.542, 0.34, 1.72, None)),
        (b"$PHTRO,0.03,P,0.22,T*56", (None, 0.22, -0.03, None)),
        (b"$PSMCS,+00.089,-00.888,-00.04", (-0.04, 0.089, 0.888, None)),
        (b"$PSMCE,+03.20,+05.75,+350.7,-00.38,+00.26,+00.42*40", (-0.38, 3.2, -5.75, None)),
        (b"$PFEC,GPatt,294.7,-02.5,+00.4*45\n$PFEC,GPhve,00.007,A*08", (0.007, 0.4, -2.5, 294.7)),
        (b"$YXXDR,A,-0.2,D,PTCH,A,-7.0,D,ROLL*58", (None, -7, -0.2, None)),
        (b"$APXDR,A,3.861,D,ROLL*65", (None, 3.861, None, None)),
        (b"$IIXDR,P,1.015,B,BAROMETER,A,-1.200,,ROLL,A,8.000,,PTCH,*3a", (None, -1.2, 8, None)),
        (hexed("9090C80038FF5900CC3D") * 3, (0.89, 2, -2, 158.2)),
        (hexed("0090BBFE3F01FDFF9F8C") * 3, (-0.03, -3.25, 3.19, 359.99)),
        (
            hexed("FF5A0600200018E9479E70B8CBBB341CF6BB19C0B2BF3B2B233B8F11233BB49F523DD408000044D433"),
            (None, -0.356, -0.430, None),
        ),
        (
            hexed("FF5A09002E00206974200000A04000000000000000006196843A0000000000000000")
            + hexed("68DCCE3A0000000000000000C28F843A0B002FB633"),
            (-0.00101, None, None, None),
        ),
        (hexed("FAFF3614102002000920300CBFBC67E03EDFAE8140A3A9DFA7"), (None, -1.472, -0.437, 84.886)),
        (
            hexed("5551000033FFF607C409A2 5552A400F0FF0000C40907 55538E0394FE004000000B"),
            (None, 4.999, 2, None),
        ),
    ],
)
def test_published_telegrams_decode_to_their_stated_values(data, expected):
    sample = samples(data + b"\r\n")[0]
    assert (sample[1:5], sample.valid) == (approx(expected, abs=0.001), True)


@pytest.mark.parametrize(
    "data",
    [
        b"$PASHR,,,T,,,,,,,0,1*21\n",
        nmea("PASHR,120000.000,90.0,T,5,2,0.5,30,30,180,0,1"),
        nmea("PFEC,GPatt,090.0,+02.0,+05.0") + nmea("PFEC,GPhve,00.500,V"),
        em3000(1, 2, 3, 0x9A) * 3,
        em3000(1, 2, 3, 0xA0) * 3,
        kmb(5, 2, 1, status=2),
        kmb(5, 2, 1, status=8),
        sbg_euler(5, 2, status=0x30) + sbg_heave(1),
        sbg_euler(5, 2, status=0x24) + sbg_heave(1),
        sbg_euler(5, 2) + sbg_heave(1, status=0),
        xsens((0x2030, floats(1, 2, 3)), (0xE020, struct.pack(">I", 0))),
        xsens((0x2030, floats(1, 2, 3)), (0xE020, struct.pack(">I", 2 | 1 << 19))),
    ],
)
def test_what_the_sensor_disowns_is_invalid(data):
    assert {sample.valid for sample in samples(data)} == {False}


@pytest.mark.parametrize(
    ("name", "clock"),
    [("PASHR", (43200, 86400)), ("KM Binary", (1700000000.5, None)), ("sbgECom", (0, 4294.967296))],
)
def test_a_telegram_brings_its_own_clock(name, clock):
    assert run(ALL[name])[0][0][3:] == clock


def test_an_xsens_clock_that_wraps_after_a_day_goes_on():
    frames = [xsens((0x1060, struct.pack(">I", n)), (0x2030, floats(1, 2, 3))) for n in (863_999_000, 0)]
    assert [reading.clock_s for reading in run(*frames)[0]] == approx([86399.9, 86400])


def test_a_checksum_may_have_one_digit():
    assert samples(b"$PSXN,23,0.231,0.174,309.56,0.000*3\n")[0].roll_deg == 0.231


@given(st.binary(max_size=200))
def test_checksum_is_the_xor_of_all_bytes(body):
    assert checksum(body) == reduce(xor, body, 0)


@pytest.mark.parametrize("name", ALL)
def test_garbage_is_counted_and_the_format_found_after_it(name):
    readings, decoder = run(Random(5).randbytes(20_000) + b"\n", ALL[name] * 100)
    assert (len(readings), decoder.assembler.format_name) == (100, name)
    assert decoder.junk_bytes > 15_000


def test_an_empty_field_is_unknown():
    assert samples(b"7.81,47.31*68\n" + nmea("PRDID,,7.81,"))[0][1:5] == (None, 7.81, None, None)


@pytest.mark.parametrize(
    "data",
    [
        b"$PHLIN,0.03,0.22,-0.15*68\n",
        b"$PRDID,-000.49,-000.14,*61\n",
        b"$PRDID,-012.39,+002.14,366.91*7A\n",
        b"$HCXDR,A,171,D,PITCH,A,-37,D,ROLL,G,367,,MAGX,G,2420,,MAGY,G,-8984,,MAGZ*41\n",
        nmea("IIXDR,A,1,D,ROLL,A,171,D,PITCH"),
        nmea("PHTRO,1.72,0.34,T"),
        nmea("PHTRO,1.72,T,0.34,M"),
        b"$PHLIN,0.335,0.407,0.542\n",
        kmb(float("nan"), 0, 0),
    ],
)
def test_a_damaged_telegram_changes_nothing(data):
    readings, decoder = run(data)
    assert (readings, decoder.malformed + decoder.bad_checksums) == ([], 1)


@pytest.mark.parametrize(
    "line", [b"$PSMCS,+00.089,-00.888,-00.04", b"$PFEC,GPatt,294.7,-02.5,+10.4", b"$PRDID,-1.31,17.81,47.31"]
)
def test_a_cut_sentence_without_checksum_never_gives_other_values(line):
    (whole,) = samples(line + b"\n")
    for end in range(len(line)):
        assert samples(line[:end] + b"\n") in ([], [whole._replace(heading_deg=None)])


@pytest.mark.parametrize("name", ["EM3000", "KM Binary", "sbgECom", "Xsens", "WitMotion"])
def test_a_lost_byte_gives_no_wrong_value(name):
    data, good = ALL[name], samples(ALL[name] * 3)[0]
    for at in range(len(data)):
        found = samples(data * 4 + data[:at] + data[at + 1 :] + data * 60)
        assert len(found) >= 62
        assert all(a in (b, None) for sample in found for a, b in zip(sample, good, strict=True))


def test_em3000_is_found_from_mid_frame_even_with_a_heading_of_zero():
    assert [s[1:4] for s in samples((em3000(0, 0, 0, heading=0) * 9)[4:])] == [(0, 0, 0)] * 8


def test_xdr_aliases_are_read_and_other_names_shown():
    readings, decoder = run(nmea("IIXDR,A,3,D,Heel,A,-1,D,trim,A,12,D,RUDDER,C,20,C,AIRTEMP"))
    assert readings[0].sample[2:4] == (3, -1)
    assert (decoder.assembler.unrecognised, decoder.assembler.sign_doubts) == (("RUDDER",), ("roll", "pitch"))


def test_a_long_sentence_is_read():
    line = b"$VNYMR,+100.949,-007.330,+000.715,-00.0049,-00.2449,+00.5397,-01.258,-00.100,-09.701,"
    (sample,) = samples(line + b"-00.000018,+00.001122,-00.000551*69\r\n")
    assert (*sample[2:5], sample.az_m_s2) == (0.715, -7.33, 100.949, -9.701)


def test_a_lost_or_stopped_part_is_unknown_and_shifts_nothing():
    data = b""
    for n in range(80):
        data += nmea(f"PHTRO,0,M,{n},T") * (n != 3) + nmea(f"PHLIN,0,0,{n}") * (n != 5 and n < 10)
    expected = [(n if n != 5 and n < 10 else None, None if n == 3 else n) for n in range(80)]
    assert [sample[1:3] for sample in samples(data)] == expected


def test_sbg_parts_are_paired_by_their_clock():
    data = b"".join(sbg_euler(n, 0, n * 100_000) + sbg_heave(-n, n * 100_000) for n in range(5))
    assert [s[1:3] for s in samples(data[41:])[1:]] == [approx((n, n)) for n in range(1, 5)]


@pytest.mark.parametrize("ratio", [1, 10])
def test_the_fuller_format_is_followed_until_it_stops(ratio):
    found = samples((PRDID * ratio + FULL["PHTRO/PHLIN"]) * 20 + PRDID * 40)
    assert [s.heave_m for s in found[ratio:]] == [0.5] * 20 + [None] * 11


@pytest.mark.parametrize(
    ("line", "field", "value"),
    [
        (b"$INHDT,218.26,T*1A\n", "heading_deg", 218.26),
        (b"$GNTHS,244.28,A*11\n", "heading_deg", 244.28),
        (b"$INVTG,215.11,T,239.79,M,9.1,N,16.9,K,A*05\n", "speed_m_s", 4.681),
        (
            b"$INRMC,000000.16,A,2200.110899,S,01756.359432,W,9.1,215.11,010814,24.7,W,A*3B\n",
            "speed_m_s",
            4.681,
        ),
        (b"$WIMWV,57.5,R,13.0,N,A*26\n", "wind_m_s", 6.688),
        (b"$WIMWV,57.5,R,13.0,N,A*26\n", "wind_from_deg", 57.5),
        (nmea("HEROT,-30.0,A"), "yaw_rate_deg_s", -0.5),
        (nmea("HEROT,-30.0,V"), "yaw_rate_deg_s", None),
        (nmea("GNTHS,244.28,V"), "heading_deg", None),
        (nmea("INVTG,215.11,T,239.79,M,9.1,N,16.9,K,N"), "speed_m_s", None),
        (nmea("INRMC,000000.16,V,,,,,9.1,215.11,010814,,"), "speed_m_s", None),
        (nmea("WIMWV,57.5,T,13.0,N,A"), "wind_m_s", None),
        (nmea("WIMWV,57.5,R,13.0,N,V"), "wind_m_s", None),
    ],
)
def test_heading_speed_and_wind_from_a_second_port_join_the_motion_and_expire(line, field, value):
    motion = Decoder()
    run(line, decoder=Decoder(navigation=motion.assembler.navigation))
    readings, _ = run(FULL["TSS1"] * 51, decoder=motion)
    assert [getattr(r.sample, field) for r in readings] == [approx(value, abs=0.001)] * 50 + [None]


def test_tag_blocks_give_a_stamp_by_which_a_heading_expires():
    tags = [b"c:1241544035", b"d:mru,c:1241544040500", b"c:1241544046"]
    lines = [b"\\%s*%02X\\" % (tag, reduce(xor, tag)) + FULL["PSMCS"] for tag in tags]
    readings, _ = run(nmea("INHDT,10,T"), *lines, b"\\c:1241544047*00\\" + FULL["PSMCS"])
    assert [r.stamp_s for r in readings] == [1241544035, 1241544040.5, 1241544046, None]
    assert [r.sample.heading_deg for r in readings] == [10, 10, None, None]


def test_frames_are_shown_as_text_or_hex():
    shown = [describe(frame) for frame in Framer().feed(b"a\x1b\xff\n" + sbg(1, b""))]
    assert shown[0] == r"a\x1b\xff"
    assert shown[1].startswith("FF 5A 01 00")


_PIECE = st.sampled_from([*ALL.values(), b"x" * 1020, b"UQ\n", b"$INHDT,218.26,T*1A\n"])
_CUT_PIECE = st.builds(lambda data, a, b: data[a:] + data[:b], _PIECE, st.integers(0, 40), st.integers(0, 40))


@pytest.mark.parametrize("name", ALL)
@given(st.lists(_PIECE | _CUT_PIECE | st.binary(), max_size=8), st.integers(1, 50))
def test_any_chunking_of_any_bytes_gives_the_same_readings(name, pieces, size):
    data = (ALL[name] * 3).join([b"", *pieces, b""])
    assert run(*(data[at : at + size] for at in range(0, len(data), size)))[0] == run(data)[0]


@pytest.mark.parametrize("address", SENTENCES)
def test_any_fields_under_a_good_checksum_give_finite_values_or_nothing(address):
    random, start = Random(1), ("" if len(address) > 3 else "II") + address.decode()
    words = [
        "",
        "",
        "1.5",
        "23",
        "27",
        "-3",
        "nan",
        "inf",
        "1e999",
        "120000",
        "GPatt",
        "GPhve",
        "ROLL",
        *"ADTMRN",
    ]
    lines = [nmea(",".join([start, *random.choices(words, k=random.randint(1, 14))])) for _ in range(3000)]
    readings, decoder = run(b"".join(lines))
    assert decoder.telegrams == 3000
    assert all(np.isfinite(value or 0) for reading in readings for value in reading.sample)


@given(st.sampled_from([0x1060, 0x2010, 0x2030, 0x4020, 0x8020]), st.integers(0, 15), st.binary(min_size=48))
def test_any_payload_in_a_good_frame_gives_finite_values_or_nothing(item, flags, data):
    frames = [xsens((item | flags, data[:size])) for size in (0, 5, 12, 16, 18, 24)]
    frames += [sbg(message, data[:size]) for message in (6, 9) for size in (0, 32, 46)]
    for frame in [*frames, (kmb(0, 0, 0)[:20] + data * 3)[:132]]:
        assert all(np.isfinite(value or 0) for sample in samples(frame) for value in sample)


def test_endless_input_does_not_grow_memory():
    random, decoder, framer, used = Random(2), Decoder(), Framer(), []
    tracemalloc.start()
    for n in range(2000):
        names = (
            nmea(f"P{n:05d},1") + nmea(f"IIXDR,A,1,D,N{n}") + nmea(f"{n % 26 + 65:c}{n // 26 % 10}HDT,1,T")
        )
        for frame in framer.feed(names + random.randbytes(100) if n % 1000 < 500 else b"x" * 1000):
            decoder.decode(frame)
        used += [tracemalloc.get_traced_memory()[0]] * (n % 1000 == 999)
    tracemalloc.stop()
    assert used[1] - used[0] < 10_000
