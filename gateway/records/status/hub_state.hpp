#pragma once

#include "ventgate/gateway/platform/base/spelling.hpp"

namespace ventgate::gateway {

// A hub's state in its group, as its member record and `status` give it.
enum class HubState {
  unknown,   // its record cannot be read, or has a word that this release lacks
  starting,  // it is catching up, and takes no bed yet
  ready,
  stopped,  // it has left the group in good order
  dead,     // it stopped renewing its leases, and another hub has revoked them
};

constexpr auto spellings(HubState /*any*/) {
  using enum HubState;
  return std::to_array<Spelling<HubState>>({
      {unknown, "unknown"},
      {starting, "starting"},
      {ready, "ready"},
      {stopped, "stopped"},
      {dead, "dead"},
  });
}

}  // namespace ventgate::gateway
