# A hub: `ventgate run hub.yaml`. Give every hub of a group this same file. All else is as in site.yaml.
# Lines that start with "# key:" show the defaults.
state_dir: state
timezone: UTC
gateway: {name: VENTGATE, facility: GENERAL, eui64: "0200000000000001"}
identifier_systems: {GENERAL: "https://general.example/mrn"}

nats:
  url: nats://127.0.0.1:4222    # or a list; for tls, user and password, see NATS in docs/operators/security.md
  # group: main                 # hubs share beds and patients only within their group
  # name: east                  # as `status` shows it; each hub's own, and by default the host's name
  # replicas: 1                 # copies of each stream; by default 3 if `url` lists three servers or more
  # lease: 10s                  # how long a silent hub keeps its beds
  # keep: 8d                    # how long NATS keeps waveforms and ledgers; keep it above keep_messages
  # keep_size: 150GB            # of all waveforms, above which collectors wait; by default 60MB a bed and day

beds:
  - id: micu-12                 # as on its collector
    location: {unit: MICU, room: "12", bed: A}
    device: {eui64: "0200000000000002"}
    source: {type: nats}
  - id: micu-14
    location: {unit: MICU, room: "14", bed: A}
    device: {eui64: "0200000000000003"}
    source: {type: nats}
  - id: micu-16
    location: {unit: MICU, room: "16", bed: A}
    device: {eui64: "0200000000000004"}
    source: {type: nats, collector: pi-16}   # only this collector is believed

destinations:
  - {id: engine, type: mllp, host: 127.0.0.1, port: 2575, profile: ihe-pcd}
  - {id: ehr, type: fhir, url: "http://127.0.0.1:8080/fhir", profile: fhir-pocd}

adt: {listen: "127.0.0.1:2576"}
console: {listen: "127.0.0.1:8840"}
