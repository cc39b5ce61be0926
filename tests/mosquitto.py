"""A real broker on loopback, and a slow wire to it."""

import os
import queue
import shutil
import socket
import subprocess
import threading
import time
from contextlib import suppress

import pytest

USER, PASSWORD = "crane", "p@ss/w#rd é"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, timeout_s=15.0):
    """The seconds that it took."""
    began = time.monotonic()
    while not condition():
        assert time.monotonic() - began < timeout_s, "timed out"
        time.sleep(0.01)
    return time.monotonic() - began


class Mosquitto:
    """`secure` asks for TLS and a password, and gives USER only a repeater's rights under `bridge`."""

    def __init__(self, folder, secure=False):
        self._program = shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
        if self._program is None:
            assert not os.environ.get("CI"), "mosquitto is not installed"
            pytest.skip("needs mosquitto")
        self.port, self._config, self.ca = free_port(), folder / "mosquitto.conf", folder / "cert.pem"
        self.url = f"mqtt://127.0.0.1:{self.port}"
        # As root it would otherwise become a user who cannot read the folder.
        lines = ["user root", f"listener {self.port} 127.0.0.1", f"allow_anonymous {str(not secure).lower()}"]
        if secure:
            words = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test"
            words += " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
            subprocess.run(["openssl", *words.split()], cwd=folder, check=True, capture_output=True)
            (folder / "users").touch(0o600)
            for user in (USER, "bridge"):
                subprocess.run(["mosquitto_passwd", "-b", folder / "users", user, PASSWORD], check=True)
            rights = f"user bridge\ntopic readwrite deckcast/#\nuser {USER}\ntopic read deckcast/light\n"
            (folder / "rights").write_text(f"{rights}topic write deckcast/ping\n")
            files = {
                "certfile": "cert.pem",
                "keyfile": "key.pem",
                "password_file": "users",
                "acl_file": "rights",
            }
            lines += [f"{key} {folder / name}" for key, name in files.items()]
        self._config.write_text("\n".join([*lines, ""]))
        self.start()

    def start(self):
        self.process = subprocess.Popen([self._program, "-c", self._config], stderr=subprocess.DEVNULL)

        def listening():
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", self.port)) == 0

        wait_for(listening)

    def close(self):
        self.process.kill()
        self.process.wait()


class SlowWire:
    """Carries one connection to a loopback port, holding everything back by `delay_s`."""

    def __init__(self, port, delay_s=0.0):
        self.delay_s, self._server = delay_s, socket.create_server(("127.0.0.1", 0))
        self.url, self._ends = f"mqtt://127.0.0.1:{self._server.getsockname()[1]}", []
        threading.Thread(target=self._accept, args=(port,), daemon=True).start()

    def _accept(self, port):
        with suppress(OSError):
            self._ends = [self._server.accept()[0], socket.create_connection(("127.0.0.1", port))]
            for source, sink in (self._ends, self._ends[::-1]):
                held = queue.Queue()
                threading.Thread(target=self._read, args=(source, held), daemon=True).start()
                threading.Thread(target=self._write, args=(sink, held), daemon=True).start()

    def _read(self, source, held):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                held.put((time.monotonic() + self.delay_s, data))
        held.put(None)

    def _write(self, sink, held):
        with suppress(OSError):
            for due, data in iter(held.get, None):
                time.sleep(max(due - time.monotonic(), 0))
                sink.sendall(data)

    def close(self):
        for end in (self._server, *self._ends):
            end.close()
