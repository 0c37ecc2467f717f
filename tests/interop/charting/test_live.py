"""A ventilator on a pseudo-terminal or a TCP port, through the journal, to python3-hl7's server."""
import os
import random
import re
import signal
import socket
import stat
import threading
import time
import tty
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest

from harness import DEADLINE_S, charted
from harness.charted import breaths_charted, hl7_values, with_code
from harness.configuration import bed
from harness.processes import Process
from harness.recordings import breath, double_trigger

SET_VOLUME = "16929196"
TIME_COLUMNS = {"start", "t_s", "x0", "x0_t_s", "end", "end_t_s", "file"}


class Cable:
    """The ventilator's end of a pseudo-terminal, reached by a link as udev would make it."""

    def __init__(self, link):
        self.link = link
        self.plug_in()

    def plug_in(self):
        self.master, slave = os.openpty()
        tty.setraw(slave)
        self.name = os.ttyname(slave)
        os.close(slave)
        self.link.symlink_to(self.name)

    def send(self, data):
        def write_all():
            rest = memoryview(data)
            while rest:
                rest = rest[os.write(self.master, rest):]

        # A write blocks for as long as nobody reads.
        writer = threading.Thread(target=write_all, daemon=True)
        writer.start()
        writer.join(DEADLINE_S)
        assert not writer.is_alive(), "the gateway does not read"

    def unplug(self):
        self.link.unlink()
        os.close(self.master)


@pytest.fixture
def cable(tmp_path):
    made = Cable(tmp_path / "ventilator")
    yield made
    made.unplug()


@pytest.fixture
def live(configure, mllp_server):
    """live(source) writes a configuration whose windows and silences are short."""
    return lambda source: configure([bed({"silence": "1s", **source})], [mllp_server.destination()], window="1s")


def journal_of(tmp_path):
    return tmp_path / "state/journal/micu-12"


def journal_text(tmp_path):
    return "".join(path.read_text() for path in sorted(journal_of(tmp_path).iterdir()))


def await_journal(tmp_path, pattern):
    """The log tells of the waveform before the journal's file has it."""
    deadline = time.monotonic() + DEADLINE_S
    while not (journal_of(tmp_path).is_dir() and re.search(pattern, journal_text(tmp_path))):
        assert time.monotonic() < deadline, f"{pattern!r} did not appear in the journal"


def analyze_journal(ventgate, tmp_path):
    return ventgate.analyze(journal_of(tmp_path))


def without_times(rows):
    return [{column: text for column, text in row.items() if column not in TIME_COLUMNS} for row in rows]


def test_a_real_recording_on_the_wire_gives_what_analyze_gives(shared, ventgate, live, cable, mllp_server, tmp_path):
    recording = shared / "data/pb840/recordings/volume-control.txt"
    expected = ventgate.analyze(recording)
    began = datetime.now(timezone.utc)
    with ventgate.start("run", live({"type": "serial", "port": str(cable.link)})) as gateway:
        gateway.stderr.wait_for("open but silent")
        cable.send(recording.read_bytes())
        mllp_server.wait_until(lambda messages: breaths_charted(messages) == 148)
        gateway.stderr.wait_for("gap in the waveform: silence")
        assert gateway.stop() == 0

    fused = with_code(hl7_values(mllp_server.messages), charted.FUSED_TVI)
    assert [value.number for value in fused] == pytest.approx(
        [float(row["tvi_fused_ml"]) for row in expected if row["dta"] == "1"], abs=0.55)
    assert all(began <= value.time <= datetime.now(timezone.utc) + timedelta(seconds=1) for value in fused)
    assert without_times(analyze_journal(ventgate, tmp_path)) == without_times(expected)


def test_charting_resumes_after_every_kind_of_break(ventgate, live, cable, mllp_server, tmp_path):
    configuration = live({"type": "serial", "port": str(cable.link)})
    total = 0

    def send_and_await(data, effective):
        nonlocal total
        total += effective
        cable.send(data)
        mllp_server.wait_until(lambda messages: breaths_charted(messages) >= total)

    def send_up_to_a_break(number):
        """Ends with half a double trigger, which is no breath, and which the one after the break must not complete."""
        send_and_await(breath(number) + breath(number + 1, out_samples=5), 1)
        await_journal(tmp_path, f"BS, S:{number + 1},[^B]*BE\n[^B]*# ventgate gap")

    with ventgate.start("run", configuration) as gateway:
        gateway.stderr.wait_for("open but silent")
        send_up_to_a_break(1)
        cable.send(breath(3)[:300])
        await_journal(tmp_path, "BS, S:3,")

        old_name, keeps_the_name_taken = cable.name, os.open(cable.name, os.O_RDONLY | os.O_NOCTTY)
        cable.unplug()
        gateway.stderr.wait_for("(?s)hung up.*does not exist")
        cable.plug_in()
        os.close(keeps_the_name_taken)
        assert cable.name != old_name
        send_up_to_a_break(4)

        noise, noisy = random.Random(840), threading.Event()

        def make_noise():
            while not noisy.wait(0.02):
                cable.send(bytes(byte | 0x80 for byte in noise.randbytes(60)) + b"\n")

        source = threading.Thread(target=make_noise, daemon=True)
        source.start()
        gateway.stderr.wait_for("noise: bytes arrive but are no waveform")
        noisy.set()
        source.join()
        send_and_await(breath(6), 1)

        # The ventilator restarts in mid-breath, and then the gateway dies in mid-breath.
        send_and_await(breath(7)[:400] + b"\xff" + breath(0) + breath(1) + breath(2)[:400], 2)
        # If a window ends just before the cut breath, it is charted without waiting for the silence.
        await_journal(tmp_path, "BS, S:2,[^B]*# ventgate gap")
        gateway.stderr.wait_for("(?s)gap in the waveform.*receiving")
        gateway.stop(signal.SIGKILL)
    with ventgate.start("run", configuration) as gateway:
        gateway.stderr.wait_for("open but silent")
        send_and_await(breath(2)[400:] + breath(3), 1)
        assert gateway.stop() == 0

    values = hl7_values(mllp_server.messages)
    assert breaths_charted(mllp_server.messages) == total
    assert with_code(values, charted.FUSED_TVI) == []
    assert {value.number for value in with_code(values, charted.MEDIAN_TVI)} == {490}
    rows = analyze_journal(ventgate, tmp_path)
    assert [row["vent_bn"] for row in rows if row["artifact"] == "incomplete"] == ["2", "3", "5", "7", "2"]
    assert [row["start"] for row in rows] == sorted(row["start"] for row in rows)
    assert journal_text(tmp_path).count("# ventgate gap start\n") == 2
    assert journal_text(tmp_path).count("# ventgate gap") >= 6


