"""Hubs, collectors and real NATS servers die, and the receivers end as they would beside one calm machine."""
import signal

from harness.adt import LISTEN, adt, tell
from harness.charted import VOLUME_CLASSES, fhir_values
from harness.configuration import bed, replay
from harness.raw_mllp import RawMllpServer, by_identity, field
from harness.recordings import minutes
from patients.test_lookup import add_height

from .group import LONG_LEASE, NATS, QUICK, Group, at, holders
from .nats import Radio, Servers

ROOMS = {12: 45, 14: 45, 16: 75}  # and the minutes of each one's recording
PATIENTS = {12: "ANN", 14: "BEA", 16: "CAT"}


def record(ventgate, folder, room, length):
    path = folder / f"{room}.txt"
    path.write_bytes(ventgate("simulate", "--duration", f"{length}min", "--seed", room, "--start",
                              "2030-01-05T10:00:00", text=False).stdout)
    return path


def room_of(message):
    return int(field(message, b"PV1", 3).split(b"^")[1])


def wait_for_more(receiver, rooms=ROOMS):
    """Until each of these beds has charted a window that is new."""
    known = set(by_identity(receiver.messages))
    receiver.wait_until(lambda messages: set(rooms) <= {
        room_of(message) for identity, message in by_identity(messages).items() if identity not in known})


def chart_calmly(ventgate, configure, events, beds, destinations, **settings):
    """One machine, which knows the patients before it has the waveforms."""
    with ventgate.start("run", configure([bed({"type": "tcp", "host": "127.0.0.1", "port": 1}, 99, patient=None)],
                                         destinations, adt=LISTEN)) as gateway:
        tell(gateway, *events)
        gateway.stop()
    ventgate("run", configure(beds, destinations, adt=LISTEN, **settings), "--until-drained")


def test_after_every_kind_of_failure_the_receivers_have_the_values_of_a_calm_run(
        ventgate, configure, fhir_peers, receiver, tmp_path):
    recordings = {room: record(ventgate, tmp_path, room, length) for room, length in ROOMS.items()}
    admissions = [adt("A01", patient, room, at(-5), more=["OBX|1|NM|8302-2^Body height^LN||170|cm"])
                  for room, patient in PATIENTS.items()]
    swap = [adt("A03", "BEA", 14, at(40)), adt("A02", "ANN", 14, at(41))]
    (tmp_path / "few.yaml").write_text("extends: fhir-pocd\nonly: [tvi]\n")
    calm_fhir, rough_fhir = fhir_peers.new_server(), fhir_peers.new_server()
    charts = [{name: each.add_patient(name)["id"] for name in PATIENTS.values()} for each in (calm_fhir, rough_fhir)]

    def destinations(mllp, fhir):
        return [mllp.destination(), fhir.destination(profile=str(tmp_path / "few.yaml"), retry=QUICK)]

    with RawMllpServer().come_up() as calm:
        chart_calmly(ventgate, configure, admissions + swap,
                     [bed(replay(path), room, patient=None) for room, path in recordings.items()],
                     destinations(calm, calm_fhir), window="30s")

    with Servers(tmp_path, 3) as servers, Radio(servers.ports[2]) as radio, Group(ventgate, tmp_path, servers) as group:
        def collector(room, speed):
            return group.collector(f"pi-{room}", replay(recordings[room], speed=speed), f"micu-{room}",
                                   nats={"ports": [radio.port]} if room == 16 else {})

        east, west = (group.hub(name, destinations(receiver, rough_fhir), window="30s",
                                beds=[bed(NATS, room, patient=None) for room in ROOMS]) for name in ("east", "west"))
        # Bed 16 must be cut off before its minute 10, and the others must last: these speeds leave 2 and 4 minutes.
        collectors = {room: collector(room, 5 if room == 16 else 10).start() for room in ROOMS}
        servers.start()
        for hub in east, west:
            hub.start()
        for hub, admission in zip([east, west, east], admissions):
            hub.tell(admission)
        east.until(lambda status: set(holders(status)) == {"east", "west"})
        wait_for_more(receiver)

        radio.works = False
        collectors[16].kill()
        cut_off = collector(16, "max").start()
        cut_off.says("the replay has ended")
        heard = [field(each, b"OBR", 8) for each in receiver.messages if room_of(each) == 16]
        assert max(heard) < b"20300105101000", "more than an hour waits on the collector"

        collectors[12].kill()
        collectors[12].start()
        wait_for_more(receiver, [12, 14])

        for number in range(3):
            servers.kill(number)
            wait_for_more(receiver, [12, 14])
            servers.start(number)
            servers.wait_until_whole()

        radio.works = True
        east.until(lambda status: "east" in holders(status))
        east.signal(signal.SIGSTOP)
        west.until(lambda status: holders(status) == ["west"] * 3)
        west.tell(swap[0])
        wait_for_more(receiver, [12, 14])
        east.signal(signal.SIGCONT)
        east.says("no longer holds")
        west.until(lambda status: set(holders(status)) == {"east", "west"})

        west.kill(with_disk=True)
        east.until(lambda status: holders(status) == ["east"] * 3)
        wait_for_more(receiver, [12, 14])
        west.start().tell(swap[1])
        east.until(lambda status: set(holders(status)) == {"east", "west"})
        east.kill(with_disk=True)

        for room in 12, 14:
            collectors[room].kill()
            assert collector(room, "max").start("--until-drained").process.wait() == 0
        receiver.wait_until(lambda messages: by_identity(messages).keys() >= by_identity(calm.messages).keys())
        west.until(lambda status: holders(status) == ["west"] * 3 and
                   all(each["waiting"] == 0 for each in status["destinations"]))

    assert by_identity(receiver.messages) == by_identity(calm.messages)
    assert len(set(receiver.messages)) == len(by_identity(receiver.messages)), "a repeat differs from the first"
    assert {(room_of(each), field(each, b"PID", 3)[:3]) for each in receiver.messages} == {
        (12, b"ANN"), (14, b"BEA"), (14, b"ANN"), (16, b"CAT")}
    for name in PATIENTS.values():
        found = [server.search("Observation", subject=f"Patient/{chart[name]}")
                 for server, chart in zip((calm_fhir, rough_fhir), charts)]
        assert fhir_values(found[1]) == fhir_values(found[0]) != []
        assert len({frozenset(each["identifier"][0]["value"] for each in side) for side in found}) == 1
    print(f"{len(by_identity(calm.messages))} HL7 messages in {len(receiver.messages)} sendings")


