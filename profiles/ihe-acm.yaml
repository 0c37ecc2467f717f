# IHE PCD-04: an HL7 v2.6 ORU^R40 for each change of an alert, and no values.
# docs/analysts/alerts.md describes the keys.
extends: ihe-pcd
interval: 30s  # how often advisories are judged

hl7:
  message_profile: IHE_PCD_ACM_001^IHE PCD^1.3.6.1.4.1.19376.1.6.1.4.1^ISO

# Events for which the standard has no term take codes from its private range, 258048 to 262143.
# A code that has been released never changes its meaning.
alerts:
  facets:
    event: 196616^MDC_EVT_ALARM^MDC
    source: 68480^MDC_ATTR_ALERT_SOURCE^MDC
    phase: 68481^MDC_ATTR_EVENT_PHASE^MDC
    state: 68482^MDC_ATTR_ALARM_STATE^MDC
    inactivation: 68483^MDC_ATTR_ALARM_INACTIVATION_STATE^MDC
    priority: 68484^MDC_ATTR_ALARM_PRIORITY^MDC
    type: 68485^MDC_ATTR_ALERT_TYPE^MDC

  # These limits are a starting point for a unit's own, and have no clinical validation.
  advisories:
    double_triggering:
      text: Sustained double triggering
      event: 258049^VENTGATE_EVT_DOUBLE_TRIGGERING^MDC
      source: double_triggers
      over: 5min
      above: 10
      until: 4
    volume:
      text: Sustained high tidal volume
      event: 196648^MDC_EVT_HI^MDC
      source: tvi_per_pbw
      over: 5min
      above: 8.5  # where a moderate volume violation begins
      until: 8.0

  silences:
    waveform:
      text: No waveform from the ventilator
      event: 196748^MDC_EVT_COMM_LOST^MDC
      priority: low
      after: 10s
    settings:
      text: No settings or alarms from the ventilator
      event: 196748^MDC_EVT_COMM_LOST^MDC
      priority: low
      after: 60s  # well above the interval at which the port is asked

  # With a source an alarm is physiological, and without one technical.
  alarms:
    alarm_apnea: {event: 199680^MDC_EVT_APNEA^MDC, source: vent_rate}
    alarm_rate_high: {event: 196648^MDC_EVT_HI^MDC, source: vent_rate}
    alarm_pressure_high: {event: 196648^MDC_EVT_HI^MDC, source: vent_pip}
    alarm_pressure_low: {event: 196670^MDC_EVT_LO^MDC, source: vent_pip}
    alarm_minute_volume_high: {event: 196648^MDC_EVT_HI^MDC, source: vent_minute_volume}
    alarm_minute_volume_low: {event: 196670^MDC_EVT_LO^MDC, source: vent_minute_volume}
    alarm_tve_high: {event: 196648^MDC_EVT_HI^MDC, source: vent_tve}
    alarm_tve_low: {event: 196670^MDC_EVT_LO^MDC, source: vent_tve}
    alarm_mandatory_tve_low: {event: 196670^MDC_EVT_LO^MDC, source: vent_tve}
    alarm_spontaneous_tve_low: {event: 196670^MDC_EVT_LO^MDC, source: vent_tve}
    alarm_mandatory_tvi_high: {event: 196648^MDC_EVT_HI^MDC, source: vent_tvi}
    alarm_spontaneous_tvi_high: {event: 196648^MDC_EVT_HI^MDC, source: vent_tvi}
    alarm_fio2_high: {event: 196648^MDC_EVT_HI^MDC, source: vent_fio2}
    alarm_fio2_low: {event: 196670^MDC_EVT_LO^MDC, source: vent_fio2}
    alarm_disconnect: {event: 197172^MDC_EVT_VENT_DISCONN^MDC}
    alarm_occlusion: {event: 196688^MDC_EVT_OCCL^MDC}
    alarm_o2_supply: {event: 196904^MDC_EVT_O2_SUPPLY_LO^MDC}
    alarm_occlusion_or_disconnect: {event: 258305^VENTGATE_EVT_OCCLUSION_OR_DISCONNECT^MDC}
    alarm_internal_pressure_high: {event: 258306^VENTGATE_EVT_INTERNAL_PRESSURE_HIGH^MDC}
    alarm_mains_lost: {event: 258307^VENTGATE_EVT_MAINS_LOST^MDC}
    alarm_battery_inoperative: {event: 258308^VENTGATE_EVT_BATTERY_INOPERATIVE^MDC}
    alarm_battery_low: {event: 258309^VENTGATE_EVT_BATTERY_LOW^MDC}
    alarm_power_lost: {event: 258310^VENTGATE_EVT_POWER_LOST^MDC}
    alarm_air_supply: {event: 258311^VENTGATE_EVT_AIR_SUPPLY^MDC}
    alarm_compressor_inoperative: {event: 258312^VENTGATE_EVT_COMPRESSOR_INOPERATIVE^MDC}
    alarm_inspiration_too_long: {event: 258313^VENTGATE_EVT_INSPIRATION_TOO_LONG^MDC}
    alarm_procedure_error: {event: 258314^VENTGATE_EVT_PROCEDURE_ERROR^MDC}
    alarm_compliance_limited_volume: {event: 258315^VENTGATE_EVT_COMPLIANCE_LIMITED_VOLUME^MDC}
    alarm_compensation_pressure_high: {event: 258316^VENTGATE_EVT_COMPENSATION_PRESSURE_HIGH^MDC}
    alarm_pav_startup_too_long: {event: 258317^VENTGATE_EVT_PAV_STARTUP_TOO_LONG^MDC}
    alarm_pav_not_assessed: {event: 258318^VENTGATE_EVT_PAV_NOT_ASSESSED^MDC}
    alarm_vc_plus_volume_not_delivered: {event: 258319^VENTGATE_EVT_VC_PLUS_VOLUME_NOT_DELIVERED^MDC}
    alarm_vs_volume_not_delivered: {event: 258320^VENTGATE_EVT_VS_VOLUME_NOT_DELIVERED^MDC}
    alarm_technical_a5: {event: 258321^VENTGATE_EVT_TECHNICAL_A5^MDC}
    alarm_technical_a10: {event: 258322^VENTGATE_EVT_TECHNICAL_A10^MDC}
    alarm_technical_a15: {event: 258323^VENTGATE_EVT_TECHNICAL_A15^MDC}
    alarm_technical_a20: {event: 258324^VENTGATE_EVT_TECHNICAL_A20^MDC}
    alarm_technical_a25: {event: 258325^VENTGATE_EVT_TECHNICAL_A25^MDC}
    alarm_technical_a30: {event: 258326^VENTGATE_EVT_TECHNICAL_A30^MDC}
    alarm_technical_a35: {event: 258327^VENTGATE_EVT_TECHNICAL_A35^MDC}
    alarm_technical_a40: {event: 258328^VENTGATE_EVT_TECHNICAL_A40^MDC}
    alarm_technical_a45: {event: 258329^VENTGATE_EVT_TECHNICAL_A45^MDC}
    alarm_technical_a50: {event: 258330^VENTGATE_EVT_TECHNICAL_A50^MDC}
    alarm_technical_a55: {event: 258331^VENTGATE_EVT_TECHNICAL_A55^MDC}
    alarm_technical_a60: {event: 258332^VENTGATE_EVT_TECHNICAL_A60^MDC}
    alarm_technical_a65: {event: 258333^VENTGATE_EVT_TECHNICAL_A65^MDC}
    alarm_technical_a70: {event: 258334^VENTGATE_EVT_TECHNICAL_A70^MDC}
    alarm_technical_a75: {event: 258335^VENTGATE_EVT_TECHNICAL_A75^MDC}
    alarm_technical_a80: {event: 258336^VENTGATE_EVT_TECHNICAL_A80^MDC}
    alarm_technical_a85: {event: 258337^VENTGATE_EVT_TECHNICAL_A85^MDC}
