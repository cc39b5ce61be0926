"""The further makers' telegrams, each sensor's own status, and what is said of those that are not read."""

import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.transform import Rotation

from core.types.samples import why_invalid
from hardware.telegrams.decoder import Decoder
from hardware.telegrams.nmea import sentence as nmea
from tests.hardware.telegrams.test_formats import VNYMR, run, sbg, sbg_euler

NORSUB = "5,2,90,0,0,-0.5,0,0,0,0,0,-0.1,0,0,0.3"
PHOCT = "PHOCT,01,120000.000,T,00,090.0,T,+005.0,T,-02.0,T,+09.9,{},+00.5,0,0,+00.1,0,0,0"
VNINS = "VNINS,2000.0,2400,{},+090.0,+002.0,+005.0,+57.1,+1.2,+21.0,+0.0,+0.0,+0.0,00.3,01.1,0.05"
PASHR = "PASHR,120000.000,90.0,T,5,2,0.5,0.02,0.02,0.01,2,{}"
X, Y, Z, W = Rotation.from_euler("ZYX", [90, 2, 5], degrees=True).as_quat()
QUATERNION = sbg(7, struct.pack("<I4f12xI", 0, W, X, Y, Z, 0x34))
# Each says: 0.5 m up, 5° starboard down, 2° bow up.
WITH_HEAVE = [
    nmea(PHOCT.format("T")),
    nmea("PNORSUB,1000,1,5,2,90,-0.5,1"),
    nmea("PNORSUB2,1000,1,5,2,90,-0.5,-0.1,1"),
    nmea(f"PNORSUB6,1000,1,{NORSUB},1"),
    nmea(f"PNORSUB7,1000,1,{NORSUB},0,0,0,0,0,0,16777215"),
    nmea(f"PNORSUB7b,1000,1,{NORSUB},0,0,0,0,0,0,65535,255"),
    nmea(f"PNORSUB8,1000,1,{NORSUB},0,0,0,0,0,0,16777215"),
    nmea("PSMCG,2020-01-01,12:00:00.00,+05.00,-02.00,+00.10,+00.20,+00.50,+00.3,+00.4,-00.3"),
    nmea("PSMCI,+05.00,-02.00,+200.0,+00.00,+00.00,+00.00,+00.10,+00.20,+00.50,+00.00,+00.00,+00.10,"),
    b"$PSMCJ,2020/01/01,12:00:00.00,+05.00,-02.00,+00.000,+00.000,+00.50,+00.300,+00.400,-00.300\r\n",
    nmea("PSMCM,+05.00,-02.00,+200.0,+00.10,+00.20,+00.50,+00.00,+00.00,+00.00,+00.300,+00.400,-00.300"),
    nmea("PSMCK,+00.500,+00.100,-00.300,+05.00,-02.00,00001"),
    b":09000  0050F 0500  0200A\r\n",
    b":R 0990  0050F 0500  0200\r\n",
    nmea("IIXDR,C,C,9.5,C,AIRTEMP,A,5,D,HEEL,A,2,D,TRIM,D,0.5,M,DRT1,A,A,1.5,D,RUDDER"),
]
ANGLES_ONLY = [
    nmea("PASHR,ATT,1000.0,90,2,5,0.002,0.01,0"),
    nmea("PSAT,HPR,120000.00,90,2,5,N"),
    nmea("PSMCD,+05.00,-02.00,+00.00,+00.00,+00.00,4"),
    nmea(VNINS.format("0006")),
    b"$PSMCR,+05.000,-02.000\r\n",
    QUATERNION,
]


def read(data, **choices):
    readings, decoder = run(data, decoder=Decoder(choices=choices))
    return [reading.sample for reading in readings], "\n".join(decoder.assembler.notices)


@pytest.mark.parametrize("data", WITH_HEAVE + ANGLES_ONLY)
def test_each_format_gives_the_same_motion(data):
    (sample,), notices = read(data)
    assert sample[1:4] == approx((0.5 if data in WITH_HEAVE else None, 5, 2), abs=0.005)
    assert sample.valid and "understood" not in notices
    assert sample.heave_rate_m_s in (None, 0.1) and sample.heave_m_s2 in (None, -0.3)
    assert sample.horizontal_m_s2 in (None, 0.5) and sample.heading_deg in (None, approx(90))


@pytest.mark.parametrize(
    ("data", "choices", "reason"),
    [
        (nmea(PHOCT.format("I")), {}, "aligns"),
        (nmea(f"{VNYMR},S0003"), {}, "not tracking"),
        (nmea(f"{VNYMR},S0200,T0000000012"), {}, "saturated"),
        (nmea(f"{VNYMR},S0001"), {}, ""),
        (nmea(f"{VNYMR},S0006"), {"vectornav": "ins"}, ""),
        (nmea(f"{VNYMR},S0000"), {"vectornav": "ins"}, "not tracking"),
        (nmea(VNINS.format("0001")), {}, "aligning"),
        (nmea(PASHR.format(0)), {"pashr": "applanix"}, "IMU"),
        (nmea(PASHR.format(1)), {"pashr": "sbg"}, "IMU"),
        (nmea(PASHR.format(0)), {"pashr": "sbg"}, ""),
        (nmea("PASHR,ATT,1000.0,0,0,0,0,0,1"), {}, "antennas"),
        (nmea(f"PNORSUB8,1000,1,{NORSUB},0,0,0,0,0,0,{2**23 - 1}"), {}, "heave"),
        (b"$PSMCS,+rr.rr,+pp.pp,+hh.hh\r\n", {}, "settling"),
        (b":000000  0050H 0500  0200\r\n", {"tss1": "novatel"}, "not aligned"),
    ],
)
def test_a_sensor_that_disowns_a_reading_gives_its_reason(data, choices, reason):
    (sample,), _ = read(data, **choices)
    assert bool(sample.valid) == (not reason) and reason in why_invalid(sample.valid)


