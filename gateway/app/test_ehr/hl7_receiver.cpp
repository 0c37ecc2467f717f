#include "ventgate/gateway/app/test_ehr/hl7_receiver.hpp"

#include <algorithm>
#include <tuple>
#include <variant>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/base/digest.hpp"

namespace ventgate::gateway {
namespace {

using mapping::AckError;
using mapping::Hl7Segment;

// HL7 table 0357.
constexpr int segment_order_error = 100;
constexpr int missing_field_error = 101;
constexpr int data_type_error = 102;
constexpr int message_type_error = 200;
constexpr int unknown_key_error = 204;
constexpr int receiver_failed = 207;

std::optional<Instant> zoned_time(const Hl7Segment& segment, int field) {
  const auto stamp = mapping::parse_hl7_time(segment.text(field));
  return stamp && stamp->zoned ? std::optional{stamp->time} : std::nullopt;
}

bool has_flag(const Hl7Segment& obx, std::string_view flag) {
  return std::ranges::any_of(obx.repeats(8), [&](const mapping::Hl7Value& value) { return value.text() == flag; });
}

// `value` comes with what the segments above the OBX say.
std::variant<ReceivedValue, AckError> read_obx(const Hl7Segment& obx, const Hl7Segment* obr, ReceivedValue value) {
  if (obr == nullptr || value.patient.empty()) {
    return AckError{segment_order_error, "OBX", 0, "a value needs a PID with PID-3, and an OBR, above it"};
  }
  const bool episodic = !obx.raw(14).empty();
  const auto time = episodic ? zoned_time(obx, 14) : zoned_time(*obr, 7);
  if (!time) {
    return AckError{data_type_error, episodic ? "OBX" : "OBR", episodic ? 14 : 7, "expected a time with its offset"};
  }
  if (obx.text(2) == "NM" && !parse_number(obx.text(5))) {
    return AckError{data_type_error, "OBX", 5, "expected a number"};
  }
  value.time = *time;
  value.end = episodic ? std::nullopt : zoned_time(*obr, 8);
  value.code = obx.text(3);
  value.name = obx.text(3, 2);
  value.system = obx.text(3, 3);
  value.value = obx.text(2) == "SN" ? obx.text(5) + obx.text(5, 2) + obx.text(5, 3) + obx.text(5, 4) : obx.text(5);
  value.unit = obx.text(6);
  value.unit_name = obx.text(6, 2);
  value.high = has_flag(obx, "H");
  value.test_data = value.test_data || has_flag(obx, "TEST") || has_flag(obx, "DEMO");
  value.withdrawn = obx.text(11) == "W" || obx.text(11) == "D";
  if (!value.fits()) {
    return AckError{data_type_error, "OBX", 0, fmt::format("a text is over {} bytes", longest_received_text)};
  }
  return value;
}

std::variant<std::vector<ReceivedValue>, AckError> read_oru(const mapping::Hl7Message& message,
                                                            const TestPatients& patients) {
  std::vector<ReceivedValue> values;
  ReceivedValue inherited{.test_data = message.header().text(11) != "P"};
  const Hl7Segment* obr = nullptr;
  for (const Hl7Segment& segment : message.segments) {
    if (segment.name() == "PID") {
      inherited.patient = segment.text(3);
      inherited.authority = segment.text(3, 4);
      if (!patients.include(inherited.patient)) {
        return AckError{unknown_key_error, "PID", 3, "no such patient"};
      }
    } else if (segment.name() == "OBR") {
      obr = &segment;
    }
    if (segment.name() != "OBX") {
      continue;
    }
    if (!segment.raw(18).empty()) {
      inherited.device = segment.text(18);
    }
    // The rest of a device's tree, and its attributes such as the model, are no values for a flowsheet.
    if (segment.text(11) == "X" || segment.text(4).find(".0.0.") != std::string::npos) {
      continue;
    }
    auto value = read_obx(segment, obr, inherited);
    if (const auto* error = std::get_if<AckError>(&value)) {
      return *error;
    }
    values.push_back(std::get<ReceivedValue>(std::move(value)));
  }
  return values;
}

// HL7 v2 gives a value no identity, so a withdrawal finds it by its place on the chart.
auto place_of(const ReceivedValue& value) {
  return std::tie(value.time, value.code, value.system, value.patient, value.authority, value.device);
}

}  // namespace

std::optional<std::string> Hl7Receiver::receive(const mapping::MllpEvent& event, Instant now) {
  using Kind = mapping::MllpEvent::Kind;
  using Verdict = mapping::Ack::Verdict;
  if (event.kind == Kind::stray) {
    return std::nullopt;
  }
  const auto message = mapping::parse_hl7(event.bytes);
  std::optional<AckError> error;
  if (event.kind == Kind::oversized) {
    error = AckError{receiver_failed, "", 0, "the message is too large"};
  } else if (!message) {
    error = AckError{segment_order_error, "", 0, "a message starts with MSH"};
  } else {
    error = chart(*message);
  }
  inbox_.refusals += error ? 1 : 0;
  const Verdict verdict = error ? Verdict::faulty : Verdict::accepted;
  if (message && !mapping::wants_ack(*message, verdict)) {
    return std::nullopt;
  }
  return mapping::build_ack(event.bytes, {verdict, fmt::format("T{}", ++acks_), now, error});
}

std::optional<AckError> Hl7Receiver::chart(const mapping::Hl7Message& message) {
  const Hl7Segment& header = message.header();
  if (header.text(9) != "ORU") {
    return AckError{message_type_error, "MSH", 9, "the test EHR takes only ORU"};
  }
  if (header.text(10).empty()) {
    return AckError{missing_field_error, "MSH", 10, "a message needs a control id"};
  }
  const auto read = read_oru(message, patients_);
  if (const auto* error = std::get_if<AckError>(&read)) {
    return *error;
  }
  const auto& values = std::get<0>(read);
  const std::string identity = mapping::Digest().add(header.raw(3)).add(header.raw(10)).code();
  if (messages_.find(identity) != nullptr) {
    inbox_.repeats += std::ssize(values);
    return std::nullopt;
  }
  messages_.put(identity, true);

  std::set<decltype(place_of(values.front()))> withdrawals;
  for (const ReceivedValue& value : values) {
    if (value.withdrawn) {
      withdrawals.insert(place_of(value));
    }
  }
  if (!withdrawals.empty()) {
    for (auto& [key, charted] : inbox_.values) {
      charted.withdrawn = charted.withdrawn || withdrawals.contains(place_of(charted));
    }
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!values[i].withdrawn) {
      inbox_.values.put(fmt::format("{}.{}", identity, i), values[i]);
    }
  }
  return std::nullopt;
}

}  // namespace ventgate::gateway
