#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

namespace ventgate::gateway {

// The word that stands for an enum's value in the store, on the wire and in output. Such an enum has one table of them,
// which a function `spellings(Enum)` beside it returns. A released word never changes.
template <class Enum>
struct Spelling {
  Enum value;
  std::string_view word;
};

template <class Enum>
concept Spelled = requires(Enum value) { spellings(value); };

template <Spelled Enum>
constexpr std::string_view spelling_of(Enum value) {
  const auto table = spellings(value);
  const auto found = std::ranges::find(table, value, &Spelling<Enum>::value);
  return found == table.end() ? std::string_view{} : found->word;
}

template <Spelled Enum>
constexpr std::optional<Enum> parse_spelling(std::string_view word) {
  const auto table = spellings(Enum{});
  const auto found = std::ranges::find(table, word, &Spelling<Enum>::word);
  return found == table.end() ? std::nullopt : std::optional{found->value};
}

}  // namespace ventgate::gateway
