#pragma once

#include <string>

#include "ventgate/gateway/ehr/fhir/reading/replies.hpp"
#include "ventgate/gateway/records/config/fhir_settings.hpp"

namespace ventgate::gateway {

// Servers often promise less for Observations than for devices, so each has its own mode.
struct WritePlan {
  WriteMode device_tree;
  WriteMode observations;
  bool guessed = false;  // the server does not say

  bool operator==(const WritePlan&) const = default;
};

// Reads the reply to GET /metadata. It refuses if the statement offers no mode in which resending is safe.
OrRefusal<WritePlan> read_capabilities(const HttpReply& reply, Instant now, bool with_devices = true);

// Puts the plan in words for the log.
std::string describe(const WritePlan& plan);

}  // namespace ventgate::gateway
