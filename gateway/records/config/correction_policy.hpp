#pragma once

namespace ventgate::gateway {

enum class CorrectionPolicy {
  automatic,
  approve,  // a message that a receiver may have is disputed, and waits for a person
};

}  // namespace ventgate::gateway
