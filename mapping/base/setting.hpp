#pragma once

#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ventgate/core/base/time.hpp"
#include "ventgate/mapping/base/to_vector.hpp"

// Reads the YAML that people write. A fault is noted with its file and line and reading goes on, so that one run
// reports them all.
namespace ventgate::mapping {

struct Place {
  std::string file;
  int line = 0;
};

class Faults {
 public:
  // `fault` is the whole line, and `place` serves only to sort it. A fault that is already there is not repeated.
  void add(std::string fault, Place place = {});
  void add(const Faults& others);
  [[nodiscard]] const std::vector<std::string>& all() const { return faults_; }
  // Sorted by file, in the order in which the files first appear, and then by line.
  [[nodiscard]] std::vector<std::string> in_reading_order() const;
  // Throws a configuration Error with one line a fault, if there is any.
  void throw_if_any() const;

 private:
  std::vector<std::string> faults_;
  std::vector<Place> places_;  // one for each fault
};

class Probe;

// A place in a YAML file, whether or not anything stands there. Its readers give nothing for an absent value, and
// note a fault and give nothing for a wrong one. Scalars are text as typed, so 00123 keeps its zeros.
// It must not outlive the Faults that it was loaded with.
class Setting {
 public:
  static Setting load(const std::filesystem::path& file, Faults& faults);
  static Setting parse(const std::string& yaml, const std::filesystem::path& file, Faults& faults);

  // A file that is not there, which notes in `probe` what readers ask of it.
  static Setting probed(Probe& probe, Faults& faults);

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] bool is_map() const;
  [[nodiscard]] bool is_list() const;
  // Written as `key:`, `key: null` or `key: ~`, which otherwise counts as absent.
  [[nodiscard]] bool is_null() const { return null_; }
  // Written as "", which text() refuses.
  [[nodiscard]] bool is_blank() const;
  [[nodiscard]] const Place& place() const { return place_; }
  [[nodiscard]] const std::string& key_path() const { return key_path_; }

  Setting operator[](std::string_view key) const;
  // Notes a fault if the key is absent, unless this setting is absent too.
  [[nodiscard]] Setting required(std::string_view key) const;
  // Notes a fault, with a suggestion, for every other key.
  void allow(std::span<const std::string_view> keys) const;
  void allow(std::initializer_list<std::string_view> keys) const { allow({keys.begin(), keys.size()}); }

  [[nodiscard]] std::vector<Setting> items() const;
  [[nodiscard]] std::vector<std::pair<std::string, Setting>> entries() const;

  [[nodiscard]] std::optional<std::string> text() const;  // never empty
  // The same, for a reader that knows the usual values and checks them itself. The schema offers them.
  [[nodiscard]] std::optional<std::string> text_like(std::span<const std::string_view> usual) const;
  [[nodiscard]] std::optional<bool> flag() const;
  [[nodiscard]] std::optional<double> number(double lowest, double highest) const;
  [[nodiscard]] std::optional<int> integer(int lowest, int highest) const;
  [[nodiscard]] std::optional<Duration> duration(Duration shortest, Duration longest) const;
  // Relative to the file's folder.
  [[nodiscard]] std::optional<std::filesystem::path> path() const;

  template <class Value>
  [[nodiscard]] std::optional<Value> choice(std::initializer_list<std::pair<std::string_view, Value>> choices) const {
    const auto index = index_among(to_vector<std::string_view>(choices, &std::pair<std::string_view, Value>::first));
    return index ? std::optional{choices.begin()[*index].second} : std::nullopt;
  }
  // Letter case does not matter.
  [[nodiscard]] std::optional<std::size_t> index_among(std::span<const std::string_view> names) const;

  // Notes "file:line: key.path: message".
  void fault(std::string_view message) const { note(*faults_, message); }
  // Notes such a line in another list, such as one of warnings.
  void note(Faults& list, std::string_view message) const;

 private:
  struct Node;

  Setting(Faults& faults, Place place) : faults_(&faults), place_(std::move(place)) {}
  [[nodiscard]] Setting child(std::string key_path, const Node* node, int line) const;
  [[nodiscard]] bool expect_map() const;

  Faults* faults_;
  Probe* probe_ = nullptr;
  Place place_;
  std::string key_path_;
  std::shared_ptr<const Node> node_;
  bool null_ = false;
  int depth_ = 0;
};

}  // namespace ventgate::mapping
