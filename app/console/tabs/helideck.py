"""The landing officer's choices on the Helideck tab. Each is part of the operation, and so is stored."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from app.console.station.operations import with_operation
from app.console.station.station import Station
from app.console.tabs.helideck_sheets import Sheets
from app.daylight import day_limits_at_night
from app.watch.guard import Frame
from core.types.deck_rules import DeckRules, Preset, Touchdown
from core.types.helideck.presets import (
    changed_figures,
    has_own_figures,
    is_built_in,
    preset_of,
    preset_profile,
    with_figures,
)
from core.types.operation import Operation
from core.types.ship import Place
from widgets.helideck.controls import Prompt
from widgets.helideck.view import HelideckView, deck_of

_STRICTEST = Preset("3", "a", night=True)  # stands in for whatever has not been chosen
_HEADING_STANDS_S = 5.0


class HelideckTab:
    """Carries out what is pressed on the Helideck tab, and tells the officer what to see to."""

    def __init__(self, station: Station, view: HelideckView, edit_profile: Callable[[], None]) -> None:
        self._station, self._view, self._edit_profile = station, view, edit_profile
        self.sheets = Sheets(station)
        self._typed_deg: float | None = None  # the helicopter's heading, before touchdown
        view.flight.aircraft_chosen.connect(lambda key: self.choose(aircraft=key))
        view.flight.night_chosen.connect(lambda night: self.choose(night=night))
        view.flight.sheet.clicked.connect(lambda: self.sheets.ask(self._frame()))
        view.on_deck.button.clicked.connect(lambda: self._touch_down_or_take_off())
        view.on_deck.heading.entered.connect(lambda degrees: self._set_heading(degrees))
        view.on_deck.declination.entered.connect(lambda degrees: self._set_rules(declination_deg=degrees))
        for box in (view.on_deck.heading, view.on_deck.declination):
            box.refused.connect(lambda problem: station.notify(problem))

    def draw(self, frame: Frame) -> None:
        """Shows the controls and prompts that go with the frame on show."""
        station, view = self._station, self._view
        self._end_declarations()
        self.sheets.offer(frame)
        if station.view_kind == "helideck":
            operation, read_only = station.operation, station.session.read_only
            prompts = self._prompts(operation, frame)
            if read_only:
                prompts = [each._replace(word="") for each in prompts if each.urgent]
            view.show_controls(operation, self._typed_deg, prompts + self.sheets.prompts(), read_only)

    def choose(self, **choice: Any) -> None:
        """Changes fields of the Preset. A limit of the operator's own is never loosened without asking."""
        station, operation = self._station, self._station.operation
        if not (operation and operation.rules):
            return
        place = self._place_of(operation)
        before = preset_of(operation) or (replace(_STRICTEST, category=place.category) if place else None)
        if before is None:
            station.notify("The deck's category is not known: choose it under Edit…, or describe the ship")
            return
        preset, saved = replace(before, **choice), station.session.orders.originals.get(operation.name)
        model = preset_profile(preset, operation.rules.region).operation
        own = saved if saved and saved.rules and has_own_figures(saved) else None
        if own and preset_of(own) == preset:
            self._put(with_figures(operation, own), model)
            return
        wanted = with_figures(operation, model)
        kept = with_figures(operation, model, loosen=not (own or has_own_figures(operation)))
        self._put(kept, model)
        if looser := changed_figures(kept, wanted):
            text = f"Your own stricter limits stay in force. The preset would loosen {', '.join(looser)}."
            station.ask_first(text, "Loosen them", partial(self._loosen, station.operation, model))

    def _loosen(self, operation: Operation | None, model: Operation) -> None:
        """The question stays while the officer changes the tab, or the operation."""
        if operation and self._station.operation == operation:
            self._put(with_figures(operation, model), model)
        else:
            self._station.notify("Nothing was loosened. On the Helideck tab, press the aircraft again.")

    def _put(self, operation: Operation, model: Operation) -> None:
        """A built-in profile's name says day or night, so it changes with them."""
        if is_built_in(operation.name):
            self._station.put(self._station.focus, replace(operation, name=model.name), model)
        else:
            self._station.set_operation(operation)

    def _start(self, place: Place) -> None:
        model = preset_profile(replace(_STRICTEST, category=place.category), place.region).operation
        self._station.take_up(replace(model, place=place.name), model)

    def _prompts(self, operation: Operation | None, frame: Frame) -> list[Prompt]:
        if not (operation and (rules := operation.rules)):
            places = self._station.choices.ship.places_for("helideck")
            return [
                Prompt(
                    "No helideck rules are in force.",
                    f"Start at {each.name}",
                    partial(self._start, each),
                    False,
                )
                for each in places
            ] or [Prompt("The ship has no helideck yet.", "Choose a preset…", self._edit_profile, False)]
        deck, preset, prompts = deck_of(frame.snapshot, frame.decision), preset_of(operation), []
        if deck and day_limits_at_night(preset, deck.conditions, self._station.session.utc_s()):
            text = "The sun is down, but the day's limits are in force."
            prompts.append(Prompt(text, "Use night limits", partial(self.choose, night=True)))
        if preset and (place := self._place_of(operation)) and place.category != preset.category:
            text = f"The limits are for a category {preset.category} deck. This one is {place.category}."
            prompts.append(Prompt(text, "Use its limits", partial(self.choose, category=place.category)))
        for name in deck.lost if deck else ():
            if name in rules.absent:
                undo = partial(self._declare, rules, name, absent=False)
                prompts.append(Prompt(f"Declared absent, and not judged: {name}.", f"Wait for {name}", undo))
            else:
                declare = partial(self._declare, rules, name, absent=True)
                prompts.append(Prompt(f"Input lost: {name}.", f"Declare {name} absent", declare))
        return prompts

    def _declare(self, rules: DeckRules, name: str, absent: bool) -> None:
        self._set_rules(absent=(*(each for each in rules.absent if each != name), *[name] * absent))
        self._mark(f"{'Declared absent' if absent else 'No longer declared absent'}: {name}")

    def _end_declarations(self) -> None:
        """An input that has returned is no longer absent, so that its next loss is not passed over."""
        station, session = self._station, self._station.session
        for index, operation in enumerate(
            () if session.read_only or session.orders.borrowed else station.settings.operations
        ):
            if (
                (rules := operation.rules)
                and rules.absent
                and (deck := deck_of(*session.frame().of(index)[:2]))
            ):
                still = tuple(name for name in rules.absent if name in deck.lost)
                if still != rules.absent:
                    ended = replace(operation, rules=replace(rules, absent=still))
                    station.configure(with_operation(station.settings, index, ended))

    def _touch_down_or_take_off(self) -> None:
        if (operation := self._station.operation) and operation.rules and operation.rules.touchdown:
            self._set_rules(touchdown=None)
            self._mark("Take-off")
        else:
            self._put_on_deck("Touchdown", self._typed_deg)
        self._typed_deg = None  # the next helicopter's will differ

    def _set_heading(self, degrees: float | None) -> None:
        if (operation := self._station.operation) and operation.rules and operation.rules.touchdown:
            self._put_on_deck("On deck", degrees)
        else:
            self._typed_deg = degrees

    def _put_on_deck(self, event: str, degrees: float | None) -> None:
        self._set_rules(touchdown=Touchdown(degrees, self._ship_heading_deg()))
        self._mark(event if degrees is None else f"{event}, heading {degrees:03.0f}° magnetic")

    def _set_rules(self, **changes: Any) -> None:
        if (operation := self._station.operation) and operation.rules:
            self._station.set_operation(replace(operation, rules=replace(operation.rules, **changes)))

    def _mark(self, text: str) -> None:
        # Nobody expects a replay or the simulator to be recorded.
        station, watch = self._station, self._station.watch
        if station.aside is None and not (
            watch.run and watch.connected and watch.run.mark(text, "note", watch.frame())
        ):
            station.notify(f"Not marked, because nothing is being recorded: {text}")

    def _frame(self) -> Frame:
        return self._station.session.frame().of(self._station.focus or 0)

    def _ship_heading_deg(self) -> float | None:
        """A touchdown cannot be pressed again, so a moment's grey light must not cost it the heading."""
        snapshot, _, now_s, *_ = self._frame()
        if snapshot and snapshot.deck and now_s - snapshot.time_s <= _HEADING_STANDS_S:
            return snapshot.deck.conditions.heading_deg
        return None

    def _place_of(self, operation: Operation) -> Place | None:
        places = self._station.choices.ship.places_for("helideck")
        return next((place for place in places if place.name == operation.place), None)
