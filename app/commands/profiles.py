"""List the operation profiles, or show one with its source."""

import argparse
import sys

from app.storage.profiles import list_profiles, load_profile, profiles_folder
from core.types.operation import QUANTITIES, Boom
from core.types.profile import Profile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `deckcast profiles`."""
    parser.add_argument("name", nargs="?", metavar="NAME|FILE", help="show this profile in full")


def _plain(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _limits(profile: Profile) -> str:
    return " ".join(f"{QUANTITIES[key].name}={limit:g}" for key, limit in profile.operation.limits.items())


def _show(profile: Profile) -> None:
    operation = profile.operation
    rules = vars(operation.rules) if operation.rules else {}
    rows = {
        "name": profile.name,
        "kind": profile.kind,
        "limits": _limits(profile),
        "reaction": f"{operation.reaction_s:g} s",
        "window": f"{operation.window_s:g} s",
        "confidence": f"{operation.confidence:g}",
        "quietest": f"{operation.quietest_s:g} s" if operation.quietest_s else "",
        "place": operation.place and f"{operation.place}, which overrides the point below",
        "point": ",".join(f"{metres:g}" for metres in operation.point_m),
        "pick-up": _boom(operation.pick_up),
        "set-down": _boom(operation.set_down),
        "rules": " ".join(f"{name}={value}" for name, value in rules.items() if value is not None),
        "source": profile.source,
        "note": profile.note,
    }
    for label, text in rows.items():
        if text:
            print(f"{label:12}{_plain(text)}")


def _boom(boom: Boom | None) -> str:
    return f"slew {boom.slew_deg:g}°, radius {boom.radius_m:g} m, height {boom.height_m:g} m" if boom else ""


def run(args: argparse.Namespace) -> int:
    """Prints the list of profiles, or the one named, and returns the exit status."""
    if args.name is not None:
        _show(load_profile(args.name))
        return 0
    profiles, problems = list_profiles()
    width = max(len(profile.name) for profile in profiles)
    for profile in profiles:
        print(
            f"{_plain(profile.name):{width}}  {'preset' if profile.builtin else 'own':6}  {_limits(profile)}"
        )
    print("\nCheck a preset against the operator's own rules; `deckcast profiles NAME` gives its source.")
    print(f"Your own profiles are kept in {profiles_folder()}")
    for problem in problems:
        print("deckcast:", _plain(problem), file=sys.stderr)
    return 0
