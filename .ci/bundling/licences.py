"""Traces every file of the bundle to its owner, and gathers the owners' licence texts."""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from pathlib import Path

from packaging.utils import canonicalize_name

from bundling import policy
from bundling.contents import ROOT, Entry, required_packages

TEXTS = Path(__file__).with_name("texts")
OWN_FOLDERS = ("app", "core", "hardware", "resources", "widgets")
_QT_TEXTS = ("Qt.txt", "LGPL-3.0.txt", "GPL-3.0.txt")
# What the wheels leave out.
MISSING_TEXTS = {
    "pyside6-essentials": (*_QT_TEXTS, "ICU.txt"),
    "shiboken6": _QT_TEXTS,
    "pyserial": ("pyserial.txt",),
    "numpy": ("LGPL-2.1.txt",),
    "scipy": ("LGPL-2.1.txt",),
}
# Only the bootloader, the loader and the run-time hooks ship.
BUILDERS = {
    "pyinstaller": "GPL-2.0-or-later WITH Bootloader-exception, and Apache-2.0",
    "pyinstaller-hooks-contrib": "Apache-2.0",
}
_BUILDER_PARTS = {"bootloader", "loader", "rthooks", "fake-modules"}
_TEXT_NAME = re.compile(r"(?i)licen[cs]e(?!.*Qt-Commercial)|copying|copyright|notice")
_HEADING = """\
Deckcast contains the software below. Each name is a folder here, with its licence texts.
Where several licences are on offer, the one named is the one taken.
The LGPL libraries are unchanged shared libraries in _internal, which you may replace.

"""


class Refused(Exception):
    pass


@dataclass
class Component:
    name: str
    version: str
    licence: str
    texts: dict[str, Path]
    libraries: set[str] = field(default_factory=set)


def audit(entries: Iterable[Entry]) -> list[Component]:
    """Ends the build if anything is GPL, has no licence text, or is not needed at run time."""
    components: dict[str, Component] = {}
    refusals: dict[str, str] = {}
    for name, source, kind in entries:
        # A namespace package has no file, and PyInstaller zips base_library from Python's own.
        if kind == "SYMLINK" or source in (None, "-") or name == "base_library.zip":
            continue
        try:
            if owner := _owner(Path(name), Path(source), kind):
                if not owner.texts:
                    raise Refused(f"no licence text was found for {owner.name}")
                known = components.setdefault(owner.name, owner)
                if kind == "BINARY" and (licence := _library_licence(Path(name).name)):
                    known.libraries.add(f"{Path(name).name}: {licence}")
        except Refused as refusal:
            refusals.setdefault(str(refusal), name)
    if refusals:
        lines = (f"\n  {name}: {why}" for why, name in refusals.items())
        raise SystemExit(f"These may not ship (see .ci/bundling/policy.py):{''.join(lines)}")
    return sorted(components.values(), key=lambda component: component.name)


def write_licences(components: Iterable[Component], folder: Path) -> None:
    lines = []
    for component in components:
        lines.append(f"{component.name} {component.version}: {component.licence}\n")
        lines.extend(f"    {library}\n" for library in sorted(component.libraries))
        for name, source in component.texts.items():
            target = folder / component.name / name
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
    (folder / "README.txt").write_text(_HEADING + "".join(lines), "utf-8")


def _library_licence(name: str) -> str | None:
    return policy.library_licence(name, policy.LIBRARIES | policy.VENDORED)


