"""PCD-04, as python3-hl7 reads it. The codes and the rules are written out here, apart from the profile."""
import re
import signal
import socket
from collections import namedtuple
from datetime import datetime, timedelta, timezone
from statistics import median_low

import hl7
import pytest

from harness import DEADLINE_S
from harness.adt import LISTEN, adt, tell
from harness.analyst import read_with_hl7v2, read_with_python_hl7
from harness.configuration import PATIENT_ID, bed, replay, write_configuration
from harness.mllp_server import MllpServer
from harness.status import await_status

START = datetime(2030, 1, 5, 10, tzinfo=timezone.utc)
HIGH, DISCONNECTED, COMMUNICATION_LOST, DOUBLE_TRIGGERING = "196648", "197172", "196748", "258049"
# Their numbers in a MISCF reply.
SILENCE_KEY, PRESSURE_ALARM, DISCONNECT_ALARM = 105, 110, 124
BREATH = "# ventgate simulated\nBS, S:{},\n" + "30.00, 20.00\n" * 50 + "-15.00, 5.00\n" * 100 + "BE\n"

Alert = namedtuple("Alert", "event source phase time priority type inactivation patient text value id parent")


def field(segment, number):
    return str(segment[number]) if number < len(segment) else ""


def read(message):
    event, source, phase, _, inactivation, priority, kind = message.segments("OBX")
    coded = field(event, 2) == "CWE"
    obr = message.segment("OBR")
    return Alert(field(event, 5 if coded else 3).split("^")[0], field(source, 3).split("^")[0], field(phase, 5),
                 hl7.parse_datetime(field(event, 14)), field(priority, 5), field(kind, 5), field(inactivation, 5),
                 message["PID.3.1.1"], field(event, 5).split("^")[-1], field(source, 5), field(obr, 3),
                 field(obr, 29)[1:].replace("&", "^"))


def alerts_in(messages, **wanted):
    """Each once, though a crash may have sent it twice."""
    alerts = {alert.id: alert for alert in map(read, messages)}.values()
    return [alert for alert in alerts if all(getattr(alert, key) == value for key, value in wanted.items())]


def second_of(alert):
    return round((alert.time - START).total_seconds(), 2)


def at(second):
    return START + timedelta(seconds=second)


@pytest.fixture(scope="module")
def reply(ventgate):
    """reply({field: word}) is the simulator's MISCF reply with these fields changed."""
    with ventgate.start("simulate", "--listen", 0, "--settings-listen", 0, "--no-events") as simulator:
        port = int(simulator.stderr.wait_for(r"settings.*127\.0\.0\.1:(\d+)")[1])
        with socket.create_connection(("127.0.0.1", port), DEADLINE_S) as connection:
            connection.sendall(b"SNDF\r")
            text = connection.makefile(newline="\r").readline()

    def changed(words):
        fields = text.split(",")
        for number, word in words.items():
            fields[number - 2] = word.ljust(6)
        return ",".join(fields)
    return changed


@pytest.fixture(scope="module")
def night(reply, tmp_path_factory):
    """Five minutes with two alarms, and no waveform from 120 s to 150 s. Every breath is 490 mL."""
    alarms = {30: {PRESSURE_ALARM: "MEDIUM"}, 36: {PRESSURE_ALARM: "HIGH"},
              42: {PRESSURE_ALARM: "HIGH", SILENCE_KEY: "ON"}, 48: {PRESSURE_ALARM: "RESET"},
              60: {DISCONNECT_ALARM: "HIGH"}, 90: {}}
    lines, words = [], {}
    for number, second in enumerate([*range(0, 120, 3), *range(150, 300, 3)]):
        words = alarms.get(second, words)
        escaped = re.sub("[\0-\x1f%]", lambda match: f"%{ord(match[0]):02X}", reply(words))
        lines += [f"{at(second).isoformat()}\n# ventgate report {at(second).isoformat()} {escaped}\n",
                  BREATH.format(number)]
    path = tmp_path_factory.mktemp("night") / "night.txt"
    path.write_text("".join(lines))
    return path


