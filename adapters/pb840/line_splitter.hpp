#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ventgate::adapters {

// Cuts a byte stream into lines, the same however the bytes arrive. LF, CR and CRLF each end a line. NULs, which
// capture tools leave in runs and inside numbers, are dropped.
class LineSplitter {
 public:
  // A longer line loses its start, and begins with `cut_mark` so that it cannot pass for a good one.
  static constexpr std::size_t longest_line = 8192;
  static constexpr char cut_mark = '?';
  static constexpr std::size_t shortest_hole = 8;

  // Takes bytes from the front of `bytes` up to the next line end. The line is valid until the next call.
  std::optional<std::string_view> next(std::string_view& bytes);
  // The last line, if it had no end.
  std::optional<std::string_view> rest();

  [[nodiscard]] bool between_lines() const {
    return (delivered_ || (line_.empty() && leading_nuls_ == 0)) && !after_cr_;
  }
  // The last line began with a run of NULs, which is what a file holds where bytes were never written.
  [[nodiscard]] bool follows_hole() const { return leading_nuls_ >= shortest_hole; }

 private:
  std::string line_;
  std::size_t leading_nuls_ = 0;
  bool delivered_ = false;
  bool after_cr_ = false;
};

}  // namespace ventgate::adapters
