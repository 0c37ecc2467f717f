"""scripts/install-packages, with Debian's own apt, dpkg and service helpers, in a root with two made-up packages."""
import hashlib
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from harness import DEADLINE_S, PROJECT
from harness.processes import Process

pytestmark = pytest.mark.skipif("VERSION_CODENAME=bookworm" not in Path("/etc/os-release").read_text()
                                or not shutil.which("deb-systemd-helper"), reason="it installs only on Debian 12")

# What debhelper writes for a service, after a place at which a test can hold the installation.
POSTINST = """#!/bin/sh -e
[ ! -p "$DPKG_ROOT/gate" ] || cat "$DPKG_ROOT/gate"
if deb-systemd-helper --quiet was-enabled {0}.service; then
  deb-systemd-helper enable {0}.service
else
  deb-systemd-helper update-state {0}.service
fi
deb-systemd-invoke restart {0}.service
"""
SYSTEMCTL = """#!/bin/sh
case "$*" in
  *is-enabled*) for unit; do :; done; [ -L "$DPKG_ROOT/etc/systemd/system/multi-user.target.wants/$unit" ] &&
                echo enabled ;;
  *is-active*) exit 3 ;;
  *restart*) for unit; do :; done; echo "$unit" >>"$DPKG_ROOT/started" ;;
esac
"""


class Machine:
    """`server` depends on `library` of its own version. Each has a service."""

    def __init__(self, folder):
        self.root = folder
        for name in ("var/lib/dpkg", "var/lib/apt/lists/partial", "var/cache/apt/archives/partial", "var/log/apt",
                     "etc/apt/apt.conf.d", "etc/apt/preferences.d", "etc/systemd/system", "tmp", "mirror"):
            (folder / name).mkdir(parents=True)
        self.write("var/lib/dpkg/status", "")
        self.write("etc/apt/sources.list", f"deb [trusted=yes] copy:{folder}/mirror ./\n")
        self.write("stubs/sudo", '#!/bin/sh\nexec "$@"\n')
        self.write("stubs/systemctl", SYSTEMCTL)
        self.write("scripts/packages.txt", "test server a service\n")
        self.script = shutil.copy(PROJECT / "scripts/install-packages", folder / "scripts")
        path = f"{folder}/stubs:/usr/sbin:/usr/bin:/sbin:/bin"
        self.write("apt.conf", f"""Dir "{folder}"; Dir::State::status "{folder}/var/lib/dpkg/status";
            APT::Sandbox::User "root"; DPkg::Path "{path}"; DPkg::Options {{ "--root={folder}";
            "--log={folder}/dpkg.log"; "--force-script-chrootless"; "--force-not-root"; }};\n""")
        self.environment = {"PATH": path, "APT_CONFIG": str(folder / "apt.conf"), "DPKG_ROOT": str(folder),
                            "TMPDIR": str(folder / "tmp")}
        self.publish(1)

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)
        (self.root / name).chmod(0o755)

    def run(self, *command):
        result = subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=DEADLINE_S)
        assert result.returncode == 0, result.stdout + result.stderr

    def publish(self, version):
        index = ""
        for name, depends in ("library", ""), ("server", f"Depends: library (= {version})\n"):
            control = f"Package: {name}\nVersion: {version}\nArchitecture: all\n{depends}Description: made up\n"
            self.write(f"sources/{name}/DEBIAN/control", control)
            self.write(f"sources/{name}/DEBIAN/postinst", POSTINST.format(name))
            self.write(f"sources/{name}/lib/systemd/system/{name}.service", "[Install]\nWantedBy=multi-user.target\n")
            file = self.root / f"mirror/{name}.deb"
            self.run("dpkg-deb", "--nocheck", "-Znone", "--build", self.root / "sources" / name, file)
            index += (f"{control}Filename: {file.name}\nSize: {file.stat().st_size}\n"
                      f"SHA256: {hashlib.sha256(file.read_bytes()).hexdigest()}\n\n")
        self.write("mirror/Packages", index)
        for old in self.root.glob("var/lib/apt/lists/*Packages*"):
            old.unlink()

    def apt(self, *arguments):
        self.run("apt-get", "update")
        self.run("apt-get", "--yes", *arguments)

    def services(self):
        """Those that are enabled, and those that were started since the last call."""
        log = self.root / "started"
        started = log.read_text().split() if log.exists() else []
        log.unlink(missing_ok=True)
        return sorted(link.name for link in self.root.glob("etc/systemd/system/*.wants/*")), started

    def is_set_up(self):
        return (self.root / "var/lib/dpkg/status").read_text().count("Status: install ok installed") == 2


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_no_new_service_is_enabled_or_started_even_by_a_later_upgrade(machine):
    machine.run(machine.script, "test")
    assert machine.is_set_up() and machine.services() == ([], [])
    machine.publish(2)
    machine.apt("upgrade")
    assert "Version: 2" in (machine.root / "var/lib/dpkg/status").read_text() and machine.services() == ([], [])


def test_the_users_service_goes_on_and_a_removed_one_does_not_come_back(machine):
    machine.apt("install", "server")
    assert machine.services() == (["library.service", "server.service"],) * 2
    machine.apt("remove", "server")
    machine.publish(2)
    machine.run(machine.script, "test")
    assert machine.is_set_up() and machine.services() == (["library.service"],) * 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_an_interruption_leaves_nothing_behind(machine, number):
    gate = machine.root / "gate"
    os.mkfifo(gate)
    with Process(machine.script, "test", env=machine.environment, start_new_session=True) as script:
        # This returns once the first package is being set up.
        with Process("sh", "-c", 'exec 3>"$0"; rm "$0"; echo held; cat', gate) as holder:
            holder.stdout.wait_for("held")
            os.killpg(script.popen.pid, number)
            holder.popen.stdin.close()
        assert script.wait() != 0
    assert machine.is_set_up() and machine.services() == ([], [])
    assert list((machine.root / "tmp").iterdir()) == []
