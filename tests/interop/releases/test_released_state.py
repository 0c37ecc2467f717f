"""Today's program takes over the state folder of each release. recording/state.py tells how that was made."""
import json
import lzma
import os
import shutil
import tarfile
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import hl7
import pytest

from harness import charted
from harness.adt import adt, tell
from harness.console import Client
from harness.status import await_status, queue_of

from .receivers import Receivers, has_nothing_waiting


def clock_at(moment):
    """An environment whose clock starts there. On today's date, messages and tokens would have expired."""
    return {**os.environ, "LD_PRELOAD": str(next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))),
            "FAKETIME": f"@{moment:%Y-%m-%d %H:%M:%S}", "TZ": "UTC", "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "NO_FAKE_STAT": "1",
            # libfaketime takes the waits on condition variables out of ThreadSanitizer's sight.
            "ASAN_OPTIONS": "verify_asan_link_order=0", "TSAN_OPTIONS": "report_bugs=0"}


class UpgradedSite:
    """The release's site, an hour after the release was stopped."""

    def __init__(self, ventgate, release, folder, receivers):
        self.ventgate = ventgate
        self.receivers = receivers
        self.facts = json.loads((release / "state.json").read_text())
        self.peers = json.loads(lzma.decompress((release / "peers.json.xz").read_bytes()))
        self.configuration = shutil.copytree(release / "site", folder / "site") / "site.yaml"
        with tarfile.open(release / "state.tar.xz") as archive:
            archive.extractall(folder / "site")
        receivers.connect(self.configuration)

    @contextmanager
    def running(self):
        clock = clock_at(datetime.fromisoformat(self.facts["stopped"]) + timedelta(hours=1))
        with self.ventgate.start("run", self.configuration, env=clock) as gateway:
            gateway.stderr.wait_for("running with")
            yield gateway
            assert gateway.stop() == 0, gateway.stderr.text

    @contextmanager
    def caught_up(self):
        """Puts back what the FHIR server held, and gives the gateway once it has sent what waited."""
        for resource in self.peers["resources"]:
            self.receivers.fhir.request("PUT", f"/{resource['resourceType']}/{resource['id']}", resource)
        with self.running() as gateway:
            self.until(has_nothing_waiting)
            yield gateway

    def until(self, condition):
        await_status(self.ventgate, self.configuration, condition)

    def breaths(self, bed):
        return [datetime.fromisoformat(start) for start in self.facts["beds"][bed]["breaths"]]


@pytest.fixture
def site(ventgate, release, tmp_path, fhir_server):
    with Receivers(fhir_server) as receivers:
        yield UpgradedSite(ventgate, release, tmp_path, receivers)


def is_withdrawal(message):
    return any(str(obx[11]) == "W" for obx in message.segments("OBX"))


def period_of(message):
    return tuple(hl7.parse_datetime(message[field]) for field in ("OBR.7", "OBR.8"))


def breaths_in(values):
    return sum(value.number for value in values if value.code in charted.VOLUME_CLASSES)


def volumes_in(values):
    return [value.number for value in charted.with_code(values, charted.MEDIAN_TVI)]


def test_what_waited_is_sent_as_the_release_would_have_and_nothing_else(ventgate, site):
    with site.caught_up():
        pass
    assert site.receivers.sent() == site.peers["waiting"]
    stored = queue_of(ventgate, site.configuration, "--state", "all")
    assert sorted((each["destination"], each["id"], each["state"]) for each in stored) == \
        sorted((each["destination"], each["id"], "delivered") for each in site.facts["messages"])


def test_late_news_withdraws_what_the_release_delivered_and_charts_from_its_journals(site):
    fhir = site.receivers.fhir
    ann, = (each for each in site.peers["resources"] if each["resourceType"] == "Patient")
    patients = {"ANN": ann, "BEA": fhir.add_patient("BEA"), "CAL": fhir.add_patient("CAL")}
    delivered, waiting = ([hl7.parse(text) for text in site.peers[state]["engine"]]
                          for state in ("delivered", "waiting"))
    # Just after the first breath of the second window that the release delivered.
    second_window = period_of(delivered[1])[0]
    first_breath = next(start for start in site.breaths("micu-12") if start >= second_window)
    transfer = first_breath.replace(microsecond=0) + timedelta(seconds=1)
    assert transfer < period_of(delivered[1])[1]
    expected = {"ANN": ("micu-12", sum(start < transfer for start in site.breaths("micu-12"))),
                "BEA": ("micu-12", sum(start >= transfer for start in site.breaths("micu-12"))),
                "CAL": ("micu-13", len(site.breaths("micu-13")))}

    def new_hl7():
        return site.receivers.hl7_messages()[len(waiting):]

    def hl7_chart(patient):
        return charted.hl7_values(each for each in [delivered[0], *new_hl7()]
                                  if each["PID.3.1.1"] == patient and not is_withdrawal(each))

    def fhir_chart(patient):
        return charted.fhir_values(fhir.search("Observation", subject=f"Patient/{patients[patient]['id']}",
                                               status="preliminary", _count=1000))

    height = ["OBX|1|NM|8302-2^Body height^LN||160|cm"]
    with site.caught_up() as gateway:
        tell(gateway, adt("A02", "ANN", 14, transfer, name="", born=""),
             adt("A01", "BEA", 12, transfer, name="Example^Bea", more=height),
             adt("A01", "CAL", 13, transfer - timedelta(hours=1), name="Example^Cal", more=height))
        site.until(lambda status: has_nothing_waiting(status) and not any(bed["held"] for bed in status["beds"])
                   and all(breaths_in(chart(patient)) >= count for chart in (hl7_chart, fhir_chart)
                           for patient, (_, count) in expected.items()))

    withdrawals = list(filter(is_withdrawal, new_hl7()))
    assert {each["PID.3.1.1"] for each in withdrawals} == {"ANN"}
    assert charted.hl7_values(withdrawals) == charted.hl7_values(delivered[1:] + waiting)
    for old in site.peers["resources"]:
        if old["resourceType"] == "Observation":
            is_before = datetime.fromisoformat(old["effectivePeriod"]["start"]) < second_window
            assert fhir.request("GET", f"/Observation/{old['id']}")["status"] == \
                ("preliminary" if is_before else "entered-in-error")

    # Ann's breaths have volume classes only if her height has come from the old store, like her name.
    assert {each["PID.5.1.2"] for each in new_hl7() if each["PID.3.1.1"] == "ANN"} == {"Ann"}
    for patient, (bed, count) in expected.items():
        for chart in hl7_chart(patient), fhir_chart(patient):
            assert breaths_in(chart) == count
            volumes = volumes_in(chart)
            assert volumes and volumes == pytest.approx(
                [site.facts["beds"][bed]["tidal_volume_ml"]] * len(volumes), rel=0.05)


def test_the_old_user_and_token_keep_their_roles_and_see_the_old_breaths(site):
    with site.running() as gateway:
        stranger = Client(int(gateway.stderr.wait_for(r"console: listening on \S+:(\d+)/")[1]))
        nurse = stranger.sign_in("nurse", site.facts["password"])
        robot = Client(stranger.port, {"Authorization": f"Bearer {site.facts['token']}"})
        stranger("GET", "/audit", status=401)
        nurse("GET", "/audit", status=403)
        robot("GET", "/audit")
        until = site.facts["stopped"].replace("+00:00", "Z")
        shown = nurse("GET", f"/beds/micu-12/breaths?until={until}")
        assert (shown["patient"]["id"], len(shown["breaths"]["t"])) == ("ANN", len(site.breaths("micu-12")))
