"""PCD-01 by IHE Gazelle's conformance profile, and by the rules of the Devices Technical Framework, rev. 10, volume 2,
section 3.1 and appendix B, that such a profile cannot state. Each of those tests is named by its field."""
import html
import re
from datetime import timedelta

import hl7
import pytest

from harness.analyst import V2_PROFILES, Analyst, fields_of, read_with_hl7v2, read_with_python_hl7
from harness.gazelle import Fault, pcd01_profile

NO_WAVEFORM = {"capture-error.txt", "cut-short.txt", "LICENSES.txt", "SOURCE.md", "draeger-device-values.csv",
               "resmed-EVE.edf", "resmed-PLD.edf", "resmed-no-records-BRP.edf", "servo-u-breath-trends.txt",
               "vscapture-measured-values.csv"}
EUI_64 = "[0-9A-F]{16}"


@pytest.fixture(scope="module")
def gazelle(shared):
    return pcd01_profile(shared)


@pytest.fixture(scope="module")
def desk(ventgate, tmp_path_factory, one_window):
    return Analyst(ventgate, tmp_path_factory.mktemp("pcd01"), one_window)


@pytest.fixture(scope="module")
def recorded(desk, shared):
    """The messages of every real recording."""
    folders = ["pb840/recordings", "pb840/messy", "other-ventilators"]
    files = [path for folder in folders for path in sorted((shared / "data" / folder).iterdir())]
    by_file = {path: desk.messages("ihe-pcd", "--recording", path) for path in files if path.name not in NO_WAVEFORM}
    assert all(by_file.values()) and len(by_file) >= 22
    return [message.decode() for messages in by_file.values() for message in messages]


@pytest.fixture(scope="module")
def unusual(ventgate, tmp_path_factory):
    """What no recording shows: settings, a coded value, a patient with no name, local time, and a withdrawal."""
    live = Analyst(ventgate, tmp_path_factory.mktemp("live"), "")
    live.source = {"type": "simulator"}
    live.patient = {"id": "0" * 15, "authority": "GENERAL"}
    live.settings = {"timezone": "America/St_Johns"}
    coded = "{extends: ihe-pcd, timezone: site, rows: {set_mode: {values: {A/C: 7^Assist^99SITE}}}}"
    withdrawal = html.unescape(re.findall("<pre>(.*?)</pre>", live("spec", "ihe-pcd").stdout, re.DOTALL)[-1])
    messages = [live.message("ihe-pcd"), live.message(coded), withdrawal.replace("\n", "\r")]
    assert "|ST|184352^" in messages[0] and "|CWE|184352^" in messages[1] and "|W|" in messages[2]
    return messages


@pytest.fixture(params=["recorded", "unusual"])
def messages(request):
    return request.getfixturevalue(request.param)


def every(messages, name):
    return [fields for message in messages for fields in fields_of(message, name)]


def path_of(obx):
    return tuple(map(int, obx[4].split(".")))


def is_device(obx):
    return path_of(obx)[3] == 0


def test_every_message_passes_the_gazelle_profile(messages, gazelle):
    for message in messages:
        assert gazelle.faults(message) == [], message


# The pattern, what replaces its first match, and the fault.
PLANTED = [
    (r"\|VENTGATE\^[^|]*", "|", "usage", "MSH-3"),
    (r"\|\|ORU", "|secret|ORU", "usage", "MSH-8"),
    (r"\^GENERAL\^MR", "^^MR", "usage", "PID-3.4"),
    (r"\rOBR[^\r]*(\rOBX[^\r]*)+", "", "usage", "ORDER_OBSERVATION"),
    (r"\rPV1", "\rNK1|1\rPV1", "usage", "NK1"),
    (r"\|R\|", "||", "usage", "OBX-11"),
    (r"\|R\|", "|R~F|", "cardinality", "OBX-11"),
    (r"\|P\|2.6|\|D\|2.6", "|P~D|2.6", "cardinality", "MSH-11"),
    (r"(\rPV1[^\r]*)", r"\1\1", "cardinality", "PV1"),
    (r"\|00123\^", "|" + "1" * 16 + "^", "length", "PID-3.1"),
    (r"\^\^\^GENERAL", "^^^" + "G" * 21, "length", "PID-3.4.1"),
    (r"\|1\.0\.0\.0\|", "|1.0.0.0" + ".0" * 7 + "|", "length", "OBX-4"),
    (r"(\|NM\|[^|]*\|[^|]*\|)[^|]*", r"\g<1>4,5", "data type", "OBX-5"),
    (r"\|203001051014", "|203013051014", "data type", "OBR-7.1"),
    (r"\rOBX\|1\|", "\rOBX|one|", "data type", "OBX-1"),
    (r"\|I\|", "|^|", "data type", "PV1-2"),
    (r"Sample", r"Sam\\ple", "data type", "PID-5.1.1"),
    (r"(\rPID[^\r]*)(\rPV1[^\r]*)", r"\2\1", "order", "PV1"),
    (r"(\rOBR[^\r]*)(\rOBX[^\r]*)", r"\2\1", "order", "OBX"),
    (r"\rOBR", "\rZVG|1\rOBR", "order", "ZVG"),
]


