#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "ventgate/gateway/ehr/fhir/reading/replies.hpp"
#include "ventgate/gateway/records/config/fhir_settings.hpp"

namespace ventgate::gateway {

// Carries out the conditional creates and updates of a transaction with what a server supports.
class FhirWriter {
 public:
  using Stored = OrRefusal<std::vector<std::string>>;

  FhirWriter(HttpExchange exchange, std::function<Instant()> clock)
      : exchange_(std::move(exchange)), clock_(std::move(clock)) {}

  // Parents must come first. For a device tree it gives the literal reference of each entry.
  Stored write(std::vector<Json> entries, FhirStep step, WriteMode mode);

 private:
  OrRefusal<std::vector<Json>> address(const std::vector<Json>& entries, FhirStep step, bool derived_ids);
  Stored post(std::span<Json> entries, FhirStep step);
  Stored post_halves(std::span<Json> entries, FhirStep step);
  Stored write_each(std::span<Json> entries, FhirStep step);
  OrRefusal<std::string> write_one(const Json& entry, FhirStep step);
  OrRefusal<std::string> send_resource(const Json& resource, FhirStep step);

  HttpExchange exchange_;
  std::function<Instant()> clock_;
  std::size_t too_many_entries_ = SIZE_MAX;  // the fewest that the server has taken only when split
};

}  // namespace ventgate::gateway
