#pragma once

#include <string>
#include <vector>

#include "ventgate/core/effort/efforts.hpp"

// The two tables of `ventgate effort`.
namespace ventgate::gateway {

class EffortRows {
 public:
  EffortRows(std::vector<std::string> emg_names, bool json_lines)
      : emg_names_(std::move(emg_names)), json_lines_(json_lines) {}

  [[nodiscard]] std::string header() const;
  std::string row(const Effort& effort);

 private:
  struct Cell {
    std::string column;
    std::string text;  // empty if not known
    bool is_word = false;
  };

  [[nodiscard]] std::vector<Cell> cells_of(const Effort& effort) const;

  std::vector<std::string> emg_names_;
  bool json_lines_;
  std::uint64_t count_ = 0;
};

// The table of --signals has a row for each flow sample in `block.own`, so that overlapping blocks repeat none.
std::string signal_header(const std::vector<std::string>& emg_names);
std::string signal_rows(const EffortBlock& block, const CleanSignals& signals, const MusclePressures& pressures,
                        double balloon_factor);

}  // namespace ventgate::gateway
