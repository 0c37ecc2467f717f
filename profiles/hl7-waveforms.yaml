# Flow and pressure as NA rows of HL7 v2.6, and no values. docs/analysts/waveforms.md describes the keys.
extends: ihe-pcd
interval: 60s  # the most waveform in one message

waveforms:
  send: snippets  # around each double trigger; or continuous
  before: 5s
  after: 5s
  channel: breaths
  flow: {label: Airway flow, code: 151764^MDC_FLOW_AWAY^MDC, unit: L/min, resolution: 0.01}
  pressure: {label: Airway pressure, code: 151792^MDC_PRESS_AWAY^MDC, unit: "cm[H2O]", resolution: 0.01}
  codes:
    continuous: 69121^MDC_OBS_WAVE_CTS^MDC
    snippet: 69122^MDC_OBS_WAVE_NONCTS^MDC
    sample_rate: 68320^MDC_ATTR_SAMPLE_RATE^MDC
    rate_unit: 264608^MDC_DIM_PER_SEC^MDC
    resolution: 67945^MDC_ATTR_SA_MSMT_RES^MDC

hl7:
  message_profile: null  # IHE's waveform supplement was not at hand, so nothing is claimed
