"""TLS to Python's ssl under python3-hl7 and to Node's https, and what the configuration must state."""
import os
import shutil
import socket
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from harness import DEADLINE_S
from harness.certificates import Identity, server_context
from harness.mllp_server import MllpServer

VERSIONS = ["TLSv1.2", "TLSv1.3"]
MLLP = {"id": "engine", "type": "mllp", "host": "127.0.0.1", "port": 2575, "profile": "ihe-pcd"}
FHIR = {"id": "ehr", "type": "fhir", "url": "https://127.0.0.1/fhir", "profile": "fhir-pocd"}


@pytest.fixture(params=["mllp", "fhir"])
def serve(request, ca):
    """serve(identity, ...) starts a receiver. Its destination(host, **tls) trusts `ca`; heard() counts what came."""
    def tls_with(settings):
        return {key: value for key, value in {"ca_file": str(ca.file), **settings}.items() if value} or True

    def mllp(identity, **options):
        server = servers.enter_context(MllpServer(ssl=identity and server_context(identity, **options)))
        # Only a plain-text peer never answers. For the others a time-out would hide the real reason.
        limit = {} if identity else {"timeout": "2s"}
        return SimpleNamespace(
            destination=lambda host="127.0.0.1", **tls: server.destination(host=host, tls=tls_with(tls), **limit),
            heard=lambda: len(server.messages))

    def fhir(identity, **options):
        server = request.getfixturevalue("fhir_server")
        server.add_patient()
        front = server.front(identity, **options)
        return SimpleNamespace(
            destination=lambda host="127.0.0.1", **tls: server.destination(
                url=f"https://{host}:{front.port}{front.base}", tls=tls_with(tls)),
            heard=lambda: len(front.requests()))

    with ExitStack() as servers:
        yield mllp if request.param == "mllp" else fhir


@pytest.mark.parametrize("version, host", zip(VERSIONS, ["localhost", "127.0.0.1"]))
def test_both_ends_prove_themselves_through_an_intermediate(site, serve, ca, version, host):
    issuer = ca.issue("issuer", names=())
    receiver = serve(issuer.issue("server", [host]), client_ca=ca, newest=version)
    ours = issuer.issue("gateway", passphrase="open sesame").as_ours()
    site.deliver(receiver.destination(host, **ours, key_passphrase={"env": "PASSPHRASE"}),
                 env={**os.environ, "PASSPHRASE": "open sesame"})
    assert receiver.heard() > 0
    site.assert_keeps("open sesame", "PRIVATE KEY")


def test_without_a_ca_file_the_systems_authorities_count_and_with_one_they_do_not(site, serve, ca):
    receiver = serve(ca.issue("server"))
    trusting = {"env": {**os.environ, "SSL_CERT_FILE": str(ca.file)}}
    assert "unknown authority" in site.fail(receiver.destination(ca_file=None))
    other = Identity(ca.folder, "other")
    assert "unknown authority" in site.fail(receiver.destination(ca_file=str(other.file)), **trusting)
    assert receiver.heard() == 0
    site.deliver(receiver.destination(ca_file=None), **trusting)


def test_an_expired_certificate_fails_closed(site, serve, ca):
    receiver = serve(ca.issue("server", expired=True))
    assert "has expired" in site.fail(receiver.destination())
    assert receiver.heard() == 0


def test_a_certificate_for_another_host_fails_closed(site, serve, ca):
    receiver = serve(ca.issue("server", ["ehr.example", "127.0.0.2"]))
    assert "for another host name" in site.fail(receiver.destination("localhost"))
    assert "not for this IP address" in site.fail(receiver.destination("127.0.0.1"))
    assert "for another host name" in site.fail(receiver.destination(server_name="other.example"))
    assert receiver.heard() == 0
    site.deliver(receiver.destination(server_name="ehr.example"))


@pytest.mark.parametrize("version", VERSIONS)
def test_a_missing_or_refused_client_certificate_fails_closed(site, serve, ca, version):
    receiver = serve(ca.issue("server"), client_ca=ca, newest=version)
    assert "asked for a client certificate and we have none" in site.fail(receiver.destination())
    stranger = Identity(ca.folder, "other").issue("stranger")
    assert "our client certificate" in site.fail(receiver.destination(**stranger.as_ours()))
    old = ca.issue("old", expired=True)
    assert "our client certificate has expired" in site.fail(receiver.destination(**old.as_ours()))
    assert receiver.heard() == 0


def test_a_plain_text_peer_gets_nothing(site, serve):
    receiver = serve(None)
    assert "plain text" in site.fail(receiver.destination())
    assert receiver.heard() == 0


@pytest.mark.filterwarnings("ignore:ssl.TLSVersion")
def test_an_old_protocol_fails_closed(site, serve, ca):
    receiver = serve(ca.issue("server"), newest="TLSv1.1")
    assert "older than TLS 1.2" in site.fail(receiver.destination())
    assert receiver.heard() == 0


def test_renewed_files_are_used_without_a_restart(site, serve, ca):
    receiver = serve(ca.issue("server"), client_ca=ca)
    old, new = ca.issue("old", expired=True), ca.issue("new")
    with site.failing(receiver.destination(**old.as_ours())) as (gateway, _):
        shutil.copy(new.file, old.file)
        gateway.stderr.wait_for("private_key does not belong")
        shutil.copy(new.key_file, old.key_file)
        assert gateway.wait() == 0
    assert receiver.heard() > 0


@pytest.mark.parametrize("wait", ["mllp", "fhir", "token"])
def test_stopping_does_not_wait_for_a_handshake(site, ca, wait):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(DEADLINE_S)
        port = silent.getsockname()[1]
        url = f"https://127.0.0.1:{port}"
        auth = {"type": "client_credentials", "token_url": url, "client_id": "a", "client_secret": {"env": "PATH"}}
        destination = {"mllp": {**MLLP, "port": port}, "fhir": {**FHIR, "url": url},
                       "token": {**FHIR, "url": url, "auth": auth}}[wait]
        configuration = site.configure({**destination, "tls": {"ca_file": str(ca.file)}, "timeout": "10min"})
        with site.ventgate.start("run", configuration) as gateway, silent.accept()[0] as connection:
            assert connection.recv(1) == b"\x16"
            assert gateway.stop() == 0


def test_plain_text_beyond_loopback_must_be_stated(site):
    destination = {**MLLP, "host": "engine.example"}
    assert "state `allow_plain_text: true`" in site.faults(destination)
    site.ventgate("check", site.configure({**destination, "allow_plain_text": True}))