def test_a_successor_looks_the_patient_up_before_it_charts(group, receiver, fhir_server, tmp_path):
    add_height(fhir_server, fhir_server.add_patient("ANN", gender="female", birthDate="1970-02-03"), "2019-01-01", 170,
               "cm")
    (tmp_path / "few.yaml").write_text("extends: fhir-pocd\nonly: [tvi]\n")
    (tmp_path / "past.txt").write_bytes(minutes(20, "2020-01-05-10-00-00.000000"))
    destinations = [receiver.destination(), fhir_server.destination(lookup=True, profile=str(tmp_path / "few.yaml"))]
    group.servers.start()
    east, west = (group.hub(name, destinations, [bed(NATS, patient=None)]) for name in ("east", "west"))
    east.start().tell(adt("A01", "ANN", 12, at(-60).replace(year=2020)))
    east.tell(adt("A03", "ANN", 12, at(60).replace(year=2020)))
    group.collector("pi", replay(tmp_path / "past.txt", speed=40)).start()
    receiver.wait_until(lambda messages: len(messages) >= 2)
    east.kill(with_disk=True)
    west.start()
    receiver.wait_until(lambda messages: len(messages) >= 8)
    assert all(VOLUME_CLASSES[0].encode() in message for message in receiver.messages)


def test_a_hub_that_has_lost_its_lease_sends_nothing(ventgate, group, tmp_path):
    group.servers.start()
    with RawMllpServer() as old, RawMllpServer().come_up() as new, Radio(group.servers.ports[0]) as radio:
        east = group.hub("east", [old.destination()], nats={"ports": [radio.port]}).start()
        group.collector("pi", replay(record(ventgate, tmp_path, 12, 3))).start()
        east.until(lambda status: status["destinations"][0]["waiting"] >= 3)
        radio.works = False
        west = group.hub("west", [new.destination()], nats=LONG_LEASE).start()
        new.wait_until(lambda messages: len(messages) >= 3)
        old.come_up()
        east.until(lambda status: any("NATS" in line for line in status["attention"]))
        radio.works = True
        east.until(lambda status: holders(status) == ["west"] and status["destinations"][0]["waiting"] == 0)
        assert old.messages == [] and len(by_identity(new.messages)) == len(new.messages)
        assert west.process.stop() == 0


def test_all_is_charted_once_though_nats_loses_its_disk(ventgate, configure, group, receiver, tmp_path):
    recording = record(ventgate, tmp_path, 12, 30)
    admission = adt("A01", "ANN", 12, at(-5))
    with RawMllpServer().come_up() as calm:
        chart_calmly(ventgate, configure, [admission], [bed(replay(recording), patient=None)], [calm.destination()])
    group.servers.start()
    east, west = (group.hub(name, [receiver.destination()], [bed(NATS, patient=None)]) for name in ("east", "west"))
    east.start().tell(admission)
    collector = group.collector("pi", replay(recording, speed=40)).start()
    wait_for_more(receiver, [12])
    group.servers.kill(0, with_disk=True)
    group.servers.start()
    east.says("NATS has lost some of the ledger")
    wait_for_more(receiver, [12])
    west.start().until(lambda status: [hub["state"] for hub in status["hubs"]] == ["ready"] * 2)
    assert east.process.stop() == 0
    collector.kill()
    group.collector("pi", replay(recording)).start()
    receiver.wait_until(lambda messages: len(by_identity(messages)) >= len(calm.messages))
    assert by_identity(receiver.messages) == by_identity(calm.messages)
