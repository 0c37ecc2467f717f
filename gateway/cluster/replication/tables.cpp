#include "ventgate/gateway/cluster/replication/tables.hpp"

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/base/to_vector.hpp"

namespace ventgate::gateway {
namespace {

// `pattern` for each of the columns, with {0} as its name.
std::string for_columns(std::string_view columns, std::string_view pattern, std::string_view separator = ", ") {
  const auto parts = mapping::to_vector<std::string>(
      split(trim(columns), ' '), [&](std::string_view column) { return fmt::format(fmt::runtime(pattern), column); });
  return fmt::format("{}", fmt::join(parts, separator));
}

}  // namespace

SharedTable::SharedTable(std::string its_name, std::string_view key_columns, std::string_view other_columns,
                         bool is_lasting)
    : name(std::move(its_name)), lasting(is_lasting) {
  const bool messages = name == "messages";
  const std::string columns = fmt::format("{} {}", key_columns, other_columns);
  // A reply is long, and matters only for a message that was set aside.
  const std::string image = fmt::format("json_object({}{})", for_columns(columns, "'{0}', {0}"),
                                        messages ? ", 'reply', iif(state = 'set_aside', reply, '')" : "");
  const std::string by_key = "stream = ?1 AND " + for_columns(key_columns, "{0} = ?2 ->> '{0}'", " AND ");
  select_one = fmt::format("SELECT {} FROM {} WHERE {}", image, name, by_key);
  select_all = fmt::format("SELECT {} FROM {} WHERE stream = ?1", image, name);
  remove_one = fmt::format("DELETE FROM {} WHERE {}", name, by_key);
  remove_all = fmt::format("DELETE FROM {} WHERE stream = ?1", name);
  insert = fmt::format("INSERT OR IGNORE INTO {} (stream, {}) VALUES (?1, {})", name, for_columns(columns, "{0}"),
                       for_columns(columns, "?2 ->> '{0}'"));
  update = fmt::format("UPDATE OR IGNORE {} SET {} WHERE {}", name,
                       for_columns(columns + (messages ? " reply" : ""), "{0} = ?2 ->> '{0}'"), by_key);

  for (const std::string_view event : {"INSERT", "UPDATE", "DELETE"}) {
    // Each hub prunes old messages by itself, and counts its own attempts.
    if (messages && event == "DELETE") {
      continue;
    }
    const bool state_only = messages && event == "UPDATE";
    const std::string row = event == "INSERT" ? "new" : "old";
    triggers += fmt::format(
        "DROP TRIGGER IF EXISTS share_{name}_{event};"
        "CREATE TRIGGER share_{name}_{event} BEFORE {event} ON {name}"
        " WHEN (SELECT role FROM shares WHERE stream = {row}.stream) <> 'copying' BEGIN"
        "  SELECT RAISE(IGNORE) FROM shares WHERE stream = {row}.stream AND role = 'following';"
        "  INSERT INTO unshared (stream, name, key, was) SELECT {row}.stream, '{name}', json_object({key}),"
        "   (SELECT {image} FROM {name} WHERE stream = {row}.stream AND {same}){condition};"
        " END;",
        fmt::arg("name", name), fmt::arg("event", event), fmt::arg("row", row), fmt::arg("image", image),
        fmt::arg("key", for_columns(key_columns, "'{0}', " + row + ".{0}")),
        fmt::arg("same", for_columns(key_columns, "{0} = " + row + ".{0}", " AND ")),
        fmt::arg("condition", state_only ? " WHERE old.state <> new.state OR old.standing <> new.standing" : ""));
  }
}

std::span<const SharedTable> shared_tables() {
  static const std::vector<SharedTable> tables{
      {"messages", "destination id",
       "period_start period_end patient authority revision format profile standing state made settled attempts "
       "exposures refusals reason",
       false},
      {"placements", "since",
       "unit room bed device patient authority family_name given_name birth_date sex height_cm visit account", true},
      {"checkpoints", "destination", "until", true},
      {"held", "destination period_end", "period_start reason", true},
      {"spent_revisions", "period_end period_start destination patient authority revision", "", true},
      {"alert_signs", "destination alert time", "raised priority silenced simulated value span above until per_kg",
       true},
      {"alert_changes", "destination alert time onset phase",
       "priority silenced simulated patient authority message onset_message why_held", true},
      {"alert_reviews", "destination", "horizon", true},
      {"logged_breaths", "time", "tvi_ml fused stacking", false},
      {"logged_windows", "period_end", "period_start first_breath last_breath test_data content", false},
  };
  return tables;
}

const SharedTable& shared_messages() { return shared_tables().front(); }

}  // namespace ventgate::gateway