@pytest.fixture(scope="module")
def messages(ventgate, night):
    """Alerts of all three types for a small patient, and then the withdrawals of them all."""
    with MllpServer() as server:
        for patient in {"id": PATIENT_ID, "height_cm": 150}, {"id": "00999"}:
            beds = [bed(replay(night), patient={"authority": "GENERAL", "sex": "female", **patient})]
            ventgate("run", write_configuration(night.parent, beds, [server.destination(profile="ihe-acm")]),
                     "--until-drained")
    assert {read(message).type for message in server.messages} == {"SP", "ST", "SA"}
    return server.messages


def header(message):
    msh = message.segment("MSH")
    return ([field(msh, number) for number in (9, 12, 15, 16)] == ["ORU^R40^ORU_R40", "2.6", "AL", "NE"]
            and field(msh, 21).split("^")[2:] == ["1.3.6.1.4.1.19376.1.6.1.4.1", "ISO"] and len(field(msh, 10)) <= 20)


def one_alert_a_message(message):
    return ([str(segment[0]) for segment in message] == ["MSH", "PID", "PV1", "OBR"] + ["OBX"] * 7
            and field(message.segment("OBR"), 4) == "196616^MDC_EVT_ALARM^MDC")


def facets_in_order(message):
    rows = message.segments("OBX")
    source = field(rows[0], 4).rpartition(".")[0]
    return (re.fullmatch(r"\d+(\.\d+){3}", source)
            and [field(row, 4) for row in rows] == [f"{source}.{facet}" for facet in range(1, 8)]
            and [field(row, 3)[:6] for row in rows[2:]] == [f"{code}^" for code in range(68481, 68486)])


def event_and_source(message):
    event, source, *_, kind = message.segments("OBX")
    if field(kind, 5) == "SP":
        return field(event, 2) == "ST" and not field(event, 3).startswith("196616") and field(source, 6)
    return (field(event, 2) == "CWE" and field(event, 3)[:7] == "196616^" and field(event, 5).split("^")[2] == "MDC"
            and (field(kind, 5) == "SA" or (field(source, 3)[:6], field(source, 5)[:6]) == ("68480^", "70001^")))


def facet_values(message):
    words = "((start|escalate|deescalate|update) active|end inactive) (enabled|audio-paused) P[NLMH] S[PTA]"
    return re.fullmatch(words, " ".join(field(row, 5) for row in message.segments("OBX")[2:]))


def final_status(message):
    return {field(row, 11) for row in message.segments("OBX")} == {"F"}


def times_and_device(message):
    event, assembled = message.segments("OBX")[0], field(message.segment("OBR"), 7)
    return (all(re.fullmatch(r"\d{14}(\.\d{1,4})?[+-]\d{4}", time) for time in (assembled, field(event, 14)))
            and assembled == field(message.segment("MSH"), 7)
            and re.fullmatch(r"(\w{16})\^\^\1\^EUI-64", field(event, 18)))


# Each with a fault that it must catch.
REQUIREMENTS = {
    "MSH-9-15-16-21-name-the-transaction": (header, r"1\.6\.1\.4\.1", "1.6.4.4.1"),
    "one-alert-a-message-under-OBR-4-196616": (one_alert_a_message, r"\rOBX\|5\|[^\r]*", ""),
    "seven-facets-in-order-numbered-in-OBX-4": (facets_in_order, r"\|68482\^", "|68483^"),
    "facets-1-and-2-follow-the-alert-type": (event_and_source, r"\|SP\|", "|ST|"),
    "facets-3-to-7-take-the-framework's-words": (facet_values, r"\|active\|", "|inactive|"),
    "OBX-11-is-always-F": (final_status, r"\|F\rOBX", "|R\rOBX"),
    "OBR-7-is-assembly-and-OBX-14-the-alert's-time": (times_and_device, r"\+0000(\|+02)", r"\1"),
}


@pytest.mark.parametrize("requirement", REQUIREMENTS)
def test_pcd04_requirement(messages, requirement):
    holds, pattern, fault = REQUIREMENTS[requirement]
    for message in messages:
        assert holds(message), str(message).replace("\r", "\n")
    assert not holds(hl7.parse(re.sub(pattern, fault, str(messages[0]), count=1)))


