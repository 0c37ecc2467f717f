"""What a collector sends, what it may not, and what the hubs make of bad input."""
import json
import os
import random
import re
import signal
import zlib
from pathlib import Path

import pytest

from harness import PROJECT
from harness.adt import adt, send
from harness.certificates import Identity
from harness.charted import breaths_charted
from harness.configuration import bed, replay
from harness.console import CONSOLE, Console
from harness.paced import sending
from harness.raw_mllp import RawMllpServer, by_identity
from harness.recordings import breath, minutes

from .group import LONG_LEASE, NATS, at, attention_on, holders, source_of

WAVEFORM = "ventgate.main.from.micu-12.waveform"


def chunk(text, **changes):
    """As docs/reference/formats.md has it."""
    head = {"format": 1, "collector": "other", "journal": "j1", "start": "1.r1.1893837600000000.0", **changes}
    return json.dumps(head).encode() + b"\n" + zlib.compress(text)


def test_real_recordings_chart_the_same_through_a_collector(ventgate, configure, group, receiver, shared):
    paths = [*sorted(shared.glob("data/pb840/recordings/*")), *sorted(shared.glob("data/pb840/messy/*"))]
    sources = [replay(path) if rows[0]["start"] else replay(path, start="2030-01-05T10:00:00")
               for path in paths if path.name != "capture-error.txt" and (rows := ventgate.analyze(path))]
    assert len(sources) >= 16
    with RawMllpServer().come_up() as calm:
        ventgate("run", configure([bed(source, number) for number, source in enumerate(sources)],
                                  [calm.destination()]), "--until-drained")
    group.servers.start()
    hub = group.hub("east", [receiver.destination()], [bed(NATS, number) for number in range(len(sources))])
    # The hubs' own user may publish for any bed.
    collector = group.collector("ward", None, user="hub", beds=[
        {"id": f"micu-{number}", "source": source} for number, source in enumerate(sources)])
    collector.start()
    assert hub.start("--until-drained").process.wait() == 0
    assert collector.process.stop() == 0
    assert by_identity(receiver.messages) == by_identity(calm.messages) != {}
    print(f"{len(sources)} recordings, {len(calm.messages)} messages")


def test_a_live_ventilator_is_recorded_while_nats_is_down(group, mllp_server, ventilator):
    collector = group.collector("pi", source_of(ventilator))
    hub = group.hub("east", [mllp_server.destination()], window="1s").start()
    collector.start()
    with ventilator.accept()[0] as wire:
        wire.sendall(b"".join(breath(number) for number in range(1, 21)))
        collector.says("no connection to NATS")
        group.servers.start()
        mllp_server.wait_until(lambda messages: breaths_charted(messages) == 20)
    relay = hub.until(lambda status: status["beds"][0]["relay"]["clock_offset_ms"] is not None)["beds"][0]["relay"]
    assert relay["hub"] == "east" and relay["collector"].startswith("pi/") and abs(relay["clock_offset_ms"]) < 2000


def test_a_hub_charts_nothing_at_a_wrong_sample_rate_and_says_why_until_it_is_right(group, mllp_server, ventilator):
    group.servers.start()
    hub = group.hub("east", [mllp_server.destination()], nats=LONG_LEASE, window="1s").start()
    group.collector("pi", source_of(ventilator)).start()
    with ventilator.accept()[0] as wire:
        with sending(wire, 100) as wrong:
            hub.until(attention_on("wrong sample rate"))
        assert breaths_charted(mllp_server.messages) == 0
        with sending(wire, 50, first_number=wrong[-1] + 1) as right:
            mllp_server.wait_until(breaths_charted)
            hub.until(lambda status: not attention_on("sample rate")(status))
        mllp_server.wait_until(lambda messages: breaths_charted(messages) >= len(right) - 2)
    assert breaths_charted(mllp_server.messages) <= len(right)


def test_status_and_the_console_show_collectors_owners_and_lag(ventgate, group, receiver, recording):
    group.servers.start()
    hub = group.hub("east", [receiver.destination()], [bed(NATS), bed(NATS, 14)], LONG_LEASE, console=CONSOLE).start()
    group.collector("pi", replay(recording)).start()
    hub.until(lambda it: [each["beds"] for each in it["hubs"]] == [2])
    status = hub.until(lambda it: it["beds"][0]["state"] == "ended" and it["beds"][0]["relay"]["lag_ms"] == 0)
    assert status["hubs"] == [{"name": "east", "own": True, "state": "ready", "beds": 2, "trouble": None}]
    assert "bed micu-14: no collector has been heard" in status["attention"]
    table = ventgate("status", hub.configuration, status=1).stdout
    assert "east (this one)" in table and status["beds"][0]["relay"]["collector"] in table
    console = Console(ventgate, hub.configuration, hub.process, None)
    unit = console.analyst("GET", "/beds")
    assert unit["hubs"] == status["hubs"] and [each["relay"]["hub"] for each in unit["beds"]] == ["east"] * 2
    metrics = console.analyst.fetch("GET", "/metrics").body
    assert 'ventgate_bed_lag_seconds{bed="micu-12"} 0' in metrics
    assert 'ventgate_hub_beds{hub="east",state="ready"} 2' in metrics


