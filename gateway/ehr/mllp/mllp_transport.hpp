#pragma once

#include <memory>

#include "ventgate/gateway/ehr/delivery/transport.hpp"
#include "ventgate/gateway/records/config/mllp_settings.hpp"

namespace ventgate::gateway {

// The transport keeps its connection open, and has one message in flight.
std::unique_ptr<Transport> make_mllp_transport(const MllpSettings& settings);

}  // namespace ventgate::gateway
