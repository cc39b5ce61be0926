import numpy as np
import pytest

from hardware.files.logs import read_log

TIME_S = np.arange(0, 60, 0.2)


def read(tmp_path, rate):
    path = tmp_path / "rates.csv"
    np.savetxt(
        path,
        np.c_[TIME_S, np.sin(TIME_S), rate],
        delimiter=",",
        header="time_s,roll_deg,rollRate",
        comments="",
    )
    return [sample.roll_rate_deg_s for sample in read_log(path)]


@pytest.mark.parametrize("scale", [1, np.pi / 180, -1])
def test_a_rate_without_a_unit_is_read_in_the_one_that_agrees_with_its_angle(tmp_path, scale):
    np.testing.assert_allclose(read(tmp_path, scale * np.cos(TIME_S)), np.cos(TIME_S), atol=1e-9)


@pytest.mark.parametrize("rate", [5 * np.cos(TIME_S), np.sin(TIME_S), 0 * TIME_S])
def test_one_that_agrees_in_no_unit_is_left_out(tmp_path, rate):
    assert set(read(tmp_path, rate)) == {None}


@pytest.mark.parametrize(
    ("headers", "scales"),
    [
        ("vel_e (m/s),vel_n (m/s),Rate of turn (°/min)", [1, 1, 60]),
        ("Ve [cm/s],Vn [cm/s],ROT", [100, 100, 60]),
        ("VelEast_m_s,VelNorth_m_s,Heading rate (deg/s)", [1, 1, 1]),
        ("east_m_s,north_m_s,Yaw rate (deg/s),ROT (deg/min)", [1, 1, 1, 0]),
    ],
)
def test_velocities_and_the_rate_of_turn_are_known_by_their_usual_names(tmp_path, headers, scales):
    path, east, north, turn = tmp_path / "ins.csv", np.sin(TIME_S), 2 + 0 * TIME_S, np.cos(TIME_S)
    further = np.c_[east, north, turn, turn][:, : len(scales)] * scales
    header = f"time_s,heave_m,heading_deg,{headers}"
    rows = np.c_[TIME_S, east, 90 + np.sin(TIME_S), further]
    np.savetxt(path, rows, delimiter=",", header=header, comments="", encoding="utf-8")
    found = [(each.east_m_s, each.north_m_s, each.yaw_rate_deg_s) for each in read_log(path)]
    np.testing.assert_allclose(np.array(found, float), np.c_[east, north, turn], atol=1e-6)


@pytest.mark.parametrize(
    ("headers", "scale"), [("surge_m_s,sway_m_s", 1), ("Surge velocity (cm/s),SwayVel [cm/s]", 100)]
)
def test_surge_and_sway_velocity_are_told_from_their_displacement(tmp_path, headers, scale):
    path, wave = tmp_path / "mru.csv", np.sin(TIME_S)
    header = f"time_s,heave_m,Surge (m),surge_m_s2,{headers}"
    rows = np.c_[TIME_S, wave, 5 * wave, 7 * wave, scale * wave, -2 * scale * wave]
    np.savetxt(path, rows, delimiter=",", header=header, comments="")
    found = [(each.surge_m_s, each.sway_m_s) for each in read_log(path)]
    np.testing.assert_allclose(np.array(found, float), np.c_[wave, -2 * wave], atol=1e-6)
