"""Wind and accelerations behind the helideck's status, against closed forms."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

from core.types.deck_rules import Conditions, DeckState
from hardware.files.serialiser import pack, unpack
from tests.core.advice.test_helideck import CALM, HERE, KNOT, RULES, feed, sine

G, OMEGA, NORWAY = 9.80665, math.pi / 4, replace(RULES, region="norway")
# Heading east at 15 kn in a northerly of 20 kn: 25 kn are felt, from 53.13° to port.
UNDER_WAY = {"heading_deg": 90, "east_m_s": 15 * KNOT, "north_m_s": 0.0}
FELT = {"wind_m_s": 25 * KNOT, "wind_from_deg": 360 - math.degrees(math.atan2(20, 15))}


def status(rules=RULES, point=HERE, until_s=130, rate_hz=2, **given):
    return feed(0, until_s, None, rate_hz, **given).update(until_s, rules, point)


def off_north(degrees):
    return math.remainder(degrees, 360)


def test_the_ships_velocity_is_taken_out_of_the_wind():
    found = status(**UNDER_WAY, **FELT, latitude_deg=58.5, longitude_deg=358.0).conditions
    assert astuple(found)[:4] == approx((90, 58.5, -2, 15 * KNOT))
    wind = found.wind
    assert (wind.relative_kn, wind.relative_from_deg) == approx((25, 306.87), abs=0.01)
    assert (wind.true_kn, off_north(wind.true_from_deg), wind.gust_kn) == approx((20, 0, 20), abs=0.01)
    assert not wind.corrected and unpack(Conditions, pack(found)) == found


def test_a_ship_that_moves_sideways_in_a_calm_has_no_true_wind():
    wind = status(heading_deg=0, east_m_s=3.0, north_m_s=0.0, wind_m_s=3.0, wind_from_deg=90).conditions.wind
    assert wind.true_kn == approx(0, abs=1e-3)


def test_only_the_true_wind_is_corrected_for_height_and_at_once():
    monitor, true_kn = feed(0, 130, **UNDER_WAY, **FELT), 20 * (30 / 12) ** 0.13
    monitor.update(130, RULES, HERE)
    found = monitor.update(130, replace(RULES, anemometer_height_m=12, deck_height_m=20), HERE)
    wind, felt_kn = found.conditions.wind, math.hypot(true_kn, 15)
    assert (wind.true_kn, wind.relative_kn, wind.corrected) == (approx(true_kn), approx(felt_kn), True)
    assert found.values["wsi"].value == approx(100 * felt_kn / 43)


@pytest.mark.parametrize(("speed_kn", "true_kn"), [(1.9, 25 * 0.5**0.13), (2.1, None)])
def test_without_a_course_only_a_slow_ship_has_a_true_wind_or_one_scaled_down(speed_kn, true_kn):
    rules = replace(RULES, anemometer_height_m=40, deck_height_m=10)
    wind = status(rules, heading_deg=90, speed_m_s=speed_kn * KNOT, **FELT).conditions.wind
    assert (wind.true_kn, wind.relative_kn) == approx((true_kn, true_kn or 25))
    assert wind.corrected == bool(true_kn)


def test_directions_are_averaged_across_the_bow():
    wind = status(wind_m_s=9.0, wind_from_deg=lambda t: sine(20, 10)(t) % 360).conditions.wind
    assert (wind.relative_kn, off_north(wind.relative_from_deg)) == approx((9 / KNOT, 0), abs=0.2)


@pytest.mark.parametrize("rules", [RULES, NORWAY])
def test_a_gust_is_a_mean_of_three_seconds_and_closes_the_deck_for_two_minutes(rules):
    def wind(t):
        return KNOT * np.select([t == 1250, t == 1251, t == 1252], [56, 70, 57], 20)

    monitor = feed(0, 1260, None, 1, wind_m_s=wind)
    found = monitor.update(1260, rules, HERE)
    assert (found.conditions.wind.gust_kn, found.conditions.wind.relative_kn) == approx((61, 21), abs=0.05)
    assert (found.state, found.reason) == (DeckState.OUT, "Wind out of limits")
    assert monitor.update(1260, replace(rules, max_wind_kn=62), HERE).state == DeckState.WITHIN
    assert feed(1260, 1375, monitor, 1, wind_m_s=wind).update(1375, rules, HERE).state == DeckState.WITHIN


def test_running_before_a_storm_does_not_open_the_deck():
    found = status(**UNDER_WAY, wind_m_s=50 * KNOT, wind_from_deg=180)
    assert (found.state, found.values["wind"].value) == (DeckState.OUT, approx(65))


@pytest.mark.parametrize(
    ("given", "tangent"),
    [
        ({"roll": 2.0}, math.tan(math.radians(2))),
        ({"pitch": -2.0, "heave": sine(1)}, math.tan(math.radians(2))),
        ({"surge_m_s2": 0.3, "sway_m_s2": 0.4, "heave": sine(1)}, 0.5 / (G - OMEGA**2)),
        ({"surge_m_s2": 0.3, "sway_m_s2": 0.4, "heave_m_s2": -1.0}, 0.5 / (G - 1)),
        # A deck that leans into its acceleration feels none.
        ({"roll": 2.0, "surge_m_s2": 0.0, "sway_m_s2": G * math.tan(math.radians(2))}, 0),
        ({"pitch": -2.0, "surge_m_s2": G * math.tan(math.radians(2)), "sway_m_s2": 0.0}, 0),
        ({"roll": 2.0, "horizontal_m_s2": 0.3}, math.tan(math.radians(2)) + 0.3 / G),
        # An accelerometer that is dead or stuck hides no tilt.
        ({"roll": 2.0, "ax_m_s2": 0.0, "ay_m_s2": 0.0, "az_m_s2": 0.0}, math.tan(math.radians(2))),
        ({"roll": 2.0, "ax_m_s2": 0.0, "ay_m_s2": 0.0, "az_m_s2": -G}, math.tan(math.radians(2))),
    ],
)
def test_msi_at_the_sensor(given, tangent):
    msi = status(until_s=40, **given).values["msi"].value
    assert msi == approx(10 * math.degrees(math.atan(tangent)), abs=0.1)


def test_msi_without_accelerations_has_the_swing_of_a_high_deck_and_the_yaw_of_a_far_one():
    angle = math.radians(2)
    tangent = (G * math.sin(angle) + 20 * angle * OMEGA**2) / (G * math.cos(angle))
    high = status(point=(0.0, 0.0, 20.0), rate_hz=5, roll=sine(2))
    assert high.values["msi"].value == approx(10 * math.degrees(math.atan(tangent)), rel=0.005)
    far = status(point=(50.0, 0.0, 0.0), rate_hz=5, yaw_rate_deg_s=sine(1))
    tangent = 50 * math.radians(1) * OMEGA / G
    assert far.values["msi"].value == approx(10 * math.degrees(math.atan(tangent)), rel=0.01)


def test_a_compass_that_gives_its_rate_of_turn_once_a_second_does_not_jolt_the_deck():
    far = status(point=(50.0, 0.0, 0.0), rate_hz=10, yaw_rate_deg_s=lambda t: sine(1)(np.floor(t)))
    tangent = 50 * math.radians(1) * OMEGA / G
    assert far.values["msi"].value == approx(10 * math.degrees(math.atan(tangent)), rel=0.03)


def test_an_impossible_rate_of_turn_leaves_the_msi_alone():
    far = status(point=(50.0, 0.0, 0.0), rate_hz=5, yaw_rate_deg_s=lambda t: np.where(t == 60, 900.0, 0.0))
    assert far.values["msi"].value == approx(0, abs=0.01)


@pytest.mark.parametrize(("wind_kn", "state"), [(38, DeckState.CAUTION), (15, DeckState.WITHIN)])
def test_tilt_alone_uses_up_what_a_strong_wind_leaves(wind_kn, state):
    assert status(until_s=1210, rate_hz=1, roll=sine(2.8), wind_m_s=wind_kn * KNOT).state == state


@pytest.mark.parametrize(
    ("name", "given", "rules", "back_s"),
    [
        ("wind", {"wind_m_s": 5.0}, RULES, 550),
        ("wind", {"wind_m_s": 5.0}, NORWAY, 115),
        ("accelerations", {"horizontal_m_s2": 0.1}, RULES, 2),
    ],
)
def test_a_lost_input_leaves_the_status_unknown_until_it_is_back_or_declared_absent(
    name, given, rules, back_s
):
    monitor = feed(20, 2400, feed(0, 20, None, 1, **CALM, **given), 1, **CALM)
    lost = monitor.update(2400, rules, HERE)
    assert (lost.state, lost.lost, lost.conditions.wind) == (DeckState.UNKNOWN, (name,), None)
    assert lost.reason == f"{name.capitalize()} no longer measured"
    absent = monitor.update(2400, replace(rules, absent=(name,)), HERE)
    assert (absent.state, absent.lost) == (DeckState.WITHIN, (name,)) and "declared absent" in absent.reason
    back = feed(2400, 2400 + back_s, monitor, 1, **CALM, **given).update(2400 + back_s, rules, HERE)
    assert (back.state, back.lost) == (DeckState.WITHIN, ())


def test_a_wind_declared_absent_counts_while_it_is_measured():
    assert status(replace(RULES, absent=("wind",)), wind_m_s=70 * KNOT).state == DeckState.OUT


def test_heading_and_position_lapse():
    monitor = feed(10, 30, feed(0, 10, heading_deg=90, latitude_deg=58, longitude_deg=2))
    assert monitor.update(30, RULES, HERE).conditions == Conditions()
