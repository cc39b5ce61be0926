import gc
import json
import weakref
from dataclasses import replace

import pytest

from app.cli import main
from app.console.station.station import Station
from app.console.tabs.planner import PlannerTab
from app.sessions.live import LiveSession
from app.watch.orders import Orders
from app.watch.watch import Watch
from core.engine import EngineSettings
from core.types.operation import Operation
from core.types.results.sea_state import SeaState
from widgets.planner.form import ESTIMATED

THESIS = "plan --hs 3.8 --tp 8 --limit elevation=1 --window 25"


def test_the_figures_of_oumellals_example_are_reproduced(capsys):
    assert main([*THESIS.split(), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["mean_length_s"] == pytest.approx(31.2, abs=0.6)
    assert found["share"] == pytest.approx(0.05, abs=0.004)
    assert found["mean_gap_s"] == pytest.approx(593, rel=0.08)
    equation_10_s = 25 / 2 + found["mean_gap_s"] * (1 - found["share"])
    assert found["mean_wait_s"] == pytest.approx(equation_10_s, rel=0.08)
    assert list(found["motions"]) == ["elevation_m"]
    assert found["by_limit"][0]["mean_wait_s"] is None


def test_a_real_log_gives_a_table(capsys, shared_data):
    assert main(["plan", str(shared_data / "motion" / "gould.csv"), "--limit", "roll=0.01"]) == 0
    assert "too rare to count" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "cause"),
    [("--hs 2", "--tp"), ("a.csv --hs 2", "--hs"), ("a.csv --limit elevation=1", "elevation")],
)
def test_bad_requests_are_named(capsys, words, cause):
    assert main(["plan", *words.split()]) == 1
    assert cause in capsys.readouterr().err


def test_the_tab_plans_a_typed_sea_and_drops_it_when_the_question_changes(qtbot, request):
    station = Station(Watch(Orders(EngineSettings(operation=Operation({"heave_m": 1.0})))))
    request.addfinalizer(station.close)
    tab = PlannerTab(station)
    qtbot.addWidget(tab)
    tab.show()
    tab.opened()
    assert "No motion" in tab.subject.text()
    tab.form.basis.setCurrentIndex(1)
    qtbot.waitUntil(lambda: tab.poll() or not tab.busy, timeout=60_000)
    assert tab.plan.need.limits == {"heave_m": 1.0}
    assert len(tab.by_heading.curves.x) == 25
    tab.form.hs.setValue(4)
    tab.poll()
    assert tab.plan is None
    assert tab.by_heading.curves is None
    running = tab._running
    tab.cancel()
    assert running.wait(30_000)


def test_the_tab_advises_a_heading_for_the_estimated_sea(qtbot, request):
    station = Station(Watch(Orders(EngineSettings(operation=Operation({"roll_deg": 2.0})))))
    request.addfinalizer(station.close)
    tab = PlannerTab(station)
    qtbot.addWidget(tab)
    tab.show()
    tab.form.basis.setCurrentIndex(2)
    tab.poll()
    assert "No estimate" in tab.subject.text()
    assert not tab.busy

    def settle(sea):
        tab.estimated_sea = lambda: sea
        qtbot.waitUntil(lambda: tab.poll() or not tab.busy, timeout=60_000)
        return tab.plan.figures["together"].share

    # Roll is least with the bow into the waves, which come from 100° true.
    sea = SeaState(0, "network", 1.5, tp_s=9, from_deg=60, heading_deg=40, notes=("A poor fit",))
    share = settle(sea)
    assert tab.advice.text().startswith("Best heading 100° true: 60° to starboard")
    assert "A poor fit." in tab.problem.text()
    shown = tab.plan
    settle(replace(sea, time_s=10, hs_m=1.52))
    assert tab.plan is shown

    assert settle(replace(sea, from_deg=None)) < share
    assert tab.advice.text().startswith("No heading can be advised")
    assert not tab.by_heading.isVisible()
    tab.estimated_sea = lambda: None
    tab.poll()
    assert tab.plan is None
    assert not tab.advice.text()


def test_a_finished_plan_does_not_keep_an_earlier_source_in_memory(qtbot, request):
    station = Station(Watch(Orders(EngineSettings())))
    request.addfinalizer(station.close)
    tab = PlannerTab(station)
    qtbot.addWidget(tab)
    tab.show()
    tab.form.basis.setCurrentIndex(ESTIMATED)
    tab.estimated_sea = lambda: SeaState(0.0, hs_m=2.0)  # no period, so the work ends at once
    tab.opened()
    qtbot.waitUntil(lambda: tab.poll() or not tab.busy)
    assert tab.subject.text() == "No plan"
    tab.hide()
    earlier, station.home = weakref.ref(station.home), LiveSession(station.watch)
    gc.collect()
    assert earlier() is None
