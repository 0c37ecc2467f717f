import re
import socket
from contextlib import ExitStack
from http.client import HTTPException

import jsonschema
import pytest
import yaml

from harness import DEADLINE_S, PROJECT
from harness.certificates import client_context
from harness.configuration import PATIENT_ID, bed, replay
from harness.console import PASSWORD, Client
from harness.processes import free_port
from harness.syslog import Rsyslog

DESCRIPTION = yaml.safe_load((PROJECT / "web/openapi.yaml").read_text())
OPERATIONS = {(method.upper(), path): operation
              for path, operations in DESCRIPTION["paths"].items() for method, operation in operations.items()}


def assert_shape(value, schema):
    jsonschema.Draft202012Validator({**schema, "components": DESCRIPTION["components"]}).validate(value)


def test_the_description_has_every_route_and_parameter_of_the_program():
    table = re.findall(r'\{"([A-Z]+)", "(.*?)", ([\w:]+), [\w:]+(?:, "(.*?)")?\}',
                       (PROJECT / "gateway/console/api/routes.cpp").read_text())
    assert {(method, path): (role, parameters.split()) for method, path, role, parameters in table} == {
        route: (operation.get("x-role", "std::nullopt"),
                [each["name"] for each in operation.get("parameters", []) if each["in"] == "query"])
        for route, operation in OPERATIONS.items()}


def test_every_route_as_a_stranger_a_viewer_and_an_analyst(start_console, mllp_server):
    mllp_server.answer = lambda message: message.create_ack("AE")
    console = start_console()
    console.settle()
    console.add_user("vera", "viewer")
    viewer = console.stranger.sign_in("vera")
    profile = console.analyst("GET", "/destinations/engine/profile")
    bodies = {
        "/session": {"user": "vera", "password": PASSWORD},
        "/destinations/{destination}/actions": {"action": "pause"},
        "/messages/{number}/actions": {"action": "retry"},
        "/associations": {"bed": "micu-12", "patient_id": PATIENT_ID, "authority": "GENERAL",
                          "from": "2030-01-05T10:00:00Z"},
        "/associations/{association}/end": {"until": "2030-01-05T11:00:00Z"},
        "/corrections/approval": {"bed": "micu-12", "messages": 0},
        "/destinations/{destination}/profile": {"text": profile["text"] + "# b\n", "revision": profile["revision"]},
        "/destinations/{destination}/profile/preview": {"text": profile["text"] + "rows: {tvi: {decimals: 1}}\n"},
    }
    error = DESCRIPTION["components"]["responses"]["Error"]["content"]["application/json"]["schema"]
    for (method, path), operation in sorted(OPERATIONS.items(), key=lambda each: each[0] == ("DELETE", "/session")):
        target = path.format(bed="micu-12", destination="engine", number=1, association=1)
        target += "?at=2030-01-05T10:01:00Z" if path.endswith("waveform") else ""
        body = bodies.get(path) if method in ("POST", "PUT") else None
        assert_shape(console.stranger(method, target, body if "x-role" in operation else None, status=401), error)
        (media, content), = operation["responses"]["200"]["content"].items()
        if body:
            assert_shape(body, operation["requestBody"]["content"]["application/json"]["schema"])
        for client in viewer, console.analyst:
            if client is viewer and operation.get("x-role") == "analyst":
                assert_shape(client(method, target, body, status=403), error)
            else:
                reply = client(method, target, body)
                assert_shape(reply if media == "application/json" else yaml.safe_load(reply), content["schema"])
    viewer("GET", "/beds", status=401)
    console.stranger("GET", "/no-such-route", status=401)
    console.analyst("GET", "/no-such-route", status=404)
    assert 'did you mean "bed"' in console.analyst("GET", "/messages?beds=1", status=400)["error"]


def test_health_and_metrics_are_open_and_name_no_patient(start_console):
    console = start_console()
    console.settle()
    assert console.stranger.fetch("GET", "/healthz")[:2] == (200, {"status": "ok"})
    metrics = console.stranger.fetch("GET", "/metrics").body
    assert 'ventgate_messages{destination="engine",state="delivered"} 3' in metrics
    assert not re.search(r'="[^"]*(00123|GENERAL)', metrics)


def test_a_cookie_needs_its_csrf_token_and_a_request_our_host_and_origin(start_console):
    console = start_console(console={"hosts": ["Ventgate.example"]})
    console.add_user("ann", "analyst")
    ann, again = console.stranger.sign_in("ann"), console.stranger.sign_in("ann")
    pause = "POST", "/destinations/engine/actions", {"action": "pause"}
    for header, value, status in [("X-CSRF-Token", "", 401), ("X-CSRF-Token", again.headers["X-CSRF-Token"], 401),
                                  ("Cookie", "", 401), ("Origin", "http://other.example", 403), ("Origin", "null", 403),
                                  ("Host", "other.example", 403), ("Content-Type", "text/plain", 415)]:
        ann(*pause, status=status, headers={header: value})
    assert not ann("GET", "/destinations")["destinations"][0]["paused"]
    console.analyst(*pause, headers={"Host": "ventgate.example", "Origin": "https://ventgate.example"})
    page = console.stranger.fetch("GET", "/")
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    for path in "/shared/../openapi.yaml", "/console/%2e%2e/tsconfig.json", "/openapi.yaml":
        assert console.stranger.fetch("GET", path).status == 404


