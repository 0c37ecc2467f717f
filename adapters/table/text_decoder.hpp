#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ventgate/adapters/recording/format.hpp"
#include "ventgate/adapters/table/time/line_stamp.hpp"

namespace ventgate::adapters {

struct NumberedLine {
  std::string text;
  std::uint64_t number = 0;
  std::optional<LineStamp> stamp;  // that was taken off the text
};

// The decoder of a format that is made of lines. LF, CR and CRLF each end one. Empty rows are left out.
class TextDecoder : public FormatDecoder {
 public:
  explicit TextDecoder(DecoderContext& context) : context_(context) {}

  void feed(std::string_view bytes) final;
  void finish() final;

 protected:
  virtual void take_line(std::string_view line, std::uint64_t number) = 0;
  virtual void take_end() = 0;
  [[nodiscard]] DecoderContext& context() const { return context_; }

 private:
  void end_line(std::string_view line);

  DecoderContext& context_;
  std::string partial_;
  std::uint64_t lines_ = 0;
  bool after_cr_ = false;
};

}  // namespace ventgate::adapters
