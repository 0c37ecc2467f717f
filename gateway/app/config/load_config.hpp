#pragma once

#include "ventgate/gateway/collector/settings.hpp"
#include "ventgate/gateway/config/sections.hpp"

// The readers of a site that has several machines. Each notes its faults and returns what it could read.
namespace ventgate::gateway {

// The keys of a hub or a collector are allowed beside those of the connection.
NatsSettings read_nats(const Setting& nats, std::vector<std::string_view> own_keys);
HubSettings read_hub(const Setting& nats);
SourceSettings read_collected_source(const Setting& source);
// One that can stand in a subject.
std::string read_plain_name(const Setting& name);

// Whether a file is meant for `ventgate collect`.
bool is_collector_config(const Setting& root);
CollectorConfig read_collector_config(const Setting& root);
// Throws a configuration Error with a line for every fault.
CollectorConfig load_collector_config(const std::filesystem::path& file);

}  // namespace ventgate::gateway
