"""`ventgate effort` against references and the simulator's truth. `pytest -rP` shows the figures."""
import itertools
import json
import math
import random
import re
from collections import Counter
from datetime import datetime, timezone
from statistics import correlation, fmean, median, median_low

import pytest

from harness.charted import fhir_values, hl7_values, with_code
from harness.configuration import bed, replay
from harness.tables import errors, numbers, read_rows

STRESS_INDEX, PTP_MUS = "192527", "192530"
SUPPORTED = ["--mode", "pressure-support", "--double-triggers-per-min", 0, "--stacked-breaths-per-min", 0,
             "--coughs-per-min", 0, "--suctions-per-min", 0, "--disconnects-per-min", 0]


@pytest.fixture
def data(shared):
    return shared / "data/effort"


@pytest.fixture
def effort(ventgate, tmp_path):
    """effort(*words) gives the rows, the summary and the derived signals."""
    def run(*words, status=0):
        result = ventgate("effort", *words, "--signals", tmp_path / "signals.csv", status=status)
        return read_rows(result.stdout), result.stderr, read_rows((tmp_path / "signals.csv").read_text())
    return run


@pytest.fixture
def simulate(ventgate, tmp_path):
    """simulate(*flags) writes a table and gives its path. `change` may edit each row."""
    def run(*flags, rate_hz=100, duration="1min", change=None, without=()):
        rows = read_rows(ventgate("simulate", "--body-sensors", "--rate-hz", rate_hz, "--duration", duration,
                                  "--truth", tmp_path / "truth.csv", *flags).stdout)
        for row in rows if change else []:
            change(row)
        columns = [column for column in rows[0] if not column.startswith(tuple(without))]
        lines = [columns, *([str(row[column]) for column in columns] for row in rows)]
        (tmp_path / "body.csv").write_text("\n".join(map(",".join, lines)))
        return tmp_path / "body.csv"
    return run


def figure(summary, pattern):
    return float(re.search(pattern, summary)[1])


def rms(values):
    return math.sqrt(fmean(value * value for value in values))


def test_the_synthetic_recording_gives_its_efforts(effort, data):
    truth = read_rows((data / "synthetic-psv.efforts.csv").read_text())
    given = [data / "synthetic-psv.csv", "--r-peaks", data / "real-cvp.r-peaks.csv"]
    rows, _, _ = effort(*given, "--ecw", 6)
    assert len(rows) == len(truth) == 29
    late = [abs(ours - theirs) for ours, theirs in zip(numbers(rows, "start_s"), numbers(truth, "start_s"))]
    mus, di = (errors(numbers(rows, f"ptp_{each}_cmh2o_s"), numbers(truth, f"ptp_{each}_cmH2O_s"))
               for each in ("mus", "di"))
    assert max(late) <= 0.05 and median(mus) <= 0.07 and median(di) <= 0.07
    last = float(rows[-1]["end_s"])
    assert float(rows[-1]["ptp_mus_cmh2o_s_min"]) == pytest.approx(
        sum(float(row["ptp_mus_cmh2o_s"]) for row in rows if float(row["end_s"]) > last - 60), abs=0.02)

    rows, summary, _ = effort(*given)
    estimated = errors(numbers(rows, "ptp_mus_cmh2o_s"), numbers(truth, "ptp_mus_cmH2O_s"))
    ecw = figure(summary, r"Ecw +([\d.]+) cmH2O/L, estimated from 6 breaths picked automatically")
    _, summary, _ = effort(*given, "--ecw-until-s", 21)
    assert figure(summary, r"Ecw +([\d.]+).* given period") == pytest.approx(ecw, abs=0.2)
    assert ecw == pytest.approx(6, rel=0.2)
    print(f"starts {max(late):.2f} s; PTPmus {median(mus):.1%}, worst {max(mus):.1%}; PTPdi {median(di):.1%}; "
          f"Ecw {ecw}, with which PTPmus {median(estimated):.1%}, worst {max(estimated):.1%}")


def test_emg_agrees_with_resurfemg(effort, data):
    _, summary, signals = effort(data / "synthetic-psv.csv", "--ecw", 6, "--emg", data / "synthetic-psv.semg.csv",
                                 "--r-peaks", data / "real-cvp.r-peaks.csv")
    reference = read_rows((data / "synthetic-psv.resurfemg-envelopes.csv").read_text())
    agreement = [correlation(numbers(signals[::2], f"rms_semg_{name}_uv"), numbers(reference, f"env_{name}_uV"))
                 for name in ("costal", "intercostal")]
    k_emg = figure(summary, r"K_EMG ([\d.]+)")
    print(agreement, k_emg)
    assert min(agreement) > 0.98 and k_emg == pytest.approx(0.386, rel=0.1)
    assert re.search(r"semg_intercostal Q3/Q1 [\d.]+ \(selected\)", summary)


