# Flow and pressure as FHIR SampledData, and no values. docs/analysts/waveforms.md describes the keys.
extends: fhir-pocd
interval: 60s  # the most waveform in one message

waveforms:
  send: snippets  # around each double trigger; or continuous
  before: 5s
  after: 5s
  channel: breaths
  flow: {label: Airway flow, code: 151764^MDC_FLOW_AWAY^MDC, unit: L/min, resolution: 0.01}
  pressure: {label: Airway pressure, code: 151792^MDC_PRESS_AWAY^MDC, unit: "cm[H2O]", resolution: 0.01}
