"""Has a release run a small site, in real time.

Ann is admitted to bed 12. Her first windows are delivered; then the destinations are paused, and the rest wait. Bed 13
has no patient, so its breaths are held.
"""
import json
import lzma
import shutil
import time
from contextlib import ExitStack
from datetime import datetime, timedelta, timezone

from harness.adt import LISTEN, adt, tell
from harness.configuration import bed, write_configuration
from harness.console import PASSWORD
from harness.fhir import FhirPeers
from harness.status import await_status, queue_of

from ..receivers import Receivers, has_nothing_waiting
from .archive import pack

WINDOW_S = 15
TIDAL_VOLUMES_ML = {"micu-12": 450, "micu-13": 350}
PROFILE = "extends: ihe-pcd\ntable: rows.csv\nrows:\n  peep: {decimals: 0}\n"


def write_site(ventgate, folder):
    folder.mkdir()
    (folder / "own.yaml").write_text(PROFILE)
    (folder / "rows.csv").write_bytes(ventgate("export-rows", "ihe-pcd", text=False).stdout)
    write_configuration(
        folder,
        [bed({"type": "tcp", "host": "127.0.0.1", "port": 3989 + number}, number, patient=None) for number in (12, 13)],
        [{"id": "engine", "type": "mllp", "host": "127.0.0.1", "port": 2575, "profile": "own.yaml"},
         {"id": "ehr", "type": "fhir", "url": "http://127.0.0.1:8080/fhir", "profile": "fhir-pocd"}],
        window=f"{WINDOW_S}s", adt=LISTEN, console={"listen": "127.0.0.1:0"})


def run_site(ventgate, configuration, receivers):
    with ExitStack() as running:
        ventilators = [running.enter_context(ventgate.start(
            "simulate", "--listen", 0, "--wait-for-reader", "--duration", f"{6 * WINDOW_S}s", "--no-events",
            "--effort-cmh2o", 0, "--tidal-volume-ml", volume)) for volume in TIDAL_VOLUMES_ML.values()]
        receivers.connect(configuration, [int(each.stderr.wait_for(r"127\.0\.0\.1:(\d+)")[1]) for each in ventilators])
        gateway = running.enter_context(ventgate.start("run", configuration))
        tell(gateway, adt("A01", "ANN", 12, datetime.now(timezone.utc) - timedelta(hours=1), name="Sample^Ann",
                          more=["OBX|1|NM|8302-2^Body height^LN||170|cm"]))
        await_status(ventgate, configuration,
                     lambda status: all(each["delivered"] >= 3 for each in status["destinations"]))
        for destination in "engine", "ehr":
            ventgate("queue", configuration, "pause", destination)
        assert [each.wait() for each in ventilators] == [0, 0]
        # The last window closes by the clock. Left open, it would be charted by whichever program came next.
        time.sleep(WINDOW_S + 5)
        assert gateway.stop() == 0
    for destination in "engine", "ehr":
        ventgate("queue", configuration, "resume", destination)


def record_state(ventgate, work, release):
    write_site(ventgate, release / "site")
    site = shutil.copytree(release / "site", work / "site")
    configuration = site / "site.yaml"
    with FhirPeers() as peers:
        fhir = peers.new_server()
        fhir.add_patient("ANN")
        with Receivers(fhir) as receivers:
            run_site(ventgate, configuration, receivers)
            delivered = receivers.sent()
        resources = [each for kind in ("Patient", "Device", "DeviceMetric", "Observation")
                     for each in fhir.search(kind)]
        ventgate("user", configuration, "add", "nurse", "--role", "viewer", input=PASSWORD + "\n")
        facts = {
            "token": ventgate("user", configuration, "token", "robot", "--role", "analyst").stdout.strip(),
            "password": PASSWORD,
            "stopped": datetime.now(timezone.utc).isoformat(timespec="seconds"),
            "beds": {name: {"tidal_volume_ml": volume, "breaths": [
                row["start"] for row in ventgate.analyze(site / "state/journal" / name) if not row["artifact"]]}
                for name, volume in TIDAL_VOLUMES_ML.items()},
            "messages": [{key: each[key] for key in ("destination", "id", "state")}
                         for each in queue_of(ventgate, configuration, "--state", "all")]}
        pack(release / "state.tar.xz", site, site.glob("state/**/*"),
             private=[str(work), str(ventgate.path.parent)])

        # What the release itself goes on to send is what a later one must send.
        with Receivers(fhir) as receivers:
            receivers.connect(configuration)
            with ventgate.start("run", configuration) as gateway:
                await_status(ventgate, configuration, has_nothing_waiting)
                assert gateway.stop() == 0
            waiting = receivers.sent()

    for state, sent in ("delivered", delivered), ("waiting", waiting):
        for destination, messages in sent.items():
            stored = [each for each in facts["messages"]
                      if (each["destination"], each["state"]) == (destination, state)]
            assert len(messages) == len(stored) >= 3, (destination, state, len(messages), len(stored))
    (release / "state.json").write_text(json.dumps(facts, indent=1) + "\n")
    (release / "peers.json.xz").write_bytes(lzma.compress(json.dumps(
        {"resources": resources, "delivered": delivered, "waiting": waiting}).encode()))