def test_the_heartbeat_is_found_in_a_real_ecg_and_taken_off_a_real_pressure(effort, data):
    flags = [data / "real-cvp.csv", "--pes-column", "cvp", "--ecw", 5]
    _, _, cleaned = effort(*flags, "--ecg", data / "real-cvp.ecg.csv")
    _, summary, low_passed = effort(*flags)
    assert "only low-passed" in summary
    stored = numbers(read_rows((data / "real-cvp.r-peaks.csv").read_text()), "r_peak_s")
    found = [float(row["t_s"]) for row in cleaned if row["r_peak"] == "1"]
    hits = sum(any(abs(ours - theirs) <= 0.05 for ours in found) for theirs in stored)
    assert hits >= 133 and len(found) - hits <= 2

    def heartbeat(signals):
        """What a mean over one beat takes away."""
        pressure, side = numbers(signals, "pes_cmh2o"), round(125 * 60 / 67.9 / 2)
        return rms(pressure[i] - fmean(pressure[i - side:i + side + 1]) for i in range(side, len(pressure) - side, 3))

    before, after = heartbeat(low_passed), heartbeat(cleaned)
    print(hits, len(found) - hits, before, after)
    assert after <= before / 2


def test_the_three_occlusions_are_found(effort, data):
    _, summary, _ = effort(data / "synthetic-occlusions.csv", status=1)
    reference = read_rows((data / "synthetic-occlusions.resurfemg.csv").read_text())
    starts, depths = zip(*re.findall(r"([\d.]+) s \(([\d.]+) cmH2O\)", summary))
    assert list(map(float, starts)) == pytest.approx(numbers(reference, "start_s"), abs=0.05)
    assert list(map(float, depths)) == pytest.approx(numbers(reference, "depth_cmH2O"), abs=0.1)
    assert "missing_channel" in summary.splitlines()[-1]


def test_our_pressures_give_respmechs_products_under_its_definition(effort, data):
    """Over inspiratory flow, from the mean of the first 50 ms, with no chest wall."""
    _, _, signals = effort(data / "synthetic-respmech.csv", "--ecw", 0)
    recorded = read_rows((data / "synthetic-respmech.csv").read_text())
    inward = [flow < 0 for flow in numbers(recorded, "flow_L_per_s_inspiration_negative")]
    edges = [i for i in range(1, len(inward)) if inward[i] != inward[i - 1]]
    expected = read_rows((data / "synthetic-respmech.expected.csv").read_text())
    for ours, theirs in ("pmus_cmh2o", "ptp_es_cmH2O_s"), ("pdi_cmh2o", "ptp_di_cmH2O_s"):
        swings = [numbers(signals[start:end], ours) for start, end in zip(edges[::2], edges[1::2])]
        products = [(sum(each) - len(each) * fmean(each[:50])) / 1000 for each in swings[:8]]
        found = errors(products, numbers(expected, theirs))
        print(ours, max(found))
        assert max(found) <= 0.01


def test_simulated_efforts_are_matched_to_breaths(effort, simulate, tmp_path):
    table = simulate(*SUPPORTED, "--ineffective-efforts-per-min", 3, "--late-triggers-per-min", 1, rate_hz=500,
                     duration="200s")
    rows, _, signals = effort(table, "--ecw", 6)
    samples = read_rows(table.read_text())
    pairs = zip(numbers(signals, "pmus_cmh2o"), numbers(samples, "true_pmus_cmH2O"), strict=True)
    miss = rms(ours - true for ours, true in pairs)
    truth = read_rows((tmp_path / "truth.csv").read_text())
    planted = Counter(event for event, _ in {(row["event"], row["event_number"]) for row in truth})
    kinds = Counter(row["kind"] for row in rows)
    print(miss, planted, kinds)
    assert miss < 0.3
    ineffective = [(float(row["start_s"]), float(row["end_s"])) for row in rows if row["kind"] == "ineffective"]
    for start, end in ineffective:
        during = samples[round(start * 500):round(end * 500)]
        assert max(numbers(during, "true_pmus_cmH2O")) > 1 and max(numbers(during, "paw_cmH2O")) < 12
    for row, following in itertools.pairwise(truth):
        if row["event"] == "ineffective_effort":
            assert any(float(row["t_s"]) < start < float(following["t_s"]) for start, _ in ineffective)
    assert kinds["ineffective"] == planted["ineffective_effort"] > 5
    assert sum(delay > 1 for delay in numbers(rows, "trigger_delay_s")) == planted["late_trigger"] > 1
    for row in rows:
        if row["kind"] == "assisted":
            start = float(row["start_s"]) + float(row["trigger_delay_s"])
            breath = min(truth, key=lambda each: abs(float(each["t_s"]) - start))
            assert start == pytest.approx(float(breath["t_s"]), abs=0.011)
            cycled = float(row["end_s"]) + float(row["cycling_delay_s"])
            assert cycled == pytest.approx(start + float(breath["i_time_s"]), abs=0.1)