def test_passwords_are_salted_and_a_change_of_account_counts_at_once(start_console, tmp_path):
    console = start_console()
    console.gateway.stderr.wait_for("no one can sign in")
    assert "12 to 256" in console.user("add", "ann", "--role", "viewer", input="short\n", status=2).stderr
    console.add_user("ann", "viewer")
    console.add_user("bob", "viewer")
    kept = b"".join(path.read_bytes() for path in (tmp_path / "state").glob("console.db*"))
    assert len(set(re.findall(rb"\$argon2id\$v=19\$m=65536,t=3,p=1\$[^$]+\$", kept))) == 2
    assert PASSWORD.encode() not in kept and console.analyst.headers["Authorization"][7:].encode() not in kept
    assert (tmp_path / "state/console.db").stat().st_mode & 0o077 == 0
    ann, bob = console.stranger.sign_in("ann"), console.stranger.sign_in("bob")
    console.add_user("ann", "analyst", "another long password")
    console.user("remove", "bob")
    console.user("remove", "robot")
    for client in ann, bob, console.analyst, console.token("brief", "viewer", "--expires", "1ms"):
        client("GET", "/beds", status=401)


def test_guessing_is_slowed_and_all_is_audited(start_console):
    console = start_console()
    console.settle()
    console.add_user("ann", "viewer")
    ann = console.stranger.sign_in("ann")
    for _ in range(2):
        ann("GET", "/beds/micu-12/breaths")
    ann("POST", "/destinations/engine/actions", {"action": "pause"}, status=403)
    console.analyst("POST", "/destinations/engine/actions", {"action": "pause"})
    wrong = [console.stranger.fetch("POST", "/api/v1/session", {"user": user, "password": "a wrong guess"})
             for user in ["my-password", *["ann"] * 8]]
    assert [reply.status for reply in wrong[:6]] == [401] * 6 and wrong[0].body == wrong[1].body
    assert any(reply.status == 429 and int(reply.headers["Retry-After"]) > 0 for reply in wrong[6:])
    records = [(each["user"], each["what"], each["patient"] and each["patient"]["id"], each["failed"])
               for each in console.analyst("GET", "/audit")["records"]]
    assert records.count(("ann", "bed micu-12", PATIENT_ID, False)) == 1
    assert {("ann", "sign in", None, False), ("ann", "sign in", None, True), (None, "sign in", None, True),
            ("ann", "POST /destinations/{destination}/actions", None, True),
            ("robot", "pause destination engine", None, False)} <= set(records)


def test_sign_ins_and_views_reach_the_audit_repository(start_console, tmp_path):
    port = free_port()
    with Rsyslog(tmp_path, port) as repository:
        console = start_console(audit={"host": "127.0.0.1", "port": port, "retry": {"first": "20ms"}})
        console.add_user("ann", "viewer")
        ann = console.stranger.sign_in("ann")
        ann("GET", "/beds/micu-12/breaths")
        ann("DELETE", "/session")
        hers = [record.xml for record in repository.records(until="110123")
                if record.xml.find("ActiveParticipant[@UserID='ann'][@UserIsRequestor='true']") is not None]
    assert [[code.get("csd-code") for code in xml.findall("EventIdentification/*[@csd-code]")] for xml in hers] == [
        ["110114", "110122"], ["110110"], ["110114", "110123"]]
    assert hers[1].find("ParticipantObjectIdentification").get("ParticipantObjectID") == f"{PATIENT_ID}^^^GENERAL"


def test_requests_are_limited_in_size_and_rate(start_console):
    console = start_console(console={"max_requests_per_s": 20})
    console.stranger("POST", "/session", status=413, headers={"Content-Length": "262145"})
    console.stranger("POST", "/session", status=411, headers={"Transfer-Encoding": "chunked"})
    console.stranger("POST", "/session", b"{", status=400)
    assert 429 in (console.stranger.fetch("GET", "/healthz").status for _ in range(2000))
    assert console.analyst("GET", "/beds")["beds"], "a client that asks again is served in the end"


def test_stuck_browsers_delay_neither_charting_nor_the_stop(start_console, mllp_server):
    with ExitStack() as sockets:
        console = start_console([bed({"type": "simulator"})], window="1s")
        for _ in range(40):
            stuck = sockets.enter_context(socket.create_connection(("127.0.0.1", console.stranger.port), DEADLINE_S))
            stuck.sendall(b"GET / HTTP/1.1\r\nHo")
        mllp_server.wait_for(len(mllp_server.messages) + 1)
        assert console.gateway.stop() == 0


def test_tls_is_required_beyond_loopback_and_makes_the_cookie_secure(start_console, ventgate, configure, mllp_server,
                                                                     one_window, ca):
    faults = ventgate("check", configure([bed(replay(one_window))], [mllp_server.destination()],
                                         console={"listen": "0.0.0.0:8840"}), status=2).stderr
    assert "set console.tls" in faults and "console.hosts" in faults
    console = start_console(console={"tls": ca.issue("console").as_ours()}, tls=client_context(ca))
    console.add_user("ann", "viewer")
    reply = console.stranger.fetch("POST", "/api/v1/session", {"user": "ann", "password": PASSWORD})
    assert re.fullmatch(r"__Host-\S+; Path=/; HttpOnly; SameSite=Strict; Secure", reply.headers["Set-Cookie"])
    with pytest.raises((OSError, HTTPException)):
        Client(console.stranger.port).fetch("GET", "/healthz")
