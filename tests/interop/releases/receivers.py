"""The receivers of a recorded site. They keep the bytes that they are sent."""
import functools
import http.server
import json
import threading
from contextlib import ExitStack

import hl7

from harness.fhir import request
from harness.processes import free_port
from harness.raw_mllp import RawMllpServer

parse_once = functools.cache(hl7.parse)


class Tap(http.server.ThreadingHTTPServer):
    """Stands before a FHIR server, whose conditional creates would hide a repeat. `bundles` are of Observations."""

    def __init__(self, server):
        super().__init__(("127.0.0.1", 0), TapHandler)
        self.fhir = server
        self.bundles = []
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


def carry_out(fhir, transaction):
    """Medplum takes eight conditional entries at a time. Dividing them here lets each message arrive in one piece."""
    entries = transaction["entry"]
    replies = [fhir.request("POST", "", {**transaction, "entry": entries[first:first + 8]})
               for first in range(0, len(entries), 8)]
    return {**replies[0], "entry": [entry for reply in replies for entry in reply["entry"]]}


class TapHandler(http.server.BaseHTTPRequestHandler):
    def forward(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        fhir = self.server.fhir
        if b'"Observation"' in body:
            self.server.bundles.append(body.decode())
        if self.command == "POST":
            status, text = 200, json.dumps(carry_out(fhir, json.loads(body)))
        else:
            status, text = request(fhir.port, self.command, fhir.base + self.path.removeprefix("/fhir"), body or None)
        self.send_response(status)
        self.send_header("Content-Type", "application/fhir+json")
        self.send_header("Content-Length", str(len(text.encode())))
        self.end_headers()
        self.wfile.write(text.encode())

    do_GET = do_POST = forward

    def log_message(self, *_):
        pass


class Receivers(ExitStack):
    def __init__(self, fhir_server):
        super().__init__()
        self.fhir = fhir_server
        self._mllp = self.enter_context(RawMllpServer().come_up())
        self._tap = self.enter_context(Tap(fhir_server))

    def connect(self, configuration, ventilators=None):
        """Sets a configuration's ports. Unless their ports are given, the ventilators are switched off."""
        site = json.loads(configuration.read_text())
        for number, bed in enumerate(site["beds"]):
            bed["source"]["port"] = ventilators[number] if ventilators else free_port()
        engine, ehr = site["destinations"]
        engine["port"] = self._mllp.server_address[1]
        ehr["url"] = f"http://127.0.0.1:{self._tap.server_address[1]}/fhir"
        configuration.write_text(json.dumps(site, indent=2))

    def sent(self):
        return {"engine": [message.decode() for message in self._mllp.messages], "ehr": list(self._tap.bundles)}

    def hl7_messages(self):
        return list(map(parse_once, self.sent()["engine"]))


def has_nothing_waiting(status):
    return not any(destination["waiting"] for destination in status["destinations"])
