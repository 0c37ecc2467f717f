#pragma once

#include "ventgate/gateway/platform/json/json.hpp"
#include "ventgate/gateway/records/status/site_status.hpp"

// The state of a site, as `ventgate status` and the console show it.
namespace ventgate::gateway {

constexpr Duration usual_longest_wait = std::chrono::minutes{5};

// Returns a line for each thing that a person should look at. No line names a patient.
std::vector<std::string> needs_attention(const SiteStatus& status, Duration longest_wait);
// Returns one bed's lines, without the bed's name before them.
std::vector<std::string> bed_attention(const BedStatus& bed);

Json route_json(const std::optional<BedRoute>& route);
Json hub_json(const HubStatus& hub);
Json held_json(const HeldData& held);
Json destination_json(const DestinationStatus& destination);
std::string status_text(const SiteStatus& status, std::span<const std::string> attention);
std::string status_json(const SiteStatus& status, std::span<const std::string> attention);

}  // namespace ventgate::gateway
