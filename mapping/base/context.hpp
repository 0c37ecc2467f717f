#pragma once

#include <array>
#include <chrono>
#include <map>
#include <optional>
#include <string>

#include "ventgate/core/engine/fusion.hpp"
#include "ventgate/core/waveform/waveform.hpp"
#include "ventgate/mapping/base/time_zone.hpp"

// Who and where a window is about. Text is UTF-8, and empty when not known.
namespace ventgate::mapping {

inline constexpr auto time_protocols = std::to_array<std::string_view>({"ntpv4", "ntpv3", "sntpv4"});

struct Site {
  std::string name;  // of the gateway
  std::string facility;
  std::string eui64;  // 16 upper-case hexadecimal digits
  TimeZone zone;
  std::map<std::string, std::string> identifier_systems;  // assigning authority -> FHIR system
  std::string time_protocol;                              // that the host's time service speaks
  std::string method;                                     // from method_of()
};

struct Location {
  std::string unit;
  std::string room;
  std::string bed;

  auto operator<=>(const Location&) const = default;
};

struct Bed {
  std::string id;
  Location location;
  std::string device_eui64;
  DeviceModel device;
};

struct PatientId {
  std::string id;
  std::string authority;

  auto operator<=>(const PatientId&) const = default;
};

struct Patient {
  PatientId identifier;
  std::string family_name;
  std::string given_name;
  std::optional<std::chrono::year_month_day> birth_date;
  std::optional<Sex> sex;
  std::optional<double> height_cm;
  std::string visit;
  std::string account;

  bool operator==(const Patient&) const = default;
};

inline PatientId id_of(const std::optional<Patient>& patient) { return patient ? patient->identifier : PatientId{}; }

struct Receiver {
  std::string application;
  std::string facility;
};

struct Context {
  const Site& site;
  const Bed& bed;
  const Patient& patient;
  const Receiver& receiver;
  Instant now;             // when the message is built; no identity depends on it
  bool test_data = false;  // time-shifted; a window says itself whether it is simulated
  // How often values for this patient and period have been withdrawn. Values sent after that need new identities.
  int revision = 0;
  std::optional<bool> clock_synchronised;  // the host's, at `now`
};

}  // namespace ventgate::mapping
