"""`ventgate analyze` as its users call it."""
import json
import os
import subprocess

import pytest

from harness import DEADLINE_S, FOR_MEASURING_MEMORY
from harness.recordings import breath, double_trigger, minutes

PUBLIC_COLUMNS = """breath vent_bn start t_s i_time_s e_time_s tvi_ml tve_ml pif_l_min pef_l_min pip_cmh2o peep_cmh2o
    paw_cmh2o ipauc epauc artifact dta bsa tvi_fused_ml tvv stress_index""".split()


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="recording.txt"):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name
    return write_file


def test_csv_and_json_lines_agree_and_unknown_is_empty(ventgate, write):
    path = write(double_trigger(1) + breath(3))
    rows = ventgate.analyze(path, "--pbw-kg", 60)
    assert set(PUBLIC_COLUMNS) <= set(rows[0])
    assert [(row["dta"], row["tvi_fused_ml"], row["tvv"], row["start"]) for row in rows] == \
        [("1", "960.0", "3", ""), ("2", "", "", ""), ("0", "", "1", "")]
    lines = ventgate("analyze", path, "--pbw-kg", 60, "--format", "jsonl").stdout.splitlines()
    assert [json.loads(line, parse_float=str, parse_int=str) for line in lines] == \
        [{column: text or None for column, text in row.items()} for row in rows]


def test_the_summary_counts_what_the_rows_show(ventgate, write):
    damaged = breath(4).replace(b"-15.00, 5.00\n", b"-15.0#\n", 1)
    result = ventgate("analyze", write(double_trigger(1) + breath(3) + damaged),
                      "--sex", "female", "--height-cm", 170)
    summary = " ".join(result.stderr.split())
    for part in ["4 frames, 2 effective", "1 damaged", "1, mean fused volume 960 mL", "asynchrony index 50.0%",
                 "0 on target, 1 mild, 0 moderate, 1 severe", "damaged lines 1, at line 413"]:
        assert part in summary


@pytest.mark.parametrize("content, cause", [(b"", "empty"), (b"Dear reader,\n", ":1: not a ventilator recording"),
                                            (bytes(range(256)), r'starts with "\x00\x01')],
                         ids=["empty", "letter", "binary"])
def test_a_bad_file_is_named_and_does_not_stop_the_others(ventgate, write, content, cause):
    bad = write(content, "bad.txt")
    result = ventgate("analyze", bad, bad.with_name("absent.txt"), write(breath(1)), status=1)
    first, second = result.stderr.splitlines()[:2]
    assert first.startswith(str(bad)) and cause in first
    assert "absent.txt" in second and "No such file" in second
    assert len(result.stdout.splitlines()) == 2


@pytest.mark.parametrize("flags", [["--pbw-kg", "nan"], ["--pbw-kg", 700], ["--sex", "male"], ["--format", "xml"],
                                   ["--sex", "male", "--height-cm", 1.8], ["-j", 0]])
def test_a_wrong_call_prints_no_row(ventgate, write, flags):
    result = ventgate("analyze", write(breath(1)), *flags, status=2)
    assert result.stdout == "" and "-" in result.stderr


def test_more_jobs_give_the_same_output(ventgate, write):
    files = [write(minutes(count), f"{count}.txt") for count in (40, 1, 20, 2)]
    one, three = (ventgate("analyze", *files, "-j", jobs) for jobs in (1, 3))
    assert (one.stdout, one.stderr) == (three.stdout, three.stderr)


@pytest.mark.parametrize("before_fault, printed", [(0, True), (2, False), (300, True)],
                         ids=["no fault", "early fault", "late fault"])
def test_jobs_that_share_one_file_give_the_same_output(ventgate, write, before_fault, printed):
    fault = minutes(before_fault) + b"# ventgate journal 2\n" if before_fault else b""
    path = write(fault + minutes(100) + b"noise\n" + minutes(200))
    one, *more = (ventgate("analyze", path, "-j", jobs, status=1 if fault else 0) for jobs in (1, 2, 3))
    assert bool(one.stdout) == printed
    assert all((one.stdout, one.stderr) == (other.stdout, other.stderr) for other in more)


def test_a_full_output_is_a_failure(ventgate, write):
    with open("/dev/full", "wb") as full:
        result = subprocess.run([ventgate.path, "analyze", write(breath(1))], stdout=full, stderr=subprocess.PIPE)
    assert result.returncode == 1 and b"No space left" in result.stderr


def test_a_terminal_gets_a_progress_bar_and_a_pipe_does_not(ventgate, write):
    path = write(minutes(30))
    master, slave = os.openpty()
    with open(master, "rb", buffering=0) as terminal:
        subprocess.run([ventgate.path, "analyze", path], stdout=subprocess.DEVNULL, stderr=slave, timeout=DEADLINE_S)
        shown = terminal.read(1 << 16)
        os.close(slave)
    assert shown.startswith(b"\r[#") and b"%\r" in shown
    assert "\r" not in ventgate("analyze", path, text=False).stderr.decode()


@pytest.mark.parametrize("content", [minutes(600), breath(1) + b"7" * 25_000_000 + b"\n" + breath(2),
                                     breath(1) + b"BS, S:2,\n" + b"1.00, 5.00\n" * 2_000_000],
                         ids=["ten hours", "endless line", "endless breath"])
def test_memory_does_not_grow_with_the_input(ventgate, write, content):
    def peak_mb(path):
        result = subprocess.run(["/usr/bin/time", "-f", "%M", ventgate.path, "analyze", path], check=True,
                                stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, timeout=DEADLINE_S,
                                env=FOR_MEASURING_MEMORY)
        return int(result.stderr.split()[-1]) / 1024

    assert peak_mb(write(content, "large.txt")) < peak_mb(write(minutes(1))) + 4
