"""Asks a program what it offers. The same questions are put to a release and to today's program."""
import csv
import io
import json
import re
from contextlib import contextmanager

import yaml

from harness.configuration import replay
from harness.console import CONSOLE, Console
from harness.mllp_server import MllpServer
from harness.processes import free_port
from harness.recordings import minutes
from hospital.group import LONG_LEASE, Group
from hospital.nats import Servers


def commands(ventgate):
    """Each command, flag and action in the help, and each word that a flag or an argument takes."""
    def offered(command):
        text = ventgate(*command[1:], "--help").stdout
        yield command
        for names, rest in re.findall(r"^  (\S+)(.*(?:\n {30}.*)?)", text, re.MULTILINE):
            choices = re.search(r"(?:TEXT:\{|one of )([\w-]+(?:, ?[\w-]+)+)", rest)
            for name in names.split(","):
                # An argument's name in capitals is never typed.
                words = command if name.isupper() else [*command, name]
                yield words
                yield from ([*words, choice] for choice in (re.split(", ?", choices[1]) if choices else []))

    names = re.findall(r"^  (\S+)", ventgate("--help").stdout.split("Subcommands:")[1], re.MULTILINE)
    return sorted({" ".join(words) for command in [["ventgate"], *(["ventgate", name] for name in names)]
                   for words in offered(command)})


def columns(ventgate, folder):
    """The header of each table that the program writes."""
    breaths, sensors, truth, signals = (folder / name for name in ("breaths.txt", "sensors.csv", "truth", "signals"))
    breaths.write_text(ventgate("simulate", "--duration", "20s", "--truth", truth).stdout)
    sensors.write_text(ventgate("simulate", "--duration", "20s", "--body-sensors").stdout)
    tables = {"analyze": ventgate("analyze", breaths).stdout,
              "effort": ventgate("effort", sensors, "--ecw", 6, "--signals", signals).stdout,
              "effort --signals": signals.read_text(),
              "export-rows": ventgate("export-rows", "ihe-pcd").stdout,
              "simulate --body-sensors": sensors.read_text(),
              "simulate --truth": truth.read_text()}
    return {name: text.lstrip("\ufeff").splitlines()[0].split(",") for name, text in tables.items()}


def quantities(ventgate):
    """Each with its unit. Profiles name them."""
    return sorted({f"{name} {unit}".strip() for name, unit in
                   re.findall(r"^\| `(\w+)` \| (.*?) \|", ventgate("quantities").stdout, re.MULTILINE)})


def keys(ventgate):
    """Each key, and each word that it takes. `schema` gets them from the program's own readers."""
    def below(path, schema):
        yield path
        words = [*schema.get("enum", []), schema.get("const")]
        yield from (f"{path} = {word}" for word in words if isinstance(word, str))
        for name, part in schema.get("properties", {}).items():
            yield from below(f"{path}.{name}", part)
        for keyword, mark in ("items", "[]"), ("additionalProperties", ".*"):
            if isinstance(schema.get(keyword), dict):
                yield from below(path + mark, schema[keyword])

    return sorted({key for kind in ("collector", "configuration", "profile")
                   for key in below(kind, json.loads(ventgate("schema", kind).stdout))})


def profiles(ventgate):
    """Each shipped profile, with what its rows, alerts and waveforms chart under which code."""
    def codes(path, value):
        if isinstance(value, dict):
            for key, part in value.items():
                yield from codes(f"{path}.{key}", part)
        elif code := re.fullmatch(r"([^^]+)\^.*\^(.+)", str(value)):
            yield f"{path}: {code[2]} {code[1]}"

    found = set()
    for file in (ventgate.path.parents[1] / "share/ventgate/profiles").glob("*.yaml"):
        found.add(file.stem)
        for row in csv.DictReader(io.StringIO(ventgate("export-rows", file.stem).stdout.lstrip("\ufeff"))):
            name = f"{file.stem} rows.{row['row']}"
            meaning = " ".join(filter(None, (row["statistic"], row["quantity"], row["unit"])))
            found |= {f"{name}: {meaning} as {row[prefix + 'system']} " + row[prefix + "code"].lstrip("'")
                      for prefix in ("", "second_") if row[prefix + "code"]}
            if row["enabled"] == "yes":
                found.add(f"{name} is sent")
        # No command lists these by key, so they come from the file that the program reads.
        text = yaml.safe_load(file.read_text())
        found |= {code for key in ("alerts", "waveforms") for code in codes(f"{file.stem} {key}", text.get(key))}
    return sorted(found)


@contextmanager
def busy_hub(ventgate, folder):
    """Starts a hub. Gives a function that waits until it has a value for every metric, and returns its console."""
    def has_every_figure(status):
        relay = status["beds"][0]["relay"] or {}
        working, failing = sorted(status["destinations"], key=lambda each: each["id"])
        return (None not in (relay.get("lag_ms"), relay.get("clock_offset_ms"), status["beds"][0]["last_breath"])
                and working["delivered"] and failing["waiting"])

    (folder / "night.txt").write_bytes(minutes(1))
    with Servers(folder) as servers, MllpServer() as receiver, Group(ventgate, folder, servers.start()) as group:
        hub = group.hub("east", [receiver.destination(), receiver.destination(id="failing", port=free_port())],
                        nats=LONG_LEASE, console=CONSOLE).start()
        group.collector("pi", replay(folder / "night.txt")).start()

        def console():
            hub.until(has_every_figure)
            return Console(ventgate, hub.configuration, hub.process, None)
        yield console


def metrics(console):
    """Each name, alone and with each of its labels."""
    found = set()
    for name, labels in re.findall(r"^(\w+)(\{.*\})? ", console.stranger.fetch("GET", "/metrics").body, re.MULTILINE):
        found |= {name, *(f"{name} {label}" for label in re.findall(r'(\w+)="', labels))}
    return sorted(found)


def described_routes(console):
    """As "ROLE METHOD PATH", and again with "?NAME" for each query parameter."""
    routes = [f"anyone GET {path}" for path in ("/", "/healthz", "/metrics")]
    for path, operations in yaml.safe_load(console.analyst("GET", "/openapi.yaml"))["paths"].items():
        for method, operation in operations.items():
            route = f"{operation.get('x-role', 'anyone')} {method.upper()} /api/v1{path}"
            routes += [route, *(f"{route}?{each['name']}" for each in operation.get("parameters", [])
                                if each["in"] == "query")]
    return routes


def answered_routes(console, routes):
    """Those that the console takes from that role. The requests name nothing that exists, so they change nothing."""
    clients = {"anyone": console.stranger, "viewer": console.token("looker", "viewer"), "analyst": console.analyst}

    def is_answered(route):
        role, method, target = route.split()
        path, _, parameter = re.sub(r"\{\w+\}", "999999", target).partition("?")

        def ask(where):
            return clients[role].fetch(method, where, {} if method in ("POST", "PUT") else None)[:2]

        if parameter:
            made_up, real = (str(ask(f"{path}?{name}=1")) for name in ("made-up", parameter))
            return "unknown parameter" in made_up and "unknown parameter" not in real
        reply = ask(path)
        if role == "anyone" and method == "GET":
            return reply[0] == 200
        # A route may answer 404 too, but not in the words that a made-up one gets.
        return reply != ask("/api/v1/made-up") and reply[0] not in (403, 405) and reply[0] < 500

    return list(filter(is_answered, routes))