def _owner(name: Path, source: Path, kind: str) -> Component | None:
    """None for Deckcast's own files."""
    real = source.resolve()
    if any(real.is_relative_to(ROOT / folder) for folder in OWN_FOLDERS):
        return None
    if re.match(r"(lib)?_?(readline|gdbm)\b", name.name):
        raise Refused(f"{name.name} is GPL")
    if policy.is_refused_qt(name.name):
        raise Refused(f"{name.name} is not among the Qt modules known to be LGPL")
    if package := _package_files().get(real):
        if package in BUILDERS and _BUILDER_PARTS.isdisjoint(real.parts):
            raise Refused(f"this part of {package} is GPL")
        if name.parent.suffix == ".libs" and kind == "BINARY" and not _library_licence(name.name):
            raise Refused(f"the licence of {name.name} is not known")
        return _package(package)
    added = any(part.endswith("-packages") for part in real.parts)
    in_python = real.is_relative_to(Path(sys.base_prefix).resolve()) and not added
    if re.match(r"(lib)?python3", name.name) or (in_python and kind != "BINARY"):
        return _python()
    licence = policy.library_licence(name.name)
    if not licence:
        raise Refused(f"the licence of {source} is not known")
    if licence == policy.MICROSOFT:
        return Component("microsoft", "runtime", licence, {"Microsoft.txt": TEXTS / "Microsoft.txt"})
    # On Windows, Python's licence file covers the libraries that come with it.
    return _system_package(source, licence) or (_python() if in_python else Component(name.name, "", "", {}))


@cache
def _package_files() -> dict[Path, str]:
    return {
        Path(file.locate()).resolve(): name
        for package in metadata.distributions()
        for name in [canonicalize_name(package.name)]
        for file in package.files or ()
    }


@cache
def _package(name: str) -> Component:
    if name not in required_packages() | BUILDERS.keys():
        raise Refused(f"Deckcast does not depend on {name}")
    package = metadata.distribution(name)
    offer = _offer(package.metadata)
    if not (licence := BUILDERS.get(name) or policy.permitted_choice(offer)):
        raise Refused(f"the licence of {name} is {offer or 'not stated'}")
    texts = {text: TEXTS / text for text in MISSING_TEXTS.get(name, ())}
    for file in package.files or ():
        if file.parts[0].endswith(".dist-info") and _TEXT_NAME.search(inner := "/".join(file.parts[1:])):
            texts[inner.removeprefix("licenses/")] = Path(file.locate())
    return Component(name, package.version, licence, texts)


def _offer(about: metadata.PackageMetadata) -> str:
    """The older License field may hold a whole text instead of a name."""
    stated = about.get("License-Expression") or about.get("License") or ""
    if stated and "\n" not in stated:
        return stated
    classes = (line for line in about.get_all("Classifier") or () if line.startswith("License ::"))
    return " AND ".join(line.rpartition(":: ")[2] for line in classes)


@cache
def _python() -> Component:
    places = (Path(folder) / "LICENSE.txt" for folder in (sysconfig.get_path("stdlib"), sys.base_prefix))
    texts = {path.name: path for path in places if path.is_file()}
    return Component("python", platform.python_version(), "PSF-2.0", texts)


def _system_package(library: Path, licence: str) -> Component | None:
    # dpkg knows a file by only one of its names, with or without /usr.
    real = os.path.realpath(library)
    if found := _ask("dpkg-query", "--search", real) or _ask("dpkg-query", "--search", real[len("/usr") :]):
        package = found[-1].partition(": ")[0]
        name, version = package.partition(":")[0], _ask("dpkg-query", "-Wf", "${Version}", package)[0]
        paths = [path for path in [Path("/usr/share/doc", name, "copyright")] if path.is_file()]
        # Debian's notices refer to texts that it keeps in one place.
        for notice in list(paths):
            cited = re.findall(r"/usr/share/common-licenses/[\w.+-]*\w", notice.read_text("utf-8", "replace"))
            paths += [Path(path) for path in cited if os.path.isfile(path)]
    elif found := _ask("rpm", "-qf", "--queryformat", "%{NAME}\n%{VERSION}-%{RELEASE}\n", real):
        name, version = found[:2]
        paths = [Path(path) for path in _ask("rpm", "-q", "--licensefiles", name) if os.path.isfile(path)]
    else:
        return None
    return Component(name, version, licence, {path.name: path for path in paths})


def _ask(*command: str) -> list[str]:
    if not shutil.which(command[0]):
        return []
    answer = subprocess.run(command, capture_output=True, text=True)
    return [] if answer.returncode else answer.stdout.splitlines()