@pytest.mark.parametrize("pattern, replacement, kind, where", PLANTED, ids=[f"{p[2]} of {p[3]}" for p in PLANTED])
def test_a_planted_fault_fails_the_gazelle_profile(desk, gazelle, pattern, replacement, kind, where):
    message = desk.message("ihe-pcd")
    assert gazelle.faults(message) == []
    assert Fault(kind, where) in gazelle.faults(re.sub(pattern, replacement, message, count=1))


def test_3_1_the_segments_are_msh_pid_pv1_obr_obx_and_nte_and_end_in_a_carriage_return(messages):
    for message in messages:
        assert re.fullmatch(r"MSH\|\^~\\&\|[^\r]*\rPID[^\r]*\rPV1[^\r]*\rOBR[^\r]*\r(OBX[^\r]*\r(NTE[^\r]*\r)?)+",
                            message)


def test_3_1_every_time_has_seconds_and_an_offset(messages):
    times = [msh[7] for msh in every(messages, "MSH")] + [obr[n] for obr in every(messages, "OBR") for n in (7, 8)]
    for time in times + [obx[14] for obx in every(messages, "OBX") if obx[14]]:
        assert re.fullmatch(r"\d{14}(\.\d{1,4})?[+-]\d{4}", time)


def test_msh_3_names_the_gateway_by_its_eui_64(messages):
    assert {msh[3] for msh in every(messages, "MSH")} == {"VENTGATE^0200000000000001^EUI-64"}


def test_msh_7_is_when_the_message_was_built_not_when_the_values_were_measured(desk):
    message = desk.message("ihe-pcd")
    built = hl7.parse_datetime(fields_of(message, "MSH")[0][7])
    assert fields_of(message, "OBR")[0][7] == "20300105101400+0000"
    assert abs(built.timestamp() - (desk.folder / "site.yaml").stat().st_mtime) < 600


def test_msh_9_and_12_are_oru_r01_of_version_2_6(messages):
    assert {(msh[9], msh[12]) for msh in every(messages, "MSH")} == {("ORU^R01^ORU_R01", "2.6")}


def test_msh_10_and_obr_3_are_never_reused_and_fit_msa_2(desk, shared):
    recording = shared / "data/pb840/recordings/pressure-control.txt"
    messages = [message.decode() for message in desk.messages("ihe-pcd", "--recording", recording)]
    ids = {msh[10] for msh in every(messages, "MSH")}
    assert len(ids) == len({obr[3] for obr in every(messages, "OBR")}) == len(messages) > 80
    assert max(map(len, ids)) <= 20


def test_msh_15_and_16_ask_for_one_commit_acknowledgement(messages):
    assert {(msh[15], msh[16]) for msh in every(messages, "MSH")} == {("AL", "NE")}


def test_msh_18_declares_a_character_set_beyond_ascii(messages):
    assert {msh[18] for msh in every(messages, "MSH")} == {"UNICODE UTF-8"}


def test_msh_21_has_the_oid_of_pcd_01(messages):
    assert {tuple(msh[21].split("^")[2:]) for msh in every(messages, "MSH")} == {("1.3.6.1.4.1.19376.1.6.1.1.1", "ISO")}


def test_pid_3_has_an_identifier_its_authority_and_its_type(messages):
    assert all(re.fullmatch(r"\w{1,15}\^\^\^GENERAL\^MR", pid[3]) for pid in every(messages, "PID"))


def test_pid_5_is_a_legal_name_or_says_that_there_is_none(desk, unusual):
    assert fields_of(desk.message("ihe-pcd"), "PID")[0][5] == "Sample^Pat^^^^^L"
    assert fields_of(unusual[0], "PID")[0][5] == "^^^^^^U"


def test_pv1_2_and_3_give_the_class_and_the_bed(messages):
    assert {(pv1[2], pv1[3]) for pv1 in every(messages, "PV1")} == {("I", "MICU^12^A^GENERAL")}


def test_obr_3_names_the_gateway_by_its_eui_64(messages):
    assert all(re.fullmatch(rf"\w{{1,20}}\^VENTGATE\^{EUI_64}\^EUI-64", obr[3]) for obr in every(messages, "OBR"))


def test_obr_7_and_8_hold_every_obx_14_with_the_end_excluded(messages):
    for message in messages:
        start, end = (hl7.parse_datetime(time) for time in fields_of(message, "OBR")[0][7:9])
        assert end - start == timedelta(minutes=1)
        assert all(start <= hl7.parse_datetime(obx[14]) < end for obx in fields_of(message, "OBX") if obx[14])


