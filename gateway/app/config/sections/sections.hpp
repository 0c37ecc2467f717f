#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/mapping/base/setting.hpp"

// The readers of the configuration's parts. Each notes its faults and returns what it could read.
namespace ventgate::gateway {

using mapping::Setting;

EngineSettings read_engine(const Setting& engine);
BedConfig read_bed(const Setting& bed);
SourceSettings read_source(const Setting& source);
SourceSettings read_cable_source(const Setting& source);
AuditSettings read_audit(const Setting& audit, const std::filesystem::path& shipped_profiles, mapping::Faults& faults);
ConsoleSettings read_console(const Setting& console, const std::vector<DestinationConfig>& destinations,
                             const std::filesystem::path& shipped_profiles, mapping::Faults& faults);
RetrySettings read_retry(const Setting& retry);
JournalSettings read_journal(const Setting& journal);
DestinationConfig read_destination(const Setting& destination, Duration default_window,
                                   const std::filesystem::path& shipped_profiles, mapping::Faults& faults);

AdtSettings read_adt(const Setting& adt, const mapping::Site& site, const std::filesystem::path& shipped_profiles,
                     mapping::Faults& faults);

// Reads the connection. `own_keys` are those that the hub or the collector reads from the same section.
NatsSettings read_nats(const Setting& nats, std::vector<std::string_view> own_keys);
HubSettings read_hub(const Setting& nats);
SourceSettings read_collected_source(const Setting& source);
// Notes a fault unless the name can be part of a NATS subject.
std::string read_plain_name(const Setting& name);

// Notes what the profiles' lengths, character sets and `require` would never let through.
void check_chartable(const mapping::Site& site, const DestinationConfig& destination, const Setting& entry);
void check_chartable(const Config& config, const BedConfig& bed, const Setting& entry);

// The zone is UTC if the setting is absent.
mapping::TimeZone read_zone(const Setting& zone);
std::optional<std::uint64_t> read_size(const Setting& setting);
// Returns the list's items, and notes a fault if it is empty.
std::vector<Setting> at_least_one(const Setting& list);
// Returns 16 upper-case digits, without separators.
std::string read_eui64(const Setting& setting);
Address read_listen_address(const Setting& listen);
// Each code is written as system|code.
std::vector<std::string> read_search_codes(const Setting& codes);
Address read_host_and_port(const Setting& parent);

// Refuses a value that was seen before: two beds on one device, or two entries under one id, would mix their data.
class Distinct {
 public:
  void check(const std::string& value, const Setting& setting);

 private:
  std::map<std::string, int> lines_;
};

// Keeps the default if the setting was absent or faulty.
template <class Value, class Read>
void assign(Value& value, const std::optional<Read>& read) {
  if (read) {
    value = *read;
  }
}

}  // namespace ventgate::gateway