def test_a_collectors_credentials_reach_its_own_bed_and_no_patient_data(group, receiver, recording):
    group.servers.start()
    hub = group.hub("east", [receiver.destination()], [bed(NATS, patient=None), bed(NATS, 14)]).start()
    # Only then are all the streams there.
    hub.until(lambda status: holders(status) == ["east"] * 2)
    bedside = group.servers.client("micu-12")
    inbox = "ventgate.main.to.micu-12.test"
    bedside.subscribe("ventgate.main.to.micu-12.>")
    forbidden = [">", "ventgate.main.patients", "ventgate.main.ledger.micu-12", "ventgate.main.to.micu-14.answer",
                 "ventgate.main.from.>", "_INBOX.>", "$KV.>"]
    for subject in forbidden:
        bedside.subscribe(subject)
    hub.tell(adt("A01", "ANN", 12, at(0)))
    attempts = ["ventgate.main.from.micu-14.waveform", "ventgate.main.from.micu-14.report", "ventgate.main.patients",
                "ventgate.main.ledger.micu-12", "$KV.ventgate_main.bed.micu-12", "ventgate.main.to.micu-14.answer",
                "$JS.API.STREAM.MSG.GET.ventgate_main_patients", "$JS.API.CONSUMER.CREATE.ventgate_main_ledger"]
    for subject in attempts:
        bedside.publish(subject, b'{"seq": 1}', inbox)
    assert len(bedside.errors) == len(forbidden + attempts) and bedside.messages == []
    assert all("Permissions Violation" in error for error in bedside.errors)

    # Nor does the server's reply get where the collector may not publish.
    bedside.publish(WAVEFORM, chunk(b""), "ventgate.main.patients")
    assert bedside.ask(WAVEFORM, chunk(b""), inbox)["seq"] == 2
    hubs = group.servers.client("hub")
    assert hubs.ask("$JS.API.STREAM.INFO.ventgate_main_patients")["state"]["messages"] == 1

    group.collector("pi", replay(recording), "micu-14", user="micu-12").start().says("Permissions Violation")
    assert hub.until(lambda status: True)["beds"][1]["state"] == "unheard" and receiver.messages == []


def test_a_wrong_password_or_certificate_is_named(ventgate, group, recording, tmp_path):
    group.servers.start()
    (tmp_path / "wrong").write_text("not-the-one")
    stranger = Identity(tmp_path, "stranger")
    cases = [("Authorization Violation", {"password": {"file": str(tmp_path / "wrong")}}),
             ("issuer certificate", {"tls": {"ca_file": str(stranger.file)}}), ("issuer certificate", {"tls": True}),
             ("hostname mismatch", {"tls": {"ca_file": str(group.servers.ca.file), "server_name": "other.example"}})]
    for text, nats in cases:
        said = ventgate("check", group.collector("pi", replay(recording), nats=nats).configuration, "--connect",
                        status=1).stdout
        assert "FAILED" in said and text in said and "not-the-one" not in said
    by_address = group.collector("pi", replay(recording), nats={"url": f"tls://127.0.0.1:{group.servers.ports[0]}"})
    assert "ok: connected over TLS" in ventgate("check", by_address.configuration, "--connect").stdout


@pytest.mark.parametrize("change, fault", [
    ({"nats": {"url": "nats://nats.general.example"}}, "use tls://"),
    ({"nats": {"url": "tls://pi:hunter2@localhost"}}, "may hold no user name or password")])
def test_a_fault_in_a_collectors_file_is_named_with_its_line(ventgate, group, change, fault):
    path = group.collector("pi", **{"source": {"type": "simulator"}, **change}).configuration
    path.write_text(re.sub(r'"tls": {.*?}, ', "", path.read_text()))
    for command in "check", "collect":
        said = ventgate(command, path, status=2).stderr
        assert "collector.yaml:1" in said and fault in said and "hunter2" not in said


def test_a_file_for_the_other_command_is_named_as_such(ventgate):
    for command, name, advice in [("collect", "hub", "for `ventgate run`"), ("status", "collector", "ask one of its"),
                                  ("run", "collector", "for `ventgate collect`")]:
        assert advice in ventgate(command, PROJECT / f"examples/{name}.yaml", status=2).stderr


