#pragma once

#include <string>

namespace ventgate::mapping {

enum class Format { hl7v2, fhir };

// What the outbox keeps. It holds all that sending needs, so it outlives a change of profile or configuration.
struct Message {
  // At most 20 characters, derived from the device, the patient, the period and the quantities. MSH-10 in HL7 v2.
  std::string id;
  // HL7 v2 without its MLLP frame, or a FHIR transaction that still names the patient and the metrics by identifier.
  std::string body;
  // What the receiver must have first, the same for many messages: the FHIR device tree. Empty in HL7 v2.
  std::string device_resources;

  bool operator==(const Message&) const = default;
};

}  // namespace ventgate::mapping
