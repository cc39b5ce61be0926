"""Tries a built bundle as a ship's computer would run it: moved elsewhere, with an empty environment.

For Linux. Needs Xvfb, xdotool, Mosquitto and openssl.
"""

import argparse
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from getpass import getuser
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from PyInstaller.archive.readers import pkg_archive_contents

from app import __version__
from app.cli import COMMANDS

TABS = ("live", "helideck", "crane", "seastate", "planner", "analysis", "hardware")
UNWANTED = r"(lib|_)?(readline|gdbm|statsmodels|pandas|mypy|pytest|hypothesis|setuptools|Qt6(Qml|Virtual\w+))"
NEEDED = ("ssl", "paho.mqtt.client", "encodings.idna")
LICENSED = ("python", "numpy", "scipy", "pyside6-essentials", "pyqtgraph", "pyserial", "paho-mqtt")
# The C library and libxcb are the system's.
SYSTEM_LIBRARY = r"(ld-linux.*|lib(c|m|dl|rt|util|pthread|resolv|nss_\w+|xcb))\.so.*"


class Bundle:
    def __init__(self, folder, scratch):
        self.scratch = scratch
        self.folder = shutil.copytree(folder, scratch / "på dekk", symlinks=True)
        self.program = self.folder / "deckcast"
        self.environment = {"HOME": str(scratch), "PATH": str(scratch / "bin")}

    def run(self, *words, status=0):
        done = subprocess.run(
            [self.program, *words], env=self.environment, cwd=self.scratch, capture_output=True, timeout=900
        )
        errors = done.stderr.decode()
        assert done.returncode == status and "Traceback" not in errors, f"{words}: {errors}"
        return errors if status else done.stdout.decode()

    def start(self, *words, **more):
        command = [self.program, *words]
        return running(command, env=self.environment | more, cwd=self.scratch, stdout=subprocess.DEVNULL)


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def wait_for(what, found, seconds=60):
    until = time.monotonic() + seconds
    while not found():
        assert time.monotonic() < until, f"no {what} within {seconds} s"
        time.sleep(0.03)


def check_contents(bundle, _args):
    paths = list(bundle.folder.rglob("*"))
    size_mb = sum(path.lstat().st_size for path in paths) / 1e6
    assert size_mb <= 350, size_mb
    assert all(path.resolve().is_relative_to(bundle.folder) and path.exists() for path in paths), "bad link"
    modules = pkg_archive_contents(bundle.program)
    modules += [name.removesuffix(".pyc").replace("/", ".") for name in zipped(bundle)]
    names = [*modules, *(path.name for path in paths)]
    assert not (found := [name for name in names if re.match(rf"{UNWANTED}\b", name)]), found
    assert not (lacking := set(NEEDED) - set(modules)), lacking
    assert all(any((bundle.folder / "licenses" / name).iterdir()) for name in LICENSED)
    assert (bundle.folder / "deckcast.png").read_bytes().startswith(b"\x89PNG")
    return f"{size_mb:.0f} MB"


def zipped(bundle):
    with ZipFile(bundle.folder / "_internal" / "base_library.zip") as archive:
        return archive.namelist()


def check_commands(bundle, args):
    run = bundle.run
    assert run("--version") == f"deckcast {__version__}\n"
    assert all(run(name, "--help") for name in COMMANDS)
    assert run("convert", "på.log", status=1).count("\n") == 1
    assert "crane" in run("profiles").lower()
    run("simulate", "--vessel", "tug", "--hs", "0.5", "--tp", "6", "--duration", "900", "--output", "tug.csv")
    run("simulate", "--duration", "900", "--output", "sim.csv")
    assert run("convert", args.log).startswith("time_s,")
    assert last(run("forecast", args.log, "--every", "10"))["forecast"]
    assert last(run("forecast", "sim", "--waves", "sim", "--duration", "240", "--every", "60"))["forecast"]
    for method in ("spectral", "network"):
        assert last(run("seastate", "tug.csv", "--vessel", "tug", "--method", method))["hs_m"]
    assert json.loads(run("plan", args.log, "--json"))
    assert "tug.csv" in run("evaluate", args.log, "tug.csv", "--jobs", "2")
    run("report", args.log, "--output", "report.html")
    assert "<svg" in (bundle.scratch / "report.html").read_text("utf-8")
    if args.train:
        assert Path(run("train", "--vessel", "default").strip()).is_file()


def last(lines):
    return json.loads(lines.splitlines()[-1])


