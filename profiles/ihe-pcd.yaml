# IHE PCD-01: an HL7 v2.6 ORU^R01 for each window. docs/analysts/profiles.md describes the keys.
extends: base/ventilation.yaml
format: hl7v2

hl7:
  message_profile: IHE_PCD_001^IHE PCD^1.3.6.1.4.1.19376.1.6.1.1.1^ISO  # MSH-21
  patient_id_type: MR     # PID-3.5
  patient_class: I        # PV1-2
  longest:                # the lengths of PCD-01, for the fields that hold a site's or a patient's text
    {MSH-3.1: 20, MSH-4.1: 20, MSH-5.1: 20, MSH-6.1: 20,
     PID-3.1: 15, PID-3.4: 20, PID-5.1: 50, PID-5.2: 30, PID-18.1: 15,
     PV1-3.1: 20, PV1-3.2: 20, PV1-3.3: 20, PV1-3.4: 20, PV1-19.1: 15}
  manufacturer_code: 531970^MDC_ID_MODEL_MANUFACTURER^MDC
  model_code: 531969^MDC_ID_MODEL_NUMBER^MDC
  clock:                  # the row that says how the gateway's clock is kept, and its values
    code: 68220^MDC_TIME_SYNC_PROTOCOL^MDC
    none: 532224^MDC_TIME_SYNC_NONE^MDC
    ntpv3: 532225^MDC_TIME_SYNC_NTPV3^MDC
    ntpv4: 532226^MDC_TIME_SYNC_NTPV4^MDC
    sntpv4: 532227^MDC_TIME_SYNC_SNTPV4^MDC
  methods:                # OBX-17, by the kind of the row's quantity
    calculation: ACALC^auto-calculation^MDC
    measurement: AMEAS^auto-measurement^MDC
    setting: MSET^manual-setting^MDC
    unspecified: UNSPEC^mcat-unspec^MDC