def test_a_heartbeat_that_triggers_is_told_from_the_timer(ventgate, simulate):
    def auto_triggered(ripple):
        table = simulate("--no-events", "--effort-cmh2o", 0, "--heartbeat-l-min", ripple, rate_hz=500, duration="30s")
        return set(numbers(ventgate.analyze(table, "--ecw", 6, "--set-rate-per-min", 14), "auto_triggered")[1:])

    assert (auto_triggered(0), auto_triggered(8)) == ({0}, {1})


def test_occlusions_scale_the_balloon_and_give_effort_from_emg_alone(effort, simulate, tmp_path):
    simulate(*SUPPORTED)
    starts = numbers(read_rows((tmp_path / "truth.csv").read_text()), "t_s")

    def occlude(row):
        """Closes the airway for three efforts, and has the balloon read a fifth too little."""
        pmus = float(row["true_pmus_cmH2O"])
        if starts[8] - 0.5 <= float(row["time_s"]) < starts[11] - 0.5:
            row.update(flow_L_per_min=0, paw_cmH2O=8 - pmus, pes_cmH2O=8 - pmus, breath=8)
        row["pes_cmH2O"] = 0.8 * float(row["pes_cmH2O"])
        if row["breath"] == "11":
            row["breath"] = 8

    flags = {"rate_hz": 500, "change": occlude}
    by_balloon, summary, _ = effort(simulate(*SUPPORTED, **flags), "--ecw", 6)
    assert figure(summary, r"balloon factor ([\d.]+)") == pytest.approx(1.25, rel=0.1)
    assert Counter(row["kind"] for row in by_balloon)["occluded"] == 3
    assert numbers(by_balloon, "ptp_mus_emg_cmh2o_s") == []

    table = simulate(*SUPPORTED, without=["pes", "pga"], **flags)
    assert "--alpha" in effort(table, status=1)[1]
    by_emg, summary, _ = effort(table, "--alpha", 1)
    pairs = [(ours, theirs) for ours in by_emg for theirs in by_balloon
             if abs(float(ours["end_s"]) - float(theirs["end_s"])) < 0.3]
    found = errors(numbers([ours for ours, _ in pairs], "ptp_mus_emg_cmh2o_s"),
                   numbers([theirs for _, theirs in pairs], "ptp_mus_cmh2o_s"))
    print(len(pairs), len(by_emg), len(by_balloon), median(found), summary)
    assert len(by_emg) == len(pairs) >= len(by_balloon) - 1
    # The simulated intercostal EMG has 2.5 µV for each cmH2O.
    assert figure(summary, r"K_occl ([\d.]+)") == pytest.approx(0.4, rel=0.1) and median(found) < 0.2


def lose_every_tenth(row):
    if row["time_s"].endswith("50000"):
        row["pes_cmH2O"] = ""


def only_heartbeat_and_noise(row):
    row["pes_cmH2O"] = 8 + 0.5 * math.sin(8.4 * float(row["time_s"])) + random.Random(row["time_s"]).gauss(0, 0.2)


def clip(row):
    row["pes_cmH2O"] = max(7.5, float(row["pes_cmH2O"]))


@pytest.mark.parametrize("reason, settings, flags", [
    ("missing_channel", {"without": ["pes", "emg"]}, []),
    ("low_rate", {"without": ["pes"]}, ["--alpha", 1, "--k-occl", 0.4]),
    ("flat", {"change": lambda row: row.update(pes_cmH2O=8)}, ["--ecw", 6]),
    ("flat", {"change": lambda row: row.update(pes_cmH2O=8)}, []),
    ("damaged", {"change": lose_every_tenth}, ["--ecw", 6]),
    ("flat", {"change": only_heartbeat_and_noise}, ["--ecw", 6]),
    ("damaged", {"change": lambda row: row.update(pes_cmH2O=98 * float(row["pes_cmH2O"]))}, ["--ecw", 6]),
    ("clipped", {"change": clip}, ["--ecw", 6]),
    ("too_short", {"duration": "5s"}, ["--ecw", 6]),
    ("no_ecw", {}, [])])
def test_bad_input_gives_a_named_reason_and_no_number(ventgate, simulate, reason, settings, flags):
    result = ventgate("effort", simulate(*SUPPORTED, "--effort-cmh2o", 8, **settings), *flags, status=1)
    assert f": {reason}: " in result.stderr.splitlines()[-1]
    assert numbers(read_rows(result.stdout), "ptp_mus_cmh2o_s") == []


