#pragma once

#include <optional>
#include <string>

#include "ventgate/core/base/time.hpp"

namespace ventgate::gateway {

// What came of one attempt to send a message.
struct Outcome {
  enum class Kind {
    confirmed,  // the receiver has stored it
    rejected,   // the message is faulty: set it aside and go on
    retry,      // the destination takes nothing for now: all its messages wait
    retry_bed,  // only this message cannot go yet, as when its patient is not found: its bed waits, others go on
  };

  Kind kind = Kind::retry;
  std::string reason;  // for the log: what happened and what to do, with no patient data and no secret
  std::string reply;   // as received, for the store only, since it may hold patient data
  std::optional<Duration> retry_after;
  bool partly_stored = false;  // the receiver may hold some of the message, though it refused it
};

}  // namespace ventgate::gateway
