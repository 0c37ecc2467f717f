#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ventgate/core/summary/statistic.hpp"
#include "ventgate/mapping/base/message.hpp"
#include "ventgate/mapping/base/setting.hpp"
#include "ventgate/mapping/base/time_zone.hpp"

// What a destination is sent, as its YAML files say. docs/analysts/profiles.md describes them.
namespace ventgate::mapping {

struct Coding {
  std::string code;
  std::string name;
  std::string system;  // as the profile's format names it: LN in HL7 v2, http://loinc.org in FHIR

  bool operator==(const Coding&) const = default;
};

// The device tree of ISO/IEEE 11073: a medical device system (MDS) holds virtual medical devices (VMD), these hold
// channels, and each row is a metric in one of those.
struct DeviceTree {
  struct Vmd {
    std::string name;
    Coding code;
  };
  struct Channel {
    std::string name;
    Coding code;
    std::size_t vmd = 0;
  };

  Coding mds;
  std::vector<Vmd> vmds;
  std::vector<Channel> channels;  // in the order of their VMDs
};

// Where a value comes from: OBX-17, and DeviceMetric.category.
enum class MetricKind { calculation, measurement, setting, unspecified };
std::string_view name_of(MetricKind kind);

// As in PV1-19 or PV1-3.2.
struct FieldAddress {
  std::string segment;
  int field = 0;
  int component = 0;  // 0 for the whole field

  auto operator<=>(const FieldAddress&) const = default;
};

// What a site puts in HL7 fields: escaped text with {placeholders}. A whole field sorts before its components.
using SiteFields = std::map<FieldAddress, std::string>;

struct Row {
  std::string name;
  std::string label;  // for people
  const Quantity* quantity = nullptr;
  Statistic statistic = Statistic::last;
  MetricKind kind = MetricKind::calculation;
  std::vector<Coding> codes;  // at least one; HL7 v2 has room for two
  std::optional<Coding> category;
  std::size_t channel = 0;
  bool flag_above_target = false;
  SiteFields fields;                          // of its OBX
  std::map<std::string, Coding> value_codes;  // for text; other text is sent as it is

  // For numbers only.
  std::string unit;  // UCUM
  Coding unit_code;
  double factor = 1;  // from the quantity's unit
  int decimals = 0;

  [[nodiscard]] bool is_text() const { return unit.empty(); }
};

enum class Hl7Version { v2_3, v2_3_1, v2_4, v2_5, v2_5_1, v2_6 };
std::string_view name_of(Hl7Version version);

struct Hl7Options {
  Hl7Version version = Hl7Version::v2_6;
  std::string character_set = "UNICODE UTF-8";  // as HL7 table 0211 names it
  bool device_rows = true;
  std::string status = "R";
  std::string high_flag = "H";
  std::vector<std::string> message_profile;  // the components of MSH-21
  std::string patient_id_type;
  std::string patient_class;
  std::map<FieldAddress, int> longest;  // in characters
  bool hold_unfit_name = false;         // otherwise a name that cannot be sent whole is left out
  SiteFields fields;
  std::optional<Coding> manufacturer_code;
  std::optional<Coding> model_code;
  std::map<MetricKind, Coding> methods;
  std::map<std::string, Coding, std::less<>> clock;  // `code`, and the values `none` and one for each time protocol
};

// How resources are written so that writing them again changes nothing.
struct WriteMode {
  bool transactions = true;  // otherwise a request for each resource
  bool derived_ids = false;  // otherwise the server finds them by identifier

  bool operator==(const WriteMode&) const = default;
};

// In a profile and in a destination, `mode` names one. With "auto" there is none, and the server's capabilities decide.
std::optional<WriteMode> read_write_mode(const Setting& mode);
std::string_view name_of(std::optional<WriteMode> mode);

struct FhirOptions {
  struct Encounter {
    std::string system;
    std::string value;  // with {placeholders}
  };

  std::map<std::string, std::string> systems;  // a code's last part -> its URI
  bool device_tree = true;
  std::string status = "preliminary";
  std::optional<Encounter> encounter;
  std::optional<WriteMode> mode;  // the default of a destination's own
};

// The time of a value that stands for a whole window.
enum class ValueTime { period, start, end };

struct AlertOptions;
struct WaveformOptions;

struct Profile {
  std::string name;
  Format format = Format::hl7v2;
  std::optional<Duration> interval;           // in place of the configuration's window
  std::string version;                        // a short digest of the files that made it
  std::optional<TimeZone> zone = TimeZone();  // none for the site's own
  ValueTime value_time = ValueTime::period;
  std::vector<std::string> required;  // placeholders without whose value data is held
  std::string leak_note;              // goes with each value that is corrected for a leak
  DeviceTree device;
  std::vector<Row> rows;  // in the order of their channels
  std::vector<Row> rows_off;
  Hl7Options hl7;
  FhirOptions fhir;
  // A profile that has one of these sends that alone, and has no rows.
  std::shared_ptr<const AlertOptions> alerts;
  std::shared_ptr<const WaveformOptions> waveforms;

  std::map<std::string, Place> places;  // where each value that counts stands, by key path such as rows.tvi.unit
  Faults warnings;                      // of what is allowed, but probably not meant
};

// The text of files that are being edited, read in place of what is on disk. Paths are canonical.
using Drafts = std::map<std::filesystem::path, std::string>;

// `reference` is the name of a shipped profile, or a path relative to the file in which it stands. Gives nothing if
// there is any fault, and notes them all.
std::optional<Profile> load_profile(const Setting& reference, const std::filesystem::path& shipped_folder,
                                    Faults& faults, const Drafts& drafts = {});
// For a name or a path from the command line. Throws a configuration Error with every fault.
Profile load_profile(const std::string& reference, const std::filesystem::path& shipped_folder,
                     const Drafts& drafts = {});

// Asks `root` for all that a profile can hold, for its schema.
void probe_profile(const Setting& root, Faults& faults);

}  // namespace ventgate::mapping
