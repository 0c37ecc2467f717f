"""Stress index and mechanics against known truth and against ventilators. `pytest -rP` shows the figures."""
import itertools
import random
from collections import Counter
from statistics import mean, median, stdev

import pytest

from harness.tables import errors, numbers, read_rows

EXPONENTS = [0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5]
PASSIVE = {"effort_cmh2o": 0, "flow_shape": "square", "pause_s": 0.4}
EXPIRATORY_LIMB = 3  # cmH2O per L/s, of the simulated ventilator


def power_law_breaths(exponent, noise=0.0, count=1, flow_samples=40):
    """Square flow at 50 Hz, under which pressure rises by 12 cmH2O."""
    chance = random.Random(840)
    pressures = [14 + 12 * (i / flow_samples) ** exponent for i in range(flow_samples)]
    return "".join(f"BS, S:{number},\n" + "".join(f"36.00, {each + chance.gauss(0, noise):.2f}\n" for each in pressures)
                   + f"{-0.36 * flow_samples:.2f}, 8.00\n" * 100 + "BE\n" for number in range(count))


@pytest.fixture
def simulate(ventgate, tmp_path):
    """simulate(**settings) gives the rows of `analyze` and of the truth."""
    def run(*flags, duration="1min", **settings):
        words = [word for key, value in settings.items() for word in ("--" + key.replace("_", "-"), value)]
        capture = ventgate("simulate", "--duration", duration, "--truth", tmp_path / "truth.csv", *flags, *words).stdout
        return ventgate.analyze("-", input=capture), read_rows((tmp_path / "truth.csv").read_text())
    return run


def test_known_exponents_come_back(ventgate):
    clean = [float(ventgate.analyze("-", input=power_law_breaths(each))[0]["stress_index"]) - each
             for each in EXPONENTS]
    assert max(map(abs, clean)) <= 0.02
    noisy = [ventgate.analyze("-", input=power_law_breaths(each, noise=0.1, count=41)) for each in EXPONENTS]
    of_breaths = [index - each for rows, each in zip(noisy, EXPONENTS) for index in numbers(rows, "stress_index")]
    of_means = [float(rows[-1]["stress_index_mean"]) - each for rows, each in zip(noisy, EXPONENTS)]
    assert len(of_breaths) == 410 and max(map(abs, of_means)) <= 0.02
    print(f"clean: worst {max(map(abs, clean)):.3f}; noisy: bias {mean(of_breaths):.3f}, SD {stdev(of_breaths):.3f}, "
          f"worst two-minute mean {max(map(abs, of_means)):.3f}")


def test_classes_go_by_the_unrounded_index_and_the_mean_spans_two_minutes(ventgate):
    rows = ventgate.analyze("-", input="".join(power_law_breaths(each) for each in (0.89, 0.91, 1.09, 1.11)))
    assert [row["stress_class"] for row in rows] == ["recruitment", "linear", "linear", "hyperinflation"]
    # A breath lasts 2.8 s, so 43 start within two minutes.
    capture = (power_law_breaths(1.05, count=10) + power_law_breaths(1.2, count=43)).split("BS, S:")[1:]
    rows = ventgate.analyze("-", input="".join(f"BS, S:{i}," + each.split(",", 1)[1] for i, each in enumerate(capture)))
    assert numbers(rows[-2:], "stress_index_mean") == pytest.approx([1.2 - 0.15 / 43, 1.2], abs=0.001)


def test_a_rejected_breath_has_its_reason(ventgate):
    def reason(capture):
        row = ventgate.analyze("-", input=capture)[0]
        assert row["stress_index"] == row["stress_index_mean"] == ""
        return row["stress_reason"]

    assert reason(power_law_breaths(1, noise=3)) == "poor_fit"
    assert reason(power_law_breaths(1, flow_samples=11)) == "no_constant_flow"
    assert reason(power_law_breaths(1).removesuffix("BE\n")) == "artifact"


@pytest.mark.parametrize("exponent, name", [(0.7, "recruitment"), (1, "linear"), (1.3, "hyperinflation")])
def test_simulated_lungs_recruit_and_overdistend(simulate, exponent, name):
    rows, _ = simulate("--no-events", duration="2min", stress_index=exponent, peak_flow_l_min=30, **PASSIVE)
    assert Counter(row["stress_class"] for row in rows) == {name: len(rows)}
    assert float(rows[-1]["stress_index_mean"]) == pytest.approx(exponent, abs=0.05)
    print(exponent, rows[-1]["stress_index_mean"])


def mechanics_errors(rows, truths, compliance, resistance, peep=8):
    """For each column, the error of each breath that has a value."""
    found = {}
    for row, truth in zip(rows, truths, strict=True):
        driving = float(truth["end_inspiratory_cmh2o"]) - peep
        for column, true in {"plateau_cmh2o": driving + peep, "driving_pressure_cmh2o": driving,
                             "cstat_ml_cmh2o": compliance, "resistance_cmh2o_s_l": resistance,
                             "fit_compliance_ml_cmh2o": compliance, "fit_resistance_cmh2o_s_l": resistance,
                             "time_constant_s": (resistance + EXPIRATORY_LIMB) * compliance / 1000,
                             "power_j_min": float(truth["power_j_min"])}.items():
            found.setdefault(column, []).extend(errors(numbers([row], column), [true] if row[column] else []))
    return found


