"""What a profile can change, as `preview` and real receivers show it."""
from datetime import datetime, timedelta

import hl7
import pytest

from harness.analyst import fields_of
from harness.configuration import replay

VISITS = "https://general.example/visit"
WITH_ENCOUNTER = f"{{extends: fhir-loinc, fhir: {{encounter: {{system: '{VISITS}'}}}}}}"


def row(message, code):
    return next(obx for obx in fields_of(message, "OBX") if obx[3].split("^")[0] == code)


@pytest.mark.parametrize("version, message_type, coded, equipment", [
    ("2.3", "ORU^R01", "CE", ""), ("2.3.1", "ORU^R01^ORU_R01", "CE", ""),
    ("2.4", "ORU^R01^ORU_R01", "CE", "020000000000010C"), ("2.5.1", "ORU^R01^ORU_R01", "CE", "020000000000010C"),
    ("2.6", "ORU^R01^ORU_R01", "CWE", "020000000000010C^^020000000000010C^EUI-64")])
def test_each_version_has_its_own_types_and_fields(analyst, version, message_type, coded, equipment):
    analyst.source = {"type": "simulator"}
    message = analyst.message(f"""
extends: flowsheet-v251
hl7: {{version: {version}}}
rows: {{set_mode: {{values: {{A/C: 01^Assist control^99SITE}}}}}}""")
    [msh], mode = fields_of(message, "MSH"), row(message, "184352")
    assert (msh[9], msh[12], msh[21]) == (message_type, version, "")
    assert (mode[2], mode[4], mode[5], mode[18]) == (coded, "", "01^Assist control^99SITE", equipment)
    assert "X" not in {obx[11] for obx in fields_of(message, "OBX")}


def test_rows_statistics_units_and_precision_are_those_of_analyze(analyst, ventgate, one_window):
    message = analyst.message("""
extends: flowsheet-v251
only: [pip, lowest_flow]
rows:
  pip: {statistic: maximum, unit: kPa, decimals: 3, code: 007^Peak^99SITE, second_code: 8^Other^L}
  lowest_flow: {quantity: pif_l_min, statistic: minimum, unit: L/s, decimals: 2, code: F}
units: {kPa: KPA}
hl7: {status: P}""")
    breaths = [each for each in ventgate.analyze(one_window) if not each["artifact"]]
    pip, flow = fields_of(message, "OBX")
    assert (pip[3], pip[6], pip[11], flow[3], flow[6]) == ("007^Peak^99SITE^8^Other^L", "KPA", "P", "F", "L/s^L/s^UCUM")
    assert float(pip[5]) == pytest.approx(max(float(each["pip_cmh2o"]) for each in breaths) * 0.0980665, abs=0.006)
    assert float(flow[5]) == pytest.approx(min(float(each["pif_l_min"]) for each in breaths) / 60, abs=0.006)
    assert [len(obx[5].split(".")[1]) for obx in (pip, flow)] == [3, 2]


def test_fixed_bed_patient_and_visit_values_go_in_any_field(analyst):
    profile = """
extends: flowsheet-v23
hl7:
  fields:
    MSH-3: VENTS
    PID-3: "{device.eui64}^^^DEVICES"
    PID-5: ""
    PID-18: "{patient.visit}^^^VISITS"
    PV1-3.2: "R{bed.room}{bed.bed}"
    ORC-2: "{patient.account}"
    OBX-16: AUTO
rows:
  tvi: {fields: {OBX-7: 300-600}}"""
    message = analyst.message(profile)
    [msh], [pid], [pv1], [orc] = (fields_of(message, name) for name in ("MSH", "PID", "PV1", "ORC"))
    assert (msh[3], pid[3], pid[5], pid[18]) == ("VENTS", "020000000000010C^^^DEVICES", "", "V-0042^^^VISITS")
    assert (pv1[3], orc[1], orc[2]) == ("MICU^R12A^A^GENERAL", "RE", "A-0007")
    assert [(obx[7], obx[16]) for obx in fields_of(message, "OBX")[:2]] == [("300-600", "AUTO"), ("", "AUTO")]
    del analyst.patient["visit"]
    assert fields_of(analyst.message(profile), "PID")[0][18] == ""
    assert "requires patient.visit" in analyst.faults(profile + "\nrequire: [patient.visit]")[0]


def test_local_time_follows_the_change_of_the_clocks(analyst):
    analyst.settings = {"timezone": "America/Los_Angeles"}
    analyst.source = {"type": "simulator", "duration": "30min", "start": "2030-11-03T08:45:00Z"}
    messages = [message.decode() for message in analyst.messages("{extends: flowsheet-v23, interval: 15min}")]
    assert [fields_of(message, "OBR")[0][7:9] for message in messages[:2]] == [
        ["20301103014500-0700", "20301103010000-0800"], ["20301103010000-0800", "20301103011500-0800"]]
    assert row(messages[0], "152660")[14] == "20301103010000-0800"


