"""Who may talk to the ADT listener, tried with python3-hl7's client and Python's ssl."""
import shutil
import socket
import sqlite3
from contextlib import closing
from datetime import datetime, timezone

import pytest

from harness import DEADLINE_S
from harness.adt import LISTEN, adt, port_of, send, tell
from harness.certificates import Identity, client_context
from harness.configuration import bed

ADMISSION = adt("A01", "ANN-4711", 12, datetime(2020, 1, 5, tzinfo=timezone.utc))
FRAME = b"\x0b" + str(ADMISSION).encode() + b"\x1c\r"
SOURCE = {"type": "simulator", "duration": "5s", "speed": "max"}


@pytest.fixture
def listener(configure, mllp_server):
    """listener(**adt) writes a configuration."""
    return lambda **settings: configure([bed(SOURCE, patient=None)], [mllp_server.destination()],
                                        adt={**LISTEN, **settings})


@pytest.fixture
def mutual_tls(ca):
    return {**ca.issue("gateway").as_ours(), "client_ca_file": str(ca.file)}


def connect(gateway):
    return socket.create_connection(("127.0.0.1", port_of(gateway)), DEADLINE_S)


def events_stored(tmp_path):
    with closing(sqlite3.connect(tmp_path / "state/ventgate.db")) as database:
        return database.execute("SELECT count(*) FROM patient_events").fetchone()[0]


@pytest.mark.parametrize("version", ["TLSv1.2", "TLSv1.3"])
def test_a_sender_proves_itself_and_the_limit_on_size_holds(ventgate, listener, ca, mutual_tls, version, tmp_path):
    sender = client_context(ca, ca.issue("issuer", names=()).issue("engine"), version)
    with ventgate.start("run", listener(tls=mutual_tls, max_message_kb=64)) as gateway:
        assert send(gateway, f"{ADMISSION}NTE|||{'x' * 70_000}", tls=sender)["MSA.1"] == "AE"
        assert events_stored(tmp_path) == 0
        assert send(gateway, f"{ADMISSION}NTE|||{'x' * 60_000}", tls=sender)["MSA.1"] == "AA"
        assert events_stored(tmp_path) == 1


def test_a_client_certificate_is_optional(ventgate, listener, ca):
    with ventgate.start("run", listener(tls=ca.issue("gateway").as_ours())) as gateway:
        tell(gateway, ADMISSION, tls=client_context(ca))


@pytest.mark.parametrize("version", ["TLSv1.2", "TLSv1.3"])
@pytest.mark.filterwarnings("ignore:ssl.TLSVersion.TLSv1_1")
def test_senders_that_prove_nothing_are_refused_with_the_reason(ventgate, listener, ca, mutual_tls, version, tmp_path):
    engine, other_ca = ca.issue("engine"), Identity(tmp_path, "other")
    with ventgate.start("run", listener(tls=mutual_tls)) as gateway:
        for sender, reason in [
            (client_context(ca, None, version), "it showed no client certificate"),
            (client_context(ca, ca.issue("old", expired=True), version), "its certificate, .* has expired"),
            (client_context(ca, other_ca.issue("stranger"), version), "its certificate comes from an unknown auth"),
            (client_context(ca, engine, "TLSv1.1"), "it offers only a protocol older than TLS 1.2"),
            (client_context(other_ca, engine, version), "TLS failed: it said unknown CA"),
            (None, "it speaks plain text"),
        ]:
            with pytest.raises(OSError):
                send(gateway, ADMISSION, tls=sender)
            gateway.stderr.wait_for("a connection from 127.0.0.1 is refused, because " + reason)
        assert events_stored(tmp_path) == 0
        tell(gateway, ADMISSION, tls=client_context(ca, engine, version))


def test_one_senders_certificate_can_be_trusted_alone(ventgate, listener, ca, mutual_tls):
    engine = ca.issue("engine")
    with ventgate.start("run", listener(tls={**mutual_tls, "client_ca_file": str(engine.file)})) as gateway:
        with pytest.raises(OSError):
            send(gateway, ADMISSION, tls=client_context(ca, ca.issue("printer")))
        tell(gateway, ADMISSION, tls=client_context(ca, engine))


def test_a_renewed_certificate_is_used_once_its_key_has_come(ventgate, listener, ca, tmp_path):
    new_ca = Identity(tmp_path, "new-authority")
    current, renewed = ca.issue("gateway"), new_ca.issue("renewed")
    with ventgate.start("run", listener(tls=current.as_ours())) as gateway:
        tell(gateway, ADMISSION, tls=client_context(ca))
        shutil.copy(renewed.file, current.file)
        tell(gateway, ADMISSION, tls=client_context(ca))
        gateway.stderr.wait_for("private_key does not belong .* stay in use")
        shutil.copy(renewed.key_file, current.key_file)
        tell(gateway, ADMISSION, tls=client_context(new_ca))


def test_a_silent_handshake_does_not_hold_a_connection(ventgate, listener, mutual_tls):
    with ventgate.start("run", listener(tls=mutual_tls, idle_timeout="300ms")) as gateway, connect(gateway) as silent:
        assert silent.recv(1) == b""
        gateway.stderr.wait_for("refused, because .*TLS handshake")


def test_half_a_message_does_not_hold_a_connection(ventgate, listener):
    with ventgate.start("run", listener(idle_timeout="500ms")) as gateway, connect(gateway) as idle:
        idle.sendall(b"\x0bMSH|")
        assert idle.recv(1) == b""
        gateway.stderr.wait_for("closed, after adt.idle_timeout")


def test_only_listed_senders_are_heard(ventgate, listener):
    with ventgate.start("run", listener(allow=["127.0.0.2/31"])) as gateway, connect(gateway) as stranger:
        assert stranger.recv(1) == b""
        gateway.stderr.wait_for("127.0.0.1 is refused, because adt.allow does not list it")
        with socket.create_connection(("127.0.0.1", port_of(gateway)), DEADLINE_S, ("127.0.0.3", 0)) as listed:
            listed.sendall(FRAME)
            assert b"MSA|AA" in listed.recv(4096)


def test_connections_are_limited_and_a_freed_place_is_used_again(ventgate, listener):
    with ventgate.start("run", listener(max_connections=1)) as gateway:
        with connect(gateway) as first, connect(gateway) as second:
            assert second.recv(1) == b""
            gateway.stderr.wait_for("adt.max_connections")
            first.shutdown(socket.SHUT_WR)
            assert first.recv(1) == b""
        tell(gateway, ADMISSION)


def test_a_port_in_use_is_reported(ventgate, listener, mllp_server):
    result = ventgate("run", listener(listen=f"127.0.0.1:{mllp_server.port}"), status=1)
    assert "adt: cannot listen on 127.0.0.1" in result.stderr


def test_two_beds_may_not_share_a_location(ventgate, configure, mllp_server):
    beds = [bed(SOURCE), bed(SOURCE, 13, location=bed(SOURCE)["location"])]
    faults = ventgate("check", configure(beds, [mllp_server.destination()], adt=LISTEN), status=2).stderr
    assert 'beds[1].location: "MICU^12^A" is already used on line' in faults