def test_mechanics_are_within_five_percent_of_the_truth(simulate):
    worst = Counter()
    for compliance, resistance, flow in itertools.product([20, 40, 60], [5, 10, 20], [30, 60]):
        rows, truths = simulate("--no-events", compliance_ml_cmh2o=compliance, resistance_cmh2o_s_l=resistance,
                                peak_flow_l_min=flow, rate_per_min=8, pressure_limit_cmh2o=80, **PASSIVE)
        for column, found in mechanics_errors(rows, truths, compliance, resistance).items():
            if (column, compliance, resistance) == ("resistance_cmh2o_s_l", 20, 5):
                assert found == [] and rows[-1]["pause_reason"] == "low_rate"
            else:
                assert len(found) >= len(rows) / 2, (column, compliance, resistance, flow)
                worst[column] = max(worst[column], *found)
    print({column: f"{error:.1%}" for column, error in worst.items()})
    assert max(worst.values()) <= 0.05


def survey(simulate, efforts, leaks):
    """In every mode and with planted events: the worst error of each column, and how often each reason is given."""
    worst, reasons = Counter(), Counter()
    cases = itertools.product(["volume-control", "pressure-control", "pressure-support"], efforts, [12, 14, 18], leaks)
    for seed, (mode, effort, patient_rate, leak) in enumerate(cases):
        rows, truths = simulate(duration="90s", mode=mode, flow_shape="square", pause_s=0.4, effort_cmh2o=effort,
                                patient_rate_per_min=patient_rate, leak_l_min=leak, seed=seed)
        for column, found in mechanics_errors(rows, truths, 40, 10).items():
            worst[column] = max([worst[column], *found])
        for row in rows:
            assert (row["cstat_ml_cmh2o"] or row["pause_reason"]) and (row["power_j_min"] or row["fit_reason"])
            reasons.update([row["pause_reason"], row["fit_reason"]])
    print({column: f"{error:.1%}" for column, error in worst.items()}, reasons)
    return worst, reasons


def test_effort_leaks_and_events_give_a_reason_and_never_a_wrong_value(simulate):
    worst, reasons = survey(simulate, efforts=[0, 4, 10], leaks=[0, 1, 5])
    assert {"", "effort", "leak", "artifact", "double_trigger"} <= set(reasons)
    assert max(worst.values()) <= 0.05


def test_what_flow_and_pressure_cannot_show_stays_within_the_documented_error(simulate):
    worst, _ = survey(simulate, efforts=[1, 2], leaks=[0, 0.5])
    assert max(worst.values()) <= 0.15


def test_no_pause_and_trapped_air_give_no_static_compliance(simulate):
    for reason, settings in ("no_pause", {"pause_s": 0}), ("air_trapping", {"rate_per_min": 30}):
        rows, _ = simulate("--no-events", **{**PASSIVE, **settings})
        assert {(row["cstat_ml_cmh2o"], row["pause_reason"]) for row in rows[2:]} == {("", reason)}


@pytest.mark.parametrize("name, index, plateau", [("fast", 0.95, 25), ("slow", 0.915, 32)])
def test_the_servo_agrees(ventgate, shared, name, index, plateau):
    rows = ventgate.analyze(shared / f"data/other-ventilators/servo-u-vc-{name}.txt")
    ours = {column: median(numbers(rows, column) or [0]) for column in
            ("stress_index", "plateau_cmh2o", "driving_pressure_cmh2o", "cstat_ml_cmh2o")}
    print(ours, len(numbers(rows, "stress_index")), len(rows))
    assert ours["stress_index"] == pytest.approx(index, abs=0.05)
    # The ventilator rounds to whole cmH2O.
    assert ours["plateau_cmh2o"] == pytest.approx(plateau, abs=0.5)


def test_the_draeger_agrees_roughly(ventgate, shared):
    folder = shared / "data/other-ventilators"
    rows = [row for row in ventgate.analyze(folder / "draeger-waveform.csv") if row["fit_compliance_ml_cmh2o"]]
    device = read_rows((folder / "draeger-device-values.csv").read_text())
    # Its values trail the waveform.
    later = [device[min(len(device) - 1, round(float(row["end_t_s"])) + 2)] for row in rows]
    for ours, theirs in [("fit_compliance_ml_cmh2o", "cdyn_mL_per_mbar"),
                         ("fit_resistance_cmh2o_s_l", "resistance_mbar_s_per_L")]:
        print(len(rows), ours, median(numbers(rows, ours)), median(numbers(later, theirs)))
        assert median(numbers(rows, ours)) == pytest.approx(median(numbers(later, theirs)), rel=0.2)


def test_real_pb840_recordings_have_no_constant_flow(ventgate, shared):
    rows = ventgate.analyze(*sorted((shared / "data/pb840/recordings").iterdir()))
    print(len(rows), Counter(row["stress_reason"] for row in rows), Counter(row["pause_reason"] for row in rows),
          Counter(row["fit_reason"] for row in rows))
    assert [(row["file"], row["breath"], row["stress_index"]) for row in rows if row["stress_index"]] == []