def check_tabs(bundle, args):
    for tab in TABS:
        bundle.run("console", args.log, "--at", "300", "--tab", tab, "--screenshot", args.keep / f"{tab}.png")


def check_mqtt(bundle, args):
    """A repeater hears a publisher over TLS, through a broker of our own on loopback."""
    cert, key, settings = (bundle.scratch / name for name in ("cert.pem", "key.pem", "broker.conf"))
    request = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run([*request.split(), "-keyout", key, "-out", cert], check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    lines = (f"user {getuser()}", f"listener {port} 127.0.0.1", f"certfile {cert}", f"keyfile {key}")
    settings.write_text("\n".join((*lines, "allow_anonymous true", "log_type all", "")))
    address, log = f"mqtts://127.0.0.1:{port}?ca={cert}", bundle.scratch / "broker.log"
    with log.open("w") as output, running(["mosquitto", "-c", settings], stderr=output):
        wait_for("broker", lambda: "running" in log.read_text())
        with bundle.start("forecast", args.log, "--publish", address, "--speed", "100", "--every", "1000"):
            wait_for("publisher", lambda: "Received PUBLISH" in log.read_text())
            bundle.run("console", address, "--at", "3", "--screenshot", args.keep / "repeater.png")
            assert "Sending PUBLISH" in log.read_text()


def check_window(bundle, args):
    """On X11: the start, the libraries in use, a report by a second process, and a tone by the system."""
    player, heard, report = (bundle.scratch / name for name in ("bin/paplay", "heard", "saved.html"))
    player.parent.mkdir()
    player.write_text(f'#!/bin/sh\necho "[$LD_LIBRARY_PATH]" > "{heard}"\n')
    player.chmod(0o755)
    xvfb = ["Xvfb", "-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp", "-noreset"]
    with running(xvfb, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        screen = {"DISPLAY": f":{int(server.stdout.readline())}"}

        def xdotool(*words):
            return subprocess.run(["xdotool", *words], env=os.environ | screen, capture_output=True).stdout

        def focus(title):
            find = ("search", "--onlyvisible", "--name", title)
            wait_for(f"window {title}", lambda: xdotool(*find))
            xdotool(*find, "windowfocus", "--sync")

        began = time.monotonic()
        with bundle.start("console", args.log, **screen) as console:
            focus("Deckcast")
            up_s = time.monotonic() - began
            time.sleep(5)  # for the log to load
            xdotool("key", "F8")
            wait_for("tone", lambda: heard.exists() and heard.read_text())
            assert heard.read_text() == "[]\n", "the player was given the bundle's libraries"
            maps = Path(f"/proc/{console.pid}/maps").read_text("utf-8")
            loaded = set(map(Path, re.findall(r" (/.*\.so[.\d]*)$", maps, re.M)))
            assert any(path.name == "libqxcb.so" for path in loaded)
            outside = (path for path in loaded if not path.is_relative_to(bundle.folder))
            strays = [path for path in outside if not re.fullmatch(SYSTEM_LIBRARY, path.name)]
            assert not strays, strays
            xdotool("key", "alt+f", "Up", "Up", "Up", "Return")
            focus("Save the report")
            xdotool("type", report)
            xdotool("key", "Return")
            wait_for("report", report.exists)
        assert console.returncode == 0, console.returncode
    return f"up in {up_s:.1f} s"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=Path("dist/deckcast"))
    parser.add_argument("--log", type=os.path.abspath, help="by default a simulated one")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for the screenshots")
    parser.add_argument("--train", action="store_true", help="train a network too, which takes minutes")
    args = parser.parse_args()
    if not (args.folder / "deckcast").is_file():
        sys.exit(f"There is no bundle in {args.folder}; run `make bundle`.")
    os.environ["PATH"] += ":/usr/sbin"
    if missing := [name for name in ("Xvfb", "xdotool", "mosquitto", "openssl") if not shutil.which(name)]:
        sys.exit(f"Install {' and '.join(missing)} first.")
    with TemporaryDirectory() as name:
        bundle = Bundle(args.folder, Path(name).resolve())
        args.log, args.keep = args.log or "sim.csv", (args.keep or bundle.scratch).resolve()
        args.keep.mkdir(exist_ok=True)
        for check in (check_contents, check_commands, check_tabs, check_mqtt, check_window):
            print(f"{check.__name__.removeprefix('check_')}: {check(bundle, args) or 'good'}", flush=True)


if __name__ == "__main__":
    main()
