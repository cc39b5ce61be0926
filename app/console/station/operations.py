"""The operations of the session on show: which one a view shows, and the operator's changes to them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from app.sessions.session import Session
from core.engine import EngineSettings
from core.types.errors import InputError
from core.types.helideck.presets import is_built_in
from core.types.operation import MOST_OPERATIONS, Operation
from core.types.ship import Ship, inheriting, placed_anew, renamed


def shown_by(session: Session, kind: str, chosen: str) -> int | None:
    """The place of the operation that a view of `kind` shows: the `chosen` one by name, or else the first."""
    operations = session.settings.operations
    fitting = [index for index, each in enumerate(operations) if kind in ("", each.kind)]
    named = [index for index in fitting if chosen and operations[index].name == chosen]
    return None if is_withdrawn(session, chosen) else next(iter(named + fitting), None)


def is_withdrawn(session: Session, chosen: str) -> bool:
    """Whether a repeater's pick is not published. Its cab must then not get another crane's light."""
    names = (each.name for each in session.settings.operations)
    return session.read_only and chosen != "" and chosen not in names


def successor(chosen: str, before: Sequence[Operation], now: Sequence[Operation]) -> int | None:
    """The place of the `chosen` helideck under its new name: a built-in one says day or night."""
    old = {each.name: each for each in before}
    if chosen in old and is_built_in(chosen):
        deck = old[chosen].place, old[chosen].point_m
        for index, each in enumerate(now):
            if is_built_in(each.name) and each.name not in old and (each.place, each.point_m) == deck:
                return index
    return None


def with_operation(settings: EngineSettings, index: int | None, operation: Operation) -> EngineSettings:
    """The settings with that place's operation replaced, or with None one more. Raises InputError."""
    operations = list(settings.operations)
    if any(each.name == operation.name for at, each in enumerate(operations) if at != index):
        raise InputError(f"{operation.name or 'An operation without a profile'} has a light already")
    if index is None and len(operations) >= MOST_OPERATIONS:
        raise InputError(f"There can be {MOST_OPERATIONS} operations at once: remove one on the Overview tab")
    operations[slice(len(operations), None) if index is None else slice(index, index + 1)] = [operation]
    return _with_all(settings, operations)


def on_ship(
    settings: EngineSettings, ship: Ship, originals: Mapping[str, Operation], saved: Sequence[Operation] = ()
) -> EngineSettings:
    """The settings with every operation placed anew. An unplaced one inherits, from `saved` or the ship."""

    def anew(operation: Operation) -> Operation:
        # One whose profile names a place that has gone must not slip to another.
        if operation.unplaced and not originals.get(operation.name, operation).place:
            return inheriting(operation, [each for each in saved if each.name == operation.name], ship)
        return placed_anew(operation, ship)

    return _with_all(settings, [anew(each) for each in settings.operations])


def with_renames(settings: EngineSettings, renames: Mapping[str, str]) -> EngineSettings:
    """The settings with every operation's place by its new name."""
    return _with_all(settings, [renamed(each, renames) for each in settings.operations])


def remove(session: Session, index: int, configure: Callable[[EngineSettings], None]) -> None:
    """Takes an operation away, through `configure`. Those after it move up, running or not."""
    orders, operations = session.orders, session.settings.operations
    orders.running = {at - (at > index): began for at, began in orders.running.items() if at != index}
    configure(_with_all(session.settings, [*operations[:index], *operations[index + 1 :]]))


def _with_all(settings: EngineSettings, operations: Sequence[Operation]) -> EngineSettings:
    return replace(settings, operation=operations[0], also=tuple(operations[1:]))
