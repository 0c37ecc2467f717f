# What editors show for each key. scripts/schemas joins these with the keys, types and limits that the program's own
# readers ask for. A path that starts with a dot describes that key wherever it stands.

profile:
  extends: A shipped profile, or a path relative to this file. State only what differs from it.
  format: The kind of message. It is usually inherited.
  interval: The length of this destination's window, such as 15min. It must divide a day.
  timezone: "The zone of every time: UTC, site for the configuration's, or a name such as Europe/Berlin."
  value_time: The time of a value that stands for a whole window.
  require: Data is held until these are known of the patient.
  second_codes: With false, each row has its first code alone.
  leak_note: The note on each value that is corrected for a leak. With null, none is sent.
  only: The rows to send. All others are off.
  table: A CSV file of rows, as `ventgate export-rows` writes it.
  table.path: The CSV file, relative to this one.
  table.encoding: The code page of a file that is not Unicode, such as Windows-1252.
  table.code_digits: The length of every code that is a bare number, so that lost zeros are caught; or any.
  units: For a UCUM unit, the code^name^system to send in its place in HL7 v2.
  device: The device tree of ISO/IEEE 11073.
  device.code: The ventilator system, as code^name^system. It is OBR-4 too.
  device.vmds: The virtual devices, by name.
  device.vmds.*.code: The virtual device, as code^name^system.
  device.vmds.*.channels: The code of each channel, by the name that rows use.
  rows: The rows of the flowsheet, by name. A name that is inherited changes that row.
  rows.*.enabled: Switches this row on or off.
  rows.*.label: For people. It is code.text in FHIR.
  rows.*.quantity: What is charted; `ventgate quantities` lists them.
  rows.*.statistic: How a window's breaths become one value. With each, every value is sent at its own time.
  rows.*.code: The row's identifier, as code^name^system.
  rows.*.second_code: Another code for the same row.
  rows.*.further_codes: More codes. HL7 v2 has room for two in all.
  rows.*.category: Observation.category of this row, as code^name^system.
  rows.*.unit: A UCUM unit of the quantity's dimension. A new unit needs decimals beside it.
  rows.*.decimals: The digits after the point.
  rows.*.flag_above_target: With the statistic each, flags a breath whose volume is above the patient's target.
  rows.*.channel: A channel of the device tree.
  rows.*.shares_row_with: The row whose code this one has too, on purpose.
  rows.*.values: For a quantity that is text, the code^name^system to send for each text.
  rows.*.replaceable: Lets a row of the same name or code, in a profile that extends this one, take this row's place.
  rows.*.fields: Fields of this row's OBX, such as OBX-7.
  hl7: For the format hl7v2.
  hl7.version: MSH-12. Data types and fields follow it.
  hl7.character_set: The bytes that are sent, and MSH-18.
  hl7.device_rows: Whether OBX segments for the devices stand above the values.
  hl7.status: OBX-11 of every value.
  hl7.high_flag: OBX-8 of a volume above the target.
  hl7.message_profile: MSH-21. Naming PCD-01 here makes its rules binding; null drops the claim.
  hl7.patient_id_type: PID-3.5.
  hl7.patient_class: PV1-2.
  hl7.longest: The most characters in a field or component, such as PID-3.1. Text is never cut.
  hl7.unfit_name: Whether a name that cannot be sent whole is left out, or holds the data.
  hl7.fields: Text with {placeholders} for a field or component, such as PV1-19.
  hl7.manufacturer_code: OBX-3 of the device row that names the manufacturer.
  hl7.model_code: OBX-3 of the device row that names the model.
  hl7.methods: OBX-17, by the kind of the row's quantity.
  hl7.methods.calculation: For what ventgate works out.
  hl7.methods.measurement: For what the ventilator measures.
  hl7.methods.setting: For the ventilator's settings.
  hl7.methods.unspecified: For any other reading.
  hl7.clock: The row that says how the gateway's clock is kept; null leaves it out.
  hl7.clock.code: Its OBX-3.
  hl7.clock.none: Its value while the clock is not synchronised.
  hl7.clock.ntpv4: Its value for this gateway.time_protocol.
  hl7.clock.ntpv3: Its value for this gateway.time_protocol.
  hl7.clock.sntpv4: Its value for this gateway.time_protocol.
  alerts: PCD-04 alerts, in place of values. Extend ihe-acm.
  alerts.facets: OBX-3 of the seven facets.
  alerts.facets.event: Of a technical alert or an advisory. It is OBR-4 too.
  alerts.facets.source: Of a technical alert.
  alerts.facets.phase: Of the third facet.
  alerts.facets.state: Of the fourth facet.
  alerts.facets.inactivation: Of the fifth facet.
  alerts.facets.priority: Of the sixth facet.
  alerts.facets.type: Of the seventh facet.
  alerts.alarms: The ventilator's own alarms, by the names of their quantities.
  alerts.alarms.*.source: A row that the ventilator measures. With it the alarm is physiological.
  alerts.silences: Lost communication.
  alerts.silences.waveform: No sample arrives.
  alerts.silences.waveform.after: How long the silence must last.
  alerts.silences.settings: The settings port does not reply.
  alerts.silences.settings.after: How long the silence must last. Keep it well above the port's interval.
  alerts.advisories: What ventgate finds in the breaths, by a name of your choice.
  alerts.advisories.*.source: The row to watch, with its statistic and unit.
  alerts.advisories.*.over: The span of breaths that is judged.
  alerts.advisories.*.above: The advisory starts above this value.
  alerts.advisories.*.until: The advisory ends at or below this value.
  .event: The event, as code^name^system.
  .text: For people.
  .priority: Where the ventilator states none.
  waveforms: Flow and pressure, in place of values. Extend hl7-waveforms or fhir-waveforms.
  waveforms.send: Snippets around each double trigger, or the whole waveform.
  waveforms.before: How much of a snippet precedes the first breath.
  waveforms.after: How much of a snippet follows the last trigger's breath.
  waveforms.channel: The signals' place in the device tree.
  waveforms.flow: Airway flow; null leaves it out.
  waveforms.pressure: Airway pressure; null leaves it out.
  .flow.label: For people.
  .flow.code: As code^name^system.
  .flow.unit: In UCUM.
  .pressure.label: For people.
  .pressure.code: As code^name^system.
  .pressure.unit: In UCUM.
  .resolution: One count, in the signal's unit.
  waveforms.codes: The codes that only HL7 v2 needs.
  waveforms.codes.continuous: OBR-4 of the whole waveform.
  waveforms.codes.snippet: OBR-4 of a snippet.
  waveforms.codes.resolution: OBX-3 of the resolution.
  waveforms.codes.sample_rate: OBX-3 of the samples a second.
  waveforms.codes.rate_unit: OBX-6 of that rate.
  waveforms.codes.sample_period: OBX-3 of the milliseconds a sample, for a receiver that wants that.
  fhir: For the format fhir.
  fhir.systems: The URI of each system that a code names.
  fhir.device_tree: Whether Devices and DeviceMetrics are sent, by the Point-of-Care Device guide.
  fhir.status: Observation.status.
  fhir.category: Observation.category of each row that has none of its own.
  fhir.encounter: Links each Observation to the encounter with this identifier.
  fhir.encounter.system: The URI of the encounters' identifiers.
  fhir.encounter.value: The identifier, with {placeholders}. By default it is {patient.visit}.
  fhir.mode: How resources are written, unless the destination says.

