"""scripts/demo, and the test EHR behind it."""
import http.client
import os
import re
import signal
import socket
import subprocess
from contextlib import closing
from statistics import mean

import hl7.client
import pytest

from harness import DEADLINE_S, PROJECT
from harness.configuration import bed
from harness.fhir import FhirServer, request


@pytest.fixture
def demo(ventgate, tmp_path):
    """Runs it from another folder, and checks that it leaves nothing behind."""
    temporary = tmp_path / "tmp dir"
    temporary.mkdir()

    def run(*arguments, status=0):
        environment = {**os.environ, "VENTGATE": str(ventgate.path), "TMPDIR": str(temporary)}
        result = subprocess.run([PROJECT / "scripts/demo", *arguments], cwd=tmp_path, env=environment, text=True,
                                stdin=subprocess.DEVNULL, capture_output=True, timeout=DEADLINE_S)
        assert result.returncode == status, result.stderr
        assert list(temporary.iterdir()) == []
        return result
    return run


@pytest.fixture
def ehr(ventgate):
    with ventgate.start("test-ehr", "--mllp-port", 0, "--http-port", 0, "--patient", "00123") as process:
        process.mllp_port = int(process.stderr.wait_for(r"MLLP +127.0.0.1:(\d+)\n")[1])
        process.fhir = FhirServer(int(process.stderr.wait_for(r"FHIR +http://127.0.0.1:(\d+)/fhir")[1]), "/fhir")
        yield process


def fused_summary(flowsheet):
    """The count and mean, which both protocols must agree on."""
    over_hl7, over_fhir = re.findall(r"^(?:HL7 v2|FHIR): .* (\d+) fused volumes?, mean (\d+) mL$", flowsheet, re.M)
    assert over_hl7 == over_fhir
    return tuple(map(int, over_hl7))


def test_the_demo_charts_the_simulator(demo):
    flowsheet = demo().stdout
    assert fused_summary(flowsheet)[0] > 0
    assert flowsheet.count("Patient 00123   ** TEST DATA") == 1
    assert len(re.findall(r"^\d\d:\d\d:00 +\d+\* +\d+ ", flowsheet, re.M)) == 3
    assert max(map(len, flowsheet.splitlines())) <= 80


def test_the_demo_shows_the_double_and_triple_triggers_of_the_real_recording(demo, shared):
    flowsheet = demo(shared / "data/pb840/recordings/volume-control.txt").stdout
    assert fused_summary(flowsheet)[0] == len(re.findall(r" \d+H", flowsheet)) == 70
    assert flowsheet.count("64 double triggers, mean 955 mL; 6 triple triggers, mean 14") == 2
    manual = [int(ml) for ml in re.findall(r"(\d+)\* ", flowsheet)]
    assert len(manual) == 3 and all(450 <= ml <= 510 for ml in manual)
    assert "\n2158-10-19\n09:37:00" in flowsheet and "TEST DATA" not in flowsheet


def test_the_demo_shifts_a_recording_with_no_clock_whatever_its_name(demo, ventgate, tmp_path):
    name = "-Zoë's \"night\" #1: {a&b} \\ $HOME.txt"
    (tmp_path / name).write_bytes(ventgate("simulate", "--duration", "2min", text=False).stdout)
    fused = [float(row["tvi_fused_ml"]) for row in ventgate.analyze(tmp_path / name) if row["dta"] == "1"]
    result = demo(name)
    assert "no clock" in result.stderr and "TEST DATA" in result.stdout
    assert fused_summary(result.stdout) == (len(fused), pytest.approx(mean(fused), abs=1))


def test_the_demo_names_what_is_wrong(demo, tmp_path):
    (tmp_path / "notes.txt").write_text("Not a recording.\n")
    assert "notes.txt" in demo("notes.txt", status=1).stderr
    assert "absent.txt: no such file" in demo("absent.txt", status=1).stderr
    assert "Usage" in demo("one", "two", status=2).stderr


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_the_test_ehr_serves_the_flowsheet_and_prints_it_when_stopped(ehr, ventgate, configure, stop):
    source = {"type": "simulator", "duration": "1min", "speed": "max"}
    ventgate("run", configure([bed(source)], [ehr.fhir.destination()]), "--until-drained")
    status, page = request(ehr.fhir.port, "GET", "/")
    assert status == 200 and "Patient 00123" in page
    # Idle connections do not hold it up.
    with socket.create_connection(("127.0.0.1", ehr.fhir.port)), socket.create_connection(("127.0.0.1", ehr.mllp_port)):
        assert ehr.stop(stop) == 0
    assert ehr.stdout.text == page


def test_the_test_ehr_answers_independent_clients(ehr, fhir_peers):
    with hl7.client.MLLPClient("127.0.0.1", ehr.mllp_port) as client:
        client.socket.settimeout(DEADLINE_S)
        reply = client.send_message("MSH|^~\\&|A||||20300105101501+0000||ORU^R01|M-1|P|2.6\rPID|||456\r").decode()
    assert "MSA|AE|M-1" in reply and "no such patient" in reply

    assert ehr.fhir.search("Patient", identifier="urn:mrn|456") == []
    answers = [ehr.fhir.request("GET", "/metadata"), *ehr.fhir.search("Patient", identifier="urn:mrn|00123"),
               ehr.fhir.request("POST", "", b"{", 400)]
    assert [each["resourceType"] for each in answers] == ["CapabilityStatement", "Patient", "OperationOutcome"]
    assert [fault for fault in fhir_peers.validate(answers) if fault["validator"] != "pocd"] == []


def test_the_test_ehr_refuses_what_is_not_meant_for_it(ehr):
    ehr.fhir.request("POST", "", b" " * (4 * 2**20 + 1), 413)
    ehr.fhir.request("POST", "", b"{}", 415, {"Content-Type": "text/plain"})
    ehr.fhir.request("GET", "/metadata", None, 403, {"Host": "elsewhere.example"})
    assert request(ehr.fhir.port, "GET", "/fhirx")[0] == 404


def test_the_test_ehr_takes_a_body_in_chunks(ehr):
    with closing(http.client.HTTPConnection("127.0.0.1", ehr.fhir.port, timeout=DEADLINE_S)) as connection:
        chunks = iter([b'{"resourceType": "Bundle",', b' "type": "transaction"}'])
        connection.request("POST", "/fhir", chunks, {"Content-Type": "application/fhir+json"})
        assert b"transaction-response" in connection.getresponse().read()


def test_the_test_ehr_says_when_a_port_is_taken(ehr, ventgate):
    taken = ventgate("test-ehr", "--mllp-port", ehr.mllp_port, "--http-port", 0, status=1).stderr
    assert f"127.0.0.1:{ehr.mllp_port}" in taken and "--mllp-port" in taken
    assert "--http-port" in ventgate("test-ehr", "--mllp-port", 0, "--http-port", ehr.fhir.port, status=1).stderr
    ventgate("test-ehr", "--mllp-port", 70000, status=2)
