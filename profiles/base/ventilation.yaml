# What the shipped profiles choose from. A code is written as HL7 writes it: code^name^system.
# MDC is ISO/IEEE 11073-10101 and LN is LOINC. docs/analysts/profiles.md describes the keys.

device:
  code: 70001^MDC_DEV_SYS_PT_VENT_MDS^MDC
  vmds:
    ventilator:  # what the ventilator says itself
      code: 70002^MDC_DEV_SYS_PT_VENT_VMD^MDC
      channels:
        settings: 70003^MDC_DEV_SYS_PT_VENT_CHAN^MDC
        measurements: 70003^MDC_DEV_SYS_PT_VENT_CHAN^MDC
    airway:  # what ventgate works out from flow and pressure
      code: 69682^MDC_DEV_ANALY_AWAY_MULTI_PARAM_VMD^MDC
      channels:
        breaths: 69683^MDC_DEV_ANALY_AWAY_MULTI_PARAM_CHAN^MDC

# UCUM -> the unit's own code. A unit that is not here is sent as UCUM alone.
units:
  "1": 262656^MDC_DIM_DIMLESS^MDC
  "%": 262688^MDC_DIM_PERCENT^MDC
  s: 264320^MDC_DIM_X_SEC^MDC
  ms: 264338^MDC_DIM_MILLI_SEC^MDC
  /min: 264928^MDC_DIM_RESP_PER_MIN^MDC
  mL: 263762^MDC_DIM_MILLI_L^MDC
  L: 263744^MDC_DIM_X_L^MDC
  mL/kg: 265330^MDC_DIM_MILLI_L_PER_KG^MDC
  L/min: 265216^MDC_DIM_X_L_PER_MIN^MDC
  L/s: 265184^MDC_DIM_X_L_PER_SEC^MDC
  cm[H2O]: 266048^MDC_DIM_CM_H2O^MDC
  mL/cm[H2O]: 268050^MDC_DIM_MILLI_L_PER_CM_H2O^MDC
  cm[H2O]/(L/s): 268064^MDC_DIM_CM_H2O_PER_L_PER_SEC^MDC
  kg: 263875^MDC_DIM_KILO_G^MDC

