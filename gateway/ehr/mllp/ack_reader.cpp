#include "ventgate/gateway/ehr/mllp/ack_reader.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/hl7/ack.hpp"

namespace ventgate::gateway {
namespace {

// The reply's free text may name the patient, so only its codes are told.
Outcome outcome_of(const mapping::Ack& ack, std::string reply) {
  using Verdict = mapping::Ack::Verdict;
  if (ack.verdict == Verdict::accepted) {
    return {.kind = Outcome::Kind::confirmed, .reply = std::move(reply)};
  }
  std::string reason = "the receiver answered " + ack.code;
  for (const int code : ack.error_codes) {
    reason += trim(fmt::format(", error {} {}", code, mapping::ack_error_name(code)));
  }
  constexpr int duplicate_key = 205;
  // A refusal may concern this patient alone, so other beds still get their turn.
  return {.kind = ack.verdict == Verdict::faulty ? Outcome::Kind::rejected : Outcome::Kind::retry_bed,
          .reason = std::move(reason),
          .reply = std::move(reply),
          .partly_stored = std::ranges::count(ack.error_codes, duplicate_key) > 0};
}

std::string describe_unframed(std::string_view bytes) {
  if (mapping::parse_ack(trim(bytes))) {
    return "an acknowledgement without its MLLP start byte (0x0B) or end bytes (0x1C 0x0D)";
  }
  return fmt::format("{} bytes that are no MLLP frame, starting {}", bytes.size(), quote(bytes.substr(0, 8)));
}

}  // namespace

void AckReader::expect(std::string control_id) {
  control_id_ = std::move(control_id);
  instead_.clear();
  instead_bytes_.clear();
}

std::optional<Outcome> AckReader::feed(std::string_view bytes) {
  using Kind = mapping::MllpEvent::Kind;
  for (mapping::MllpEvent& event : reader_.feed(bytes)) {
    const auto ack = event.kind == Kind::frame ? mapping::parse_ack(event.bytes) : std::nullopt;
    if (ack && ack->control_id == control_id_) {
      return outcome_of(*ack, std::move(event.bytes));
    }
    instead_ = ack                         ? "an acknowledgement of another message"
               : event.kind == Kind::frame ? "a message that is no acknowledgement"
               : event.kind == Kind::stray ? describe_unframed(event.bytes)
                                           : fmt::format("a frame above the limit of {} bytes", largest_ack);
    instead_bytes_ = std::move(event.bytes);
  }
  return std::nullopt;
}

Outcome AckReader::give_up(std::string_view failure) const {
  const std::string_view partial = reader_.partial();
  const bool has_partial = !trim(partial).empty();
  const std::string instead = has_partial ? describe_unframed(partial) : instead_;
  return {Outcome::Kind::retry,
          instead.empty() ? std::string(failure) : fmt::format("{}; it sent {}", failure, instead),
          has_partial ? std::string(partial) : instead_bytes_};
}

}  // namespace ventgate::gateway
