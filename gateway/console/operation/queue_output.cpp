#include "ventgate/gateway/console/operation/queue_output.hpp"

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"

namespace ventgate::gateway {
namespace {

std::string full_state(const QueuedMessage& message) {
  const std::string state(spelling_of(message.state));
  const CorrectionStatus status = message.correction_status;
  return status == CorrectionStatus::charted ? state : fmt::format("{}, {}", state, spelling_of(status));
}

// Puts each segment on a line of its own, and escapes the characters that a terminal would obey.
std::string as_lines(std::string_view content) {
  std::string out;
  for (const std::string_view line : split(content, '\n')) {
    for (const std::string_view segment : split(line, '\r')) {
      out += segment.empty() ? "" : printable(segment, std::string::npos) + "\n";
    }
  }
  return out;
}

}  // namespace

std::string queue_text(const std::vector<QueuedMessage>& messages, Instant now) {
  std::vector<std::vector<std::string>> rows{{"ID", "DESTINATION", "BED", "WINDOW", "STATE", "AGE", "TRIES", "REASON"}};
  for (const QueuedMessage& message : messages) {
    rows.push_back({message.id, message.destination, message.bed, format_iso(message.period.start, 0),
                    full_state(message), format_age(now - message.made), std::to_string(message.attempts),
                    message.reason});
  }
  return draw_columns(rows);
}

Json message_json(const QueuedMessage& message) {
  return Json::object()
      .set("id", message.id)
      .set("destination", message.destination)
      .set("bed", message.bed)
      .set("from", time_or_null(message.period.start))
      .set("until", time_or_null(message.period.end))
      .set("state", spelling_of(message.state))
      .set("standing", spelling_of(message.correction_status))
      .set("profile", message.profile)
      .set("made", time_or_null(message.made))
      .set("attempts", Json::integer(message.attempts))
      .set("reason", text_or_null(message.reason));
}

std::string message_text(const QueuedMessage& message, std::string_view content, Instant now) {
  const std::string facts = draw_columns({
      {"id", message.id},
      {"destination", message.destination},
      {"bed", message.bed},
      {"patient", message.patient.id + " " + message.patient.authority},
      {"window", format_iso(message.period.start, 0) + " to " + format_iso(message.period.end, 0)},
      {"profile", message.profile},
      {"made", fmt::format("{}, {} ago", format_iso(message.made, 0), format_age(now - message.made))},
      {"state", full_state(message)},
      {"tries", std::to_string(message.attempts)},
      {"reason", message.reason},
  });
  return facts + "\nMessage:\n" + as_lines(content) +
         (message.reply.empty() ? "" : "\nLast reply:\n" + as_lines(message.reply));
}

}  // namespace ventgate::gateway
