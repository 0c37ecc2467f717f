#pragma once

#include "ventgate/core/watch/alert_watch.hpp"
#include "ventgate/mapping/profile/terms.hpp"

// A profile's `alerts`. docs/analysts/alerts.md describes the keys.
namespace ventgate::mapping {

enum class AlertType { physiological, technical, advisory };

struct AlertKind {
  AlertRule rule;
  AlertType type = AlertType::technical;
  Coding event;
  std::string text;
  AlertPriority priority = AlertPriority::unstated;  // where the sign states none
  std::optional<Row> source;                         // none for the device as a whole
  std::string path = "1.0.0.0";                      // of the source, in the device tree
};

struct AlertOptions {
  struct Facets {
    Coding event;
    Coding source;
    Coding phase;
    Coding state;
    Coding inactivation;
    Coding priority;
    Coding type;
  };

  Facets facets;
  std::vector<AlertKind> kinds;

  [[nodiscard]] std::vector<AlertRule> rules() const { return to_vector<AlertRule>(kinds, &AlertKind::rule); }
};

// Call it after the profile's rows are read, since alerts name them. A profile with alerts charts no rows.
void read_alerts(const Layers& root, const Terms& terms, Profile& profile);

}  // namespace ventgate::mapping
