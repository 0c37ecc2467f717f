"""A recording reaches python3-hl7's MLLP server and Medplum's FHIR router with the values that `analyze` prints."""
import copy
import itertools
from datetime import datetime, timedelta, timezone
from statistics import mean, median_low
from types import SimpleNamespace

import pytest

from harness import SHARED, charted
from harness.charted import fhir_values, hl7_values, with_code
from harness.configuration import MRN_SYSTEM, bed, replay, write_configuration
from harness.mllp_server import MllpServer

# `analyze` prints tenths of a millilitre, and the chart whole ones.
ROUNDING_ML = 0.55
PATIENT_FLAGS = ["--sex", "female", "--height-cm", 170]


def simulated_recording(ventgate, folder, duration):
    path = folder / "simulated.txt"
    path.write_bytes(ventgate("simulate", "--duration", duration, "--start", "2030-01-05T10:14:20",
                              "--coughs-per-min", 2, text=False).stdout)
    return path


def chart(recording, folder, ventgate, fhir_peers):
    fhir = fhir_peers.new_server()
    patient = fhir.add_patient()
    with MllpServer() as mllp:
        configuration = write_configuration(folder, [bed(replay(recording))], [mllp.destination(), fhir.destination()])
        ventgate("run", configuration, "--until-drained")
        resources = fhir.device_resources()
        observations = [each for each in resources if each["resourceType"] == "Observation"]
        yield SimpleNamespace(recording=recording, configuration=configuration, mllp=mllp, fhir=fhir, patient=patient,
                              resources=resources, observations=observations, values=hl7_values(mllp.messages),
                              rows=ventgate.analyze(recording, *PATIENT_FLAGS))


@pytest.fixture(scope="module")
def real(shared, tmp_path_factory, ventgate, fhir_peers):
    recording = shared / "data/pb840/recordings/volume-control.txt"
    yield from chart(recording, tmp_path_factory.mktemp("real"), ventgate, fhir_peers)


@pytest.fixture(scope="module")
def simulated(tmp_path_factory, ventgate, fhir_peers):
    folder = tmp_path_factory.mktemp("simulated")
    yield from chart(simulated_recording(ventgate, folder, "150s"), folder, ventgate, fhir_peers)


@pytest.fixture(params=["simulated", "real"])
def run(request):
    return request.getfixturevalue(request.param)


def start_of(row):
    return datetime.fromisoformat(row["start"]).replace(tzinfo=timezone.utc)


def test_the_double_and_triple_triggers_of_the_real_recording_arrive_in_both(real):
    for values in real.values, fhir_values(real.observations):
        fused = with_code(values, charted.FUSED_TVI)
        triples = {value.time: value.number for value in with_code(values, charted.MULTIPLE_TRIGGERS)}
        doubles = [value.number for value in fused if value.time not in triples]
        assert (len(doubles), round(mean(doubles))) == (64, 955)
        assert list(triples.values()) == [3] * 6
        assert [1339 <= value.number <= 1446 for value in fused if value.time in triples] == [True] * 6
        assert not any(value.test_data for value in values)


def test_both_receivers_hold_the_same_values(run):
    # HL7 v2 has four decimals of a second, and FHIR six.
    for over_hl7, over_fhir in itertools.zip_longest(run.values, fhir_values(run.observations)):
        assert abs(over_hl7.time - over_fhir.time) < timedelta(microseconds=101)
        assert over_hl7[1:] == over_fhir[1:]


def test_each_fused_volume_is_that_of_analyze_at_its_own_time(run):
    rows = [row for row in run.rows if row["dta"] == "1"]
    assert rows
    for value, row in zip(with_code(run.values, charted.FUSED_TVI), rows, strict=True):
        assert abs(value.time - start_of(row)) <= timedelta(milliseconds=1)
        assert value.number == pytest.approx(float(row["tvi_fused_ml"]), abs=ROUNDING_ML)
        assert value.high == (row["tvv"] != "0")


def test_no_artifact_arrives(run):
    """Every window's volumes and counts are those of its effective breaths alone."""
    assert any(row["artifact"] for row in run.rows)
    expected = {}
    for minute, group in itertools.groupby(run.rows, lambda row: start_of(row).replace(second=0, microsecond=0)):
        frames = list(group)
        effective = [row for row in frames if not row["artifact"] and row["dta"] != "2"]
        if volumes := [float(row["tvi_fused_ml"] or row["tvi_ml"]) for row in effective]:
            expected[minute, charted.MEDIAN_TVI] = pytest.approx(median_low(volumes), abs=ROUNDING_ML)
            expected[minute, charted.LARGEST_TVI] = pytest.approx(max(volumes), abs=ROUNDING_ML)
            expected[minute, charted.DOUBLE_TRIGGERS] = sum(row["dta"] == "1" for row in effective)
            expected[minute, charted.ARTIFACTS] = sum(row["artifact"] != "" for row in frames)
            for grade, code in enumerate(charted.VOLUME_CLASSES):
                expected[minute, code] = sum(row["tvv"] == str(grade) for row in effective)
    codes = {code for _, code in expected}
    arrived = [value for value in run.values if value.code in codes]
    assert {(value.time, value.code): value.number for value in arrived} == expected
    assert len(arrived) == len(expected) > 0


