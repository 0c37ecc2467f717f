#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ventgate/gateway/records/messages/outcome.hpp"
#include "ventgate/mapping/hl7/mllp.hpp"

namespace ventgate::gateway {

// Judges the ACK of each HL7 v2 message that the gateway sends. It reads one connection's replies, and does no I/O.
//   AA, CA: the message is confirmed.
//   AE, CE, or a refusal of its header (errors 200 to 203): it is set aside. mapping::parse_ack reads these codes.
//   Any other AR or CR: it is sent again later, while other beds go on.
//   No ACK with its control id: it is sent again later, and the whole destination waits.
class AckReader {
 public:
  void expect(std::string control_id);
  // Returns nothing until an ACK with the expected control id has arrived.
  std::optional<Outcome> feed(std::string_view bytes);
  // Call it if the connection fails before the ACK comes. The outcome says what arrived instead.
  [[nodiscard]] Outcome give_up(std::string_view failure) const;

 private:
  static constexpr std::size_t largest_ack = 64 << 10;

  mapping::MllpReader reader_{largest_ack};
  std::string control_id_;
  std::string instead_;
  std::string instead_bytes_;
};

}  // namespace ventgate::gateway
