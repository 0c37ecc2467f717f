# The codes of audit records, from DICOM (DCM) and RFC 3881. docs/operators/audit.md says when each is written.

events:
  started: {id: 110100^Application Activity^DCM, type: 110120^Application Start^DCM}
  stopped: {id: 110100^Application Activity^DCM, type: 110121^Application Stop^DCM}
  reconfigured: {id: 110113^Security Alert^DCM, type: 110131^Software Configuration^DCM}
  peer_refused: {id: 110113^Security Alert^DCM, type: 110126^Node Authentication^DCM}
  exported: {id: 110106^Export^DCM}
  imported: {id: 110107^Import^DCM}
  patient_changed: {id: 110110^Patient Record^DCM}

  signed_in: {id: 110114^User Authentication^DCM, type: 110122^Login^DCM}
  signed_out: {id: 110114^User Authentication^DCM, type: 110123^Logout^DCM}
  viewed: {id: 110110^Patient Record^DCM}
  operated: {id: 110113^Security Alert^DCM}
application: 110150^Application^DCM
source: 110153^Source Role ID^DCM
destination: 110152^Destination Role ID^DCM
patient_id: 2^Patient Number^RFC-3881
