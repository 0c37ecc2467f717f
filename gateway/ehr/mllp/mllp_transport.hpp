#pragma once

#include <memory>

#include "ventgate/gateway/ehr/delivery/transport.hpp"
#include "ventgate/gateway/records/config/mllp_settings.hpp"

namespace ventgate::gateway {

// One message in flight, on a connection that stays open.
std::unique_ptr<Transport> make_mllp_transport(const MllpSettings& settings);

}  // namespace ventgate::gateway
