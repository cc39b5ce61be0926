"""The landing officer's job on the Helideck tab."""

import math
import time
from contextlib import closing
from dataclasses import replace
from itertools import count

import pytest
from PySide6.QtCore import Qt

from app.storage.profiles import load_profile
from app.storage.settings import FIRST_OPERATION
from core.engine import Engine, EngineSettings
from core.types.deck_rules import DeckState, Preset
from core.types.profile import helideck_profile
from core.types.samples import KNOT_M_S, Sample
from core.types.ship import Place, Ship
from hardware.files.recording import read_entries
from hardware.telegrams.encode import ENCODERS, with_navigation
from tests.app.console.driving import UdpSensor, connect, saved, settle
from tests.pdf import pdf_text

SHIP = Ship("Nordlys <b>", places=(Place("Aft deck", "helideck", (-10, 0, 8)),))
HISTORY_S = 1220


class Bridge(UdpSensor):
    """A ship that rolls 2.45°, heads 100° and feels 22 kn from 20° to starboard, at local midnight."""

    has_wind, taken_s = True, 0.0

    def _send(self):
        encode, longitude_deg = with_navigation(ENCODERS["psxn"]), math.remainder(-time.time() / 240, 360)
        for time_s in count(0.0):
            motion = 0.2 * math.sin(0.7 * time_s), 2.45 * math.sin(0.5 * time_s), 0.5 * math.sin(0.8 * time_s)
            sample = Sample(time_s, *motion, 100, latitude_deg=10.5, longitude_deg=longitude_deg)
            sample = sample._replace(east_m_s=0, north_m_s=0)
            if self.has_wind:
                sample = sample._replace(wind_m_s=22 * KNOT_M_S, wind_from_deg=20)
            self.write(encode(sample))
            # It keeps just ahead of the engine, so that a busy machine builds no backlog.
            early = time_s < HISTORY_S
            while not self._done.wait(0 if early else 0.05) and time_s > self.taken_s + (30 if early else 2):
                time.sleep(0.005)
            if self._done.is_set():
                return


@pytest.fixture
def bridge(monkeypatch):
    push, sensor = Engine.push, Bridge()

    def hurried(engine, sample):
        """The rules need 20 minutes of motion, but not 20 minutes of forecasts."""
        (Engine.recall if engine.now_s < HISTORY_S - 2 else push)(engine, sample)
        sensor.taken_s = engine.now_s

    monkeypatch.setattr(Engine, "push", hurried)
    with closing(sensor):
        yield sensor


def wait_for(window, holds, seen):
    """Qt's loop is not run: painting 30 frames a second would starve the hurried sensor's thread."""
    deadline = time.monotonic() + 20
    while window.refresh() or not holds():
        assert time.monotonic() < deadline, seen()
        time.sleep(0.1)


def press(qtbot, window, button):
    qtbot.waitUntil(button.isVisible)
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    window.refresh()


def test_the_job_from_a_new_installation_to_take_off(qtbot, console, bridge):
    window = console(EngineSettings(FIRST_OPERATION, predictor="acf"))
    window.station.watch.orders.needs_places = True
    window.station.set_ship(SHIP)
    connect(window, bridge.source)
    qtbot.waitUntil(lambda: window.station.watch.run.link().connected)
    view = window.tabs.helideck
    bridge.start()

    def sees(lamp, state, words):
        wait_for(window, lambda: lamp.lamp.state is state and words in lamp.lamp.reason, lambda: lamp.lamp)

    window.show_tab("helideck")
    press(qtbot, window, view.prompts.buttons["Start at Aft deck"])
    sees(view.lamp, DeckState.OUT, "Roll")
    press(qtbot, window, view.flight.night[False])
    sees(view.lamp, DeckState.WITHIN, "")
    press(qtbot, window, view.prompts.buttons["Use night limits"])
    press(qtbot, window, view.flight.aircraft["b"])
    press(qtbot, window, view.flight.sheet)  # before the new limits have reached the engine
    wait_for(window, lambda: list(view.prompts.buttons) == ["Open"], lambda: view.prompts.prompts)
    stored = saved(window).engine.operation
    assert (stored.name, stored.place, stored.point_m) == ("helideck-1-b-night", "Aft deck", (-10, 0, 8))
    assert (stored.rules.roll_pitch_deg, stored.rules.heave_rate_m_s) == (3, 1)

    sees(view.lamp, DeckState.WITHIN, "")
    qtbot.keyClicks(view.on_deck.declination, "-2")
    qtbot.keyClicks(view.on_deck.heading, "82")
    press(qtbot, window, view.on_deck.button)
    sees(view.wind_lamp, DeckState.CAUTION, "22 kn, 40° right")
    assert view.wind_lamp.isVisible() and not window.bar.chooser.edited
    window.profiles.choose(helideck_profile("1", "b", False))
    sees(view.wind_lamp, DeckState.CAUTION, "22 kn, 40° right")

    bridge.has_wind = False
    sees(view.wind_lamp, DeckState.UNKNOWN, "No wind")
    sees(view.lamp, DeckState.UNKNOWN, "Wind no longer measured")
    press(qtbot, window, view.prompts.buttons["Declare wind absent"])
    sees(view.lamp, DeckState.WITHIN, "")
    assert view.wind_lamp.lamp.state is DeckState.UNKNOWN
    bridge.has_wind = True
    sees(view.wind_lamp, DeckState.CAUTION, "22 kn")
    assert window.station.operation.rules.absent == ()
    bridge.stop()
    sees(view.wind_lamp, DeckState.UNKNOWN, "No data")

    press(qtbot, window, view.on_deck.button)
    assert not view.wind_lamp.isVisible() and view.on_deck.heading.text() == ""

    def marks():
        with window.station.watch.run.recording_path().open("rb") as stream:
            return [each["text"] for each in read_entries(stream) if each.get("kind") == "mark"]

    qtbot.waitUntil(
        lambda: marks() == ["Touchdown, heading 082° magnetic", "Declared absent: wind", "Take-off"]
    )
    sheet = pdf_text(window.helideck_tab.sheets.newest)
    for words in (
        "Nordlys <b>",
        "WITHIN LIMITS",
        "10°30.00'N",
        "120° 22 kn",
        "2.5° left",
        "B, medium",
        "night",
    ):
        assert words in sheet


