# FHIR R4, by the Point-of-Care Device guide: a transaction of Observations for each window.
# docs/analysts/profiles.md describes the keys.
extends: base/ventilation.yaml
format: fhir

fhir:
  systems:  # the last part of a code -> its FHIR system
    MDC: urn:iso:std:iso:11073:10101
    LN: http://loinc.org
    observation-category: http://terminology.hl7.org/CodeSystem/observation-category

rows:
  # FHIR counts any respiratory rate as a vital sign, which must have this code and category.
  rate:
    further_codes: [9279-1^Respiratory rate^LN]
    category: vital-signs^Vital Signs^observation-category
