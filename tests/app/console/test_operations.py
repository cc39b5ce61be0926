"""Several operations at once, in the window and on a repeater."""

from dataclasses import replace

from PySide6.QtWidgets import QAbstractButton

from core.types.operation import AT_SENSOR, Operation
from core.types.snapshot import State
from hardware.files.recording import read_entries
from tests.app.console.driving import WIDE, saved, share, shows, turn_green

TIGHT = Operation({"heave_m": 0.01}, name="Aft crane", kind="crane", place=AT_SENSOR)


def test_each_view_shows_its_own_light_and_a_repeater_keeps_to_its_pick(qtbot, broker, console, udp):
    bridge, cab = console(), console()
    share(bridge, "publish", broker.url)
    share(cab, "repeat", broker.url)
    run = turn_green(qtbot, bridge, udp)
    bridge.show_tab("crane")
    assert bridge.tabs.crane.status.readout.reason == "No crane operation is chosen"

    bridge.station.take_up(TIGHT)
    qtbot.waitUntil(lambda: "Heave" in bridge.tabs.crane.status.readout.reason)
    bridge.marks.toggle()
    bridge.show_tab("overview")
    cards = bridge.tabs.overview.cards
    assert [(card.name.text(), card.status.state, bool(card.status.running)) for card in cards] == [
        ("No profile", State.GO, False),
        ("Aft crane", State.NO_GO, True),
    ]
    assert saved(bridge).engine.also == (TIGHT,)

    shows(qtbot, cab, State.GO)
    cab.show_tab("overview")
    qtbot.waitUntil(lambda: len(cab.tabs.overview.cards) == 2)
    cab.tabs.overview.cards[1].open_button.click()
    assert cab.tabs.crane.isVisible() and cab.tabs.crane.status.state is State.NO_GO
    assert saved(cab).display.light == "Aft crane"

    cards[1].remove_button.click()
    assert "under way" in bridge.question.text()
    bridge.question.confirm_button.click()
    cab.show_tab("live")
    shows(qtbot, cab, State.NO_DATA, "Aft crane is not published")

    def recorded():
        with run.recording_path().open("rb") as stream:
            return list(read_entries(stream))

    qtbot.waitUntil(
        lambda: [each["mark"] for each in recorded() if each.get("text") == "Aft crane"] == ["start", "end"]
    )
    assert any(each.get("also") == ["no_go"] for each in recorded())


def test_a_repeater_follows_its_deck_into_the_night_but_never_to_another_place(qtbot, broker, console, udp):
    fore = replace(WIDE.operation, name="Fore crane", kind="crane", place=AT_SENSOR)
    day, night, other_deck = (
        replace(WIDE.operation, name=f"helideck-1-{name}", kind="helideck", point_m=(forward_m, 0.0, 0.0))
        for name, forward_m in (("a-day", 30.0), ("a-night", 30.0), ("b-night", -20.0))
    )
    bridge, cab = console(replace(WIDE, also=(day, TIGHT, fore))), console()
    share(bridge, "publish", broker.url)
    share(cab, "repeat", broker.url)
    turn_green(qtbot, bridge, udp)

    def pick(index):
        cab.show_tab("overview")
        qtbot.waitUntil(lambda: len(cab.tabs.overview.cards) == 4)
        cab.tabs.overview.cards[index].open_button.click()
        return cab.tabs.currentWidget().status

    status = pick(1)
    bridge.station.put(1, night)
    qtbot.waitUntil(lambda: cab.station.chosen == night.name)
    assert saved(cab).display.light == night.name
    bridge.station.put(1, other_deck)
    qtbot.waitUntil(lambda: status.readout.reason == f"{night.name} is not published")

    status = pick(2)
    bridge.station.remove_operation(2)
    qtbot.waitUntil(lambda: status.readout.reason == "Aft crane is not published")
    assert status is cab.tabs.crane.status and status.state is State.NO_DATA


def test_what_a_cab_does_by_itself_does_not_change_the_light_that_it_repeats(qtbot, broker, console, udp):
    fore = replace(WIDE.operation, name="Fore crane", kind="crane", place=AT_SENSOR)
    bridge, cab = console(replace(WIDE, also=(fore, TIGHT))), console()
    share(bridge, "publish", broker.url)
    share(cab, "repeat", broker.url)
    turn_green(qtbot, bridge, udp)
    qtbot.waitUntil(lambda: len(cab.station.settings.operations) == 3)
    cab.station.choose_light(2)
    cab.show_tab("crane")
    share(cab, "off", broker.url)
    cab.station.take_up(fore)
    share(cab, "repeat", broker.url)
    qtbot.waitUntil(lambda: len(cab.station.settings.operations) == 3)
    assert cab.station.operation.name == saved(cab).display.light == TIGHT.name


def test_a_tab_keeps_nothing_of_an_operation_that_has_gone(window):
    window.station.put(None, replace(TIGHT, quietest_s=20.0))
    window.show_tab("crane")
    crane = window.tabs.crane
    assert crane.quietest.isChecked() and crane.status.readout.quietest
    window.station.remove_operation(1)
    window.refresh()
    assert not (crane.quietest.isChecked() or crane.status.readout.quietest)


def test_no_button_lies_under_another_widget(qtbot, window):
    window.resize(1366, 768)
    window.station.put(None, TIGHT)
    covered = []
    for index in range(window.tabs.indexOf(window.tabs.overview) + 1):
        window.tabs.setCurrentIndex(index)
        qtbot.wait(40)
        for button in window.findChildren(QAbstractButton):
            middle = button.rect().center()
            if button.isVisible() and window.childAt(button.mapTo(window, middle)) is not button:
                covered.append((window.tabs.tabText(index), button.text()))
    assert not covered


def test_a_tab_without_an_operation_has_no_quietest_switch_to_tick(window):
    window.show_tab("crane")
    assert not window.tabs.crane.quietest.isEnabled()
    window.station.take_up(TIGHT)
    window.show_tab("live")
    window.show_tab("crane")
    assert window.tabs.crane.quietest.isEnabled()


def test_a_live_crane_has_no_go_until_its_place_is_given(qtbot, console, udp):
    window = console(replace(WIDE, operation=replace(WIDE.operation, kind="crane", place=AT_SENSOR)))
    window.station.watch.orders.needs_places = True
    turn_green(qtbot, window, udp)
    window.station.configure(replace(WIDE, operation=replace(WIDE.operation, kind="crane")))
    shows(qtbot, window, State.NO_GO, "where on board the crane is")
    window.station.set_operation(replace(window.station.operation, point_m=(1.0, 0.0, 0.0)))
    shows(qtbot, window, State.GO)
