#include "ventgate/gateway/ehr/audit/record.hpp"

#include <algorithm>
#include <sstream>

#include <Poco/Net/IPAddress.h>
#include <Poco/SAX/AttributesImpl.h>
#include <Poco/XML/XMLWriter.h>
#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/hl7/writing/writer.hpp"

namespace ventgate::gateway {
namespace {

using AuditKind = AuditEvent::Kind;

// XML cannot hold a control character, U+FFFE or U+FFFF, even escaped.
std::string xml_safe(std::string_view foreign) {
  std::string text = printable(foreign, 1000);
  for (const std::string_view banned : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"}) {
    for (std::size_t at = 0; (at = text.find(banned, at)) != std::string::npos;) {
      text.replace(at, banned.size(), "\xEF\xBF\xBD");
    }
  }
  return text;
}

// Writes the AuditMessage of DICOM PS3.15 A.5.
class AuditMessageWriter {
 public:
  AuditMessageWriter(const AuditEvent& event, const AuditSource& source, const AuditCodes& codes)
      : event_(event), source_(source), codes_(codes) {}

  std::string write() {
    xml_.startDocument();
    open("AuditMessage");
    write_event();
    write_participants();
    open("AuditSourceIdentification", {{"AuditEnterpriseSiteID", source_.facility}, {"AuditSourceID", source_.name}});
    close("AuditSourceIdentification");
    if (!event_.patient.id.empty()) {
      write_patient();
    }
    close("AuditMessage");
    xml_.endDocument();
    return text_.str();
  }

 private:
  using Attributes = std::initializer_list<std::pair<const char*, std::string_view>>;

  void write_event() {
    const char* action = event_.kind == AuditKind::exported || event_.kind == AuditKind::viewed ? "R"
                         : event_.kind == AuditKind::imported                                   ? "C"
                         : event_.kind == AuditKind::patient_changed                            ? "U"
                                                                                                : "E";
    open("EventIdentification", {{"EventActionCode", action},
                                 {"EventDateTime", format_iso(event_.time)},
                                 {"EventOutcomeIndicator", event_.failed ? "4" : "0"}});
    const auto& code = codes_.events.find(spelling_of(event_.kind))->second;
    write_code("EventID", code.id);
    write_code("EventTypeCode", code.type);
    if (!event_.description.empty()) {
      xml_.dataElement("", "", "EventOutcomeDescription", xml_safe(event_.description));
    }
    close("EventIdentification");
  }

  void write_participants() {
    const bool sends = event_.kind == AuditKind::exported || event_.kind == AuditKind::viewed;
    const bool peer_asks = event_.kind >= AuditKind::patient_changed || event_.kind == AuditKind::peer_refused;
    const mapping::Coding& own_role = sends ? codes_.source : codes_.destination;
    write_participant(source_.name, std::to_string(event_.process), source_.host, !peer_asks,
                      event_.peer.empty() ? codes_.application : own_role);
    if (!event_.peer.empty()) {
      write_participant(event_.peer, "", event_.peer_host, peer_asks, sends ? codes_.destination : codes_.source);
    }
  }

  void write_participant(std::string_view name, std::string_view process, const std::string& host, bool asks,
                         const mapping::Coding& role) {
    Poco::Net::IPAddress address;
    const char* host_type = Poco::Net::IPAddress::tryParse(host, address) ? "2" : "1";
    open("ActiveParticipant", {{"UserID", name},
                               {"AlternativeUserID", process},
                               {"UserIsRequestor", asks ? "true" : "false"},
                               {"NetworkAccessPointID", host},
                               {"NetworkAccessPointTypeCode", host.empty() ? "" : host_type}});
    write_code("RoleIDCode", role);
    close("ActiveParticipant");
  }

  // Type 1 is a person and role 1 a patient. The identifier is written as in HL7 v2.
  void write_patient() {
    std::string identifier;
    mapping::append_hl7_components(identifier, {event_.patient.id, "", "", event_.patient.authority});
    open("ParticipantObjectIdentification", {{"ParticipantObjectID", identifier},
                                             {"ParticipantObjectTypeCode", "1"},
                                             {"ParticipantObjectTypeCodeRole", "1"}});
    write_code("ParticipantObjectIDTypeCode", codes_.patient_id);
    close("ParticipantObjectIdentification");
  }

  void write_code(const char* element, const mapping::Coding& code) {
    if (!code.code.empty()) {
      open(element, {{"csd-code", code.code}, {"codeSystemName", code.system}, {"originalText", code.name}});
      close(element);
    }
  }

  // Empty attributes are left out.
  void open(const char* element, Attributes attributes = {}) {
    Poco::XML::AttributesImpl written;
    for (const auto& [name, value] : attributes) {
      if (!value.empty()) {
        written.addAttribute("", "", name, "CDATA", xml_safe(value));
      }
    }
    xml_.startElement("", "", element, written);
  }
  void close(const char* element) { xml_.endElement("", "", element); }

  const AuditEvent& event_;
  const AuditSource& source_;
  const AuditCodes& codes_;
  std::ostringstream text_;
  Poco::XML::XMLWriter xml_{text_, Poco::XML::XMLWriter::WRITE_XML_DECLARATION};
};

}  // namespace

std::string frame_audit_record(const AuditEvent& event, const AuditSource& source, const AuditCodes& codes) {
  // The priority is 8 times facility 10 (security), plus the severity: 4 for a warning, 5 for a notice.
  const int priority = event.failed ? 84 : 85;
  const bool named =
      !source.host.empty() && std::ranges::all_of(source.host, [](char c) { return c > ' ' && c <= '~'; });
  const std::string message =
      fmt::format("<{}>1 {} {} ventgate {} IHE+RFC-3881 - {}", priority, format_iso(event.time),
                  named ? source.host : "-", event.process, AuditMessageWriter(event, source, codes).write());
  return fmt::format("{} {}", message.size(), message);
}

}  // namespace ventgate::gateway
