#pragma once

#include "ventgate/gateway/records/messages/outcome.hpp"
#include "ventgate/mapping/base/message.hpp"

namespace ventgate::gateway {

// Carries messages to one destination. It belongs to that destination's thread.
class Transport {
 public:
  virtual ~Transport() = default;

  // Connects if it must, and blocks until the receiver answers or the transport's time-out passes. It does not throw.
  virtual Outcome send(const mapping::Message& message) = 0;
  // Any thread may call it. The send under way, and every later one, returns `retry` at once.
  virtual void cancel() = 0;
};

}  // namespace ventgate::gateway
