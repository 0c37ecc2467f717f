"""What a receiver holds, in one shape for both protocols. The codes are written out here, apart from the profiles."""
from collections import namedtuple
from datetime import datetime

import hl7

MDC = "urn:iso:std:iso:11073:10101"
INSPIRED_VOLUME_LOINC = "76221-1"
MEDIAN_TVI = "152660"
FUSED_TVI = "192513"
LARGEST_TVI = "192514"
VOLUME_CLASSES = ["192516", "192517", "192518", "192519"]
DOUBLE_TRIGGERS = "192520"
ARTIFACTS = "192525"
LEAK = "192540"
MULTIPLE_TRIGGERS = "192541"

# `time` is a breath's own, or the start of the window.
Value = namedtuple("Value", "time code number high test_data")


def hl7_values(messages):
    values = []
    for message in messages:
        for obx in message.segments("OBX"):
            if str(obx[2]) == "NM":
                time = str(obx[14]) if len(obx) > 14 and str(obx[14]) else str(message.segment("OBR")[7])
                flags = str(obx[8]).split("~")
                values.append(Value(hl7.parse_datetime(time), str(obx[3][0][0]), float(str(obx[5])), "H" in flags,
                                    "TEST" in flags))
    return sorted(values)


def fhir_values(observations):
    def codes(codings):
        return [coding["code"] for coding in codings]

    return sorted(
        Value(datetime.fromisoformat(each.get("effectiveDateTime") or each["effectivePeriod"]["start"]),
              next(coding["code"] for coding in each["code"]["coding"] if coding["system"] == MDC),
              each["valueQuantity"]["value"],
              any("H" in codes(flag["coding"]) for flag in each.get("interpretation", [])),
              "HTEST" in codes(each["meta"].get("security", [])))
        for each in observations)


def with_code(values, code):
    return [value for value in values if value.code == code]


def breaths_charted(messages):
    """Each window once, though a crash may have sent it twice."""
    return sum(value.number for value in set(hl7_values(messages)) if value.code in VOLUME_CLASSES)
