"""Sex and height come from Medplum's router, and give the volume classes on python3-hl7's chart."""
import socket
from datetime import datetime, timedelta, timezone

from harness import DEADLINE_S, charted
from harness.adt import LISTEN, adt, tell
from harness.configuration import PATIENT_ID, bed

START = datetime(2020, 6, 1, tzinfo=timezone.utc)
RECORDING = {"type": "simulator", "duration": "115s", "start": START.isoformat(), "speed": "max"}
FAST_VENTILATOR = {**RECORDING, "speed": 300, "duration": "10h"}
UNKNOWN = {"id": PATIENT_ID, "authority": "GENERAL"}


def add_height(server, patient, day, value, unit):
    return server.create({
        "resourceType": "Observation", "status": "final", "subject": {"reference": f"Patient/{patient['id']}"},
        "code": {"coding": [{"system": "http://loinc.org", "code": "8302-2"}]}, "effectiveDateTime": day,
        "valueQuantity": {"value": value, "system": "http://unitsofmeasure.org", "code": unit}})


def has_classes(message):
    return bool(charted.with_code(charted.hl7_values([message]), charted.VOLUME_CLASSES[0]))


def test_details_are_learned_and_a_withdrawn_height_is_dropped(ventgate, configure, mllp_server, fhir_server):
    patient = fhir_server.add_patient(gender="female", birthDate="1970-02-03")
    add_height(fhir_server, fhir_server.add_patient("other"), "2021-01-01", 180, "cm")
    add_height(fhir_server, patient, "2019-01-01", 170, "kg")
    height = add_height(fhir_server, patient, "2020-01-01", 67, "[in_i]")
    front = fhir_server.front()
    # It takes no values, which also shows that the lookup does not depend on delivery.
    front.set(refuses={"after": 0, "status": 503})
    configuration = configure([bed(FAST_VENTILATOR, patient=UNKNOWN)],
                              [mllp_server.destination(), front.destination(lookup={"refresh": "100ms"})])
    with ventgate.start("run", configuration) as gateway:
        mllp_server.wait_until(lambda messages: messages and has_classes(messages[-1]))
        fhir_server.request("PUT", f"/Observation/{height['id']}", {**height, "status": "entered-in-error"})
        gateway.stderr.wait_for("lookup, bed micu-12: the latest height is not an exact value in a UCUM unit")
        mllp_server.wait_until(lambda messages: not has_classes(messages[-1]))
        assert gateway.stop() == 0
    assert PATIENT_ID not in gateway.stderr.text and patient["id"] not in gateway.stderr.text


def test_a_replay_has_its_classes_from_the_first_window(ventgate, configure, mllp_server, fhir_server):
    add_height(fhir_server, fhir_server.add_patient(gender="male", birthDate="1970-02-03"), "2020-01-01", 1.8, "m")
    ventgate("run", configure([bed(RECORDING, patient=UNKNOWN)],
                              [mllp_server.destination(), fhir_server.destination(lookup=True)]), "--until-drained")
    assert [has_classes(message) for message in mllp_server.messages] == [True, True]


def test_a_patient_who_has_left_is_looked_up_for_held_data(ventgate, configure, mllp_server, fhir_server):
    add_height(fhir_server, fhir_server.add_patient(), "2020-01-01", 170, "cm")
    configuration = configure([bed(RECORDING, patient=None)],
                              [mllp_server.destination(), fhir_server.destination(lookup=True)], adt=LISTEN)
    with ventgate.start("run", configuration) as gateway:
        gateway.stderr.wait_for("data is held")
        tell(gateway, adt("A03", PATIENT_ID, 12, START + timedelta(hours=1)), adt("A01", PATIENT_ID, 12, START))
        mllp_server.wait_for(2)
    assert all(map(has_classes, mllp_server.messages))


def test_a_patient_whom_the_server_lacks_is_charted_and_not_named(ventgate, configure, mllp_server, fhir_server):
    configuration = configure([bed(RECORDING, patient=UNKNOWN)],
                              [mllp_server.destination(), fhir_server.destination(lookup=True)])
    with ventgate.start("run", configuration) as gateway:
        gateway.stderr.wait_for("lookup, bed micu-12: ")
        mllp_server.wait_for(2)
        gateway.stop()
    assert not any(map(has_classes, mllp_server.messages)) and PATIENT_ID not in gateway.stderr.text


def test_a_silent_server_holds_up_neither_charting_nor_stopping(ventgate, configure, mllp_server):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(DEADLINE_S)
        destination = {"id": "ehr", "type": "fhir", "url": f"http://127.0.0.1:{silent.getsockname()[1]}",
                       "profile": "fhir-pocd", "lookup": True, "timeout": "10min"}
        configuration = configure([bed(FAST_VENTILATOR, patient=UNKNOWN)], [mllp_server.destination(), destination])
        with ventgate.start("run", configuration) as gateway, silent.accept()[0], silent.accept()[0]:
            mllp_server.wait_for(2)
            assert gateway.stop() == 0