def test_pcd04_every_message_has_a_fresh_obr_3_and_later_ones_name_the_onset_in_obr_29(messages):
    alerts = alerts_in(messages)
    assert len(alerts) == len(messages) == len({field(message.segment("MSH"), 10) for message in messages})
    onsets = {}
    for alert in alerts:
        assert re.fullmatch(r"\w{1,20}\^VENTGATE\^0200000000000001\^EUI-64", alert.id)
        if alert.phase == "start":
            assert alert.parent == ""
            onsets[alert.id] = alert
        else:
            assert (onsets[alert.parent].event, onsets[alert.parent].patient) == (alert.event, alert.patient)


def test_pcd04_every_change_of_state_is_sent(messages):
    assert [(alert.event, alert.source, alert.phase, second_of(alert), alert.priority, alert.inactivation)
            for alert in alerts_in(messages, patient=PATIENT_ID) if "ERROR" not in alert.text] == [
        (HIGH, "151957", "start", 30, "PM", "enabled"),
        (HIGH, "151957", "escalate", 36, "PH", "enabled"),
        (HIGH, "151957", "update", 42, "PH", "audio-paused"),
        (HIGH, "151957", "end", 48, "PH", "enabled"),
        (DISCONNECTED, "68480", "start", 60, "PH", "enabled"),
        (DISCONNECTED, "68480", "end", 90, "PH", "enabled"),
        (COMMUNICATION_LOST, "68480", "start", 130, "PL", "enabled"),
        (COMMUNICATION_LOST, "68480", "end", 150, "PL", "enabled"),
        (HIGH, "192515", "start", 180, "PN", "enabled"),
        (HIGH, "192515", "end", 300, "PN", "enabled")]
    assert {field(message.segment("MSH"), 11) for message in messages} == {"D"}


def test_a_correction_withdraws_every_alert_and_gives_the_right_patient_those_that_are_theirs(messages):
    wrong = alerts_in(messages, patient=PATIENT_ID)
    sent, withdrawals = wrong[:10], wrong[10:]
    assert sorted((alert.time, alert.parent, alert.text, alert.phase) for alert in withdrawals) == sorted(
        (alert.time, alert.parent or alert.id, f"SENT IN ERROR: {alert.text}", "end") for alert in sent)
    # With no height there is no volume advisory.
    assert sorted(alert[:7] for alert in alerts_in(messages, patient="00999")) == sorted(
        alert[:7] for alert in sent if alert.type != "SA")


def test_a_late_admission_gets_the_same_alerts_under_the_same_identities(ventgate, configure, night, messages,
                                                                         mllp_server):
    configuration = configure([bed(replay(night), patient=None)], [mllp_server.destination(profile="ihe-acm")],
                              adt=LISTEN)
    assert "stays held: no patient" in ventgate("run", configuration, "--until-drained").stderr
    assert mllp_server.messages == []
    with ventgate.start("run", configuration) as gateway:
        tell(gateway, adt("A01", PATIENT_ID, 12, at(-600), more=["OBX|1|NM|8302-2^Body height^LN||150|cm"]))
        mllp_server.wait_for(10)
        # A message whose acknowledgement the stop cuts off would be sent again.
        await_status(ventgate, configuration, lambda status: status["destinations"][0]["waiting"] == 0)
        gateway.stop()
    assert "stays held" not in ventgate("run", configuration, "--until-drained").stderr
    assert sorted(map(read, mllp_server.messages)) == sorted(map(read, messages[:10]))


