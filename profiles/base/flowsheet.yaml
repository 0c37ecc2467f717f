# What the two flowsheet feeds share: one OBX a value, in local time, with no device rows and plain UCUM units.
extends: ./ventilation.yaml
format: hl7v2
timezone: site
value_time: end
second_codes: false
units: null

only: [tvi, tve, pip, peep, mean_airway_pressure, i_time, ie_ratio, dynamic_compliance, rate, minute_volume,
       tvi_fused, tvi_per_pbw, double_triggers, asynchrony_index, leak,
       set_mode, set_tidal_volume, set_rate, set_peep, set_fio2, set_pressure_support, set_inspiratory_pressure]

hl7:
  device_rows: false
  patient_id_type: MR  # PID-3.5
  patient_class: I     # PV1-2
  fields:
    MSH-15: ""  # with both empty, the receiver answers in original mode
    MSH-16: ""
