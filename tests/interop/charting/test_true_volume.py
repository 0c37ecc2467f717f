"""What receivers get under a leak, and when the rules change."""
import csv
import shutil
from statistics import median

import pytest

from harness import charted
from harness.charted import breaths_charted, fhir_values, hl7_values, with_code
from harness.configuration import bed, replay, write_configuration
from harness.mllp_server import MllpServer


def notes_by_code(message):
    segments = list(message)
    return {str(obx[3][0][0]): str(nte[3]) for obx, nte in zip(segments, segments[1:]) if str(nte[0]) == "NTE"}


def test_a_leak_is_charted_and_the_volumes_are_corrected_and_marked(ventgate, configure, mllp_server, fhir_server,
                                                                    fhir_peers, tmp_path):
    recording, truth = tmp_path / "leak.txt", tmp_path / "truth.csv"
    recording.write_bytes(ventgate("simulate", "--duration", "3min", "--start", "2030-01-05T10:00:00", "--no-events",
                                   "--leak-l-min", 8, "--truth", truth, text=False).stdout)
    breaths = list(csv.DictReader(truth.read_text().splitlines()))
    true_ml = median(float(each["tvi_ml"]) for each in breaths)
    true_l_min = sum(float(each["lost_ml"]) for each in breaths) / 1000 / 3
    assert median(float(row["tvi_ml"]) for row in ventgate.analyze(recording)) > 1.3 * true_ml

    patient = fhir_server.add_patient()
    destinations = [mllp_server.destination(), fhir_server.destination()]
    ventgate("run", configure([bed(replay(recording))], destinations), "--until-drained")
    resources = fhir_server.device_resources()
    observations = [each for each in resources if each["resourceType"] == "Observation"]
    for values in hl7_values(mllp_server.messages), fhir_values(observations):
        assert [each.number for each in with_code(values, charted.MEDIAN_TVI)] == [pytest.approx(true_ml, rel=0.1)] * 3
        assert [each.number for each in with_code(values, charted.LEAK)] == [pytest.approx(true_l_min, rel=0.1)] * 3
    for message in mllp_server.messages:
        assert notes_by_code(message)[charted.MEDIAN_TVI] == "Corrected for a leak"
        assert charted.LEAK not in notes_by_code(message)
    marked = [each for each in observations if each.get("note") == [{"text": "Corrected for a leak"}]]
    assert len(with_code(fhir_values(marked), charted.MEDIAN_TVI)) == 3
    assert fhir_peers.validate(resources, [patient]) == []


@pytest.mark.parametrize("name", ["volumes/leak-and-suction.txt.gz", "pb840/recordings/pressure-support.txt"])
def test_every_breath_of_a_restless_patient_is_charted_once(ventgate, configure, mllp_server, shared, name):
    recording = shared / "data" / name
    ventgate("run", configure([bed(replay(recording))], [mllp_server.destination()]), "--until-drained")
    rows = ventgate.analyze(recording)
    assert breaths_charted(mllp_server.messages) == sum(row["triggers"] != "" for row in rows)
    fused = with_code(hl7_values(mllp_server.messages), charted.FUSED_TVI)
    assert [value.number for value in fused] == pytest.approx(
        [float(row["tvi_corrected_ml"] or row["tvi_fused_ml"]) for row in rows if row["dta"] == "1"], abs=0.55)


def test_an_open_circuit_charts_no_volume(ventgate, configure, shared):
    recording = shared / "data/volumes/draeger-open-circuit.csv"
    with MllpServer() as receiver:
        source = replay(recording, start="2030-01-05T10:00:00")
        ventgate("run", configure([bed(source)], [receiver.destination()]), "--until-drained")
        values = hl7_values(receiver.messages)
    assert with_code(values, charted.FUSED_TVI) + with_code(values, charted.LARGEST_TVI) == []


def test_a_window_that_is_made_again_by_other_rules_has_another_identity(ventgate, shared, tmp_path):
    beds = [bed(replay(shared / "data/pb840/recordings/volume-control.txt"))]
    with MllpServer() as receiver:
        def run(rules):
            before = len(receiver.messages)
            configuration = write_configuration(tmp_path, beds, [receiver.destination()], engine={"rules": rules})
            ventgate("run", configuration, "--until-drained")
            return receiver.messages[before:]

        published = run("published")
        assert len(with_code(hl7_values(published), charted.FUSED_TVI)) == 64
        assert run("inflations") == [], "what is charted stays as it is"
        # As after a restore from before these windows.
        shutil.rmtree(tmp_path / "state")
        again = run("inflations")
    assert len(with_code(hl7_values(again), charted.FUSED_TVI)) == 70
    assert not {each["MSH.10"] for each in published} & {each["MSH.10"] for each in again}
