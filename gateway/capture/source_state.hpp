#pragma once

#include "ventgate/gateway/platform/base/spelling.hpp"

namespace ventgate::gateway {

// What a bed's source is doing, as `status` shows it and a collector reports it.
enum class SourceState {
  connecting,   // a live source whose port has brought nothing yet
  unavailable,  // its port cannot be opened
  silent,       // its port is open, but brings no bytes
  noise,        // its port brings bytes that are no waveform
  receiving,
  replaying,  // a recording that has not reached its end
  ended,
  failed,   // a recording that could not be read to its end
  unheard,  // a hub hears nothing from the bed's collector
  stopped,  // the gateway does not run
  removed,  // the bed is no longer configured
  unknown,  // a later release has used a word that this one lacks
};

constexpr auto spellings(SourceState /*any*/) {
  using enum SourceState;
  return std::to_array<Spelling<SourceState>>({
      {connecting, "connecting"},
      {unavailable, "unavailable"},
      {silent, "silent"},
      {noise, "noise"},
      {receiving, "receiving"},
      {replaying, "replaying"},
      {ended, "ended"},
      {failed, "failed"},
      {unheard, "unheard"},
      {stopped, "stopped"},
      {removed, "removed"},
      {unknown, "unknown"},
  });
}

}  // namespace ventgate::gateway
