import pytest

from core.link import LinkStatus
from widgets.hardware_view import HardwareView


@pytest.fixture
def hardware(qtbot):
    view = HardwareView()
    qtbot.addWidget(view)
    return view


@pytest.mark.parametrize(
    "source", ["sim", "serial:COM7?baud=14400", "udp://127.0.0.1:5602", "tcp://[::1]:4001"]
)
def test_a_source_comes_back_as_it_was_set(hardware, qtbot, source):
    hardware.set_source(source)
    hardware.set_ports([("COM1", "Built in")])
    with qtbot.waitSignal(hardware.connect_requested) as request:
        hardware.connect_button.click()
    assert request.args == [source]


@pytest.mark.parametrize(
    ("host", "port", "cause"),
    [("", "1", "host"), ("localhost:1", "1", "host"), ("localhost", "70000", "port")],
)
def test_a_bad_address_is_refused_by_name(hardware, qtbot, host, port, cause):
    hardware.form.kind_buttons["tcp"].click()
    hardware.form.host_edit.setText(host)
    hardware.form.port_edit.setText(port)
    with qtbot.assertNotEmitted(hardware.connect_requested):
        hardware.connect_button.click()
    assert hardware.refusal.text().startswith(f"The {cause}")


def test_the_status_is_shown_and_then_cleared(hardware):
    hardware.show_status(
        LinkStatus(connected=True, message="Reading", rate_hz=9.96, bad_checksums=3, raw_lines=("<b>", "$A"))
    )
    assert [hardware.figures[name].text() for name in ("Rate", "Bad checksums")] == ["10.0 Hz", "3"]
    assert hardware.raw.toPlainText() == "<b>\n$A"
    hardware.show_status(LinkStatus(message="The port is busy", problem=True))
    assert (hardware.headline.text(), hardware.problem.text()) == ("Not connected", "The port is busy")
    hardware.show_status(None)
    assert hardware.raw.toPlainText() == ""
    assert not hardware.disconnect_button.isEnabled()
