"""What profiles/fhir and the integration statement say is valid, current and true."""
import json
import re
import subprocess
import sys
from urllib.parse import parse_qs

import pytest

from harness import DEADLINE_S, PROJECT
from harness.configuration import PATIENT_ID, bed, replay

FOLDER = PROJECT / "profiles/fhir"


def resource(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


@pytest.mark.parametrize("name, fault", [("CodeSystem", {"content": "some"}), ("ValueSet", {"status": None}),
                                         ("CapabilityStatement", {"software": None})])
def test_two_validators_accept_each_resource_and_not_a_faulty_one(fhir_peers, name, fault):
    def faults(content):
        return [each for each in fhir_peers.validate([content]) if each["validator"] in ("medplum", "fhir")]

    assert faults(resource(name)) == []
    assert faults({key: value for key, value in {**resource(name), **fault}.items() if value})


def test_the_terminology_is_what_the_profiles_and_the_catalogue_give(ventgate, tmp_path):
    subprocess.run([sys.executable, PROJECT / "scripts/terminology.py", ventgate.path, tmp_path], check=True,
                   timeout=DEADLINE_S)
    for name in "CodeSystem.json", "ValueSet.json":
        assert (FOLDER / name).read_text() == (tmp_path / name).read_text(), "run scripts/terminology.py"


def test_every_code_in_a_profile_is_defined_once_here_or_is_the_standards(shared):
    used = {code for path in (PROJECT / "profiles").rglob("*.yaml")
            for code in re.findall(r"(\d+)\^(\w+)\^MDC", path.read_text())}
    private = {(code, name) for code, name in used if int(code) % 0x10000 >= 0xF000}
    defined = [(each["code"], each["display"]) for each in resource("CodeSystem")["concept"]]
    assert sorted(defined) == sorted(private) and len(dict(defined)) == len(defined)
    terms = (shared / "standards/terms.csv").read_text()
    assert [code for code in used - private if f",{code[0]},{code[1]}," not in terms] == []


@pytest.mark.parametrize("mode", ["transaction", "single", "put"])
def test_the_capability_statement_covers_every_request(ventgate, configure, fhir_server, one_window, mode):
    (rest,) = resource("CapabilityStatement")["rest"]
    stated = {each["type"]: each for each in rest["resource"]}
    front = fhir_server.front()
    destinations = [front.destination(mode=mode, lookup=True),
                    front.destination(id="waves", mode=mode, profile="fhir-waveforms")]
    for identifier in PATIENT_ID, "00999":
        fhir_server.add_patient(identifier)
        beds = [bed(replay(one_window), patient={"id": identifier, "authority": "GENERAL"})]
        ventgate("run", configure(beds, destinations), "--until-drained")
    stored = fhir_server.device_resources()
    assert "entered-in-error" in {each.get("status") for each in stored}
    for each in stored:
        assert set(each["meta"]["profile"]) <= set(stated[each["resourceType"]]["supportedProfile"])
    for request in front.requests():
        path, _, query = request["url"].partition("?")
        used = stated[path.split("/")[0]] if path else rest
        interaction = {"GET": "search-type", "POST": "create", "PUT": "update"}[request["method"]]
        assert {"code": interaction if path else "transaction"} in used["interaction"]
        assert set(parse_qs(query)) <= {"_sort", "_count", *(each["name"] for each in used.get("searchParam", []))}


def test_every_claim_of_the_integration_statement_names_tests_that_exist():
    claims = (PROJECT / "docs/reference/ihe.md").read_text().partition("## Not claimed")[0]
    rows = re.findall(r"^\| (?!Profile|---).*\| (.*) \|$", claims, re.MULTILINE)
    assert rows
    for cell in rows:
        named = re.findall(r"`(\w+/test_\w+\.py)`", cell)
        assert named and all((PROJECT / "tests/interop" / name).is_file() for name in named), cell
