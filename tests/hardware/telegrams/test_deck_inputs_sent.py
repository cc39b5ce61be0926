"""Position, velocity and accelerations, from the telegrams and tables that carry them."""

import io
import math
import struct
from itertools import islice

import pytest
from pytest import approx

from app.inputs.simulator import DEFAULT_SEA, default_vessel
from core.motion.intake import Intake
from core.simulation import Simulator
from core.simulation.surroundings import Surroundings
from core.types.mounting import Mounting
from core.types.samples import KNOT_M_S, Sample
from hardware.files.logs.canonical import write_canonical
from hardware.telegrams.encode import ENCODERS, with_navigation
from hardware.telegrams.nmea import sentence as nmea
from tests.hardware.files.test_tables import read
from tests.hardware.telegrams.test_formats import kmb, samples, sbg, sbg_euler

MOTION = nmea("PSXN,23,1,2,3,0.4")
MUNICH = (48 + 7.038 / 60, 11 + 31 / 60)


def position(sample):
    return sample.latitude_deg, sample.longitude_deg


def level(sample):
    return sample.surge_m_s2, sample.sway_m_s2, sample.heave_m_s2, sample.horizontal_m_s2


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,", MUNICH),
        ("GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W", MUNICH),
        ("GPGLL,2330.00,S,04115.00,W,225444,A,A", (-23.5, -41.25)),
        ("GPGGA,123519,4807.038,N,01131.000,E,0,00,,,M,,M,,", (None, None)),
        ("GPGGA,123519,4867.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,", (None, None)),
        ("GPGLL,2330.00,S,04115.00,W,225444,V", (None, None)),
        ("GPGLL,2330.00,,04115.00,W,225444,A", (None, None)),
    ],
)
def test_position(body, expected):
    assert position(samples(nmea(body) + MOTION)[0]) == approx(expected)


@pytest.mark.parametrize("body", ["GPVTG,150.0,T,,M,10.0,N,,K,A", "GPRMC,123519,A,,,,,10.0,150.0,230394,,"])
def test_course_and_speed_give_the_velocity(body):
    sample = samples(nmea(body) + MOTION)[0]
    assert (sample.east_m_s, sample.north_m_s) == approx((5 * KNOT_M_S, -(75**0.5) * KNOT_M_S), abs=1e-3)


def test_tss1_gives_accelerations_unless_it_only_ever_sends_zeros():
    found = samples(
        b"".join(b":%s  0013F-0067  0035\r\n" % each for each in (b"000000", b"09FFCA", b"000000", b"1A4770"))
    )
    expected = [(None, None), (-0.034, 0.345), (0, 0), (None, 0.997)]
    assert [level(sample)[2:] for sample in found] == [approx(each, abs=0.001) for each in expected]


@pytest.mark.parametrize(
    ("status", "expected"), [(0, (0.4, -0.3, -0.2, None)), (4, (None, None, -0.2, 0.5)), (16, (None,) * 4)]
)
def test_km_binary_heading_east_has_north_to_port(status, expected):
    frame = bytearray(kmb(2, -1, 0.5, status))
    struct.pack_into("<2d", frame, 20, 58.5, -2.25)
    struct.pack_into("<3f", frame, 64, 0.5, 1.0, 2.0)
    struct.pack_into("<3f", frame, 108, 0.3, 0.4, 0.2)
    (sample,) = samples(bytes(frame))
    assert level(sample) == approx(expected)
    assert (*position(sample), sample.yaw_rate_deg_s, sample.north_m_s, sample.east_m_s) == (
        58.5,
        -2.25,
        0.5,
        1,
        2,
    )


@pytest.mark.parametrize(
    ("sent", "expected"), [((0.3, 0.4, 0.2), (0.3, 0.4, -0.2)), ((0, 0, 0.2), (None, None, -0.2))]
)
def test_sbg_gives_its_accelerations(sent, expected):
    (sample,) = samples(sbg_euler(2, -1) + sbg(9, struct.pack("<I12x4f12xH", 0, 0.5, *sent, 5)))
    assert level(sample)[:3] == approx(expected)


@pytest.mark.parametrize(
    ("mounting", "expected"),
    [
        (Mounting(angles_deg=(0.0, 0.0, 90.0)), (-0.4, 0.3, 0.2, None)),
        (Mounting(invert=("heave", "roll")), (None, None, -0.2, 0.5)),
    ],
)
def test_the_mounting_turns_the_accelerations(mounting, expected):
    sample = Sample(0.0, 0.0, 0.0, 0.0, surge_m_s2=0.3, sway_m_s2=0.4, heave_m_s2=0.2)
    assert level(Intake(mounting).push(sample)) == approx(expected)


def test_the_simulators_wind_and_position_survive_telegrams_and_csv():
    around = Surroundings((20 * KNOT_M_S, 0.0), (-60.0, 2.0))
    ship = {"rate_hz": 1, "speed_m_s": 15 * KNOT_M_S, "heading_deg": 90, "surroundings": around}
    sent = list(islice(Simulator(default_vessel(), [DEFAULT_SEA], **ship).samples(), 1201))
    # Five miles east at 60° are ten minutes of longitude.
    assert position(sent[-1]) == approx((-60, 2 + 10 / 60))
    assert sum(each.wind_m_s for each in sent) / len(sent) == approx(25 * KNOT_M_S, rel=0.04)
    assert sum(each.wind_from_deg for each in sent) / len(sent) == approx(
        360 - math.degrees(math.atan2(4, 3)), abs=2
    )
    write_canonical(sent[-9:], text := io.StringIO())
    for back in (samples(with_navigation(ENCODERS["tss1"])(sent[-1]))[0], read(text.getvalue().encode())[-1]):
        assert back[1:] == approx(sent[-1][1:], abs=0.05)
        assert position(back) == approx(position(sent[-1]), abs=1e-5)


def test_sbg_gives_its_velocities_and_the_mounting_turns_them():
    (sample,) = samples(sbg_euler(2, -1) + sbg(9, struct.pack("<I12xf12x3fH", 0, 0.5, 0.3, 0.4, 0.1, 5)))
    assert (sample.surge_m_s, sample.sway_m_s) == approx((0.3, 0.4))
    turned = Intake(Mounting(angles_deg=(0.0, 0.0, 90.0))).push(sample)
    assert (turned.surge_m_s, turned.sway_m_s) == approx((-0.4, 0.3))