def test_a_fused_volume_can_share_the_row_of_the_median_with_the_sites_flag(analyst, ventgate):
    recording = analyst.folder / "doubles.txt"
    recording.write_text(ventgate("simulate", "--duration", "60s", "--start", "2030-01-05T10:14:00",
                                  "--double-triggers-per-min", 6).stdout)
    analyst.source = replay(recording)
    rows = fields_of(analyst.message("""
extends: flowsheet-v23
only: [tvi, tvi_fused]
hl7: {high_flag: HH}
rows: {tvi: {code: VT}, tvi_fused: {code: VT, shares_row_with: tvi}}"""), "OBX")
    assert {obx[3] for obx in rows} == {"VT"} and len({hl7.parse_datetime(obx[14]) for obx in rows}) == len(rows) > 2
    assert [obx[8] for obx in rows[:2]] == ["TEST", "HH~TEST"]


def test_fhir_codings_category_status_and_time(analyst):
    analyst.settings = {"timezone": "Asia/Kolkata"}
    profile = """
extends: fhir-loinc
timezone: site
value_time: end
only: [tvi]
fhir: {systems: {ROWS: "urn:oid:1.2.3"}, category: therapy^Therapy^observation-category, status: final}
rows: {tvi: {second_code: 00417^Vt^ROWS}}"""
    [tvi] = analyst.observations(profile)
    assert [(each["system"], each["code"]) for each in tvi["code"]["coding"]] == [
        ("http://loinc.org", "76221-1"), ("urn:oid:1.2.3", "00417")]
    assert (tvi["status"], tvi["category"][0]["coding"][0]["code"]) == ("final", "therapy")
    assert datetime.fromisoformat(tvi["effectiveDateTime"]).utcoffset() == timedelta(hours=5.5)
    assert "own.yaml:6: fhir.status: this status says that a person" in analyst("check", profile).stderr


def test_plain_loinc_observations_are_valid_and_bring_no_devices(analyst, fhir_server, fhir_peers):
    patient = fhir_server.add_patient()
    analyst("run", "fhir-loinc", "--until-drained", destination=fhir_server.destination())
    stored = fhir_server.device_resources()
    assert len(stored) == len(analyst.observations("fhir-loinc")) > 5
    assert {each["code"]["coding"][0]["system"] for each in stored} == {"http://loinc.org"}
    assert {coding["code"] for each in stored for coding in each["code"]["coding"][1:]} == {"192513", "9279-1"}
    assert [each for each in fhir_peers.validate(stored, [patient]) if each["validator"] in ("medplum", "fhir")] == []


def test_the_profiles_mode_of_sending_yields_to_the_destinations(analyst, fhir_server):
    fhir_server.add_patient()
    front = fhir_server.front()
    profile = "{extends: fhir-loinc, fhir: {mode: put}}"
    analyst("run", profile, "--until-drained", destination=front.destination())
    asked = len(front.requests())
    assert {request["method"] for request in front.requests()} == {"GET", "PUT"}
    analyst.settings = {"state_dir": "other"}
    analyst("run", profile, "--until-drained", destination=front.destination(mode="transaction"))
    assert {request["method"] for request in front.requests()[asked:]} == {"GET", "POST"}


def test_the_encounter_is_waited_for_and_must_be_the_patients_own(analyst, fhir_server):
    patient, other = fhir_server.add_patient(), fhir_server.add_patient("00999")
    visit = {"resourceType": "Encounter", "status": "in-progress", "class": {"code": "IMP"},
             "identifier": [{"system": VISITS, "value": "V-0042"}]}
    destination = fhir_server.destination(retry={"first": "20ms", "longest": "50ms"})
    with analyst.ventgate.start("run", analyst.configure(WITH_ENCOUNTER, destination), "--until-drained") as gateway:
        gateway.stderr.wait_for("no encounter has this identifier")
        visit = fhir_server.create({**visit, "subject": {"reference": f"Patient/{other['id']}"}})
        gateway.stderr.wait_for("not this patient's")
        assert fhir_server.search("Observation") == []
        fhir_server.request("PUT", f"/Encounter/{visit['id']}",
                            {**visit, "subject": {"reference": f"Patient/{patient['id']}"}})
        assert gateway.wait() == 0
    assert {each["encounter"]["reference"] for each in fhir_server.search("Observation")} == \
        {f"Encounter/{visit['id']}"}
    assert "V-0042" not in gateway.stderr.text


def test_a_label_does_not_outlive_its_statistic(analyst):
    labels = [each["code"].get("text") for each in analyst.observations("""
extends: fhir-loinc
only: [tvi, tve, peep]
rows: {tvi: {statistic: maximum}, tve: {statistic: mean, label: Mean}, peep: {statistic: median}}""")]
    assert labels == [None, "Mean", "PEEP, median"]
