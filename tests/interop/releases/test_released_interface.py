"""A program that was written against a release finds all that it used."""
import json
import subprocess
import tarfile

import pytest

from harness import DEADLINE_S, PROJECT
from harness.analyst import FHIR, MLLP
from harness.configuration import bed, write_configuration

from . import interface


@pytest.fixture(scope="module")
def released(release):
    return json.loads((release / "interface.json").read_text())


@pytest.fixture(scope="module")
def files(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    with tarfile.open(release / "files.tar.xz") as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture(scope="module", autouse=True)
def hub(ventgate, tmp_path_factory):
    """It takes seconds to settle, so it starts before the first test, and those that need it come last."""
    with interface.busy_hub(ventgate, tmp_path_factory.mktemp("hub")) as wait:
        yield wait


@pytest.fixture(scope="module")
def console(hub):
    return hub()


def assert_none_is_gone(released, present):
    gone = sorted(set(released) - set(present))
    assert released and not gone, "released, and now gone or changed:\n" + "\n".join(gone)


@pytest.mark.parametrize("kind", ["commands", "keys", "profiles", "quantities"])
def test_every_released_name_is_still_there(ventgate, released, kind):
    assert_none_is_gone(released[kind], getattr(interface, kind)(ventgate))


def test_new_columns_come_after_the_released_ones(ventgate, released, tmp_path):
    present = interface.columns(ventgate, tmp_path)
    assert {table: present[table][:len(names)] for table, names in released["columns"].items()} == released["columns"]


def test_the_released_examples_pass_check(ventgate, files):
    examples = list(files.glob("examples/*.yaml"))
    assert examples
    for example in examples:
        ventgate("check", example)


def test_copies_of_the_released_profiles_pass_check(ventgate, files):
    destinations = [{**(FHIR if "fhir" in path.stem else MLLP), "id": path.stem, "profile": str(path)}
                    for path in files.glob("profiles/*.yaml")]
    assert destinations
    ventgate("check", write_configuration(files, [bed({"type": "simulator"})], destinations))


def test_a_program_that_uses_all_of_the_released_core_compiles(release, tmp_path):
    (tmp_path / "ventgate").mkdir()
    (tmp_path / "ventgate/core").symlink_to(PROJECT / "core")
    result = subprocess.run(["g++", "-std=c++20", "-fsyntax-only", "-I", tmp_path, release / "core.cc"],
                            capture_output=True, text=True, timeout=DEADLINE_S)
    assert result.returncode == 0, result.stderr


def test_every_released_metric_is_served_with_its_labels(console, released):
    assert_none_is_gone(released["metrics"], interface.metrics(console))


def test_every_released_route_answers_the_same_role(console, released):
    assert_none_is_gone(released["routes"], interface.answered_routes(console, released["routes"]))
