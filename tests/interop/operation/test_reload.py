"""SIGHUP, with a ventilator that goes on breathing."""
import signal
import socket
from datetime import datetime, timezone

import hl7
import pytest

from harness import DEADLINE_S, charted
from harness.charted import breaths_charted, hl7_values, with_code
from harness.configuration import bed, replay
from harness.mllp_server import MllpServer
from harness.recordings import breath, double_trigger, minutes
from harness.status import await_status, queue_of

LITRES = "extends: ihe-pcd\nrows:\n  tvi: {unit: L, decimals: 3}\n"


@pytest.fixture
def ventilator():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(DEADLINE_S)
        yield server


def source_of(ventilator):
    return {"type": "tcp", "host": "127.0.0.1", "port": ventilator.getsockname()[1], "silence": "1min"}


def reload(gateway, outcome):
    seen = len(gateway.stderr.text)
    gateway.popen.send_signal(signal.SIGHUP)
    gateway.stderr.wait_for(f"(?s)^.{{{seen}}}.*{outcome}")


def test_a_reload_in_mid_breath_loses_nothing(ventgate, configure, ventilator, mllp_server, tmp_path):
    (tmp_path / "litres.yaml").write_text(LITRES)
    (tmp_path / "one.txt").write_bytes(minutes(1)[:len(minutes(1)) // 20 + 30])
    live = bed(source_of(ventilator))
    with MllpServer() as added, ventgate.start("run", configure([live], [mllp_server.destination()], window="1s")) \
            as gateway, ventilator.accept()[0] as wire:
        wire.sendall(breath(1))
        mllp_server.wait_until(lambda messages: breaths_charted(messages) == 1)
        wire.sendall(double_trigger(2)[:1300])
        configure([live, bed(replay("one.txt"), 13, patient=None)],
                  [mllp_server.destination(profile="litres.yaml"), added.destination(id="added")], window="1s")
        reload(gateway, "reloaded, with 2 beds and 2 destinations")
        wire.sendall(double_trigger(2)[1300:] + breath(4))
        mllp_server.wait_until(lambda messages: breaths_charted(messages) == 3)
        added.wait_until(lambda messages: breaths_charted(messages) == 2)
        assert gateway.stop() == 0
    assert [value.number for value in with_code(hl7_values(mllp_server.messages), charted.FUSED_TVI)] == [960]
    medians = with_code(hl7_values(mllp_server.messages), charted.MEDIAN_TVI)
    assert medians[0].number == 490 and medians[-1].number < 1
    assert "gap in the waveform" not in gateway.stderr.text
    sent = queue_of(ventgate, tmp_path / "state", "--state", "all", "--destination", "engine")
    assert sent[0]["profile"].startswith("ihe-pcd ") and sent[-1]["profile"].startswith("litres ")


def test_a_faulty_configuration_leaves_the_old_one_running(ventgate, configure, ventilator, mllp_server, tmp_path):
    live = bed(source_of(ventilator))
    other = bed(source_of(ventilator), patient={"id": "OTHER", "authority": "GENERAL"})
    configuration = configure([live], [mllp_server.destination()], window="1s")
    with ventgate.start("run", configuration) as gateway, ventilator.accept()[0] as wire:
        taken = {"listen": f"127.0.0.1:{ventilator.getsockname()[1]}"}
        (tmp_path / "empty.txt").touch()
        for number, (beds, settings, fault) in enumerate([
                ([other], {"windw": "1s"}, 'did you mean "window"'), ([other], {"state_dir": "new"}, "restart"),
                ([other], {"adt": taken}, "in use"), ([other, bed(replay("empty.txt"), 13)], {}, "empty")], 1):
            wire.sendall(breath(number)[:500])
            configure(beds, [mllp_server.destination()], **settings)
            reload(gateway, f"{fault}.*the old configuration goes on")
            wire.sendall(breath(number)[500:])
            mllp_server.wait_until(lambda messages: breaths_charted(messages) == number)
        status = await_status(ventgate, configuration, lambda status: status["attention"])
        assert "the last reload was refused" in status["attention"][0]
        assert gateway.stop() == 0
    assert "OTHER" not in {message["PID.3.1.1"] for message in mllp_server.messages}


def test_a_new_patient_in_the_configuration_gets_only_new_breaths(ventgate, configure, mllp_server):
    def write(patient, window):
        source = {"type": "simulator", "rate_per_min": 40, "events": False}
        return configure([bed(source, patient={"id": patient, "authority": "GENERAL"})], [mllp_server.destination()],
                         window=window)

    configuration = write("ANN", "24h")
    with ventgate.start("run", configuration) as gateway:
        await_status(ventgate, configuration, lambda status: status["beds"][0]["last_breath"])
        write("BEA", "1s")
        before = datetime.now(timezone.utc)
        reload(gateway, "reloaded")
        after = datetime.now(timezone.utc)
        mllp_server.wait_until(lambda messages: messages and messages[-1]["PID.3.1.1"] == "BEA")
    assert mllp_server.messages[0]["PID.3.1.1"] == "ANN"
    for each in mllp_server.messages:
        start, end = (hl7.parse_datetime(each[name]) for name in ("OBR.7", "OBR.8"))
        assert end <= after if each["PID.3.1.1"] == "ANN" else start >= before


def test_set_aside_messages_are_rebuilt_under_the_corrected_profile(ventgate, configure, mllp_server, tmp_path):
    def volumes(messages):
        return [value.number for value in with_code(hl7_values(messages), charted.MEDIAN_TVI)]

    mllp_server.answer = lambda message: message.create_ack("AE" if volumes([message]) == [490] else "AA")
    (tmp_path / "two.txt").write_bytes(minutes(2))
    (tmp_path / "site-profile.yaml").write_text("extends: ihe-pcd\n")
    configuration = configure([bed(replay("two.txt"))], [mllp_server.destination(profile="site-profile.yaml")])
    with ventgate.start("run", configuration) as gateway:
        await_status(ventgate, configuration, lambda status: status["destinations"][0]["set_aside"] == 2)
        (tmp_path / "site-profile.yaml").write_text(LITRES)
        reload(gateway, "reloaded")
        assert "2 messages" in ventgate("queue", configuration, "rebuild", "--all").stdout
        status = await_status(ventgate, configuration, lambda status: status["destinations"][0]["delivered"] == 2)
    assert status["attention"] == []
    assert volumes(mllp_server.messages[2:]) == [0.49, 0.49]
    assert len({each["MSH.10"] for each in mllp_server.messages}) == 4