def test_bad_messages_are_set_aside_and_block_nothing(group, receiver, recording):
    group.servers.start()
    hub = group.hub("east", [receiver.destination()]).start()
    hub.until(lambda status: holders(status) == ["east"])
    bad = [(b"\xff\x00<script>", "no JSON object"), (chunk(b"", format=2), "format 2"),
           (chunk(b"", start="x"), "`start`"), (chunk(minutes(1))[:-9], "damaged"),
           (chunk(random.Random(1).randbytes(400_000)), "too large"), (chunk(bytes(50_000_000)), "too large")]
    bedside, hubs = group.servers.client("micu-12"), group.servers.client("hub")
    for body, _ in bad:
        bedside.ask(WAVEFORM, body, "ventgate.main.to.micu-12.test")
    bedside.publish("ventgate.main.from.micu-12.report", b"[]")
    for subject in "ventgate.main.patients", "ventgate.main.ledger.micu-12", "$KV.ventgate_main.hub.x":
        hubs.ask(subject, b'{"format": 1}\n{')
    group.collector("pi", replay(recording)).start()
    receiver.wait_until(lambda messages: len(messages) == 3)
    said = "\n".join(hub.until(attention_on("ledger.micu-12"))["attention"])
    assert [why for _, why in bad if why not in said] == []
    assert "micu-12.report" in said and "main.patients" in said
    assert {body for body, _ in bad} <= {path.read_bytes() for path in (hub.state / "set-aside").iterdir()}


def test_a_full_stream_pushes_back_and_nothing_is_lost(ventgate, configure, group, receiver, tmp_path):
    (tmp_path / "long.txt").write_bytes(ventgate("simulate", "--duration", "4h", "--start", "2030-01-05T10:00:00",
                                                 text=False).stdout)
    with RawMllpServer().come_up() as calm:
        ventgate("run", configure([bed(replay("long.txt"))], [calm.destination()], window="10min"), "--until-drained")
    group.servers.start()
    hub = group.hub("east", [receiver.destination()], nats={"keep_size": "1MB"}, window="10min").start()
    collector = group.collector("pi", replay(tmp_path / "long.txt"), journal={"keep_size": "1MB"}).start()
    hub.until(attention_on("maximum bytes exceeded; the waveform waits"))
    assert len(receiver.messages) < len(calm.messages)
    group.hub("east", [receiver.destination()], nats={"keep_size": "1GB"}, window="10min")
    hub.signal(signal.SIGHUP)
    collector.says("publishing goes on")
    receiver.wait_until(lambda messages: len(by_identity(messages)) >= len(calm.messages))
    assert by_identity(receiver.messages) == by_identity(calm.messages)


def test_a_clock_that_is_far_out_holds_the_data_back(group, mllp_server, ventilator, tmp_path):
    shift = tmp_path / "shift"
    shift.write_text("+1h")
    faked = {**os.environ, "LD_PRELOAD": str(next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))),
             "FAKETIME_TIMESTAMP_FILE": str(shift), "FAKETIME_NO_CACHE": "1", "FAKETIME_DONT_FAKE_MONOTONIC": "1",
             # libfaketime takes the waits on condition variables out of ThreadSanitizer's sight.
             "ASAN_OPTIONS": "verify_asan_link_order=0", "TSAN_OPTIONS": "report_bugs=0"}
    group.servers.start()
    hub = group.hub("east", [mllp_server.destination()], window="1s").start()
    collector = group.collector("pi", source_of(ventilator))
    collector.start(env=faked)
    with ventilator.accept()[0] as wire:
        wire.sendall(b"".join(breath(number) for number in range(1, 11)))
        status = hub.until(attention_on("s ahead of the hub's, so its data is held back"))
        assert abs(status["beds"][0]["relay"]["clock_offset_ms"] - 3_600_000) < 5000
        (tmp_path / "next").write_text("+0")
        (tmp_path / "next").rename(shift)
        collector.says("a new reel begins")
    with ventilator.accept()[0] as wire:
        wire.sendall(b"".join(breath(number) for number in range(11, 14)))
        mllp_server.wait_until(lambda messages: breaths_charted(messages) == 3)
    hub.until(attention_on("are held back from the chart, because the collector's clock was +"))
    assert sum(path.read_bytes().count(b"BS, ") for path in collector.state.glob("journal/*/*/*.txt")) == 13
    assert sum(path.read_bytes().count(b"BS, ") for path in hub.state.glob("collected/*/*")) == 3


def test_a_server_with_too_little_room_is_named(group, receiver):
    group.servers.start()
    group.hub("east", [receiver.destination()], nats={"keep_size": "300GB"}).start().says("lower `nats.keep_size`")


def test_adt_is_refused_while_it_cannot_be_shared(group, receiver):
    hub = group.hub("east", [receiver.destination()], [bed(NATS, patient=None)]).start()
    admission = adt("A01", "ANN", 12, at(0).replace(year=2020))
    assert str(send(hub.process, admission).segment("MSA")[1]) == "AR"
    group.servers.start()
    hub.tell(admission)
    hub.until(lambda status: status["beds"][0]["patient"])
