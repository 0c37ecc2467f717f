#include "ventgate/mapping/base/setting.hpp"

#include <cmath>
#include <map>
#include <set>

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/schema/probe.hpp"

namespace ventgate::mapping {

namespace {

// What editors, web pages and chats leave in a file, and the parser does not name.
std::string_view likely_cause(std::string_view yaml) {
  for (const auto& [sign, advice] : {std::pair{"\n\t", "; indent with spaces, not tabs"},
                                     {"```", "; remove the lines with ```"},
                                     {"\xC2\xA0", "; the file has no-break spaces, so type its spaces again"}}) {
    if (yaml.find(sign) != std::string_view::npos) {
      return advice;
    }
  }
  return {};
}

}  // namespace

struct Setting::Node {
  YAML::Node yaml;
};

void Faults::add(std::string fault, Place place) {
  if (std::ranges::find(faults_, fault) == faults_.end()) {
    faults_.push_back(std::move(fault));
    places_.push_back(std::move(place));
  }
}

void Faults::add(const Faults& others) {
  for (std::size_t i = 0; i < others.faults_.size(); ++i) {
    add(others.faults_[i], others.places_[i]);
  }
}

std::vector<std::string> Faults::in_reading_order() const {
  std::multimap<std::pair<std::size_t, int>, std::string> sorted;
  for (std::size_t i = 0; i < faults_.size(); ++i) {
    const auto& [file, line] = places_[i];
    const std::size_t first = file.empty() ? i : std::ranges::find(places_, file, &Place::file) - places_.begin();
    sorted.emplace(std::pair{first, line}, faults_[i]);
  }
  return to_vector<std::string>(sorted, [](const auto& entry) { return entry.second; });
}

void Faults::throw_if_any() const {
  if (!faults_.empty()) {
    throw Error(ErrorKind::configuration, fmt::format("{}", fmt::join(faults_, "\n")));
  }
}

Setting Setting::load(const std::filesystem::path& file, Faults& faults) {
  try {
    return parse(read_text_file(file), file, faults);
  } catch (const Error& unreadable) {
    faults.add(unreadable.what());
    return {faults, {file.string(), 1}};
  }
}

Setting Setting::parse(const std::string& yaml, const std::filesystem::path& file, Faults& faults) {
  Setting root(faults, {file.string(), 1});
  try {
    std::vector<YAML::Node> documents = YAML::LoadAll(yaml);
    std::erase_if(documents, [](const YAML::Node& document) { return document.IsNull(); });
    if (documents.size() == 1) {
      root.node_ = std::make_shared<Node>(Node{documents.front()});
    } else {
      root.fault(documents.empty() ? "the file is empty"
                                   : "the file has several documents; remove the --- between them");
    }
  } catch (const YAML::Exception& wrong) {
    root.place_.line = wrong.mark.line + 1;
    root.fault(fmt::format("not valid YAML: {}{}", printable(wrong.msg), likely_cause(yaml)));
  }
  return root;
}

Setting Setting::probed(Probe& probe, Faults& faults) {
  Setting root(faults, {"", 1});
  root.probe_ = &probe;
  root.node_ = std::make_shared<Node>();
  return root;
}

bool Setting::is_map() const { return node_ && (probe_ != nullptr ? probe_->is_map(key_path_) : node_->yaml.IsMap()); }

bool Setting::is_list() const { return node_ && (probe_ != nullptr ? !is_map() : node_->yaml.IsSequence()); }

bool Setting::is_blank() const { return node_ && node_->yaml.IsScalar() && node_->yaml.Scalar().empty(); }

Setting Setting::child(std::string key_path, const Node* node, int line) const {
  // An alias can contain itself.
  constexpr int deepest = 32;
  Setting made(*faults_, {place_.file, line});
  made.key_path_ = std::move(key_path);
  made.depth_ = depth_ + 1;
  made.probe_ = node != nullptr ? probe_ : nullptr;
  made.null_ = node != nullptr && probe_ == nullptr && node->yaml.IsNull();
  if (made.depth_ > deepest) {
    fault("nested too deeply");
  } else if (node != nullptr && !made.null_) {
    made.node_ = std::make_shared<Node>(*node);
  }
  return made;
}

bool Setting::expect_map() const {
  if (node_ && !is_map()) {
    fault("expected keys and values, as in {key: value}");
  }
  return is_map();
}

Setting Setting::operator[](std::string_view key) const {
  std::string key_path = (key_path_.empty() ? "" : key_path_ + ".") + printable(key);
  if (probe_ != nullptr) {
    const bool present = probe_->has_key(key_path_, key);
    return child(std::move(key_path), present ? node_.get() : nullptr, 1);
  }
  if (expect_map()) {
    for (const auto& entry : node_->yaml) {
      if (entry.first.Scalar() == key) {
        const Node value{entry.second};
        return child(std::move(key_path), &value, entry.first.Mark().line + 1);
      }
    }
  }
  return child(std::move(key_path), nullptr, place_.line);
}

Setting Setting::required(std::string_view key) const {
  if (probe_ != nullptr) {
    probe_->require(key_path_, key);
  }
  Setting found = (*this)[key];
  if (found.is_null()) {
    found.fault("needs a value");
  } else if (!found && is_map()) {
    fault(fmt::format("\"{}\" is missing", key));
  }
  return found;
}

void Setting::allow(std::span<const std::string_view> keys) const {
  if (probe_ != nullptr) {
    probe_->allow(key_path_, keys);
    return;
  }
  for (const auto& [key, value] : entries()) {
    if (std::ranges::find(keys, key) == keys.end()) {
      child(key_path_, nullptr, value.place_.line).fault("unknown key " + quote(key) + suggest(key, keys));
    }
  }
}

std::vector<Setting> Setting::items() const {
  std::vector<Setting> found;
  if (probe_ != nullptr) {
    probe_->at(key_path_).list = true;
    found.push_back(child(key_path_ + "[]", node_.get(), 1));
  } else if (is_list()) {
    for (const YAML::Node& item : node_->yaml) {
      const Node value{item};
      found.push_back(child(fmt::format("{}[{}]", key_path_, found.size()), &value, item.Mark().line + 1));
      if (found.back().is_null()) {
        found.back().fault("the item is empty");
      }
    }
  } else if (node_) {
    fault("expected a list, with - before each item");
  }
  return found;
}

std::vector<std::pair<std::string, Setting>> Setting::entries() const {
  std::vector<std::pair<std::string, Setting>> found;
  if (probe_ != nullptr) {
    return {{std::string(Probe::any_key), (*this)[Probe::any_key]}};
  }
  if (!expect_map()) {
    return found;
  }
  std::set<std::string> seen;
  for (const auto& entry : node_->yaml) {
    const std::string& key = entry.first.Scalar();
    if (seen.insert(key).second) {
      found.emplace_back(key, (*this)[key]);
    } else {
      child(key_path_, nullptr, entry.first.Mark().line + 1).fault("the key " + quote(key) + " stands twice");
    }
  }
  return found;
}

std::optional<std::string> Setting::text() const {
  if (!node_) {
    return std::nullopt;
  }
  if (probe_ != nullptr) {
    probe_->at(key_path_).text = true;
  } else if (!node_->yaml.IsScalar()) {
    fault("expected a single value; put text that has brackets or a colon in quotes");
  } else if (trim(node_->yaml.Scalar()).empty()) {
    fault("needs a value");
  } else if (!is_utf8(node_->yaml.Scalar())) {
    fault("has an escape that is no Unicode character");
  } else {
    return node_->yaml.Scalar();
  }
  return std::nullopt;
}

std::optional<std::string> Setting::text_like(std::span<const std::string_view> usual) const {
  const auto written = text();
  return probe_ != nullptr ? std::string(usual[probe_->choose(key_path_, usual)]) : written;
}

std::optional<bool> Setting::flag() const {
  return choice<bool>({{"true", true}, {"false", false}, {"yes", true}, {"no", false}});
}

std::optional<double> Setting::number(double lowest, double highest) const {
  if (probe_ != nullptr) {
    probe_->allow_numbers(key_path_, lowest, highest);
    return std::nullopt;
  }
  const auto written = text();
  const auto value = written ? parse_number(trim(*written)) : std::nullopt;
  if (written && (!value || *value < lowest || *value > highest)) {
    fault(fmt::format("{} is not a number from {} to {}", quote(*written), lowest, highest));
    return std::nullopt;
  }
  return value;
}

std::optional<int> Setting::integer(int lowest, int highest) const {
  if (probe_ != nullptr) {
    probe_->at(key_path_).whole = true;
  }
  const auto value = number(lowest, highest);
  if (value && *value != std::floor(*value)) {
    fault(fmt::format("{} is not a whole number", *value));
    return std::nullopt;
  }
  return value ? std::optional{static_cast<int>(*value)} : std::nullopt;
}

std::optional<Duration> Setting::duration(Duration shortest, Duration longest) const {
  if (probe_ != nullptr) {
    probe_->at(key_path_).duration = true;
    return std::nullopt;
  }
  const auto written = text();
  const auto value = written ? parse_duration(trim(*written)) : std::nullopt;
  if (written && !value) {
    fault(quote(*written) + " is not a duration; write a number and a unit, as in 500ms, 60s, 15min, 2h or 7d");
  } else if (value && (*value < shortest || *value > longest)) {
    fault(fmt::format("{} is not from {} to {}", quote(*written), format_duration(shortest), format_duration(longest)));
    return std::nullopt;
  }
  return value;
}

std::optional<std::filesystem::path> Setting::path() const {
  const auto written = text();
  return written ? std::optional{std::filesystem::path(place_.file).parent_path() / *written} : std::nullopt;
}

std::optional<std::size_t> Setting::index_among(std::span<const std::string_view> names) const {
  if (probe_ != nullptr) {
    return probe_->choose(key_path_, names);
  }
  const auto written = text();
  if (!written) {
    return std::nullopt;
  }
  const auto found = std::ranges::find_if(names, [&](auto name) { return equal_ignoring_case(name, trim(*written)); });
  if (found == names.end()) {
    fault("unknown value " + quote(*written) + suggest(*written, names));
    return std::nullopt;
  }
  return found - names.begin();
}

void Setting::note(Faults& list, std::string_view message) const {
  if (probe_ == nullptr) {
    list.add(fmt::format("{}:{}: {}{}{}", place_.file, place_.line, key_path_, key_path_.empty() ? "" : ": ", message),
             place_);
  }
}

}  // namespace ventgate::mapping
