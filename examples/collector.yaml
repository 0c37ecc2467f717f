# A bedside collector: `ventgate collect collector.yaml`. Lines that start with "# key:" show the defaults.
# It knows no patient and no destination. Paths are relative to this file.
state_dir: state
# timezone: UTC                 # only for a replay, which needs it

nats:
  # One server, or a list. The servers in examples/nats need tls, user and password: see docs/operators/security.md.
  url: nats://127.0.0.1:4222
  # group: main                 # as on the hubs
  # name: pi-12                 # as `status` shows it; by default the host's name
  # publish_every: 2s           # longer saves bytes, and delays values and alerts by as much
  # clock_limit: 5s             # with a clock further than this from the hub's, its data is held back

beds:
  - id: micu-12                 # as on the hubs: letters, digits, - and _
    source: {type: serial, port: /dev/ttyUSB0}    # or tcp, replay or simulator, as in site.yaml

# A file is deleted only once a hub has it, whatever these say.
# journal: {sync: 5s, keep: 30d, keep_size: 4GB}
