"""Keeps out of the bundle what Deckcast does not use."""

import re
import tomllib
from collections.abc import Callable, Iterable, Iterator
from importlib import metadata
from pathlib import Path, PurePath

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

Entry = tuple[str, str, str]  # PyInstaller's: name in the bundle, source, kind

ROOT = Path(__file__).resolve().parents[2]
UNUSED_MODULES = (
    *("readline", "dbm", "_dbm", "_gdbm"),  # these link GPL libraries
    *("curses", "sqlite3", "tkinter", "pydoc_data"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "PySide6.QtNetwork", "PySide6.QtTest"),
)
# Each is LGPL. Others bring in GTK, or modules that Qt offers only under the GPL.
QT_PLUGINS = re.compile(
    r"(lib)?(qxcb|qwindows|qoffscreen|qsvg|qsvgicon|qico|qmodernwindowsstyle"
    r"|composeplatforminputcontextplugin|ibusplatforminputcontextplugin)\.(so|dll)"
)
# Qt links these, and PyInstaller leaves them to the system, which may lack them. They hold no driver.
GL_LOADERS = ("libEGL.so.1", "libGL.so.1", "libGLX.so.0", "libGLdispatch.so.0")


def required_packages() -> set[str]:
    """All that Deckcast needs at run time. Its own installed metadata may be out of date."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return {project["name"], *_with_their_needs(project["dependencies"])}


def _with_their_needs(requirements: Iterable[str]) -> Iterator[str]:
    for need in map(Requirement, requirements):
        if not need.marker or need.marker.evaluate({"extra": ""}):
            yield canonicalize_name(need.name)
            yield from _with_their_needs(metadata.requires(need.name) or ())


def foreign_modules() -> list[str]:
    """Whatever else is installed. scipy and tqdm would draw in pandas or pytest, if they were there."""
    wanted = required_packages() | {"pyinstaller"}
    return sorted(
        module
        for module, packages in metadata.packages_distributions().items()
        if module.isidentifier() and wanted.isdisjoint(map(canonicalize_name, packages))
    )


def prune(entries: Iterable[Entry], links_to: Callable[[str], Iterable[str]]) -> list[Entry]:
    """Without Qt's unused parts, and the libraries that only those need. `links_to` gives file names."""
    entries = list(entries)
    links: dict[str, set[str]] = {}
    for name, source, kind in entries:
        if kind in ("BINARY", "EXTENSION"):
            links.setdefault(_key(name), set()).update(map(_key, links_to(source)))

    def reach(names: set[str]) -> set[str]:
        more = names.union(*(links.get(name, ()) for name in names))
        return names if more == names else reach(more)

    suspect = reach({_key(name) for name, _, _ in entries if _is_unused(PurePath(name))})
    unused = suspect - reach(links.keys() - suspect)
    return [entry for entry in entries if _key(entry[0]) not in unused]


def _key(name: str) -> str:
    return PurePath(name).name.lower()


def _is_unused(path: PurePath) -> bool:
    if path.parts[0] != "PySide6":
        return False
    if "plugins" in path.parts:
        return not QT_PLUGINS.fullmatch(path.name)
    return "translations" in path.parts or path.name == "opengl32sw.dll"
