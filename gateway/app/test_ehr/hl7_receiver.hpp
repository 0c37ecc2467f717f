#pragma once

#include <optional>
#include <string>

#include "ventgate/gateway/app/test_ehr/flowsheet/record.hpp"
#include "ventgate/mapping/hl7/ack.hpp"
#include "ventgate/mapping/hl7/mllp.hpp"

namespace ventgate::gateway {

// Charts ORU^R01 messages. One with a known MSH-3 and MSH-10 is acknowledged again and changes nothing.
class Hl7Receiver {
 public:
  explicit Hl7Receiver(TestPatients patients) : patients_(std::move(patients)) {}

  // Returns the acknowledgement, without its frame, if one is due.
  std::optional<std::string> receive(const mapping::MllpEvent& event, Instant now);
  [[nodiscard]] const Inbox& inbox() const { return inbox_; }

 private:
  std::optional<mapping::AckError> chart(const mapping::Hl7Message& message);

  TestPatients patients_;
  Inbox inbox_;
  RecentMap<bool> messages_{100'000};
  std::uint64_t acks_ = 0;
};

}  // namespace ventgate::gateway
