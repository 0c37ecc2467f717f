#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/records/config/adt_settings.hpp"
#include "ventgate/mapping/hl7/mllp.hpp"

namespace ventgate::gateway {

// Stores the events of one message for good, or throws an Error and stores none.
using EventRecorder = std::function<void(std::span<const mapping::PatientEvent>)>;

// Reads the ADT messages of one connection, has their events stored, and makes the ACKs. It does no I/O.
class AdtConversation {
 public:
  AdtConversation(const AdtSettings& settings, const mapping::Site& site, EventRecorder record, Clock clock,
                  const std::string& peer);

  struct Response {
    std::string replies;  // in MLLP frames
    bool heard_message = false;
  };
  Response receive(std::string_view bytes);

  // The subject of this connection's lines in the log.
  [[nodiscard]] const std::string& subject() const { return subject_; }

 private:
  std::string answer(const mapping::MllpEvent& event);
  std::optional<mapping::AckError> take(const std::string& message);

  const AdtSettings& settings_;
  const mapping::Site& site_;
  EventRecorder record_;
  Clock clock_;
  std::string subject_;
  mapping::MllpReader reader_;
  Condition warning_{subject_};
  Condition store_trouble_{subject_, LogLevel::error};
  Condition other_trouble_{subject_, LogLevel::error};  // such as a hub that cannot share events through NATS
  std::int64_t replies_ = 0;
};

}  // namespace ventgate::gateway
