# Plain FHIR R4 Observations with LOINC codes, for a server that keeps no devices.
# docs/analysts/profiles.md describes the keys.
extends: fhir-pocd

fhir:
  device_tree: false

# The rows that have a LOINC code, and the leak.
only: [tvi, tve, peep, mean_airway_pressure, i_time, ie_ratio, dynamic_compliance, rate, minute_volume, tvi_fused,
       leak, set_mode, set_tidal_volume, set_rate, set_peep, set_fio2, set_pressure_support, set_inspiratory_time,
       set_peak_flow, set_plateau_time, set_bilevel_high_time, set_bilevel_low_time, vent_rate, vent_pip]

rows:
  tvi:
    code: 76221-1^Tidal volume.inspired^LN
    second_code: null
  tve:
    code: 75958-9^Tidal volume expired Respiratory system airway^LN
    second_code: null
  peep:
    code: 76248-4^PEEP Respiratory system --on ventilator^LN
    second_code: null
  mean_airway_pressure:
    code: 60949-5^Mean airway pressure^LN
    second_code: null
  i_time:
    code: 33435-9^Inspiratory breath [Time] --on ventilator^LN
    second_code: null
  ie_ratio:
    code: 75931-6^Inspiration/Expiration time Ratio^LN
    second_code: null
  dynamic_compliance:
    code: 60827-3^Dynamic lung compliance^LN
    second_code: null
  rate:
    code: 76171-8^Respiratory rate by Airway flow measurement^LN
    second_code: null
  minute_volume:
    code: 76008-2^Expired minute Volume during Mechanical ventilation^LN
    second_code: null
  tvi_fused:
    code: 76221-1^Tidal volume.inspired^LN
    second_code: null
    further_codes: [192513^VENTGATE_TVI_FUSED^MDC]  # tells it from the median
    shares_row_with: tvi
  set_mode:
    code: 20124-4^Ventilation mode Ventilator^LN
    second_code: null
  set_tidal_volume:
    code: 20112-9^Tidal volume setting Ventilator^LN
    second_code: null
  set_rate:
    code: 19834-1^Breath rate setting Ventilator^LN
    second_code: null
  set_peep:
    code: 20077-4^Positive end expiratory pressure setting Ventilator^LN
    second_code: null
  set_fio2:
    code: 19994-3^Oxygen/Total gas setting [Volume Fraction] Ventilator^LN
    second_code: null
  set_pressure_support:
    code: 20079-0^Pressure support setting Ventilator^LN
    second_code: null
  set_inspiratory_time:
    code: 76334-2^Inspiratory time setting Ventilator^LN
    second_code: null
  set_peak_flow:
    code: 76275-7^Inspiratory flow setting Ventilator^LN
    second_code: null
  set_plateau_time:
    code: 76226-0^Inspiratory pause time setting Ventilator^LN
    second_code: null
  set_bilevel_high_time:
    code: 76190-8^High pressure hold time setting Ventilator^LN
    second_code: null
  set_bilevel_low_time:
    code: 76229-4^Low pressure hold time setting Ventilator^LN
    second_code: null
  vent_rate:
    code: 19840-8^Breath rate spontaneous and mechanical --on ventilator^LN
    second_code: null
  vent_pip:
    code: 76531-3^Pressure.max Respiratory system airway --on ventilator^LN
    second_code: null
