#pragma once

#include <memory>

#include "ventgate/gateway/delivery/link.hpp"
#include "ventgate/gateway/fhir/settings.hpp"

namespace ventgate::gateway {

// Connects only when it first sends.
std::unique_ptr<Link> make_fhir_link(const FhirSettings& settings);

}  // namespace ventgate::gateway
