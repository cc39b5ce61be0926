"""Several ports, and several senders on one, feeding one stream of samples."""

from contextlib import ExitStack, closing

import pytest

from hardware.links import port
from hardware.links.live_feed import LiveFeed
from hardware.links.sender import open_sender
from hardware.links.sources import parse_source, with_choice
from hardware.telegrams.nmea import sentence
from tests.hardware.links.test_live_feed import TSS1, free_address, until
from tests.hardware.telegrams.test_tag_block import tagged

OTHER_TSS1 = TSS1.replace(b"0003", b"0100")


@pytest.fixture
def ship(monkeypatch):
    """Opens a feed on so many UDP ports, and gives it with a writer for each."""
    monkeypatch.setattr(port, "SILENT_S", 0.3)
    with ExitStack() as stack:

        def ship(count, query="", tap=None):
            first = parse_source(free_address("udp") + query)
            others = [parse_source(free_address("udp")) for _ in range(count - 1)]
            feed = stack.enter_context(closing(LiveFeed(first, others, tap)))
            return feed, [stack.enter_context(open_sender(each)).write for each in (first, *others)]

        yield ship


def test_each_port_gives_its_quantity_and_is_recorded_by_its_name(ship):
    taps = set()
    feed, (motion, compass, wind, spare) = ship(4, tap=lambda name, _: taps.add(name))

    def send():
        compass(sentence("HEHDT,218.5,T"))
        wind(sentence("WIMWV,30.0,R,5.0,M,A"))
        spare(OTHER_TSS1)
        motion(TSS1)

    samples = until(feed, lambda s: all(each.carries for each in s.ports), send)
    count = feed.status().samples
    samples += until(feed, lambda s: s.samples > count + 5, send)
    assert (samples[-1].heading_deg, samples[-1].wind_m_s) == (218.5, 5.0)
    assert {each.heave_m for each in samples} == {-0.03}
    assert taps == {"motion", "second", "port3", "port4"}
    status = feed.status()
    assert any(f"motion on {status.ports[3].place} is not used" in line for line in status.notices)
    until(feed, lambda s: "A further device is silent" in s.ports[1].fault)


@pytest.mark.parametrize(("query", "heave_m"), [("", -0.03), ("?motion=II0002", -1.0)])
def test_two_sensors_behind_one_gateway_never_interleave_or_take_over(ship, query, heave_m):
    feed, (gateway,) = ship(1, query)
    lines = {-0.03: tagged("s:II0001", TSS1), -1.0: tagged("s:II0002", OTHER_TSS1)}
    until(feed, lambda s: s.connected)
    for line in 10 * list(lines.values()):
        gateway(b"UdPbC\0" + line)
    samples = until(feed, lambda s: s.samples == 10)
    del lines[heave_m]
    samples += until(
        feed, lambda s: "has stopped" in s.message, lambda: gateway(b"UdPbC\0" + next(iter(lines.values())))
    )
    assert [each.heave_m for each in samples] == 10 * [heave_m]
    status = feed.status()
    assert {status.origins[0].source, *status.origins[0].rivals} == {"TSS1@II0001", "TSS1@II0002"}
    assert status.junk_bytes == 0 and status.sender.endswith("II0002" if query else "II0001")


def test_only_a_choice_of_motion_makes_it_another_sensor():
    source = parse_source("serial:COM3?baud=4800&heading=HEHDT")
    assert with_choice(source, "heading", "") == "serial:COM3?baud=4800"
    assert parse_source(with_choice(source, "heading", "GPHDT")).sensor == source.sensor
    assert parse_source(with_choice(source, "motion", "TSS1")).sensor != source.sensor
