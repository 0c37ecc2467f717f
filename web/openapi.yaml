openapi: 3.1.0
info:
  title: ventgate
  version: "1"
  description: >-
    All that the console uses. x-role is the least role that may call an operation. Times are ISO 8601 with an offset,
    except in plotted series, where they are milliseconds since 1970. Replies may gain properties.
servers: [{url: /api/v1}]
security: [{token: []}, {cookie: [], csrf: []}]

paths:
  /session:
    post:
      summary: Sign in. It sets the cookie; wrong or missing credentials get 401.
      security: []
      requestBody:
        content: {application/json: {schema: {required: [user, password], properties: {user: &text {type: string}, password: *text}}}}
      responses:
        "200":
          description: Signed in.
          content: {application/json: {schema: {$ref: "#/components/schemas/Session", required: [csrf_token]}}}
        default: &error {$ref: "#/components/responses/Error"}
    get:
      summary: Who is calling.
      x-role: viewer
      responses:
        "200": {description: The caller., content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}}
        default: *error
    delete:
      summary: Sign out.
      x-role: viewer
      responses: &done
        "200": {description: Done., content: {application/json: {schema: {type: object}}}}
        default: *error
  /audit:
    get:
      summary: The audit log, newest first, 100 records at a time.
      x-role: analyst
      parameters:
        - {name: user, in: query, schema: *text}
        - {name: patient, in: query, schema: *text}
        - &before {name: before, in: query, description: The last number of the page before., schema: &count {type: integer}}
      responses:
        "200": {description: Records., content: {application/json: {schema: {$ref: "#/components/schemas/Audit"}}}}
        default: *error
  /openapi.yaml:
    get:
      summary: This description.
      x-role: viewer
      responses:
        "200": {description: OpenAPI., content: {application/yaml: {schema: {type: object, required: [openapi, paths]}}}}
        default: *error

  /beds:
    get:
      summary: Every bed, in the order of the configuration.
      x-role: viewer
      responses:
        "200": {description: The unit., content: {application/json: {schema: {$ref: "#/components/schemas/Unit"}}}}
        default: *error
  /beds/{bed}/breaths:
    get:
      summary: Every effective breath in a period, and trends, of whoever was in the bed at the period's end.
      x-role: viewer
      parameters: &period
        - &bed {name: bed, in: path, required: true, schema: *text}
        - &from {name: from, in: query, schema: &time {type: string, format: date-time}}
        - {name: until, in: query, description: "By default now, or a recording's last breath.", schema: *time}
        - {name: last, in: query, description: "The length if there is no from: 4h by default, 48h at most.", schema: *text}
      responses:
        "200": {description: Breaths., content: {application/json: {schema: {$ref: "#/components/schemas/Breaths"}}}}
        default: *error
  /beds/{bed}/manual-entries:
    get:
      summary: That patient's manual tidal volumes, read from the FHIR server.
      x-role: viewer
      parameters: *period
      responses:
        "200": {description: Entries., content: {application/json: {schema: {$ref: "#/components/schemas/ManualEntries"}}}}
        default: *error
  /beds/{bed}/waveform:
    get:
      summary: Flow and pressure from 6 s before a time to 10 s after it.
      x-role: viewer
      parameters: [*bed, {name: at, in: query, required: true, schema: *time}]
      responses: &waveform
        "200": {description: Empty if none is kept., content: {application/json: {schema: {$ref: "#/components/schemas/Waveform"}}}}
        default: *error
  /beds/{bed}/live:
    get:
      summary: The last 20 s of a live bed.
      x-role: viewer
      parameters: [*bed]
      responses: *waveform

  /destinations:
    get:
      summary: Each destination's queue.
      x-role: viewer
      responses:
        "200": {description: Queues., content: {application/json: {schema: {$ref: "#/components/schemas/Destinations"}}}}
        default: *error
  /destinations/{destination}/actions:
    post:
      summary: Pause or resume a destination, or retry or rebuild all that it has set aside.
      x-role: analyst
      parameters: &destination [{name: destination, in: path, required: true, schema: *text}]
      requestBody:
        content: {application/json: {schema: {required: [action], properties: {action: {enum: [pause, resume, retry, rebuild]}}}}}
      responses: &changed
        "200":
          description: How many messages were changed.
          content: {application/json: {schema: {required: [changed], properties: {changed: *count}}}}
        default: *error
  /messages:
    get:
      summary: Messages, newest first, 50 at a time.
      x-role: viewer
      parameters:
        - {name: destination, in: query, schema: *text}
        - {name: bed, in: query, schema: *text}
        - {name: state, in: query, schema: {enum: [waiting, set_aside, disputed, delivered, discarded, cancelled]}}
        - {name: id, in: query, description: The control id., schema: *text}
        - *from
        - {name: until, in: query, schema: *time}
        - *before
      responses:
        "200":
          description: Messages.
          content:
            application/json:
              schema:
                required: [messages, more]
                properties: {messages: {type: array, items: {$ref: "#/components/schemas/Message"}}, more: &flag {type: boolean}}
        default: *error
  /messages/{number}:
    get:
      summary: One message, with its fields named and the last reply.
      x-role: viewer
      parameters: &number [{name: number, in: path, required: true, schema: *count}]
      responses:
        "200": {description: The message., content: {application/json: {schema: {$ref: "#/components/schemas/WholeMessage"}}}}
        default: *error
  /messages/{number}/actions:
    post:
      summary: Retry, rebuild or discard a message.
      x-role: analyst
      parameters: *number
      requestBody:
        content: {application/json: {schema: {required: [action], properties: {action: {enum: [retry, rebuild, discard]}}}}}
      responses: *changed

  /patients:
    get:
      summary: Held data, pending corrections and manual associations.
      x-role: viewer
      responses:
        "200": {description: What waits., content: {application/json: {schema: {$ref: "#/components/schemas/Patients"}}}}
        default: *error
  /associations:
    post:
      summary: Say that a patient was on a bed's ventilator. It overrides what ADT says of the bed.
      x-role: analyst
      requestBody:
        content:
          application/json:
            schema:
              required: [bed, patient_id, authority, from]
              properties:
                {bed: *text, patient_id: *text, authority: *text, from: *time,
                 until: &maybe_time {type: [string, "null"], format: date-time}, sex: {enum: [female, male, null]},
                 height_cm: &maybe_number {type: [number, "null"]}}
      responses: &association
        "200": {description: The association., content: {application/json: {schema: {$ref: "#/components/schemas/Association"}}}}
        default: *error
  /associations/{association}/end:
    post:
      summary: Give an open association its end, which by default is now.
      x-role: analyst
      parameters: &association_id [{name: association, in: path, required: true, schema: *count}]
      requestBody: {content: {application/json: {schema: {properties: {until: *time}}}}}
      responses: *association
  /associations/{association}:
    delete:
      summary: Take an association back, as if it had never been made.
      x-role: analyst
      parameters: *association_id
      responses: *done
  /corrections/approval:
    post:
      summary: Withdraw a bed's disputed messages. It gets 409 unless their number is the one given.
      x-role: analyst
      requestBody:
        content: {application/json: {schema: {required: [bed, messages], properties: {bed: *text, messages: *count}}}}
      responses: *changed

  /destinations/{destination}/profile:
    get:
      summary: The profile's file, and the last 20 versions that the API has replaced.
      x-role: viewer
      parameters: *destination
      responses: &profile
        "200": {description: The file., content: {application/json: {schema: {$ref: "#/components/schemas/Profile"}}}}
        default: *error
    put:
      summary: Replace the file and reload. To roll back, put an earlier text. It gets 409 if the revision is old.
      x-role: analyst
      parameters: *destination
      requestBody:
        content: {application/json: {schema: {required: [text, revision], properties: {text: *text, revision: *text}}}}
      responses: *profile
  /destinations/{destination}/profile/preview:
    post:
      summary: Check a draft, and show what it would change. Nothing is stored.
      x-role: analyst
      parameters: *destination
      requestBody: {content: {application/json: {schema: {required: [text], properties: {text: *text}}}}}
      responses:
        "200": {description: Findings., content: {application/json: {schema: {$ref: "#/components/schemas/Preview"}}}}
        default: *error

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: From `ventgate user CONFIG token NAME`.}
    cookie: {type: apiKey, in: cookie, name: ventgate-8840, description: "Named after the port, with __Host- in front over TLS."}
    csrf: {type: apiKey, in: header, name: X-CSRF-Token, description: From signing in. Every request with the cookie needs it.}
  responses:
    Error:
      description: 401 with no sign-in or token, 403 for too low a role, 429 for too many requests, and so on.
      content: {application/json: {schema: {required: [error], properties: {error: *text}}}}
  schemas:
    Session:
      required: [user, role, site, timezone]
      properties: {user: *text, role: {enum: [viewer, analyst]}, site: *text, timezone: *text, csrf_token: *text}
    Patient:
      type: [object, "null"]
      required: [id, authority]
      properties: {id: *text, authority: *text, family_name: &maybe_text {type: [string, "null"]}, given_name: *maybe_text}
    Audit:
      required: [records, more]
      properties:
        more: *flag
        records:
          type: array
          items:
            required: [number, time, kind, user, address, what, patient, failed]
            properties:
              {number: *count, time: *time, kind: *text, user: *maybe_text, address: *maybe_text, what: *text,
               patient: &patient {$ref: "#/components/schemas/Patient"}, failed: *flag}
    Limits:
      type: [object, "null"]
      required: [pbw_kg, on_target_ml, mild_ml]
      properties: {pbw_kg: &value {type: number}, on_target_ml: *value, mild_ml: *value}
    Unit:
      required: [time, attention, hubs, beds]
      properties:
        time: *time
        attention: &lines {type: array, items: *text}
        hubs:
          description: Those of this hub's group. Empty on a single machine.
          type: array
          items:
            required: [name, own, state, beds, trouble]
            properties:
              {name: *text, own: *flag, state: *text, beds: *count, trouble: *maybe_text}
        beds:
          type: array
          items:
            required: [id, source, state, test_data, last_breath, patient, why_no_patient, limits, recent, attention, relay]
            properties:
              {id: *text, source: *text, state: *text, test_data: *flag, last_breath: *maybe_time, patient: *patient,
               why_no_patient: *maybe_text, limits: &limits {$ref: "#/components/schemas/Limits"}, attention: *lines,
               recent: {$ref: "#/components/schemas/Recent"}, relay: {$ref: "#/components/schemas/Relay"}}
    Relay:
      description: The hub that holds the bed, and its collector. Null unless the bed's source is nats.
      type: [object, "null"]
      required: [hub, collector, clock_offset_ms, lag_ms]
      properties:
        {hub: *maybe_text, collector: *maybe_text, clock_offset_ms: *maybe_number, lag_ms: *maybe_number}
    Recent:
      description: Of this patient's last five minutes in closed windows. Null once a live bed's window is overdue.
      type: [object, "null"]
      required: [until, tvi_ml, tvi_ml_kg, corrected, largest_tvi_ml, double_triggers, asynchrony_index]
      properties:
        {until: *time, tvi_ml: *value, tvi_ml_kg: *maybe_number, largest_tvi_ml: *value, double_triggers: *count,
         asynchrony_index: *value, corrected: {type: boolean, description: Some volumes are corrected for a leak.}}
    Breaths:
      required: [breaths, trends, from, until, live, test_data, patient, why_no_patient, limits, why_no_limits, left_out, quantities]
      properties:
        from: *count
        until: *count
        live: *flag
        test_data: *flag
        patient: *patient
        why_no_patient: *maybe_text
        limits: *limits
        why_no_limits: *maybe_text
        left_out: {type: integer, description: Breaths of the period that are not this patient's.}
        breaths:
          required: [t, tvi_ml, kind]
          properties:
            t: &values {type: array, items: *value}
            tvi_ml: *values
            kind: {type: array, items: {enum: [0, 1, 2, 3, 4]}, description: "0 ordinary, 1 to 3 stacked, 4 fused from two or more triggers."}
        trends:
          type: array
          items:
            required: [from, until, values]
            properties: {from: *count, until: *count, values: {additionalProperties: {type: [number, string]}}}
        quantities:
          type: array
          items: {required: [name, label, unit, decimals], properties: {name: *text, label: *text, unit: *text, decimals: *count}}
    ManualEntries:
      required: [patient, entries, problem]
      properties:
        patient: *patient
        problem: *maybe_text
        entries: {type: array, items: {required: [t, tvi_ml], properties: {t: *count, tvi_ml: *value}}}
    Waveform:
      required: [t, flow_l_min, pressure_cmh2o, breaths, now, patient]
      properties:
        t: *values
        flow_l_min: &samples {type: array, items: *maybe_number}
        pressure_cmh2o: *samples
        now: *count
        patient: *patient
        breaths:
          type: array
          items:
            required: [t, x0, end, tvi_ml, tve_ml, tvi_fused_ml, pip_cmh2o, peep_cmh2o, artifact, dta, bsa, tvv, triggers,
                       doubtful, tvi_corrected_ml]
            properties:
              {t: *count, x0: *count, end: *count, tvi_ml: *value, tve_ml: *value, tvi_fused_ml: *maybe_number,
               pip_cmh2o: *maybe_number, peep_cmh2o: *maybe_number, artifact: *maybe_text, dta: *count, bsa: *count,
               tvv: *maybe_number, triggers: *count, doubtful: *flag, tvi_corrected_ml: *maybe_number}
    Destinations:
      required: [destinations]
      properties:
        destinations:
          type: array
          items:
            required: [id, configured, paused, waiting, set_aside, delivered, oldest_waiting, last_delivery, last_error]
            properties:
              {id: *text, configured: *flag, paused: *flag, waiting: *count, set_aside: *count, delivered: *count,
               discarded: *count, cancelled: *count, pruned: *count, oldest_waiting: *maybe_time,
               last_delivery: *maybe_time, last_error: *maybe_text, last_error_time: *maybe_time}
    Message:
      required: [number, id, destination, bed, from, until, state, standing, profile, made, attempts, reason]
      properties:
        {number: *count, id: *text, destination: *text, bed: *text, from: *time, until: *time, state: *text,
         standing: *text, profile: *text, made: *time, attempts: *count, reason: *maybe_text}
    WholeMessage:
      $ref: "#/components/schemas/Message"
      required: [patient, content, segments, reply]
      properties:
        patient: *patient
        content: *text
        reply: *maybe_text
        segments:
          description: Empty for FHIR.
          type: array
          items:
            required: [title, fields]
            properties:
              title: *text
              fields: {type: array, items: {required: [address, name, value], properties: {address: *text, name: *text, value: *text}}}
    Association:
      required: [id, bed, patient, from, until, user, made]
      properties: {id: *count, bed: *text, patient: *patient, from: *time, until: *maybe_time, user: *text, made: *time}
    Patients:
      required: [held, corrections, associations, beds, authorities]
      properties:
        beds: *lines
        authorities: *lines
        associations: {type: array, items: {$ref: "#/components/schemas/Association"}}
        held:
          type: array
          items: {required: [bed, from, until, reason], properties: {bed: *text, from: *time, until: *time, reason: *text}}
        corrections:
          type: array
          items:
            required: [bed, from, until, messages, charted_for, belongs_to]
            properties:
              {bed: *text, from: *time, until: *time, messages: *count, charted_for: *patient,
               belongs_to: {type: array, items: *patient}}
    Profile:
      required: [file, shipped, text, revision, earlier]
      properties:
        file: *text
        shipped: *flag
        text: *text
        revision: *text
        earlier: {type: array, items: {required: [replaced, user, text], properties: {replaced: *time, user: *text, text: *text}}}
    Preview:
      required: [faults, warnings, profile_changes, message_changes, message]
      properties:
        faults: *lines
        warnings: *lines
        message: *maybe_text
        profile_changes: &changes
          type: array
          items:
            required: [part, address, name, before, after]
            properties: {part: *text, address: *text, name: *text, before: *text, after: *text}
        message_changes: *changes
