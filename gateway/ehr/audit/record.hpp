#pragma once

#include "ventgate/gateway/records/audit/events.hpp"
#include "ventgate/gateway/records/config/audit_settings.hpp"

namespace ventgate::gateway {

// The gateway, as the records name it.
struct AuditSource {
  std::string name;
  std::string facility;
  std::string host;
};

// One record of ITI-20: DICOM's audit message, in a syslog message (RFC 5424), framed for a stream (RFC 5425).
std::string frame_audit_record(const AuditEvent& event, const AuditSource& source, const AuditCodes& codes);

}  // namespace ventgate::gateway
