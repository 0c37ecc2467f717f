#include "ventgate/adapters/signals/prefix.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/core/base/text.hpp"

namespace ventgate::adapters {
namespace {

// Words that make a name another signal's: a setting, a value derived from the waveform, or one measured elsewhere.
constexpr std::string_view qualifying_words =
    " set setting settings target ref alarm limit high low min max mean avg average median peak plateau plat delta diff"
    " driving support trigger trig rise pause apnea apnoea insp inspiratory exp expiratory leak bias base total"
    " o2 oxygen co2 n2o gas fresh supply cuff aux blood art arterial abp ibp nibp venous cvp icp pap pump ecmo"
    " es eso oes esophageal oesophageal gastric abdominal bladder pleural transpulmonary muscle trach tracheal"
    " alveolar baro barometric ambient atm volume vol flow pressure ";

constexpr std::string_view device_words =
    " dev device vent ventilator respirator monitor bed drager draeger evita savina infinity servo maquet getinge"
    " hamilton pb puritan bennett ge carescape engstrom philips intellivue mindray resmed ";

// These say "airway" themselves.
constexpr std::string_view airway_names = " paw pao awp awf flowaw airwaypressure airwayflow ";

bool is_among(std::string_view words, std::string_view word) {
  return words.find(std::string(" ").append(word) + ' ') != std::string_view::npos;
}

bool is_word_byte(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || static_cast<unsigned char>(c) >= 0x80;
}

// A model or a number, such as V500 or 840, counts too. So does the u of Servo-u, but not the i of i_time.
bool is_device_word(std::string_view word, bool after_hyphen) {
  return is_among(device_words, word) || (after_hyphen && word.size() == 1) || std::ranges::any_of(word, is_digit);
}

struct PrefixedName {
  std::string prefix;
  Label rest;
  bool of_device = false;  // the prefix alone shows it
};

// The "breath" of "mL/breath" and the "t" of "V/t" are no names of columns.
bool can_follow_prefix(const Label& rest) {
  return rest.role != Role::other && rest.name.size() > 1 && !is_named(rest, "breath");
}

// Where a word that begins at `start` ends. In camel case, "EvitaFlow" is two words.
std::size_t end_of_word(std::string_view text, std::size_t start, bool camel_case) {
  const auto starts_word = [&](std::size_t at) {
    return camel_case && at > start && text[at - 1] >= 'a' && text[at - 1] <= 'z' && text[at] >= 'A' && text[at] <= 'Z';
  };
  std::size_t end = start;
  while (end < text.size() && is_word_byte(text[end]) && !starts_word(end)) {
    ++end;
  }
  return end;
}

// The names of some devices, such as Flow-i and Flow Analyser, begin as a signal's does.
bool is_qualifier(std::string_view word, std::string_view after) {
  const bool of_model = after.size() > 2 && after[0] == '-' && !is_word_byte(after[2]);
  return is_among(qualifying_words, word) && !(word == "flow" && (of_model || lower_case(after).starts_with(" analy")));
}

// At the first place from which a known name follows.
std::optional<PrefixedName> split_prefix(std::string_view text, bool camel_case) {
  constexpr int most_words = 8;
  const auto offset = [&](auto at) { return static_cast<std::size_t>(at - text.begin()); };
  bool device_so_far = true;
  std::size_t start = offset(std::ranges::find_if(text, is_word_byte));
  for (int words = 0; words < most_words; ++words) {
    const std::size_t end = end_of_word(text, start, camel_case);
    const std::size_t next = offset(std::find_if(text.begin() + end, text.end(), is_word_byte));
    const std::string word = lower_case(text.substr(start, end - start));
    if (next == text.size() || is_qualifier(word, text.substr(end))) {
      break;
    }
    const std::string_view prefix = text.substr(0, next);
    // These marks part the levels of a path. A space, an underscore or a hyphen also parts the words of one name.
    const std::string_view mark = prefix.substr(end);
    const bool path = mark.find_first_of("|/\\:>]") != std::string_view::npos || mark == "." || mark == " - ";
    device_so_far = path || (device_so_far && is_device_word(word, text.substr(0, start).ends_with('-')));
    const auto count = [&](char c) { return std::ranges::count(prefix, c); };
    if (count('(') + count('[') <= count(')') + count(']')) {
      if (Label rest = parse_label(text.substr(next)); can_follow_prefix(rest)) {
        return PrefixedName{std::string(prefix), std::move(rest), device_so_far};
      }
    }
    start = next;
  }
  return std::nullopt;
}

bool says_airway(const Label& label) {
  std::string name = lower_case(label.name);
  std::erase_if(name, [](char c) { return !is_word_byte(c); });
  return is_among(airway_names, name);
}

}  // namespace

void read_behind_prefixes(std::span<Label> labels) {
  std::vector<std::optional<PrefixedName>> names;
  std::vector<Role> plain_roles;
  for (const Label& label : labels) {
    std::optional<PrefixedName>& name = names.emplace_back();
    for (const bool camel_case : {false, true}) {
      if (!name && label.role == Role::other) {
        name = split_prefix(label.text, camel_case);
      }
    }
    plain_roles.push_back(label.role);
  }
  const auto stands_before = [&](const std::string& prefix, Role role) {
    return std::ranges::any_of(names,
                               [&](auto& name) { return name && name->prefix == prefix && name->rest.role == role; });
  };
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (!names[i]) {
      continue;
    }
    const auto& [prefix, rest, of_device] = *names[i];
    // An unknown word may qualify the name, as in "raw_flow", so it takes more evidence and yields to a plain name.
    const bool shared = stands_before(prefix, Role::flow) && stands_before(prefix, Role::pressure);
    if (of_device || ((shared || says_airway(rest)) && std::ranges::count(plain_roles, rest.role) == 0)) {
      labels[i] = {labels[i].text, prefix + rest.name, rest.unit, rest.role, rest.inspiration_negative};
    }
  }
}

}  // namespace ventgate::adapters