rows:
  tvi:
    label: Inspired tidal volume, median
    quantity: tvi_ml
    statistic: median
    code: 152660^MDC_VOL_AWAY_TIDAL_INSP^MDC
    second_code: &inspired_volume 76221-1^Tidal volume.inspired^LN
    unit: mL
    decimals: 0
    channel: breaths
  tve:
    label: Expired tidal volume, median
    quantity: tve_ml
    statistic: median
    code: 152664^MDC_VOL_AWAY_TIDAL_EXP^MDC
    second_code: 75958-9^Tidal volume expired Respiratory system airway^LN
    unit: mL
    decimals: 0
    channel: breaths
  pip:
    label: Peak inspiratory pressure, median
    quantity: pip_cmh2o
    statistic: median
    code: 151817^MDC_PRESS_AWAY_INSP_MAX^MDC
    unit: cm[H2O]
    decimals: 1
    channel: breaths
  peep:
    label: PEEP, median
    quantity: peep_cmh2o
    statistic: median
    code: 151976^MDC_VENT_PRESS_AWAY_END_EXP_POS^MDC
    second_code: 76248-4^PEEP Respiratory system --on ventilator^LN
    unit: cm[H2O]
    decimals: 1
    channel: breaths
  mean_airway_pressure:
    label: Mean airway pressure, median
    quantity: paw_cmh2o
    statistic: median
    code: 151795^MDC_PRESS_AWAY_MEAN^MDC
    second_code: 60949-5^Mean airway pressure^LN
    unit: cm[H2O]
    decimals: 1
    channel: breaths
  i_time:
    label: Inspiratory time, median
    quantity: i_time_s
    statistic: median
    code: 152608^MDC_TIME_PD_INSP^MDC
    second_code: 33435-9^Inspiratory breath [Time] --on ventilator^LN
    unit: s
    decimals: 2
    channel: breaths
  ie_ratio:
    label: I:E ratio, median
    quantity: ie_ratio
    statistic: median
    code: 151832^MDC_RATIO_IE^MDC
    second_code: 75931-6^Inspiration/Expiration time Ratio^LN
    unit: "1"
    decimals: 2
    channel: breaths
  dynamic_compliance:
    label: Dynamic compliance, median
    quantity: cdyn_ml_cmh2o
    statistic: median
    code: 151692^MDC_COMPL_LUNG_DYN^MDC
    second_code: 60827-3^Dynamic lung compliance^LN
    unit: mL/cm[H2O]
    decimals: 1
    channel: breaths
  # Not the code of the ventilator's total rate, which counts a double trigger twice.
  rate:
    label: Rate of effective breaths
    quantity: rate_per_min
    code: 151570^MDC_AWAY_RESP_RATE^MDC
    second_code: 76171-8^Respiratory rate by Airway flow measurement^LN
    unit: /min
    decimals: 1
    channel: breaths
  minute_volume:
    label: Expired minute volume
    quantity: minute_volume_l_min
    code: 152000^MDC_VENT_VOL_MINUTE_EXP^MDC
    second_code: 76008-2^Expired minute Volume during Mechanical ventilation^LN
    unit: L/min
    decimals: 2
    channel: breaths

  # The rest take codes from the standard's private range, 192512 to 196607.
  # A code that has been released never changes its meaning.
  tvi_fused:
    label: Inspired volume of a double trigger, fused
    quantity: tvi_fused_ml
    statistic: each
    code: 192513^VENTGATE_TVI_FUSED^MDC
    second_code: *inspired_volume
    unit: mL
    decimals: 0
    flag_above_target: true
    channel: breaths
  tvi_largest:
    label: Inspired tidal volume, largest
    quantity: tvi_ml
    statistic: maximum
    code: 192514^VENTGATE_TVI_LARGEST^MDC
    unit: mL
    decimals: 0
    channel: breaths
  tvi_per_pbw:
    label: Inspired tidal volume by predicted body weight, median
    quantity: tvi_ml_kg
    statistic: median
    code: 192515^VENTGATE_TVI_PER_PBW^MDC
    unit: mL/kg
    decimals: 1
    channel: breaths
  tvv_on_target:
    label: Breaths with a volume on target
    quantity: tvv_on_target
    code: 192516^VENTGATE_TVV_ON_TARGET^MDC
    channel: breaths
  tvv_mild:
    label: Breaths with a mild volume violation
    quantity: tvv_mild
    code: 192517^VENTGATE_TVV_MILD^MDC
    channel: breaths
  tvv_moderate:
    label: Breaths with a moderate volume violation
    quantity: tvv_moderate
    code: 192518^VENTGATE_TVV_MODERATE^MDC
    channel: breaths
  tvv_severe:
    label: Breaths with a severe volume violation
    quantity: tvv_severe
    code: 192519^VENTGATE_TVV_SEVERE^MDC
    channel: breaths
  double_triggers:
    label: Double triggers
    quantity: double_triggers
    code: 192520^VENTGATE_DOUBLE_TRIGGERS^MDC
    channel: breaths
  stacked_mild:
    label: Mildly stacked breaths
    quantity: stacked_mild
    code: 192521^VENTGATE_STACKED_MILD^MDC
    channel: breaths
  stacked_moderate:
    label: Moderately stacked breaths
    quantity: stacked_moderate
    code: 192522^VENTGATE_STACKED_MODERATE^MDC
    channel: breaths
  stacked_severe:
    label: Severely stacked breaths
    quantity: stacked_severe
    code: 192523^VENTGATE_STACKED_SEVERE^MDC
    channel: breaths
  leak_breaths:
    label: Breaths under a leak
    quantity: leak_breaths
    code: 192524^VENTGATE_LEAK_BREATHS^MDC
    channel: breaths
  artifacts:
    label: Artifacts left out
    quantity: artifacts
    code: 192525^VENTGATE_ARTIFACTS^MDC
    channel: breaths
  asynchrony_index:
    label: Asynchrony index
    quantity: asynchrony_index
    code: 192526^VENTGATE_ASYNCHRONY_INDEX^MDC
    unit: "%"
    decimals: 1
    channel: breaths
  # These came after the first release, so a site's own row of the same name or code takes their place.
  leak:
    replaceable: true
    label: Leak, median
    quantity: leak_l_min
    statistic: median
    code: 192540^VENTGATE_LEAK^MDC
    unit: L/min
    decimals: 1
    channel: breaths
  multiple_triggers:
    replaceable: true
    label: Triggers in a fused breath of three or more
    quantity: multiple_triggers
    statistic: each
    code: 192541^VENTGATE_MULTIPLE_TRIGGERS^MDC
    channel: breaths
  tvi_single:
    replaceable: true
    enabled: false
    label: Inspired tidal volume of single breaths, median
    quantity: tvi_single_ml
    statistic: median
    code: 192542^VENTGATE_TVI_SINGLE^MDC
    unit: mL
    decimals: 0
    channel: breaths
  tvi_mean:
    replaceable: true
    enabled: false
    label: Inspired tidal volume, mean
    quantity: tvi_ml
    statistic: mean
    code: 192543^VENTGATE_TVI_MEAN^MDC
    unit: mL
    decimals: 0
    channel: breaths
  tvi_fused_largest:
    replaceable: true
    enabled: false
    label: Inspired volume of a fused breath, largest
    quantity: tvi_fused_ml
    statistic: maximum
    code: 192544^VENTGATE_TVI_FUSED_LARGEST^MDC
    unit: mL
    decimals: 0
    channel: breaths
  artifact_episodes:
    replaceable: true
    enabled: false
    label: Episodes of artifacts
    quantity: artifact_episodes
    code: 192545^VENTGATE_ARTIFACT_EPISODES^MDC
    channel: breaths
  doubtful_breaths:
    replaceable: true
    enabled: false
    label: Doubtful breaths
    quantity: doubtful_breaths
    code: 192546^VENTGATE_DOUBTFUL_BREATHS^MDC
    channel: breaths
  # Lung and effort. What is checked on synthetic data only is off, as is driving pressure, whose code is very new.
  stress_index:
    label: Stress index, mean of two minutes
    quantity: stress_index_mean
    statistic: last
    code: 192527^VENTGATE_STRESS_INDEX^MDC
    unit: "1"
    decimals: 2
    channel: breaths
  plateau:
    label: Plateau pressure, median
    quantity: plateau_cmh2o
    statistic: median
    code: 151784^MDC_PRESS_RESP_PLAT^MDC
    second_code: 60829-9^Pressure.plateau Respiratory system airway^LN
    unit: cm[H2O]
    decimals: 1
    channel: breaths
  driving_pressure:
    enabled: false
    label: Driving pressure, median
    quantity: driving_pressure_cmh2o
    statistic: median
    code: 183316^MDC_VENT_PRESS_AWAY_DIFF_INSP_END_EXP_END_AT_ZERO_FLOW^MDC
    unit: cm[H2O]
    decimals: 1
    channel: breaths
  static_compliance:
    enabled: false
    label: Static compliance, median
    quantity: cstat_ml_cmh2o
    statistic: median
    code: 151696^MDC_COMPL_LUNG_STATIC^MDC
    second_code: 60828-1^Compliance.static Lung^LN
    unit: mL/cm[H2O]
    decimals: 1
    channel: breaths
  resistance:
    enabled: false
    label: Inspiratory resistance, median
    quantity: resistance_cmh2o_s_l
    statistic: median
    code: 151848^MDC_RES_AWAY_INSP^MDC
    second_code: 75948-0^Airway resistance --during inspiration^LN
    unit: cm[H2O]/(L/s)
    decimals: 1
    channel: breaths
  fit_compliance:
    enabled: false
    label: Compliance by least squares, median
    quantity: fit_compliance_ml_cmh2o
    statistic: median
    code: 152600^MDC_COMPL_LUNG_DYNAMIC^MDC
    unit: mL/cm[H2O]
    decimals: 1
    channel: breaths
  fit_resistance:
    enabled: false
    label: Resistance by least squares, median
    quantity: fit_resistance_cmh2o_s_l
    statistic: median
    code: 152596^MDC_RES_AWAY_DYNAMIC^MDC
    unit: cm[H2O]/(L/s)
    decimals: 1
    channel: breaths
  time_constant:
    enabled: false
    label: Expiratory time constant, median
    quantity: time_constant_s
    statistic: median
    code: 153316^MDC_RESP_TIME_CONSTANT_EXP^MDC
    unit: s
    decimals: 2
    channel: breaths
  fit_quality:
    enabled: false
    label: R squared of the equation of motion, median
    quantity: fit_r2
    statistic: median
    code: 192528^VENTGATE_FIT_QUALITY^MDC
    unit: "1"
    decimals: 3
    channel: breaths
  mechanical_power:
    enabled: false
    label: Mechanical power, median
    quantity: power_j_min
    statistic: median
    code: 192529^VENTGATE_MECHANICAL_POWER^MDC
    unit: J/min
    decimals: 1
    channel: breaths
  ptp_mus:
    enabled: false
    label: Pressure-time product of the muscles a breath, median
    quantity: ptp_mus_cmh2o_s
    statistic: median
    code: 192530^VENTGATE_PTP_MUS^MDC
    unit: cm[H2O].s
    decimals: 2
    channel: breaths
  ptp_di:
    enabled: false
    label: Pressure-time product of the diaphragm a breath, median
    quantity: ptp_di_cmh2o_s
    statistic: median
    code: 192531^VENTGATE_PTP_DI^MDC
    unit: cm[H2O].s
    decimals: 2
    channel: breaths
  ptp_mus_minute:
    enabled: false
    label: Pressure-time product of the muscles a minute
    quantity: ptp_mus_cmh2o_s_min
    code: 192532^VENTGATE_PTP_MUS_MINUTE^MDC
    unit: cm[H2O].s/min
    decimals: 0
    channel: breaths
  ptp_di_minute:
    enabled: false
    label: Pressure-time product of the diaphragm a minute
    quantity: ptp_di_cmh2o_s_min
    code: 192533^VENTGATE_PTP_DI_MINUTE^MDC
    unit: cm[H2O].s/min
    decimals: 0
    channel: breaths
  etp:
    enabled: false
    label: EMG-time product a breath, median
    quantity: etp_uv_s
    statistic: median
    code: 192534^VENTGATE_ETP^MDC
    unit: uV.s
    decimals: 2
    channel: breaths
  ptp_mus_emg:
    enabled: false
    label: Pressure-time product from EMG a breath, median
    quantity: ptp_mus_emg_cmh2o_s
    statistic: median
    code: 192535^VENTGATE_PTP_MUS_EMG^MDC
    unit: cm[H2O].s
    decimals: 2
    channel: breaths
  trigger_delay:
    enabled: false
    label: Trigger delay, median
    quantity: trigger_delay_s
    statistic: median
    code: 192536^VENTGATE_TRIGGER_DELAY^MDC
    unit: s
    decimals: 2
    channel: breaths
  cycling_delay:
    enabled: false
    label: Cycling delay, median
    quantity: cycling_delay_s
    statistic: median
    code: 192537^VENTGATE_CYCLING_DELAY^MDC
    unit: s
    decimals: 2
    channel: breaths
  ineffective_efforts:
    enabled: false
    label: Ineffective efforts
    quantity: ineffective_efforts
    code: 192538^VENTGATE_INEFFECTIVE_EFFORTS^MDC
    unit: "1"
    decimals: 0
    channel: breaths
  auto_triggered:
    enabled: false
    label: Breaths with no effort that the set rate does not explain
    quantity: auto_triggered_breaths
    code: 192539^VENTGATE_AUTO_TRIGGERED^MDC
    unit: "1"
    decimals: 0
    channel: breaths

  # The ventilator's settings. Private codes for settings run from 16969728 to 16973823.
  set_mode:
    label: Ventilation mode
    quantity: set_mode
    code: 184352^MDC_VENT_MODE^MDC
    second_code: 20124-4^Ventilation mode Ventilator^LN
    channel: settings
  set_mandatory_type:
    label: Kind of mandatory breath
    quantity: set_mandatory_type
    code: 16969729^VENTGATE_SET_MANDATORY_TYPE^MDC
    channel: settings
  set_spontaneous_type:
    label: Kind of spontaneous breath
    quantity: set_spontaneous_type
    code: 16969730^VENTGATE_SET_SPONTANEOUS_TYPE^MDC
    channel: settings
  set_tidal_volume:
    label: Set tidal volume
    quantity: set_tidal_volume_ml
    code: 16929196^MDC_VENT_VOL_TIDAL_SETTING^MDC
    second_code: 20112-9^Tidal volume setting Ventilator^LN
    unit: mL
    decimals: 0
    channel: settings
  set_rate:
    label: Set rate
    quantity: set_rate_per_min
    code: 16928802^MDC_VENT_RESP_RATE_SETTING^MDC
    second_code: 19834-1^Breath rate setting Ventilator^LN
    unit: /min
    decimals: 1
    channel: settings
  set_peep:
    label: Set PEEP
    quantity: set_peep_cmh2o
    code: 16929192^MDC_VENT_PRESS_AWAY_END_EXP_POS_SETTING^MDC
    second_code: 20077-4^Positive end expiratory pressure setting Ventilator^LN
    unit: cm[H2O]
    decimals: 1
    channel: settings
  set_fio2:
    label: Set FiO2
    quantity: set_fio2_percent
    code: 16930360^MDC_CONC_GASDLV_O2_INSP_SETTING^MDC
    second_code: 19994-3^Oxygen/Total gas setting [Volume Fraction] Ventilator^LN
    unit: "%"
    decimals: 0
    channel: settings
  set_pressure_support:
    label: Set pressure support
    quantity: set_pressure_support_cmh2o
    code: 16929952^MDC_VENT_PRESS_AWAY_DELTA_SUPP_SETTING^MDC
    second_code: 20079-0^Pressure support setting Ventilator^LN
    unit: cm[H2O]
    decimals: 0
    channel: settings
  set_inspiratory_pressure:
    label: Set inspiratory pressure above PEEP
    quantity: set_inspiratory_pressure_cmh2o
    code: 16929936^MDC_VENT_PRESS_AWAY_DELTA_SETTING^MDC
    unit: cm[H2O]
    decimals: 0
    channel: settings
  set_inspiratory_time:
    label: Set inspiratory time
    quantity: set_inspiratory_time_s
    code: 16929632^MDC_VENT_TIME_PD_INSP_SETTING^MDC
    second_code: 76334-2^Inspiratory time setting Ventilator^LN
    unit: s
    decimals: 2
    channel: settings
  set_ie_ratio:
    label: Set I:E ratio
    quantity: set_ie_ratio
    code: 16929048^MDC_RATIO_IE_SETTING^MDC
    unit: "1"
    decimals: 2
    channel: settings
  set_peak_flow:
    label: Set peak flow
    quantity: set_peak_flow_l_min
    code: 16929164^MDC_VENT_FLOW_INSP_SETTING^MDC
    second_code: 76275-7^Inspiratory flow setting Ventilator^LN
    unit: L/min
    decimals: 1
    channel: settings
  set_plateau_time:
    label: Set inspiratory pause
    quantity: set_plateau_time_s
    code: 16929840^MDC_VENT_TIME_PD_INSP_PAUSE_SETTING^MDC
    second_code: 76226-0^Inspiratory pause time setting Ventilator^LN
    unit: s
    decimals: 1
    channel: settings
  set_flow_trigger:
    label: Set flow trigger
    quantity: set_flow_trigger_l_min
    code: 16930020^MDC_VENT_FLOW_TRIG_SENS_SETTING^MDC
    unit: L/min
    decimals: 1
    channel: settings
  set_pressure_trigger:
    label: Set pressure trigger
    quantity: set_pressure_trigger_cmh2o
    code: 16929644^MDC_VENT_PRESS_TRIG_SENS_SETTING^MDC
    unit: cm[H2O]
    decimals: 1
    channel: settings
  set_expiratory_sensitivity:
    label: Set expiratory sensitivity
    quantity: set_expiratory_sensitivity_percent
    code: 16930488^MDC_VENT_FLOW_THRESH_END_INSP_PERCENT_SETTING^MDC
    unit: "%"
    decimals: 0
    channel: settings
  set_pressure_limit:
    label: Set high pressure limit
    quantity: set_pressure_limit_cmh2o
    code: 16929968^MDC_VENT_PRESS_AWAY_LIMIT_PMAX_SETTING^MDC
    unit: cm[H2O]
    decimals: 0
    channel: settings
  set_bilevel_high:
    label: Set BiLevel high pressure
    quantity: set_bilevel_high_cmh2o
    code: 16929956^MDC_VENT_PRESS_AWAY_INSP_PHIGH_SETTING^MDC
    unit: cm[H2O]
    decimals: 1
    channel: settings
  set_bilevel_low:
    label: Set BiLevel low pressure
    quantity: set_bilevel_low_cmh2o
    code: 16929960^MDC_VENT_PRESS_AWAY_EXP_PLOW_SETTING^MDC
    unit: cm[H2O]
    decimals: 1
    channel: settings
  set_bilevel_high_time:
    label: Set BiLevel high time
    quantity: set_bilevel_high_time_s
    code: 16929860^MDC_VENT_TIME_PD_INSP_THIGH_SETTING^MDC
    second_code: 76190-8^High pressure hold time setting Ventilator^LN
    unit: s
    decimals: 2
    channel: settings
  set_bilevel_low_time:
    label: Set BiLevel low time
    quantity: set_bilevel_low_time_s
    code: 16929864^MDC_VENT_TIME_PD_EXP_TLOW_SETTING^MDC
    second_code: 76229-4^Low pressure hold time setting Ventilator^LN
    unit: s
    decimals: 2
    channel: settings
  set_apnea_interval:
    label: Set apnoea interval
    quantity: set_apnea_interval_s
    code: 16929072^MDC_TIME_PD_APNEA_SETTING^MDC
    unit: s
    decimals: 0
    channel: settings
  set_apnea_rate:
    label: Set apnoea rate
    quantity: set_apnea_rate_per_min
    code: 16929698^MDC_VENT_RESP_BACKUP_RATE_SETTING^MDC
    unit: /min
    decimals: 1
    channel: settings
  set_apnea_tidal_volume:
    label: Set apnoea tidal volume
    quantity: set_apnea_tidal_volume_ml
    code: 16930432^MDC_VENT_VOL_TIDAL_BACKUP_SETTING^MDC
    unit: mL
    decimals: 0
    channel: settings

  # The ventilator's own measurements. Where a row above has the standard code, these take a private one and no LOINC
  # code, so that the two never share a row of the flowsheet.
  vent_rate:
    label: Total rate, by the ventilator
    quantity: vent_rate_per_min
    code: 152490^MDC_VENT_RESP_BTSD_PSAZC_RATE^MDC
    second_code: 19840-8^Breath rate spontaneous and mechanical --on ventilator^LN
    unit: /min
    decimals: 1
    channel: measurements
  vent_pip:
    label: Peak pressure, by the ventilator
    quantity: vent_pip_cmh2o
    code: 151957^MDC_VENT_PRESS_MAX^MDC
    second_code: 76531-3^Pressure.max Respiratory system airway --on ventilator^LN
    unit: cm[H2O]
    decimals: 1
    channel: measurements
  vent_end_inspiratory:
    label: End-inspiratory pressure, by the ventilator
    quantity: vent_end_inspiratory_cmh2o
    code: 152712^MDC_PRESS_AWAY_INSP_END^MDC
    unit: cm[H2O]
    decimals: 1
    channel: measurements
  vent_fio2:
    label: Delivered oxygen, by the ventilator
    quantity: vent_fio2_percent
    code: 153144^MDC_CONC_GASDLV_O2_INSP^MDC
    unit: "%"
    decimals: 0
    channel: measurements
  vent_tvi:
    label: Inspired tidal volume, by the ventilator
    quantity: vent_tvi_ml
    code: 193025^VENTGATE_VENT_TVI^MDC
    unit: mL
    decimals: 0
    channel: measurements
  vent_tve:
    label: Expired tidal volume, by the ventilator
    quantity: vent_tve_ml
    code: 193026^VENTGATE_VENT_TVE^MDC
    unit: mL
    decimals: 0
    channel: measurements
  vent_minute_volume:
    label: Expired minute volume, by the ventilator
    quantity: vent_minute_volume_l_min
    code: 193027^VENTGATE_VENT_MINUTE_VOLUME^MDC
    unit: L/min
    decimals: 2
    channel: measurements
  vent_peep:
    label: PEEP, by the ventilator
    quantity: vent_peep_cmh2o
    code: 193028^VENTGATE_VENT_PEEP^MDC
    unit: cm[H2O]
    decimals: 1
    channel: measurements
  vent_paw:
    label: Mean airway pressure, by the ventilator
    quantity: vent_paw_cmh2o
    code: 193029^VENTGATE_VENT_PAW^MDC
    unit: cm[H2O]
    decimals: 1
    channel: measurements
  vent_ie_ratio:
    label: I:E ratio, by the ventilator
    quantity: vent_ie_ratio
    code: 193030^VENTGATE_VENT_IE_RATIO^MDC
    unit: "1"
    decimals: 2
    channel: measurements
  vent_dynamic_compliance:
    label: Dynamic compliance, by the ventilator
    quantity: vent_dynamic_compliance_ml_cmh2o
    code: 193031^VENTGATE_VENT_DYNAMIC_COMPLIANCE^MDC
    unit: mL/cm[H2O]
    decimals: 1
    channel: measurements
  vent_dynamic_resistance:
    label: Dynamic resistance, by the ventilator
    quantity: vent_dynamic_resistance_cmh2o_s_l
    code: 193032^VENTGATE_VENT_DYNAMIC_RESISTANCE^MDC
    unit: cm[H2O]/(L/s)
    decimals: 1
    channel: measurements