@pytest.mark.parametrize("name, height_cm", [("volume-control", 160), ("pressure-support", 150)])
def test_advisories_of_a_real_recording_are_those_worked_out_from_analyze(shared, ventgate, configure, mllp_server,
                                                                          name, height_cm):
    recording = shared / f"data/pb840/recordings/{name}.txt"
    rows = ventgate.analyze(recording, "--sex", "female", "--height-cm", height_cm)
    breaths = []
    for i, row in enumerate(rows):
        if row["triggers"]:
            length = sum(float(part["breath_time_s"]) for part in rows[i:i + int(row["triggers"])])
            breaths.append((datetime.fromisoformat(row["start"] + "Z").timestamp(), length, row))

    def expected(measure, above, until):
        changes = []
        for tick in range(int(breaths[0][0]) // 30 * 30, int(breaths[-1][0]), 30):
            span = [(length, row) for start, length, row in breaths if tick - 300 <= start < tick]
            value = measure([row for _, row in span]) if sum(length for length, _ in span) >= 150 else 0
            if (value <= until) if len(changes) % 2 else (value > above):
                changes.append(tick)
        return changes

    patient = {"id": PATIENT_ID, "authority": "GENERAL", "sex": "female", "height_cm": height_cm}
    ventgate("run", configure([bed(replay(recording), patient=patient)], [mllp_server.destination(profile="ihe-acm")]),
             "--until-drained")
    wanted = {DOUBLE_TRIGGERING: expected(lambda span: sum(row["dta"] == "1" for row in span), 10, 4),
              HIGH: expected(lambda span: median_low(float(row["tvi_ml_kg"]) for row in span), 8.5, 8.0)}
    assert any(wanted.values())
    for event, ticks in wanted.items():
        alerts = alerts_in(mllp_server.messages, event=event, type="SA")
        assert [alert.phase for alert in alerts] == ["start", "end"] * ((len(ticks) + 1) // 2)
        assert [alert.time.timestamp() for alert in alerts[:len(ticks)]] == ticks
    assert {field(message.segment("MSH"), 11) for message in mllp_server.messages} == {"P"}


def test_a_live_alarm_and_a_lost_waveform_outlast_a_crash(ventgate, configure, mllp_server, reply, tmp_path):
    (tmp_path / "quick.yaml").write_text("extends: ihe-acm\ninterval: 1s\nalerts: {silences: {waveform: {after: 1s}}}")
    with socket.create_server(("127.0.0.1", 0)) as waveform, socket.create_server(("127.0.0.1", 0)) as settings:
        def port(server):
            server.settimeout(DEADLINE_S)
            return {"type": "tcp", "host": "127.0.0.1", "port": server.getsockname()[1]}

        configuration = configure([bed({**port(waveform), "settings": port(settings)})],
                                  [mllp_server.destination(profile="./quick.yaml")])
        for phase, word, data in ("start", "HIGH", ""), ("end", "NORMAL", BREATH.format(1)):
            with ventgate.start("run", configuration) as gateway, waveform.accept()[0] as wave, \
                    settings.accept()[0] as asked:
                asked.recv(100)
                asked.sendall(reply({DISCONNECT_ALARM: word}).encode())
                wave.sendall(data.encode())
                mllp_server.wait_until(lambda received: len(alerts_in(received, phase=phase)) >= 2)
                gateway.stop(signal.SIGKILL)
    for event in DISCONNECTED, COMMUNICATION_LOST:
        start, end = alerts_in(mllp_server.messages, event=event)[:2]
        assert (start.phase, end.phase, end.parent) == ("start", "end", start.id)


def test_check_names_each_fault_of_an_alert_profile(site, mllp_server, tmp_path):
    (tmp_path / "own.yaml").write_text("""extends: ihe-acm
alerts:
  alarms:
    alarm_apnoea: {event: 1^A^L, text: Apnoea}
    alarm_rate_high: {source: rate}
  advisories:
    volume: {until: 9}
    double_triggering: {source: tvv_mild, over: 1h}
""")
    faults = site.faults(mllp_server.destination(profile="./own.yaml"))
    for fault in ('4: .*did you mean "alarm_apnea"', "5: .*measures itself", "7: .*must not exceed", "8: .*over"):
        assert re.search(f"own.yaml:{fault}", faults), faults


def test_preview_and_spec_show_the_alerts_that_run_sends(ventgate, configure, night, messages, mllp_server):
    patient = {"id": PATIENT_ID, "authority": "GENERAL", "sex": "female", "height_cm": 150}
    configuration = configure([bed(replay(night), patient=patient)], [mllp_server.destination(profile="ihe-acm")])
    texts = ventgate("preview", configuration).stdout.split("\n\n")[:-1]
    shown = [hl7.parse(text.replace("\n", "\r")) for text in texts]
    assert list(map(read, shown)) == list(map(read, messages[:10]))
    page = ventgate("spec", configuration).stdout
    assert all(text in page for text in ("ORU^R40", "above 8.5 over 5min, until 8", "SENT IN ERROR: Apnoea"))


def test_a_second_parser_reads_every_alert_alike(messages):
    sent = [str(message).encode() for message in messages]
    for by_node, by_python in zip(read_with_hl7v2(sent), map(read_with_python_hl7, sent), strict=True):
        assert by_node.keys() == by_python.keys()
        assert all(text == by_python[place] for place, text in by_node.items() if "-5(" in place or "-3(" in place)