def test_obx_1_counts_from_one(messages):
    for message in messages:
        counters = [int(obx[1]) for obx in fields_of(message, "OBX")]
        assert counters == list(range(1, len(counters) + 1))


def test_obx_2_and_5_are_empty_only_where_obx_11_is_x(messages):
    for obx in every(messages, "OBX"):
        assert (obx[2] == "") == (obx[5] == "") == (obx[11] == "X") == is_device(obx)


def test_obx_3_is_an_mdc_code_with_its_reference_id(messages):
    assert all(re.match(r"\d+\^[A-Z0-9_]+\^MDC($|\^)", obx[3]) for obx in every(messages, "OBX"))


def test_obx_4_is_unique_and_sorted_depth_first(messages):
    for message in messages:
        paths = [path_of(obx) for obx in fields_of(message, "OBX")]
        assert paths == sorted(set(paths)) and {len(path) for path in paths} == {4}


def test_obx_4_has_a_row_for_each_device_that_contains_it(messages):
    for message in messages:
        paths = {path_of(obx) for obx in fields_of(message, "OBX")}
        for mds, vmd, channel, _ in paths:
            assert mds == 0 or {(mds, 0, 0, 0), (mds, vmd, 0, 0), (mds, vmd, channel, 0)} <= paths


def test_obx_6_gives_every_number_an_mdc_unit(messages):
    units = {obx[6] for obx in every(messages, "OBX") if obx[2] == "NM"}
    assert units and all(re.fullmatch(r"\d+\^MDC_DIM_\w+\^MDC", unit) for unit in units)


def test_obx_8_has_only_flags_that_go_with_a_good_value(messages):
    assert {flag for obx in every(messages, "OBX") for flag in obx[8].split("~")} <= {"", "H", "TEST"}


def test_obx_11_never_says_that_a_value_is_validated(messages):
    assert {obx[11] for obx in every(messages, "OBX")} - {"W"} == {"R", "X"}


def test_obx_14_stands_on_episodic_values_alone(recorded):
    assert {obx[3].split("^")[0] for obx in every(recorded, "OBX") if obx[14]} == {"192513", "192541"}


def test_obx_17_tells_settings_from_measurements_and_calculations(unusual):
    methods = {obx[3].split("^")[0]: obx[17].split("^")[0] for obx in fields_of(unusual[0], "OBX")}
    assert [methods[code] for code in ("16929196", "152490", "152660")] == ["MSET", "AMEAS", "ACALC"]


def test_obx_18_names_the_mds_by_its_eui_64(messages):
    for message in messages:
        [mds] = [obx for obx in fields_of(message, "OBX") if obx[4] == "1.0.0.0"]
        assert re.fullmatch(rf"({EUI_64})\^\^\1\^EUI-64", mds[18])


def assert_same_reading(message, by_hl7v2):
    """The hl7v2 package makes numbers and times of what its dictionary says are such."""
    by_python = read_with_python_hl7(message)
    assert isinstance(by_hl7v2, dict), by_hl7v2
    assert by_python.keys() == by_hl7v2.keys()
    for where, text in by_python.items():
        if text == by_hl7v2[where]:
            continue
        if where.startswith("PID[1]-7("):
            assert by_hl7v2[where][:10].replace("-", "") == text
        elif re.fullmatch(r"\d{14}[.\d]*[+-]\d{4}", text):
            time = hl7.parse_datetime(text)
            assert abs(time - time.fromisoformat(by_hl7v2[where])) < timedelta(seconds=1), where
        else:
            assert float(text) == float(by_hl7v2[where]), where


def test_two_independent_parsers_read_every_shipped_profile_and_version_alike(analyst, shared):
    analyst.settings = {"timezone": "Asia/Kolkata"}  # the hl7v2 package drops the sign of a negative offset
    recording = shared / "data/pb840/recordings/volume-control.txt"
    versions = [f"{{extends: flowsheet-v23, hl7: {{version: {each}}}}}" for each in ("2.3.1", "2.4", "2.5", "2.6")]
    messages = [message for profile in V2_PROFILES + versions
                for message in analyst.messages(profile, "--recording", recording)]
    analyst.source = {"type": "simulator"}
    messages += [analyst.messages(profile)[0] for profile in V2_PROFILES]
    assert len(messages) == 7 * 11 + 3
    *readings, refusal = read_with_hl7v2([*messages, re.sub(rb"(OBR.*?\|\|\|)\d{14}", rb"\1noon", messages[0])])
    for message, reading in zip(messages, readings, strict=True):
        assert_same_reading(message, reading)
    assert "wrong data type" in refusal
