#include "ventgate/mapping/schema/probe.hpp"

#include <algorithm>
#include <cstdint>

namespace ventgate::mapping {

bool Probe::has_key(const std::string& path, std::string_view key) {
  Asked& asked = at(path);
  asked.entered_in.insert(pass_);
  const std::string& name = *asked.keys.emplace(key).first;
  const auto required = asked.required_in.find(key);
  return key == any_key || (required != asked.required_in.end() && required->second.contains(pass_)) ||
         (draw("bare " + path, 5) != 0 && draw(path + "." + name, 8) != 0);
}

void Probe::require(const std::string& path, std::string_view key) {
  at(path).required_in[std::string(key)].insert(pass_);
}

void Probe::allow(const std::string& path, std::span<const std::string_view> keys) {
  Asked& asked = at(path);
  asked.closed = true;
  asked.keys.insert(keys.begin(), keys.end());
}

void Probe::allow_numbers(const std::string& path, double lowest, double highest) {
  auto& range = at(path).range;
  range =
      range ? std::pair{std::min(range->first, lowest), std::max(range->second, highest)} : std::pair{lowest, highest};
}

std::size_t Probe::choose(const std::string& path, std::span<const std::string_view> choices) {
  at(path).choices.insert(choices.begin(), choices.end());
  return draw("choice " + path, choices.size());
}

std::size_t Probe::draw(std::string_view question, std::size_t answers) const {
  constexpr std::uint64_t multiplier = 0x9E3779B97F4A7C15;
  auto state = static_cast<std::uint64_t>(pass_);
  for (const char byte : question) {
    state = (state ^ (state >> 29U) ^ static_cast<unsigned char>(byte)) * multiplier;
  }
  return (state >> 32U) % answers;
}

}  // namespace ventgate::mapping
