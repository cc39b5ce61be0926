import os
import socket
import threading
import time

import pytest

from core.errors import InputError
from core.samples import Sample
from hardware import live, transports
from hardware.encode import ENCODERS
from hardware.sender import open_sender
from hardware.sources import parse_source

TSS1 = b":00FFCA -0003F-0325  0319\r\n"


@pytest.fixture
def feed_on(monkeypatch):
    monkeypatch.setattr(live, "RETRY_S", 0.02)
    monkeypatch.setattr(live, "SILENT_S", 0.3)
    feeds = []

    def feed_on(text):
        feeds.append(live.LiveFeed(parse_source(text)))
        return feeds[-1]

    yield feed_on
    for feed in feeds:
        feed.close()


@pytest.fixture
def plug(tmp_path):
    """Plugs in a pseudo-terminal as tmp_path/port and returns the sensor's end."""
    pty = pytest.importorskip("pty")
    ends = []

    def plug():
        master, slave = pty.openpty()
        (tmp_path / "port").unlink(missing_ok=True)
        (tmp_path / "port").symlink_to(os.ttyname(slave))
        ends.extend([open(slave, "rb", 0), open(master, "r+b", 0)])  # noqa: SIM115
        return ends[-1]

    yield plug
    for end in ends:
        end.close()


def free_address(kind):
    with socket.socket(type=socket.SOCK_DGRAM if kind == "udp" else socket.SOCK_STREAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return f"{kind}://127.0.0.1:{probe.getsockname()[1]}"


def until(feed, condition, each=lambda: None):
    samples, deadline = [], time.monotonic() + 10
    while not condition(feed.status()):
        assert time.monotonic() < deadline, feed.status()
        each()
        samples += feed.poll(0.01)
    return samples


def test_serial_missing_plugged_unplugged_and_back(feed_on, plug, tmp_path):
    feed = feed_on(f"serial:{tmp_path}/port")
    until(feed, lambda s: "does not exist" in s.message and s.problem)
    samples = []
    for count in (1, 2):
        sensor = plug()
        until(feed, lambda s: s.connected)
        sensor.write(TSS1)
        samples += until(feed, lambda s, count=count: s.samples == count)
        assert feed.open_error is None and feed.status().format_name == "TSS1"
        (tmp_path / "port").unlink()
        sensor.close()
        until(feed, lambda s: not s.connected and s.problem and s.age_s > 0.3)
    assert [s.heave_m for s in samples] == [-0.03, -0.03]
    assert samples[1].time_s - samples[0].time_s > 0.25


def test_wrong_baud_then_silence(feed_on, plug, tmp_path):
    sensor, feed = plug(), feed_on(f"serial:{tmp_path}/port?baud=4800")
    until(feed, lambda s: s.connected)
    assert not until(feed, lambda s: "baud rate (now 4800)" in s.message, lambda: sensor.write(b"\xf8\x80\n"))
    assert feed.status().junk_bytes and feed.status().raw_lines[-1] == r"\xf8\x80"
    until(feed, lambda s: "silent" in s.message and s.problem)


@pytest.mark.parametrize("kind", ["serial", "udp"])
def test_busy_port_is_named_and_taken_once_free(feed_on, plug, tmp_path, kind):
    plug()
    text = f"serial:{tmp_path}/port" if kind == "serial" else free_address(kind)
    first, second = feed_on(text), feed_on(text)
    until(first, lambda s: s.connected)
    until(second, lambda s: s.problem)
    assert "busy" in second.open_error
    first.close()
    until(second, lambda s: s.connected)


def test_serial_sender(plug, tmp_path):
    sensor = plug()
    with open_sender(parse_source(f"serial:{tmp_path}/port")) as sender:
        sender.write(TSS1)
        assert sensor.read(100) == TSS1


def test_udp_keeps_the_sensors_time(feed_on):
    feed = feed_on(free_address("udp"))
    until(feed, lambda s: s.connected)
    with open_sender(feed.source) as sender:
        for n in range(50):
            sender.write(ENCODERS["psxn"](Sample(n / 2, n / 10, 0, 0)))
    samples = until(feed, lambda s: s.samples == 50)
    assert [s.time_s - samples[0].time_s for s in samples] == pytest.approx([n / 2 for n in range(50)])
    assert feed.status().rate_hz == pytest.approx(2)


def test_udp_senders_do_not_mix(feed_on):
    feed = feed_on(free_address("udp"))
    until(feed, lambda s: s.connected)
    with open_sender(feed.source) as one, open_sender(feed.source) as other:
        one.write(TSS1[:9])
        other.write(b"$INHDT,218.26,T*1A\r\n")
        one.write(TSS1[9:-2])
        assert until(feed, lambda s: s.samples)[0].heave_m == -0.03
        for _ in range(3):
            other.write(TSS1.replace(b"0003", b"0100"))
            one.write(TSS1)
        assert [s.heave_m for s in until(feed, lambda s: s.samples >= 4)] == [-1.0] * 3


def test_tcp_refused_served_dropped_and_served_again(feed_on):
    feed = feed_on(free_address("tcp"))
    until(feed, lambda s: "refused" in s.message)
    for _ in range(2):
        goal = feed.status().samples + 3
        with open_sender(feed.source) as sender:
            samples = until(feed, lambda s, goal=goal: s.samples >= goal, lambda s=sender: s.write(TSS1))
            with pytest.raises(InputError, match="in use"), open_sender(feed.source):
                pass
        assert samples[-1].pitch_deg == 3.19
        until(feed, lambda s: not s.connected and s.problem)


def test_a_stalled_connect_does_not_hold_poll_and_is_closed_afterwards(feed_on, monkeypatch):
    answer, closed = threading.Event(), threading.Event()

    class Stalled:
        def __init__(self, source):
            answer.wait(10)
            self.close = closed.set

    monkeypatch.setitem(transports.TRANSPORTS, "tcp", Stalled)
    feed = feed_on(free_address("tcp"))
    assert feed.poll(0.01) == [] and feed.status().message.startswith("Opening")
    feed.close()
    answer.set()
    assert closed.wait(10)
