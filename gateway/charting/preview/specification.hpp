#pragma once

#include <string>

#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

// What the other side needs to build its end of the interface, as one HTML page. The samples come from the simulator
// and a placeholder patient, so the page holds no patient data. It holds no address or secret either.
std::string write_specification(const Config& config, const DestinationConfig& destination, Instant now);

}  // namespace ventgate::gateway