def test_an_unplaced_helideck_says_what_it_lacks(qtbot, window, udp):
    window.station.watch.orders.needs_places = True
    window.profiles.choose(helideck_profile("1", "a", False))
    connect(window, udp.source)
    qtbot.waitUntil(lambda: window.station.watch.run.link().connected)
    window.show_tab("helideck")
    udp.start()
    lamp = window.tabs.helideck.lamp
    wait_for(window, lambda: lamp.lamp.reason == "Say where on board the helideck is", lambda: lamp.lamp)


def test_the_editor_cannot_save_night_with_the_days_limits(window):
    window.profiles.choose(helideck_profile("1", "a", False))
    window.profiles.edit()
    dialog = window.profiles.dialog
    dialog.rules.boxes["max_wind_kn"].setValue(35)
    dialog.presets.light.setCurrentIndex(dialog.presets.light.findData("night"))
    dialog.name.setText("S-92 night")
    dialog.buttons["save_as"].click()
    settle(window)
    operation = load_profile("S-92 night").operation
    assert (operation.rules.roll_pitch_deg, operation.limits["roll_deg"]) == (2, 2)
    assert (operation.rules.preset, operation.rules.max_wind_kn) == (Preset("1", "a", True), 35)


@pytest.mark.parametrize("preset", [Preset("1", "a", False), None])
def test_a_limit_of_the_operators_own_is_not_loosened_unasked(window, preset):
    operation = helideck_profile("1", "a", False).operation
    rules = replace(operation.rules, roll_pitch_deg=2.5, preset=preset)
    window.station.set_ship(SHIP)
    window.station.take_up(replace(operation, name="Ours", rules=rules))
    window.show_tab("helideck")
    flight, limits = window.tabs.helideck.flight, []
    for button in (
        flight.night[True],
        flight.night[False],
        flight.aircraft["b"],
        window.question.confirm_button,
    ):
        button.click()
        limits.append(window.station.operation.rules.roll_pitch_deg)
    assert limits == ([2, 2.5, 2.5, 4] if preset else [2, 2, 2, 4])


def test_loosening_from_another_tab_is_refused_in_words_and_can_be_asked_again(window):
    operation = helideck_profile("1", "a", False).operation
    window.station.take_up(
        replace(operation, name="Ours", rules=replace(operation.rules, roll_pitch_deg=2.5))
    )
    limits = []
    for tab in ("crane", "helideck"):
        window.show_tab("helideck")
        window.tabs.helideck.flight.aircraft["b"].click()
        window.show_tab(tab)
        window.question.confirm_button.click()
        limits.append(window.station.settings.operations[-1].rules.roll_pitch_deg)
    assert limits == [2.5, 4] and window.notice.text().startswith("Nothing was loosened")


def test_the_rules_go_from_the_tab_with_their_operation(window):
    window.station.put(None, helideck_profile("1", "a", False).operation)
    window.show_tab("helideck")
    window.station.remove_operation(1)
    window.refresh()
    assert window.tabs.helideck.lamp.lamp.word == "NO RULES"