def test_phinf_judges_the_burst_that_it_ends():
    burst = nmea("PHTRO,2.00,M,5.00,T") + nmea("PHLIN,0,0,0.5")
    found, _ = read(b"".join(burst + nmea(f"PHINF,{word:08X}") for word in (0, 1, 2, 2, 0, 0)))
    assert [bool(sample.valid) for sample in found] == [True, True, False, False, False, True]
    assert "roll" in why_invalid(found[2].valid)


def test_a_changed_pashr_flag_is_distrusted_until_the_maker_is_named():
    data = b"".join(nmea(PASHR.format(flag)) for flag in (1, 0, 1))
    assert [bool(sample.valid) for sample in read(data)[0]] == [True, False, False]
    assert [bool(sample.valid) for sample in read(data, pashr="applanix")[0]] == [True, False, True]
    assert read(data, pashr="sbg")[0][1].heave_m == -0.5


def test_both_sbg_logs_of_angles_give_one_sample_an_instant():
    assert len(read((sbg_euler(5, 2) + QUATERNION) * 6)[0]) == 6


@pytest.mark.parametrize(
    ("body", "field", "value"),
    [
        ("WIMWV,020,R,027.00,M,00", "wind_m_s", 27),
        ("WIMWV,020,R,060.00,P,A", "wind_m_s", 60 * 1609.344 / 3600),
        ("WIMWV,020,R,3000,F,A", "wind_m_s", 3000 * 0.3048 / 60),
        ("WIMWV,020,R,027.00,M,04", "wind_m_s", None),
        ("IIVWR,30,L,,N,10,M,,K", "wind_from_deg", 330),
        ("GPRMC,080000,A,5710,N,00120,E,6,120,010326,,,A,U", "speed_m_s", None),
        ("GPRMC,080000,A,5710,N,00120,E,3.6,120,010326,,,A,V", "speed_m_s", 1.852),
        ("GPVTG,120.0,T,,M,6.0,N,11.1,K,N,", "speed_m_s", None),
    ],
)
def test_wind_and_speed(body, field, value):
    assert getattr(read(nmea(body) + nmea("PRDID,2.00,5.00"))[0][0], field) == approx(value, abs=1e-3)


def test_a_plotters_negative_numbers():
    assert read(nmea("IIXDR,A,-3.-4,D,HEEL,A,0.-4,D,TRIM"))[0][0][2:4] == (-3.4, -0.4)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("IIXDR,D,0.5,M,BOB", "XDR BOB"),
        ("PSMCB,1,2,3", "PSMCB"),
        ("PSXN,10,019,0.1,0.2", "PSXN,10"),
        ("WIMWV,020,R,027.00,Q,A", "WIMWV sentences cannot be read"),
        ("WIMWV,020,T,027.00,M,A", "true wind"),
    ],
)
def test_motion_or_wind_that_is_not_understood_is_named(body, said):
    assert said in read(nmea(body) * 8)[1]


@settings(max_examples=80, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(WITH_HEAVE + ANGLES_ONLY) | st.binary(max_size=30), max_size=12),
    st.integers(1, 60),
)
def test_arbitrary_bytes_between_telegrams_read_alike_in_any_chunks(pieces, size):
    data = b"".join(pieces)
    assert run(*(data[at : at + size] for at in range(0, len(data), size)))[0] == run(data)[0]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(WITH_HEAVE + ANGLES_ONLY), st.integers(0, 200), st.binary(max_size=8))
def test_arbitrary_bytes_under_a_good_checksum_give_no_impossible_motion(data, at, junk):
    if data is QUATERNION:
        at %= 36
        data = sbg(7, data[6 : 6 + at] + junk + data[6 + at + len(junk) : -3])
    elif b"*" in data:
        fields = data[1:-5].decode().split(",")
        fields[1 + at % (len(fields) - 1)] = bytes(byte % 95 + 32 for byte in junk).decode()
        data = nmea(",".join(fields))
    else:
        data = data[: at % len(data)] + junk + data[at % len(data) :]
    for sample in read(data)[0]:
        assert all(abs(value or 0) <= limit for value, limit in zip(sample[1:4], (100, 180, 90), strict=True))


@pytest.mark.parametrize(
    "body",
    [
        "PNORSUB6,1000,1,5,2,90,7,8,-0.5,0,0,0,0.3,0.4,-0.1,0,0,0.3,1",
        "PSMCI,+05.00,-02.00,+200.0,+00.00,+00.00,+00.00,+07.00,+08.00,+00.50,+00.30,-00.40,+00.10,",
    ],
)
def test_surge_and_sway_velocity_are_read_forward_and_to_starboard(body):
    sample = read(nmea(body) * 3)[0][-1]
    assert (sample.surge_m_s, sample.sway_m_s) == (0.3, 0.4)
