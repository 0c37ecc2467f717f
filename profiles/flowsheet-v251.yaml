# A flat HL7 v2.5.1 ORU^R01, with LOINC beside each code that has one. docs/analysts/profiles.md describes the keys.
extends: base/flowsheet.yaml
second_codes: true

hl7:
  version: 2.5.1
