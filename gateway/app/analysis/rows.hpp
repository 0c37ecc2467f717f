#pragma once

#include <string>
#include <string_view>

#include "ventgate/core/base/digits.hpp"
#include "ventgate/core/engine/breath.hpp"

namespace ventgate::gateway {

enum class RowFormat { csv, jsonl };

// Writes a breath as a line with the catalogue's columns and the file that it came from. The columns of inflations
// follow the file, so that no released column moves. An unknown value is empty in CSV and null in JSON.
class BreathRows {
 public:
  BreathRows(RowFormat format, std::string_view file, bool with_inflations = true);

  static std::string header(RowFormat format, bool with_inflations = true);
  void append(std::string& out, const Breath& breath);

 private:
  RowFormat format_;
  bool with_inflations_;
  std::string file_cell_;
  IsoWriter times_;
};

}  // namespace ventgate::gateway
