"""Follows docs/analysts/tutorial.md: saves its files, types its commands, and compares what they print."""
import os
import re
import subprocess

import pytest

from harness import DEADLINE_S, PROJECT
from harness.analyst import FHIR, FHIR_PROFILES, MLLP, V2_PROFILES

PAGE = (PROJECT / "docs/analysts/tutorial.md").read_text()


def follow(ventgate, folder, port):
    environment = {**os.environ, "PATH": f"{ventgate.path.parent}:{os.environ['PATH']}"}
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", PAGE.replace("2575", str(port)), re.DOTALL):
        if kind == "yaml":
            (folder / re.match(r"# (\S+)\n", block)[1]).write_text(block)
            continue
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$\n].*\n)*)", block, re.MULTILINE):
            result = subprocess.run(command, shell=True, cwd=folder, env=environment, capture_output=True, text=True,
                                    timeout=DEADLINE_S)
            assert result.returncode == 0 and "warning" not in result.stderr, result.stderr
            pattern = ".*".join(map(re.escape, shown.replace("...\n", "...").split("...")))
            printed = result.stderr if command.startswith("ventgate run") else result.stdout
            assert re.fullmatch(pattern, printed, re.DOTALL), f"{command}\n{printed}"


@pytest.fixture
def test_ehr(ventgate):
    with ventgate.start("test-ehr", "--mllp-port", 0, "--http-port", 0) as process:
        yield process


def test_the_tutorial_ends_on_the_test_ehrs_flowsheet(ventgate, tmp_path, test_ehr):
    follow(ventgate, tmp_path, test_ehr.stderr.wait_for(r"MLLP +127.0.0.1:(\d+)")[1])
    test_ehr.stop()
    assert re.search(r"00417 +Tidal volume +0\.4\d\d +L", test_ehr.stdout.text)
    assert "00430" in (tmp_path / "specification.html").read_text()


@pytest.mark.parametrize("profile", V2_PROFILES + FHIR_PROFILES)
def test_the_test_ehr_takes_every_shipped_profile(analyst, test_ehr, profile):
    port, url = test_ehr.stderr.wait_for(r"MLLP +127.0.0.1:(\d+)\s+FHIR +(\S+)").groups()
    destination = {**FHIR, "url": url} if profile in FHIR_PROFILES else {**MLLP, "port": port}
    assert "delivered, 0 set aside" in analyst("run", profile, "--until-drained", destination=destination).stderr
    test_ehr.stop()
    assert "Patient 00123" in test_ehr.stdout.text


def test_an_independent_receiver_acknowledges_what_the_site_asked_for(ventgate, tmp_path, mllp_server):
    follow(ventgate, tmp_path, mllp_server.port)
    assert len((tmp_path / "general.yaml").read_text().splitlines()) <= 25
    assert [str(message.segment("OBR")[8]) for message in mllp_server.messages] == [
        "20250106101500-0600", "20250106103000-0600", "20250106104500-0600"]
    for message in mllp_server.messages:
        rows = {str(obx[3][0][0]): obx for obx in message.segments("OBX")}
        assert message["MSH.12"] == "2.3" and set(rows) == {"00417", "00418", "00420", "00421", "00430"}
        assert str(rows["00417"][6]) == "L^L^UCUM" and float(str(rows["00417"][5])) == pytest.approx(0.45, abs=0.02)


def test_the_examples_of_the_profiles_page_have_no_fault(analyst):
    (analyst.folder / "rows.csv").write_bytes(analyst.ventgate("export-rows", "flowsheet-v23", text=False).stdout)
    examples = re.findall(r"```yaml\n(.*?)```", (PROJECT / "docs/analysts/profiles.md").read_text(), re.DOTALL)
    assert len(examples) >= 3
    for example in examples:
        assert analyst("check", example).stderr == ""
