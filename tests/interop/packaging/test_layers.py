"""The build and the lint keep the gateway's includes in order."""
import json
import re
import subprocess

import pytest

from harness import DEADLINE_S, PROJECT

BELOW = {"platform": "", "capture": "platform", "records": "capture platform", "ehr": "records capture platform",
         "charting": "records capture platform", "cluster": "charting records capture platform",
         "console": "charting ehr records capture platform",
         "app": "cluster console charting ehr records capture platform"}


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=DEADLINE_S, **options)


@pytest.mark.parametrize("subsystem", BELOW)
def test_the_compiler_finds_only_the_headers_of_a_subsystem_and_those_below_it(ventgate, subsystem):
    assert {path.name for path in (PROJECT / "gateway").iterdir() if path.is_dir()} == set(BELOW)
    units = json.loads((ventgate.path.parents[1] / "compile_commands.json").read_text())
    command = next(unit["command"] for unit in units if f"/ventgate_{subsystem}.dir/" in unit["command"])
    headers = {other: next((PROJECT / "gateway" / other).rglob("*.hpp")).relative_to(PROJECT) for other in BELOW}
    probe = "".join(f'#if __has_include("ventgate/{path}")\n{other}\n#endif\n' for other, path in headers.items())
    found = run("c++", "-E", "-P", "-x", "c++", *re.findall(r" (-I\S+)", command), "-", input=probe)
    assert set(found.stdout.split()) == {subsystem, *BELOW[subsystem].split()}, found.stderr


@pytest.mark.parametrize("includes, fault", [
    ({"a/x/1": "a/y/2", "a/y/2": "b/3", "a/4": "a/x/1"}, ""),
    ({"a/x/1": "a/y/2", "a/y/3": "a/z/4", "a/z/5": "a/x/6"}, "gateway/a/z -> gateway/a/x"),
    ({"a/x/deep/1": "a/y/2", "a/y/3": "a/x/other/4"}, "gateway/a/y -> gateway/a/x"),
    ({"a/1": "a/x/2", "a/x/3": "a/4"}, "gateway/a/x -> gateway/a"),
    ({"a/1": "b/2", "b/3": "b/../a/4"}, "b/3.hpp:1: write the include in full")])
def test_the_lint_finds_a_circle_between_folders(tmp_path, includes, fault):
    for source, target in includes.items():
        file = tmp_path / "gateway" / f"{source}.hpp"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(f'#include "ventgate/gateway/{target}.hpp"\n')
    result = run(PROJECT / "scripts/include-order.py", tmp_path / "gateway")
    assert result.returncode == bool(fault) and fault in result.stderr
