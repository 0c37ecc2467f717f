#pragma once

#include <string_view>

#include "ventgate/gateway/app/test_ehr/flowsheet/record.hpp"
#include "ventgate/gateway/ehr/fhir/reading/resource.hpp"
#include "ventgate/gateway/platform/http/http.hpp"
#include "ventgate/mapping/profile/profile.hpp"

namespace ventgate::gateway {

// As much of a FHIR server as a gateway needs: its capabilities, a search for a patient by identifier, and
// transactions that create or update Devices, DeviceMetrics and Observations on condition of their identifier.
class FhirReceiver {
 public:
  // With the codes of the median tidal volume, a search for Observations finds made-up manual entries.
  explicit FhirReceiver(TestPatients patients, std::vector<mapping::Coding> tidal_volume = {})
      : known_(std::move(patients)), tidal_volume_(std::move(tidal_volume)) {}

  HttpReply receive(const HttpRequest& request, Instant now);
  [[nodiscard]] const Inbox& inbox() const { return inbox_; }

 private:
  struct Change;

  HttpReply search_patient(std::string_view query);
  [[nodiscard]] HttpReply search_manual_entries(std::string_view query) const;
  HttpReply transact(std::string_view body);
  [[nodiscard]] Change read_entry(const Json& entry) const;
  [[nodiscard]] ReceivedValue read_observation(const Json& observation) const;
  Json apply(const Change& change);

  TestPatients known_;
  std::vector<mapping::Coding> tidal_volume_;
  Inbox inbox_;
  // These two are keyed by literal reference.
  RecentMap<Identifier> patients_{10'000};
  RecentMap<bool> devices_{100'000};
};

// Makes a reply whose body is an OperationOutcome.
HttpReply fhir_error(int status, std::string_view issue_code, std::string_view text);

}  // namespace ventgate::gateway
