#include "ventgate/adapters/signals/label.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"

namespace ventgate::adapters {
namespace {

// Spellings are folded as `fold` does, with a space between two of them.
template <class Meaning>
struct Spellings {
  Meaning meaning;
  std::string_view words;
};

constexpr auto unit_spellings = std::to_array<Spellings<std::string_view>>({
    {"L/min", "lpermin lperm lmin lmin1 lpm literspermin litrespermin litersperminute litresperminute лperмин"},
    {"L/s", "lpers lpersec ls ls1 lsec lps literspersecond litrespersecond лperс"},
    {"mL/s", "mlpers mlpersec mls mls1"},
    {"mL/min", "mlpermin mlmin"},
    {"cm[H2O]", "cmh2o cmh20 cmws смh2o смводст"},
    {"mbar", "mbar мбар"},
    {"hPa", "hpa гПа"},
    {"kPa", "kpa"},
    {"Pa", "pa"},
    {"mm[Hg]", "mmhg"},
    {"mL", "ml мл"},
    {"L", "l"},
    {"uV", "uv microv мкВ"},
    {"mV", "mv"},
    {"V", "v"},
    {"s", "s sec secs second seconds"},
    {"ms", "ms msec millis millisecond milliseconds"},
    {"min", "min minutes"},
    {"d", "d day days"},
    {"%", "% percent"},
});

constexpr auto role_spellings = std::to_array<Spellings<Role>>({
    {Role::time,
     "time t timestamp datetime datepertime elapsed elapsedtime reltime relativetime seconds milliseconds "
     "zeit temps tiempo tempo tijd"},
    {Role::date, "date datum fecha"},
    {Role::flow,
     "flow airflow airwayflow flowrate patientflow respflow ventflow flowaw awf vdot fluss flujo flusso "
     "fluxo debit"},
    {Role::pressure,
     "paw pao pressure press pres airwaypressure pressureairway airwaypress awp pvent ventpressure "
     "pmask maskpressure maskpress mouthpressure pmo pva druck atemwegsdruck presion pression "
     "pressione pressao ppatient patientpressure"},
    {Role::breath, "devicebreath breath breathnumber breathno breathnum breathid breathcount breathindex ventbn"},
    {Role::pes, "pes peso poes poeso esophagealpressure oesophagealpressure"},
    {Role::pga, "pga pgas pgastric gastricpressure"},
});

template <class Meaning, std::size_t Count>
std::optional<Meaning> meaning_of(std::string_view word, const std::array<Spellings<Meaning>, Count>& table) {
  for (const auto& [meaning, words] : table) {
    for (std::size_t at = word.empty() ? words.size() : words.find(word); at < words.size();
         at = words.find(word, at + 1)) {
      const std::size_t end = at + word.size();
      if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ')) {
        return meaning;
      }
    }
  }
  return std::nullopt;
}

// Lower-case letters and digits, with "per" for a slash. Empty for what only parts words.
std::string fold(char32_t code, std::string_view bytes) {
  if (code >= 'a' && code <= 'z') {
    return std::string(bytes);
  }
  static constexpr auto plain = std::to_array<std::pair<std::u32string_view, std::string_view>>({
      {U"/", "per"},
      {U"%", "%"},
      {U"µμΜ", "u"},
      {U"₂²", "2"},
      {U"¹", "1"},
      {U"éÉèÈ", "e"},
      {U"óÓ", "o"},
      {U"ãÃ", "a"},
      {U"\u00A0\u202F\u00B7\u207B\uFEFF", ""},
  });
  constexpr char32_t full_width_offset = 0xFEE0;
  if (code > 0xFF00 && code < 0xFF5F) {
    code -= full_width_offset;
  }
  for (const auto& [codes, folded] : plain) {
    if (codes.find(code) != std::u32string_view::npos) {
      return std::string(folded);
    }
  }
  if (code >= 0x80) {
    return std::string(bytes);
  }
  const std::string letter = lower_case(std::string(1, static_cast<char>(code)));
  return is_digit(letter[0]) || (letter[0] >= 'a' && letter[0] <= 'z') ? letter : "";
}

struct LabelWord {
  std::string folded;
  std::size_t offset = 0;
  bool bracketed = false;
};

std::vector<LabelWord> words_of(std::string_view text) {
  std::vector<LabelWord> words;
  bool in_word = false;
  bool bracketed = false;
  for (std::size_t at = 0, length = 0; at < text.size(); at += length) {
    const Character character = first_character(text.substr(at)).value_or(Character{' ', 1});
    length = character.length;
    if (character.code >= 0x300 && character.code < 0x370) {
      continue;  // a combining accent
    }
    const std::string folded = fold(character.code, text.substr(at, length));
    if (!folded.empty() && !in_word) {
      words.push_back({"", at, bracketed});
    }
    in_word = !folded.empty();
    if (in_word) {
      words.back().folded += folded;
    }
    bracketed = bracketed || std::u32string_view(U"([（［").find(character.code) != std::u32string_view::npos;
  }
  return words;
}

std::string joined(std::span<const LabelWord> words) {
  std::string text;
  for (const LabelWord& word : words) {
    text += word.folded;
  }
  return text;
}

std::string as_utf8(std::string_view text) {
  constexpr std::size_t longest_label = 200;
  text = trim(text).substr(0, longest_label);
  return is_utf8(text) ? std::string(text) : convert_text(text, "WINDOWS-1252", "UTF-8").value_or(printable(text, 800));
}

// Removes "inspiration negative" or "inspiration positive", and tells which it was.
bool take_negative_inspiration(std::vector<LabelWord>& words) {
  for (auto word = words.begin(); words.end() - word >= 2; ++word) {
    const bool negative = word[1].folded.starts_with("neg");
    if (word->folded.starts_with("insp") && (negative || word[1].folded.starts_with("pos"))) {
      words.erase(word, word + 2);
      return negative;
    }
  }
  return false;
}

// The unit is all that follows the name, so that the "mL" of "mL/cmH2O" is not taken for one.
std::string_view take_unit(std::vector<LabelWord>& words) {
  const auto bracket = std::ranges::find(words, true, &LabelWord::bracketed);
  if (bracket != words.end() && bracket != words.begin()) {
    const auto unit = meaning_of(joined({bracket, words.end()}), unit_spellings);
    if (unit || std::ranges::none_of(bracket, words.end(), [](const LabelWord& word) {
          return meaning_of(word.folded, unit_spellings).has_value();
        })) {
      words.erase(bracket, words.end());
      return unit.value_or("");
    }
  }
  for (std::size_t first = 1; first < words.size() && words[first - 1].folded != "per"; ++first) {
    if (const auto unit = meaning_of(joined(std::span(words).subspan(first)), unit_spellings)) {
      words.resize(first);
      return *unit;
    }
  }
  return {};
}

Role role_of(std::span<const LabelWord> words) {
  if (const auto role = meaning_of(joined(words), role_spellings)) {
    return *role;
  }
  for (const LabelWord& word : words) {
    if (word.folded.starts_with("emg") || word.folded.starts_with("semg")) {
      return Role::emg;
    }
    if (word.folded.starts_with("ecg") || word.folded.starts_with("ekg")) {
      return Role::ecg;
    }
  }
  return Role::other;
}

// "FlowLPM" and "timeMs" have nothing between name and unit.
void split_run_together(std::string_view word, Label& label) {
  for (std::size_t length = 3; length < word.size(); ++length) {
    const auto role = meaning_of(word.substr(0, length), role_spellings);
    if (const auto unit = role ? meaning_of(word.substr(length), unit_spellings) : std::nullopt) {
      label.role = *role;
      label.unit = *unit;
    }
  }
}

Label parse_words(std::string_view text) {
  Label label{.text = as_utf8(text)};
  const std::vector<LabelWord> all = words_of(label.text);
  std::vector<LabelWord> words = all;
  label.inspiration_negative = take_negative_inspiration(words);
  label.unit = take_unit(words);
  label.role = role_of(words);
  label.name = label.text;
  if (words.size() < all.size()) {
    label.name.resize(all[words.size()].offset);
    label.name.resize(label.name.find_last_not_of(" _-,.:([") + 1);
  }
  const std::string word = joined(words);
  if (label.unit.empty() && label.role == Role::other) {
    split_run_together(word, label);
  } else if (label.unit.empty() && label.role == Role::time) {
    label.unit = meaning_of(word, unit_spellings).value_or("");
  }
  return label;
}

// "Flow /ml/s" and "t/s" divide a quantity by its unit. "mL/mbar" is a unit itself, and "breaths/min" is a rate.
std::optional<Label> parse_quotient(std::string_view text, std::size_t slash) {
  const std::string_view unit = parse_unit(text.substr(slash + 1));
  if (unit.empty()) {
    return std::nullopt;
  }
  Label label = parse_words(text.substr(0, slash));
  const bool of_time = conversion_factor(unit, "s").has_value();
  if (label.name.empty() || !label.unit.empty() || !parse_unit(label.name).empty() ||
      of_time != (label.role == Role::time)) {
    return std::nullopt;
  }
  label.text = text;
  label.unit = unit;
  return label;
}

}  // namespace

Label parse_label(std::string_view text) {
  Label label = parse_words(text);
  const std::size_t slash = label.unit.empty() ? label.text.find('/') : std::string::npos;
  return slash == std::string::npos ? label : parse_quotient(label.text, slash).value_or(label);
}

std::string_view parse_unit(std::string_view text) {
  return meaning_of(joined(words_of(as_utf8(text))), unit_spellings).value_or("");
}

bool is_named(const Label& label, std::string_view name) {
  const std::string wanted = name.empty() ? "" : joined(words_of(as_utf8(name)));
  return !wanted.empty() && (wanted == joined(words_of(label.text)) || wanted == joined(words_of(label.name)));
}

}  // namespace ventgate::adapters
