#pragma once

#include <ctime>
#include <vector>

#include "ventgate/gateway/charting/messages/pipeline.hpp"
#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/mapping/adt/event.hpp"

namespace ventgate::bench {

// When the trials that have a clock of their own begin.
constexpr Instant first_day{std::chrono::days{22'000}};

// Of the whole process.
inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

// A minute of a simulated patient that has a double trigger, and so a value for most rows.
gateway::ClosedWindow busy_minute(const gateway::Config& config);
// The same breaths at another time.
gateway::ClosedWindow moved_to(gateway::ClosedWindow closed, Instant start);

// The discharge of the bed's last patient, unless this is its first stay, and the admission of the next.
std::vector<mapping::PatientEvent> change_of_patient(const gateway::BedConfig& bed, int stay, Instant time);

}  // namespace ventgate::bench
