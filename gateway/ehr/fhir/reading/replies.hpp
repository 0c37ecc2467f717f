#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "ventgate/gateway/ehr/fhir/reading/resource.hpp"
#include "ventgate/gateway/platform/http/http.hpp"
#include "ventgate/gateway/records/messages/outcome.hpp"

// What a FHIR server's replies mean.
namespace ventgate::gateway {

enum class FhirStep { patient_search, capabilities, device_tree, observations, height_search, encounter_search };

struct Refusal {
  int status = 0;   // what the reply or its first failed entry amounts to; 0 if no further request can help now
  Outcome outcome;  // of the message, if nothing more is tried
};

template <class Value>
using OrRefusal = std::variant<Value, Refusal>;

Refusal refusal(FhirStep step, Outcome::Kind kind, std::string_view why, const HttpReply& reply);
// `status` is that of the reply, or of an entry in it.
Refusal refusal_by_status(FhirStep step, int status, const HttpReply& reply, Instant now);
// True for a status, such as that of an outage, which says nothing about what the server supports.
bool is_passing_failure(int status);

// `seen` is the number of matches on this page.
bool has_more_pages(const Json& searchset, std::size_t seen);

// The literal reference to the one patient in use who has `identifier`.
OrRefusal<std::string> read_patient_search(const HttpReply& reply, const Identifier& identifier, Instant now);

// The literal reference to the one encounter that has `identifier`. It must be that of `patient`, a literal reference.
OrRefusal<std::string> read_encounter_search(const HttpReply& reply, const Identifier& identifier,
                                             const std::string& patient, Instant now);

// The literal reference of each entry that was sent. That of an Observation is empty if the server does not give it.
OrRefusal<std::vector<std::string>> read_transaction(const HttpReply& reply, std::span<const Json> sent, FhirStep step,
                                                     Instant now);

// The literal reference of a resource that was created or updated outside a transaction.
OrRefusal<std::string> read_single_write(const HttpReply& reply, const Json& sent, FhirStep step, Instant now);

// The ids of the resources of `type` that have `identifier`: at most one of a device. None if the server has no such
// search.
OrRefusal<std::vector<std::string>> read_identifier_search(const HttpReply& reply, std::string_view type,
                                                           const Identifier& identifier, FhirStep step, Instant now);

// Seconds or an HTTP date (RFC 9110, 10.2.3), at most an hour. Nothing if it is malformed or not in the future.
std::optional<Duration> parse_retry_after(std::string_view header, Instant now);

}  // namespace ventgate::gateway