def test_what_was_journalled_but_not_charted_survives_a_crash(ventgate, configure, cable, mllp_server, tmp_path):
    def configuration(window):
        source = {"type": "serial", "port": str(cable.link), "silence": "1min"}
        return configure([bed(source)], [mllp_server.destination()], window=window)

    with ventgate.start("run", configuration("24h")) as gateway:
        cable.send(double_trigger(1) + breath(3))
        await_journal(tmp_path, "BS, S:3,[^B]*BE\n")
        gateway.stop(signal.SIGKILL)
    with ventgate.start("run", configuration("1s")):
        mllp_server.wait_until(lambda messages: breaths_charted(messages) == 2)
    assert [value.number for value in with_code(hl7_values(mllp_server.messages), charted.FUSED_TVI)] == [960]
    for path in [tmp_path / "state", *(tmp_path / "state").rglob("*")]:
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path


def test_a_tcp_source_reconnects_and_fuses_nothing_across_the_gap(ventgate, live, mllp_server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(DEADLINE_S)
        source = {"type": "tcp", "host": "127.0.0.1", "port": server.getsockname()[1], "silence": "1min"}
        with ventgate.start("run", live(source)):
            for data in breath(1) + breath(2, out_samples=5), breath(3):
                with server.accept()[0] as connection:
                    connection.sendall(data)
            mllp_server.wait_until(lambda messages: breaths_charted(messages) == 2)
    assert with_code(hl7_values(mllp_server.messages), charted.FUSED_TVI) == []
    assert "BE\n# ventgate gap hang-up\n" in journal_text(tmp_path)


def test_settings_are_polled_and_charted_as_test_data(ventgate, live, mllp_server, tmp_path):
    with ventgate.start("simulate", "--pty", tmp_path / "wave", "--settings-listen", 0, "--speed", 10,
                        "--tidal-volume-ml", 420, "--no-events") as simulator:
        port = int(simulator.stderr.wait_for(r"127\.0\.0\.1:(\d+)")[1])
        settings = {"type": "tcp", "host": "127.0.0.1", "port": port, "interval": "200ms"}
        with ventgate.start("run", live({"type": "serial", "port": "wave", "settings": settings})):
            mllp_server.wait_until(lambda messages: with_code(hl7_values(messages), SET_VOLUME))
    values = hl7_values(mllp_server.messages)
    assert with_code(values, SET_VOLUME)[0].number == 420
    assert all(value.test_data for value in values)


def test_the_simulator_is_a_live_source(ventgate, configure, mllp_server):
    source = {"type": "simulator", "rate_per_min": 40, "events": False}
    with ventgate.start("run", configure([bed(source)], [mllp_server.destination()], window="1s")):
        mllp_server.wait_for(1)
    assert with_code(hl7_values(mllp_server.messages), charted.MEDIAN_TVI)[0].test_data


@pytest.mark.skipif(os.geteuid() != 0, reason="needs root, to give the port to another user")
def test_a_missing_permission_is_told_from_a_missing_port(ventgate, configure, cable, mllp_server, tmp_path):
    os.chown(cable.name, 65534, 65534)
    os.chmod(cable.name, 0o600)
    configuration = configure([bed({"type": "serial", "port": cable.name})], [mllp_server.destination()])
    powerless = ["setpriv", "--bounding-set", "-dac_override", "--inh-caps", "-dac_override"]
    with Process(*powerless, ventgate.path, "run", configuration) as gateway:
        gateway.stderr.wait_for("permission denied; add the gateway's user to the port's group")


def test_ports_lists_only_ports_that_exist(ventgate):
    result = ventgate("ports")
    names = [line.split()[0] for line in result.stdout.splitlines() if not line.startswith(" ")]
    assert all(Path(name).is_char_device() for name in names)
    assert names or "No serial port" in result.stderr
