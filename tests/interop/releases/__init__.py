"""Holds the program to what each release offered and stored. scripts/record-release makes a release's folder:

    interface.json  commands, flags, columns, keys, codes, routes and metrics
    core.cc         a program that uses all that is public in ventgate::core
    files.tar.xz    its examples and profiles, of which sites have copies
    site/           a site's configuration and profile
    state.tar.xz    the state folder that the release made for that site, from simulated patients
    state.json      what is in that state
    peers.json.xz   what the FHIR server held, and what the release went on to send

A release's folder is never changed afterwards.
"""
from pathlib import Path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
