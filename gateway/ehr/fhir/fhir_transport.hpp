#pragma once

#include <memory>

#include "ventgate/gateway/ehr/delivery/transport.hpp"
#include "ventgate/gateway/records/config/fhir_settings.hpp"

namespace ventgate::gateway {

// Connects only when it first sends.
std::unique_ptr<Transport> make_fhir_transport(const FhirSettings& settings);

}  // namespace ventgate::gateway
