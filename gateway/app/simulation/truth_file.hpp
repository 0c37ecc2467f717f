#pragma once

#include <filesystem>
#include <fstream>

#include "ventgate/adapters/simulator/simulator.hpp"

namespace ventgate::gateway {

// The true values as CSV, a row a breath. Columns that `analyze` also prints have the same names.
class TruthFile {
 public:
  explicit TruthFile(std::filesystem::path path);

  void add(const adapters::SimulatedBreath& breath);

 private:
  void write(std::string_view line);

  std::filesystem::path path_;
  std::ofstream file_;
  std::uint64_t breaths_ = 0;
  std::uint64_t events_ = 0;
};

}  // namespace ventgate::gateway
