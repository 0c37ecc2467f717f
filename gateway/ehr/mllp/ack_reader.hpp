#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ventgate/gateway/ehr/delivery/transport.hpp"
#include "ventgate/mapping/hl7/mllp.hpp"

namespace ventgate::gateway {

// Reads one connection's replies and finds the acknowledgement of the message in flight. It does no I/O.
class AckReader {
 public:
  void expect(std::string control_id);
  // Nothing until an acknowledgement with that control id has arrived.
  std::optional<Outcome> feed(std::string_view bytes);
  // When the transport fails first. It says what arrived instead.
  [[nodiscard]] Outcome give_up(std::string_view failure) const;

 private:
  static constexpr std::size_t largest_ack = 64 << 10;

  mapping::MllpReader reader_{largest_ack};
  std::string control_id_;
  std::string instead_;
  std::string instead_bytes_;
};

}  // namespace ventgate::gateway