def test_a_flat_pga_takes_only_pdi_and_says_so(effort, simulate):
    rows, summary, _ = effort(simulate(*SUPPORTED, change=lambda row: row.update(pga_cmH2O=12)), "--ecw", 6)
    assert {(row["ptp_di_cmh2o_s"], row["pga_reason"]) for row in rows[:-1]} == {("", "flat")}
    assert len(numbers(rows, "ptp_mus_cmh2o_s")) == len(rows) and "Pga is flat" in summary


def test_an_unknown_unit_is_asked_for_and_a_known_one_converted(ventgate, simulate):
    table = simulate(*SUPPORTED, without=["emg"])
    expected = ventgate("effort", table, "--ecw", 6).stdout
    table.write_text(table.read_text().replace("pes_cmH2O", "pes"))
    assert "unknown_unit: give it with --pes-unit" in ventgate("effort", table, "--ecw", 6, status=1).stderr
    assert {row["effort_reason"] for row in ventgate.analyze(table, "--ecw", 6)} == {"unknown_unit"}
    assert ventgate("effort", "-", "--ecw", 6, "--pes-unit", "cmH2O", input=table.read_text()).stdout == expected
    in_mmhg = read_rows(ventgate("effort", table, "--ecw", 8.157, "--pes-unit", "mmHg", "--onset-cmh2o", 0.68).stdout)
    assert numbers(in_mmhg, "ptp_mus_cmh2o_s") == pytest.approx(
        [1.3595 * each for each in numbers(read_rows(expected), "ptp_mus_cmh2o_s")], rel=0.01)
    lines = ventgate("effort", table, "--ecw", 6, "--pes-unit", "cmH2O", "--format", "jsonl").stdout.splitlines()
    assert [json.loads(line)["start_s"] for line in lines] == numbers(read_rows(expected), "start_s")


@pytest.mark.parametrize("content, fault", [("r_ms\n800\n1600\n2400\n", "give R peaks in seconds"),
                                            ("0,8\r\n1,6\r\n1,2\r\n", ':3: "1,2'), ("", "no heartbeat")])
def test_a_wrong_file_of_r_peaks_is_refused(ventgate, simulate, tmp_path, content, fault):
    (tmp_path / "peaks.csv").write_text(content)
    assert fault in ventgate("effort", simulate(duration="5s"), "--r-peaks", tmp_path / "peaks.csv", status=1).stderr


@pytest.mark.parametrize("effort_cmh2o", [0, 5])
def test_a_stress_index_and_a_ptp_reach_both_receivers(ventgate, simulate, configure, mllp_server, fhir_server,
                                                       fhir_peers, tmp_path, effort_cmh2o):
    # Most breaths are timed, and a patient who is not passive joins in now and then.
    table = simulate("--no-events", "--flow-shape", "square", "--peak-flow-l-min", 30, "--patient-rate-per-min", 14,
                     "--effort-cmh2o", effort_cmh2o, duration="4min", without=["emg"])
    patient = fhir_server.add_patient()
    for name, parent in ("v2", "ihe-pcd"), ("fhir", "fhir-pocd"):
        (tmp_path / f"{name}.yaml").write_text(f"extends: {parent}\nrows:\n  ptp_mus: {{enabled: true}}\n")
    source = replay(table, start="2030-01-05T10:00:00", ecw=6)
    destinations = [mllp_server.destination(profile="v2.yaml"), fhir_server.destination(profile="fhir.yaml")]
    ventgate("run", configure([bed(source)], destinations), "--until-drained")

    rows = [row for row in ventgate.analyze(table, "--ecw", 6) if not row["artifact"]]
    minutes = [[row for row in rows if float(row["t_s"]) // 60 == minute] for minute in range(4)]
    for values in hl7_values(mllp_server.messages), fhir_values(fhir_server.search("Observation")):
        indices = [value.number for value in with_code(values, STRESS_INDEX)]
        if effort_cmh2o == 0:
            assert indices == pytest.approx([numbers(each, "stress_index_mean")[-1] for each in minutes], abs=0.006)
        else:
            # Efforts bend single fits far from the lung's index of 1, and only passive stretches are charted.
            assert max(numbers(rows, "stress_index")) > 2
            assert len(indices) < 4 and indices == pytest.approx([1] * len(indices), abs=0.02)
            assert [value.number for value in with_code(values, PTP_MUS)] == \
                pytest.approx([median_low(numbers(each, "ptp_mus_cmh2o_s")) for each in minutes], abs=0.006)
        assert values[0].time == datetime(2030, 1, 5, 10, tzinfo=timezone.utc)
        assert all(value.test_data for value in values)
    assert fhir_peers.validate(fhir_server.device_resources(), [patient]) == []
