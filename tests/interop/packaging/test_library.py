"""examples/library, built outside the checkout in both ways, finds what `analyze` finds."""
import re
import shutil
import statistics
import subprocess

import pytest

from harness import PROJECT

BUILD_DEADLINE_S = 600


def run(*command, **options):
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, timeout=BUILD_DEADLINE_S,
                            **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def cache_of(build):
    return dict(re.findall(r"^([\w-]+):\w+=(.*)", (build / "CMakeCache.txt").read_text(), re.MULTILINE))


def build_example(folder, *options):
    source = shutil.copytree(PROJECT / "examples/library", folder / "example")
    run("cmake", "-G", "Ninja", "-S", source, "-B", folder / "build", *options)
    run("cmake", "--build", folder / "build")
    return folder / "build"


@pytest.fixture(scope="module")
def installed(ventgate, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    tree = ventgate.path.parents[1]
    run("cmake", "--install", tree, "--prefix", folder / "first")
    # An installation can be moved. A library that was built with sanitizers needs them in its user too.
    (folder / "first").rename(folder / "prefix")
    return build_example(folder, f"-DCMAKE_PREFIX_PATH={folder / 'prefix'}",
                         f"-DCMAKE_CXX_FLAGS={cache_of(tree)['CMAKE_CXX_FLAGS']}")


@pytest.fixture(scope="module")
def fetched(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fetched")
    # A repository of the files as they are now, whether or not they have been committed.
    origin = shutil.copytree(PROJECT, folder / "origin", ignore=shutil.ignore_patterns(".*", "build", "tests"))
    for step in "init --initial-branch main", "add .", "commit --no-gpg-sign --no-verify --message ventgate":
        run("git", "-c", "user.name=test", "-c", "user.email=test@ventgate.invalid", *step.split(), cwd=origin)
    return build_example(folder, f"-DVENTGATE_GIT_URL={origin.as_uri()}", "-DCMAKE_UNITY_BUILD=ON")


@pytest.fixture(params=["installed", "fetched"])
def example(request):
    """The example's build folder."""
    return request.getfixturevalue(request.param)


def agreed_volumes(ventgate, example, recording):
    with open(recording) as text:
        volumes = run(example / "fused_volumes", stdin=text).split()
    assert volumes == [row["tvi_fused_ml"] for row in ventgate.analyze(recording) if row["tvi_fused_ml"]]
    return [float(volume) for volume in volumes]


def test_it_finds_the_fused_volumes_of_a_real_recording(ventgate, shared, example):
    volumes = agreed_volumes(ventgate, example, shared / "data/pb840/recordings/volume-control.txt")
    assert (len(volumes), round(statistics.mean(volumes))) == (64 + 6, 994)


def test_it_finds_those_of_the_simulator(ventgate, example, tmp_path):
    (tmp_path / "simulated.txt").write_bytes(ventgate("simulate", "--duration", "10min", text=False).stdout)
    assert agreed_volumes(ventgate, example, tmp_path / "simulated.txt")


def test_it_looks_for_no_library_but_fmt(example):
    looked_for = {name for name in cache_of(example)
                  if re.search("_DIR$|LIBRARY", name) and not re.match("(?i)cmake|fetchcontent|fused|ventgate", name)}
    assert looked_for == {"fmt_DIR"}
    assert {path.name for path in example.rglob("*.a")} <= {"libventgate_core.a"}


def test_the_installed_program_finds_its_profiles(ventgate, installed):
    assert run(installed.parent / "prefix/bin/ventgate", "export-rows", "ihe-pcd").splitlines() == \
        ventgate("export-rows", "ihe-pcd").stdout.splitlines()
