#pragma once

#include "ventgate/gateway/records/messages/outcome.hpp"
#include "ventgate/mapping/base/message.hpp"

namespace ventgate::gateway {

// The way to one destination. It belongs to that destination's thread.
class Transport {
 public:
  virtual ~Transport() = default;

  // Connects if it must, and blocks until the receiver answers or the transport's time-out passes. It does not throw.
  virtual Outcome send(const mapping::Message& message) = 0;
  // From any thread: makes the send under way, and every later one, return `retry` at once.
  virtual void cancel() = 0;
};

}  // namespace ventgate::gateway
