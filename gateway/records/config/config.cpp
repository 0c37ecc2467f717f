#include "ventgate/gateway/records/config/config.hpp"

#include <set>

namespace ventgate::gateway {

std::vector<Duration> Config::window_lengths() const {
  std::set<Duration> lengths;
  for (const DestinationConfig& destination : destinations) {
    lengths.insert(destination.window);
  }
  return {lengths.begin(), lengths.end()};
}

}  // namespace ventgate::gateway
