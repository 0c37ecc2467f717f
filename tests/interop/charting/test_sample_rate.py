"""A ventilator that sends in real time, but not 50 samples a second."""
import signal
import socket

from harness import DEADLINE_S
from harness.charted import breaths_charted
from harness.configuration import bed
from harness.paced import sending
from harness.status import await_status


def test_a_wrong_sample_rate_charts_nothing_even_after_a_crash(ventgate, configure, mllp_server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as ventilator:
        ventilator.settimeout(DEADLINE_S)
        source = {"type": "tcp", "host": "127.0.0.1", "port": ventilator.getsockname()[1]}
        configuration = configure([bed(source)], [mllp_server.destination()], window="1s")
        with ventgate.start("run", configuration) as gateway, ventilator.accept()[0] as wire:
            with sending(wire, 100):
                gateway.stderr.wait_for("wrong sample rate")
                status = await_status(ventgate, configuration, lambda it: "sample rate" in str(it["attention"]))
            gateway.stop(signal.SIGKILL)
        assert "samples arrive a second, not 50" in status["attention"][0] and "repeats lines" in status["attention"][0]
        assert breaths_charted(mllp_server.messages) == 0 and status["beds"][0]["last_breath"] is None
        assert "samples arrived a second, not 50" in ventgate("analyze", tmp_path / "state/journal/micu-12",
                                                              status=1).stderr

        with ventgate.start("run", configuration), ventilator.accept()[0] as wire:
            with sending(wire, 50, first_number=1000) as sent:
                mllp_server.wait_until(breaths_charted)
                await_status(ventgate, configuration, lambda it: not it["attention"])
            numbers = [int(row["vent_bn"]) for row in ventgate.analyze(tmp_path / "state/journal/micu-12")]
            mllp_server.wait_until(lambda messages: breaths_charted(messages) >= sent[-1] - numbers[0] + 1)
    # Recovery costs at most two breaths.
    assert numbers[0] in sent[:3] and breaths_charted(mllp_server.messages) == sent[-1] - numbers[0] + 1
