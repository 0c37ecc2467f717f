#include <array>

#include "ventgate/gateway/records/database/store.hpp"

namespace ventgate::gateway {

std::span<const std::string_view> store_migrations() {
  static constexpr auto steps = std::to_array<std::string_view>({
      R"sql(
-- Times are microseconds of UTC since 1970. A period includes its start and excludes its end.

-- One bed's journal, or one recording replayed on it.
CREATE TABLE streams (
  id INTEGER PRIMARY KEY,
  bed TEXT NOT NULL,
  source TEXT NOT NULL,
  shift INTEGER NOT NULL,  -- added to a recording's times
  UNIQUE (bed, source)
);

-- What the configuration has said about a stream, from `since` on.
CREATE TABLE placements (
  stream INTEGER NOT NULL REFERENCES streams,
  since INTEGER NOT NULL,
  unit TEXT NOT NULL, room TEXT NOT NULL, bed TEXT NOT NULL,
  device TEXT NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,  -- empty with no patient
  family_name TEXT NOT NULL, given_name TEXT NOT NULL, birth_date INTEGER, sex TEXT, height_cm REAL,
  visit TEXT NOT NULL, account TEXT NOT NULL,
  PRIMARY KEY (stream, since)
) WITHOUT ROWID;

-- All before `until` is in messages or in held.
CREATE TABLE checkpoints (
  stream INTEGER NOT NULL REFERENCES streams,
  destination TEXT NOT NULL,
  until INTEGER NOT NULL,
  PRIMARY KEY (stream, destination)
) WITHOUT ROWID;

-- Periods with breaths that wait for a patient. The breaths themselves stay in the journal or the recording.
CREATE TABLE held (
  stream INTEGER NOT NULL REFERENCES streams,
  destination TEXT NOT NULL,
  period_start INTEGER NOT NULL, period_end INTEGER NOT NULL,
  reason TEXT NOT NULL,
  PRIMARY KEY (stream, destination, period_end)
) WITHOUT ROWID;

CREATE TABLE preambles (id INTEGER PRIMARY KEY, content TEXT NOT NULL UNIQUE);

CREATE TABLE messages (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  destination TEXT NOT NULL,
  id TEXT NOT NULL,
  bed TEXT NOT NULL,
  stream INTEGER NOT NULL REFERENCES streams,
  period_start INTEGER NOT NULL, period_end INTEGER NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  revision INTEGER NOT NULL,
  format TEXT NOT NULL,
  profile TEXT NOT NULL,   -- name and version
  preamble INTEGER REFERENCES preambles,
  standing TEXT NOT NULL,  -- charted, disputed, withdrawn, or withdrawal
  state TEXT NOT NULL,     -- waiting, delivered, set_aside, discarded or cancelled
  made INTEGER NOT NULL,
  settled INTEGER,
  attempts INTEGER NOT NULL DEFAULT 0,
  exposures INTEGER NOT NULL DEFAULT 0,  -- attempts that the receiver may have stored
  refusals INTEGER NOT NULL DEFAULT 0,   -- those of them that it rejected whole, by its own account
  reason TEXT NOT NULL DEFAULT '',
  reply TEXT NOT NULL DEFAULT '',
  UNIQUE (destination, id)
);
CREATE INDEX messages_by_state ON messages (destination, state, seq, bed);
CREATE INDEX messages_by_time ON messages (stream, period_end);
CREATE INDEX messages_disputed ON messages (bed) WHERE standing = 'disputed';

-- Apart, so that a change of state does not rewrite them.
CREATE TABLE bodies (seq INTEGER PRIMARY KEY REFERENCES messages ON DELETE CASCADE, content TEXT NOT NULL);

CREATE TABLE destinations (
  id TEXT PRIMARY KEY,
  configured INTEGER NOT NULL DEFAULT 1,
  paused INTEGER NOT NULL DEFAULT 0,
  nudges INTEGER NOT NULL DEFAULT 0,  -- goes up when a person asks for a retry
  last_error TEXT NOT NULL DEFAULT '',
  last_error_time INTEGER,
  last_delivery INTEGER,
  pruned INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;

-- The gateway's last word on each bed and on itself, for `ventgate status`.
CREATE TABLE bed_reports (
  bed TEXT PRIMARY KEY,
  position INTEGER,  -- in the configuration; NULL once the bed has left it
  stream INTEGER NOT NULL REFERENCES streams,
  source TEXT NOT NULL, state TEXT NOT NULL, trouble TEXT NOT NULL,
  last_breath INTEGER
) WITHOUT ROWID;
CREATE TABLE heartbeat (id INTEGER PRIMARY KEY, time INTEGER NOT NULL, trouble TEXT NOT NULL);
)sql",
      R"sql(
-- What the hospital has said about patients, each once, in order of arrival. The next four tables follow from it.
CREATE TABLE patient_events (
  seq INTEGER PRIMARY KEY,
  identity TEXT NOT NULL UNIQUE,
  received INTEGER NOT NULL,
  content TEXT NOT NULL  -- JSON
);
CREATE TABLE patient_mentions (
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  seq INTEGER NOT NULL REFERENCES patient_events,
  PRIMARY KEY (patient, authority, seq)
) WITHOUT ROWID;
CREATE TABLE patient_aliases (
  alias TEXT NOT NULL, alias_authority TEXT NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  PRIMARY KEY (alias, alias_authority, patient, authority)
) WITHOUT ROWID;
CREATE TABLE patients (
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  survivor TEXT NOT NULL,  -- JSON: the identifier after merges, and the details
  PRIMARY KEY (patient, authority)
) WITHOUT ROWID;
CREATE TABLE presences (
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  unit TEXT NOT NULL, room TEXT NOT NULL, bed TEXT NOT NULL, facility TEXT NOT NULL,
  device TEXT NOT NULL,
  period_start INTEGER NOT NULL, period_end INTEGER NOT NULL,
  state TEXT NOT NULL,  -- present, away, uncertain, unidentified or gone
  visit TEXT NOT NULL, account TEXT NOT NULL
);
CREATE INDEX presences_by_patient ON presences (patient, authority);
CREATE INDEX presences_by_bed ON presences (unit, room, bed, period_end);
CREATE INDEX presences_by_device ON presences (device, period_end) WHERE device <> '';

CREATE INDEX placements_by_patient ON placements (patient, authority);
CREATE INDEX placements_by_bed ON placements (unit, room, bed);
CREATE INDEX placements_by_device ON placements (device);

CREATE TABLE patient_lookups (
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  details TEXT NOT NULL,  -- JSON
  time INTEGER NOT NULL,
  PRIMARY KEY (patient, authority)
) WITHOUT ROWID;

-- One row once there has been an ADT listener.
CREATE TABLE feed (closed INTEGER);
CREATE TABLE feed_facilities (name TEXT PRIMARY KEY) WITHOUT ROWID;

-- A digest of the configuration that a stream's messages were last compared with.
CREATE TABLE reviews (stream INTEGER PRIMARY KEY REFERENCES streams, basis TEXT NOT NULL);
-- A stream gets a new serial whenever its held data may have found a patient.
CREATE TABLE backfills (serial INTEGER PRIMARY KEY AUTOINCREMENT, stream INTEGER NOT NULL UNIQUE REFERENCES streams);

-- Of withdrawn messages. They outlive the messages, because a receiver would take an old identity for a repeat.
CREATE TABLE spent_revisions (
  stream INTEGER NOT NULL REFERENCES streams,
  destination TEXT NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  period_start INTEGER NOT NULL, period_end INTEGER NOT NULL,
  revision INTEGER NOT NULL
);
CREATE INDEX spent_revisions_by_time ON spent_revisions (stream, period_end);

-- What pruned messages have charted, with neighbours joined, so that a correction can say what it cannot reach.
CREATE TABLE pruned_periods (
  stream INTEGER NOT NULL REFERENCES streams,
  period_end INTEGER NOT NULL,
  destination TEXT NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  period_start INTEGER NOT NULL,
  PRIMARY KEY (stream, period_end, destination)
) WITHOUT ROWID;
CREATE TRIGGER remember_pruned AFTER DELETE ON messages WHEN old.standing = 'charted' AND old.exposures > 0 BEGIN
  INSERT OR REPLACE INTO pruned_periods VALUES (old.stream, old.period_end, old.destination, old.patient, old.authority,
    coalesce((SELECT period_start FROM pruned_periods WHERE stream = old.stream AND period_end = old.period_start
              AND destination = old.destination AND patient = old.patient AND authority = old.authority),
             old.period_start));
  DELETE FROM pruned_periods WHERE stream = old.stream AND period_end = old.period_start
    AND destination = old.destination AND patient = old.patient AND authority = old.authority;
END;
)sql",
      R"sql(
-- What a stream's data has said of each alert, whoever the patient was. Only an advisory has a span.
CREATE TABLE alert_signs (
  stream INTEGER NOT NULL REFERENCES streams,
  destination TEXT NOT NULL,
  alert TEXT NOT NULL,
  time INTEGER NOT NULL,
  raised INTEGER NOT NULL, priority INTEGER NOT NULL, silenced INTEGER NOT NULL, simulated INTEGER NOT NULL,
  value REAL,
  span INTEGER NOT NULL, above REAL NOT NULL, until REAL NOT NULL, per_kg INTEGER NOT NULL,
  PRIMARY KEY (stream, destination, alert, time)
) WITHOUT ROWID;

-- What the signs and the patients have made of it.
CREATE TABLE alert_changes (
  number INTEGER PRIMARY KEY,
  stream INTEGER NOT NULL REFERENCES streams,
  destination TEXT NOT NULL,
  alert TEXT NOT NULL,
  time INTEGER NOT NULL,
  phase INTEGER NOT NULL, priority INTEGER NOT NULL, silenced INTEGER NOT NULL, simulated INTEGER NOT NULL,
  onset INTEGER NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  message TEXT NOT NULL, onset_message TEXT NOT NULL,  -- ids; empty while held
  why_held TEXT NOT NULL
);
CREATE INDEX alert_changes_by_time ON alert_changes (stream, destination, alert, time);
CREATE INDEX alert_changes_held ON alert_changes (stream, destination, time) WHERE message = '';

CREATE TABLE alert_reviews (
  stream INTEGER NOT NULL REFERENCES streams,
  destination TEXT NOT NULL,
  horizon INTEGER NOT NULL,  -- before it, only each alert's last sign and change are kept
  serial INTEGER,            -- of the stream's backfill when the changes were last compared with the patients
  PRIMARY KEY (stream, destination)
) WITHOUT ROWID;

-- Empty while there is no audit trail.
CREATE TABLE audited_peers (destination TEXT PRIMARY KEY, host TEXT NOT NULL) WITHOUT ROWID;
-- Until the repository has them.
CREATE TABLE audit_events (
  seq INTEGER PRIMARY KEY,
  kind TEXT NOT NULL,
  time INTEGER NOT NULL,
  failed INTEGER NOT NULL,
  peer TEXT NOT NULL, peer_host TEXT NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  description TEXT NOT NULL,
  process INTEGER NOT NULL
);
)sql",
      R"sql(
-- For the console's plots. Both stay empty while there is no console.
CREATE TABLE logged_breaths (
  stream INTEGER NOT NULL REFERENCES streams,
  time INTEGER NOT NULL,
  tvi_ml REAL NOT NULL, fused INTEGER NOT NULL, stacking INTEGER NOT NULL,
  PRIMARY KEY (stream, time)
) WITHOUT ROWID;

CREATE TABLE logged_windows (
  stream INTEGER NOT NULL REFERENCES streams,
  period_end INTEGER NOT NULL, period_start INTEGER NOT NULL,
  first_breath INTEGER NOT NULL, last_breath INTEGER NOT NULL,
  test_data INTEGER NOT NULL,
  content TEXT NOT NULL,  -- JSON: values by quantity
  PRIMARY KEY (stream, period_end)
);
)sql",
      R"sql(
-- All of these stay empty unless the gateway is a hub. A hub adds triggers, named share_*, at each start.
CREATE TABLE hub (
  id TEXT NOT NULL,
  offered INTEGER NOT NULL DEFAULT 0, offer_until INTEGER NOT NULL DEFAULT 0  -- patient_events yet to be published
);
-- How far each stream of JetStream has been read.
CREATE TABLE bookmarks (stream TEXT PRIMARY KEY, seq INTEGER NOT NULL, time INTEGER NOT NULL) WITHOUT ROWID;

CREATE TABLE shares (
  stream INTEGER PRIMARY KEY REFERENCES streams,
  role TEXT NOT NULL DEFAULT 'following',  -- or holding, or copying while a page is applied
  sendable INTEGER NOT NULL DEFAULT 0,     -- the last message that may be sent
  ledger_seq INTEGER NOT NULL DEFAULT 0,
  writer TEXT NOT NULL DEFAULT '',         -- of the last page
  whole_at INTEGER,
  review_from INTEGER,
  review_after INTEGER,                    -- how far in the patients' stream a holder must be to have made that review
  untold INTEGER NOT NULL DEFAULT 0,       -- NATS has lost pages, so this store may know more than the ledger
  configured TEXT NOT NULL DEFAULT '', configured_since INTEGER,
  reconfigured INTEGER NOT NULL DEFAULT 0  -- since this store first had the bed
);
-- Changes that are not in the ledger yet, each with the row as it was.
CREATE TABLE unshared (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  stream INTEGER NOT NULL,
  name TEXT NOT NULL, key TEXT NOT NULL, was TEXT
);
CREATE INDEX unshared_by_stream ON unshared (stream);
CREATE TABLE page_parts (
  stream INTEGER NOT NULL, part INTEGER NOT NULL, page TEXT NOT NULL, content BLOB NOT NULL,
  PRIMARY KEY (stream, part)
);

CREATE TABLE strays (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  subject TEXT NOT NULL, stored INTEGER NOT NULL,
  time INTEGER NOT NULL, reason TEXT NOT NULL,
  UNIQUE (subject, stored)
);
CREATE TABLE hub_reports (
  name TEXT NOT NULL, own INTEGER NOT NULL, state TEXT NOT NULL, beds INTEGER NOT NULL, trouble TEXT NOT NULL
);
ALTER TABLE bed_reports ADD hub TEXT;
ALTER TABLE bed_reports ADD collector TEXT;
ALTER TABLE bed_reports ADD clock_offset INTEGER;
ALTER TABLE bed_reports ADD lag INTEGER;
)sql",
  });
  return steps;
}

std::span<const std::string_view> console_migrations() {
  static constexpr auto steps = std::to_array<std::string_view>({R"sql(
CREATE TABLE accounts (
  name TEXT PRIMARY KEY COLLATE NOCASE,
  role TEXT NOT NULL,
  token INTEGER NOT NULL,
  credential TEXT NOT NULL UNIQUE,
  made INTEGER NOT NULL, expires INTEGER
);

CREATE TABLE access_log (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  kind TEXT NOT NULL, time INTEGER NOT NULL,
  user TEXT NOT NULL, address TEXT NOT NULL,
  what TEXT NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  failed INTEGER NOT NULL
);
CREATE INDEX access_log_by_time ON access_log (time);

-- What a profile held before `user` replaced it.
CREATE TABLE profile_versions (
  seq INTEGER PRIMARY KEY,
  file TEXT NOT NULL, replaced INTEGER NOT NULL, user TEXT NOT NULL, content TEXT NOT NULL
);

CREATE TABLE manual_associations (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  bed TEXT NOT NULL, device TEXT NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  period_start INTEGER NOT NULL, period_end INTEGER,
  user TEXT NOT NULL, made INTEGER NOT NULL
);
)sql"});
  return steps;
}

}  // namespace ventgate::gateway
