# A flat HL7 v2.3 ORU^R01, for flowsheets that file each OBX by its identifier.
# docs/analysts/profiles.md describes the keys.
extends: base/flowsheet.yaml

hl7:
  version: "2.3"
  character_set: 8859/1
  fields:
    OBX-15: "{device.eui64}"  # this version has no field for equipment
