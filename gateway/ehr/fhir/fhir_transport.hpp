#pragma once

#include <memory>

#include "ventgate/gateway/ehr/delivery/transport.hpp"
#include "ventgate/gateway/records/config/fhir_settings.hpp"

namespace ventgate::gateway {

// Connects only when it first sends.
std::unique_ptr<Link> make_fhir_link(const FhirSettings& settings);

}  // namespace ventgate::gateway
