#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace ventgate::mapping {

// Appends segments to one string, with the usual delimiters. Fields go by their numbers, which must rise.
class Hl7Writer {
 public:
  explicit Hl7Writer(std::size_t expected_size = 0) { out_.reserve(expected_size); }

  // Ends the segment before. MSH gets its first two fields at once.
  Hl7Writer& segment(std::string_view name);

  // These two escape their text, and leave out what is empty at the end.
  Hl7Writer& text(int field, std::string_view text);
  Hl7Writer& components(int field, std::initializer_list<std::string_view> texts);
  // For what is already escaped.
  Hl7Writer& raw(int field, std::string_view raw);
  // Moves on to a field, for the caller to append to it.
  std::string& at(int field);

  // Sets a field of the current segment, written yet or not. A component is set in the field's first repeat.
  void overwrite(int field, int component, std::string_view raw);

  std::string finish() &&;

 private:
  std::string out_;
  int field_ = 0;
};

// A field of escaped components, without the empty ones at its end.
void append_hl7_components(std::string& out, std::initializer_list<std::string_view> texts);

}  // namespace ventgate::mapping