# Beside those of the configuration.
collector:
  state_dir: The folder of the journal. It is made if missing.
  beds[].id: As on the hubs. Letters, digits, - and _.
  nats.publish_every: Longer saves bytes, and delays values and alerts by as much.
  nats.clock_limit: With a clock further than this from the hub's, the data is held back.

configuration:
  state_dir: The folder of the store and the journal. It is made if missing.
  timezone: The site's zone, such as Europe/Berlin. Times with no offset are read in it.
  gateway: How this gateway names itself.
  gateway.name: The sending application.
  gateway.facility: The sending facility.
  gateway.time_protocol: What the host's time service speaks, for the clock row of PCD-01.
  audit: The repository of ATNA audit records, over syslog.
  .eui64: 16 hexadecimal digits, in quotes. One that you assign yourself starts with 02.
  identifier_systems: The FHIR system of each assigning authority.
  window: One message is sent for each bed and window, unless the profile has an interval.
  keep_messages: How long a delivered message is kept, and can be withdrawn.
  corrections: Whether a person must approve each withdrawal.
  engine: The breath rules and their limits.
  engine.rules: Whether breaths are judged by the gas that comes back, or by the published ventMAP rules.
  engine.short_e_time: The longest expiration within a double trigger.
  engine.volume_classes_ml_kg: Three rising limits, of a mild, a moderate and a severe volume violation.
  engine.leak_trapped_ml: The most gas that a chest can trap. A larger shortfall is a leak.
  journal: The capture files of each live bed.
  journal.sync: How often they are forced to disk. It is the most that a power cut can take.
  journal.keep: How long they are kept.
  journal.keep_size: How much is kept for each bed, such as 4GB.

  beds: One for each ventilator.
  beds[].id: Names the bed in logs and its journal, so keep it.
  beds[].location: As ADT gives it in PV1-3.
  beds[].location.unit: The point of care.
  beds[].location.room: The room.
  beds[].location.bed: The bed in that room.
  beds[].device: The ventilator. No two beds may share one.
  beds[].patient: Who is in the bed, where ADT does not say.
  beds[].patient.id: The medical record number.
  beds[].patient.authority: Who assigned that number.
  beds[].patient.family_name: The family name.
  beds[].patient.given_name: The given name.
  beds[].patient.birth_date: As in 1970-01-31.
  beds[].patient.sex: For the predicted body weight.
  beds[].patient.height_cm: For the predicted body weight.
  beds[].patient.visit: The visit number.
  beds[].patient.account: The account number.
  beds[].source: Where the waveform comes from.
  .type: The kind, which decides the other keys.
  .host: A host name or an IP address.
  .port: A TCP port, or the path of a serial port.
  .baud: "serial: the line's speed."
  .flow_control: "serial: whether RTS and CTS are used."
  .usb: "serial: the adapter, in place of a port, as `ventgate ports` prints it."
  .usb.vendor: Four hexadecimal digits, in quotes.
  .usb.product: Four hexadecimal digits, in quotes.
  .usb.serial: The adapter's serial number.
  beds[].source.silence: After this long with no bytes, the waveform has a gap.
  beds[].source.settings: A second port, for the ventilator's settings and alarms.
  beds[].source.settings.command: The request. Older software knows only SNDA.
  beds[].source.settings.interval: The time between requests.
  beds[].source.path: "replay: a file or a folder."
  beds[].source.speed: "replay: recorded, max, or a multiple such as 10."
  beds[].source.start: "replay: the time of the first sample, for a recording with no clock."
  beds[].source.shift_to_now: "replay: moves the recording to the present, as test data."
  beds[].source.repeated_hour: "replay: which is meant, if it starts in the hour that autumn has twice."
  beds[].source.duration: "simulator: makes it a replay of this length."
  beds[].source.seed: "simulator: the same seed gives the same breaths."
  beds[].source.events: "simulator: with false, every breath is an ordinary one."
  beds[].source.collector: "nats: the collector to believe, as NAME or NAME/ID. By default the first that is heard."
  beds[].source.has_settings_port: "nats: the collector polls a settings port, whose silence is an alert."

  nats: The NATS servers through which collectors and hubs meet.
  nats.url: nats://HOST:PORT or tls://HOST:PORT, or a list of them.
  nats.user: As the servers know it.
  nats.password: A secret.
  nats.group: Hubs and collectors that belong together.
  nats.name: Of this machine, as status shows it. By default the host's name.
  nats.replicas: Copies of each stream. By default 3 with three servers or more, and otherwise 1.
  nats.lease: How long a silent hub keeps its beds.
  nats.keep: How long NATS keeps waveforms and ledgers. Keep it above keep_messages.
  nats.keep_size: Of all waveforms in NATS, such as 150GB. Above it, collectors wait. By default 60MB for each bed and day.

  destinations: Every bed sends to each of these.
  destinations[].id: Names its queue, so keep it.
  destinations[].profile: A shipped profile, or the path of your own.
  destinations[].application: "mllp: MSH-5."
  destinations[].facility: "mllp: MSH-6."
  destinations[].url: "fhir: the server's base URL."
  destinations[].mode: "fhir: how resources are written. auto goes by the capability statement."
  destinations[].lookup: "fhir: true to ask this server for a sex, birth date or height that is not known."
  destinations[].lookup.refresh: How long an answer is good for.
  destinations[].lookup.height_codes: The codes of a height, each as system|code.
  .timeout: How long an answer is waited for.
  .retry: The waits between attempts, which double.
  .retry.first: The first wait.
  .retry.longest: The longest wait.
  .allow_plain_text: Accepts that this link crosses the network without TLS.
  .tls: true, or the files to use.
  .tls.ca_file: The only authorities to trust, in PEM form.
  .tls.server_name: The name that the server's certificate must have.
  .tls.certificate_file: Our certificate and its intermediates, in PEM form.
  .tls.client_ca_file: The authorities of the client certificates that are accepted, in PEM form.
  .private_key: A secret, in PEM form.
  .key_passphrase: A secret, if the key is encrypted.
  .file: The file that holds the secret.
  .env: The environment variable that holds the secret.
  .auth: "fhir: how the gateway proves who it is."
  .auth.client_id: As registered with the server.
  .auth.client_secret: "client_credentials: a secret."
  .auth.secret_in: "client_credentials: where the secret is sent."
  .auth.token_url: The token endpoint. SMART discovers it by default.
  .auth.scope: The scopes to ask for.
  .auth.kid: "smart: the key's id. By default it is the key's thumbprint."
  .auth.jku: "smart: the https URL at which the public keys are published."
  .auth.token: "bearer: a secret."
  .auth.user: "basic: the user's name."
  .auth.password: "basic: a secret."

  console: The web console, its API, /healthz and /metrics.
  console.hosts: Further names and addresses under which browsers reach it. Required when it listens on every address.
  console.sign_in_idle: A sign-in ends after this long with no action.
  console.sign_in_lifetime: A sign-in ends after this long in any case.
  console.max_requests_per_s: From one address. Further requests get 429.
  console.keep_breaths: How far back a bed's plots reach.
  console.keep_audit: How long the console's audit log is kept.
  console.manual_entries_from: The id of the FHIR destination that has the manual entries. By default the first.
  console.manual_entry_codes: Observation.code of a manual tidal volume, as system|code.

  adt: The listener for ADT and association messages.
  .listen: An IP address and a port, such as 127.0.0.1:2576.
  adt.allow: The addresses and networks that may connect. Required beyond loopback.
  adt.max_connections: Further connections are closed at once.
  adt.max_message_kb: A larger message is rejected.
  adt.idle_timeout: A connection with no whole message for this long is closed.
  adt.character_set: For messages whose MSH-18 is empty or ASCII.
  adt.processing_id: The only MSH-11 that is accepted.
  adt.facilities: The values of PV1-3.4 that are ours.
  adt.authority: The assigning authority to chart under.
  adt.assumed_authority: For identifiers that have none.
  adt.height_codes: Further values of OBX-3 that mean height.
  adt.height_units: Further spellings of OBX-6, each with its UCUM unit.
