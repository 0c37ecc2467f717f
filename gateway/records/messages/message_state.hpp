#pragma once

#include "ventgate/gateway/platform/base/spelling.hpp"

namespace ventgate::gateway {

// How far a message has come on its way to the receiver.
enum class MessageState {
  waiting,
  set_aside,  // the receiver has rejected it, and a person must decide
  delivered,
  discarded,  // by a person
  cancelled,  // a correction took it back before it was delivered
  unknown,    // the store has a word that this release lacks
};

constexpr auto spellings(MessageState /*any*/) {
  using enum MessageState;
  return std::to_array<Spelling<MessageState>>({
      {waiting, "waiting"},
      {set_aside, "set_aside"},
      {delivered, "delivered"},
      {discarded, "discarded"},
      {cancelled, "cancelled"},
  });
}

// What corrections have made of a message. The store and the API call it `standing`.
enum class CorrectionStatus {
  charted,     // its patient is right, as far as is known
  disputed,    // its patient is wrong, and a person must approve the withdrawal
  withdrawn,   // it has been taken back
  withdrawal,  // it tells the receiver that another message is withdrawn
  unknown,     // the store has a word that this release lacks
};

constexpr auto spellings(CorrectionStatus /*any*/) {
  using enum CorrectionStatus;
  return std::to_array<Spelling<CorrectionStatus>>({
      {charted, "charted"},
      {disputed, "disputed"},
      {withdrawn, "withdrawn"},
      {withdrawal, "withdrawal"},
  });
}

}  // namespace ventgate::gateway
