#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"
#include "ventgate/gateway/app/config/security/security.hpp"
#include "ventgate/gateway/records/audit/events.hpp"

namespace ventgate::gateway {
namespace {

mapping::Coding read_audit_code(const Setting& setting) {
  const std::string written = setting.text().value_or("^^");
  const std::vector<std::string_view> parts = split(written, '^');
  if (parts.size() != 3) {
    setting.fault(quote(written) + " is not a code; write code^name^system");
    return {};
  }
  return {std::string(parts[0]), std::string(parts[1]), std::string(parts[2])};
}

AuditCodes read_audit_codes(const Setting& file) {
  AuditCodes codes{.application = read_audit_code(file.required("application")),
                   .source = read_audit_code(file.required("source")),
                   .destination = read_audit_code(file.required("destination")),
                   .patient_id = read_audit_code(file.required("patient_id"))};
  for (const auto& [kind, name] : spellings(AuditEvent::Kind{})) {
    const Setting event = file.required("events").required(name);
    codes.events[std::string(name)] = {read_audit_code(event.required("id")), read_audit_code(event["type"])};
  }
  return codes;
}

}  // namespace

AuditSettings read_audit(const Setting& audit, const std::filesystem::path& shipped_profiles, mapping::Faults& faults) {
  using namespace std::chrono_literals;
  audit.allow({"host", "port", "tls", "allow_plain_text", "timeout", "retry"});
  AuditSettings settings{.address = read_host_and_port(audit),
                         .tls = read_client_tls(audit["tls"]),
                         .retry = read_retry(audit["retry"]),
                         .codes = read_audit_codes(Setting::load(shipped_profiles / "base/audit.yaml", faults))};
  assign(settings.timeout, audit["timeout"].duration(1s, 10min));
  check_plain_text(audit, audit["host"], settings.tls ? "" : settings.address.host, "add `tls`");
  check_client_tls(audit["tls"]);
  return settings;
}

}  // namespace ventgate::gateway
