#pragma once

#include <cstddef>
#include <filesystem>
#include <string>

#include "ventgate/gateway/records/config/config.hpp"

// Each prints JSON, a line at a time, for the scripts in the folder above.
namespace ventgate::bench {

// Ventilators and receivers for a gateway in another process. Prints their ports, and then a report for each line on
// standard input, until that ends. `count_code` is the code of the row that counts a window's effective breaths.
void host_ward(std::size_t beds, Duration length, Duration packet_interval, const std::string& count_code);

// These take the first bed and the first destination, which is MLLP.
void build_orus(const gateway::Config& config, int count, const std::filesystem::path& file);
void drain_outbox(const gateway::Config& config, int count);

// Gives the beds that many stays in all, one after another, and times the last events and some charting.
void grow_history(const gateway::Config& config, int stays);

// Runs a gateway on a clock of its own, with a ventilator for each bed and a new patient every two days.
void soak(gateway::Config config, int days);

}  // namespace ventgate::bench
