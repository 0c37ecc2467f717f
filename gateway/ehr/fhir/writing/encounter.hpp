#pragma once

#include <string>

#include "ventgate/gateway/ehr/fhir/reading/replies.hpp"

namespace ventgate::gateway {

// The literal reference to the one encounter that has `identifier`. It must be that of `patient`, a literal reference.
OrRefusal<std::string> read_encounter_search(const HttpReply& reply, const Identifier& identifier,
                                             const std::string& patient, Instant now);

}  // namespace ventgate::gateway