def test_one_search_finds_a_manual_entry_beside_the_medians_and_fused_volumes(run):
    subject = f"Patient/{run.patient['id']}"
    manual = run.fhir.create({
        "resourceType": "Observation", "status": "final", "subject": {"reference": subject},
        "code": {"coding": [{"system": "http://loinc.org", "code": charted.INSPIRED_VOLUME_LOINC}]},
        "effectiveDateTime": start_of(run.rows[0]).isoformat(),
        "valueQuantity": {"value": 450, "system": "http://unitsofmeasure.org", "code": "mL"}})
    found = run.fhir.search("Observation", patient=subject, code=f"http://loinc.org|{charted.INSPIRED_VOLUME_LOINC}")
    run.fhir.request("DELETE", f"/Observation/{manual['id']}")

    found.remove(manual)
    codes = {charted.MEDIAN_TVI, charted.FUSED_TVI}
    volumes = [value for value in fhir_values(run.observations) if value.code in codes]
    assert fhir_values(found) == volumes
    assert {value.code for value in volumes} == codes


def test_every_resource_passes_the_validators(run, fhir_peers):
    assert {each["resourceType"] for each in run.resources} == {"Device", "DeviceMetric", "Observation"}
    assert fhir_peers.validate(run.resources, [run.patient]) == []


# The type of resource, the fault, and the validators that must each find it.
PLANTED_FAULTS = {
    "no subject": ("Observation", lambda it: it.pop("subject"), {"assertions", "pocd"}),
    "no device": ("Observation", lambda it: it.pop("device"), {"assertions", "pocd"}),
    "no metric parent": ("DeviceMetric", lambda it: it.pop("parent"), {"assertions", "pocd"}),
    "no device type": ("Device", lambda it: it.pop("type"), {"assertions", "pocd"}),
    "no value and no reason": ("Observation", lambda it: it.pop("valueQuantity"), {"assertions", "pocd"}),
    "unit not UCUM": ("Observation", lambda it: it["valueQuantity"].update(system=charted.MDC), {"assertions", "pocd"}),
    "string for a number": ("Observation", lambda it: it["valueQuantity"].update(value="450"), {"medplum"}),
    "quantity with no value": ("Observation", lambda it: it["valueQuantity"].pop("value"), {"assertions", "pocd"}),
    "no MDC code": ("Observation", lambda it: it["code"]["coding"].pop(0), {"assertions"}),
    "unknown status": ("Observation", lambda it: it.update(status="done"), {"fhir"}),
    "time with no offset": ("Observation", lambda it: it["effectivePeriod"].update(end="2031-01-05T10:15:00"),
                            {"assertions"}),
}


@pytest.mark.parametrize("name", PLANTED_FAULTS)
def test_a_planted_fault_fails_the_validators(name, simulated, fhir_peers):
    resource_type, plant, finders = PLANTED_FAULTS[name]
    resource = copy.deepcopy(next(each for each in simulated.resources if each["resourceType"] == resource_type))
    plant(resource)
    faults = fhir_peers.validate([resource], [simulated.patient, *simulated.resources])
    assert {fault["validator"] for fault in faults} >= (finders if SHARED.is_dir() else finders - {"pocd"})


def test_a_second_run_sends_nothing(run, ventgate):
    sent = len(run.mllp.messages)
    ventgate("run", run.configuration, "--until-drained")
    assert len(run.mllp.messages) == sent
    assert run.fhir.search("Observation") == run.observations


def test_a_run_from_an_empty_state_folder_sends_the_same_identities(run, ventgate, configure, mllp_server):
    ventgate("run", configure([bed(replay(run.recording))], [mllp_server.destination(), run.fhir.destination()]),
             "--until-drained")
    assert [each["MSH.10"] for each in mllp_server.messages] == [each["MSH.10"] for each in run.mllp.messages]
    resources = run.fhir.device_resources()
    assert [each["id"] for each in resources] == [each["id"] for each in run.resources]
    # The server saw this run: the device tree has new versions, and the Observations have none.
    assert resources[0]["meta"]["versionId"] != run.resources[0]["meta"]["versionId"]
    assert resources[-len(run.observations):] == run.observations


def test_an_unknown_patient_is_waited_for_and_never_created(ventgate, configure, fhir_server, tmp_path):
    # In a FHIR search a bare comma means "or", and what follows it here is the other patient's identifier.
    unknown = "456,00123"
    other = fhir_server.add_patient("00123")
    source = replay(simulated_recording(ventgate, tmp_path, "20s"))
    configuration = configure([bed(source, patient={"id": unknown, "authority": "GENERAL"})],
                              [fhir_server.destination()])
    with ventgate.start("run", configuration, "--until-drained") as gateway:
        gateway.stderr.wait_for("no patient has this identifier")
        assert fhir_server.search("Patient") == [other]
        assert fhir_server.search("Observation") == []
        registered = fhir_server.add_patient(unknown)
        assert gateway.wait() == 0, gateway.stderr.text
    assert {each["subject"]["reference"] for each in fhir_server.search("Observation")} == \
        {f"Patient/{registered['id']}"}
    assert unknown not in gateway.stderr.text and MRN_SYSTEM not in gateway.stderr.text
