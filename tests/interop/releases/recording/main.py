"""What scripts/record-release runs."""
import json
import shutil
import sys
import tempfile
from pathlib import Path

from harness.processes import Ventgate

from .. import interface
from .archive import pack
from .core import record_core
from .state import record_state


def record_interface(ventgate, work, release):
    with interface.busy_hub(ventgate, work) as wait:
        console = wait()
        metrics, routes = interface.metrics(console), interface.described_routes(console)
        unanswered = set(routes) - set(interface.answered_routes(console, routes))
        assert not unanswered, unanswered
    (release / "interface.json").write_text(json.dumps({
        "commands": interface.commands(ventgate), "columns": interface.columns(ventgate, work),
        "quantities": interface.quantities(ventgate), "keys": interface.keys(ventgate),
        "profiles": interface.profiles(ventgate), "routes": routes, "metrics": metrics}, indent=1) + "\n")


def main(name, program, source):
    target = Path(__file__).resolve().parents[1] / name
    if target.exists():
        sys.exit(f"{target} exists, and the record of a release is never changed")
    ventgate, source = Ventgate(Path(program).resolve()), Path(source).resolve()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        release = work / "release"
        release.mkdir()
        pack(release / "files.tar.xz", source,
             [path for pattern in ("examples/*.yaml", "profiles/*.yaml", "profiles/base/*")
              for path in source.glob(pattern)])
        record_core(source, work, release)
        record_interface(ventgate, work, release)
        record_state(ventgate, work, release)
        shutil.copytree(release, target)
    print(f"Recorded in {target}", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])
