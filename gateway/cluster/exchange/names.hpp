#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

namespace ventgate::gateway {

// True for a name that can stand in a subject, a key, a stream's name and a file's name.
inline bool is_plain_name(std::string_view name) {
  constexpr std::size_t longest = 64;
  return !name.empty() && name.size() <= longest && std::ranges::all_of(name, [](char c) {
    return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '-' || c == '_';
  });
}

// The subjects and streams of one group. All that a collector sends lies below `from.BED`, and all that it hears below
// `to.BED`, so that two permissions confine it.
class GroupNames {
 public:
  explicit GroupNames(std::string group) : group_(std::move(group)) {}

  [[nodiscard]] std::string waveform(const std::string& bed) const { return subject("from." + bed + ".waveform"); }
  [[nodiscard]] std::string report(const std::string& bed) const { return subject("from." + bed + ".report"); }
  [[nodiscard]] std::string answer(const std::string& bed) const { return subject("to." + bed + ".answer"); }
  [[nodiscard]] std::string inbox(const std::string& bed, const std::string& run) const {
    return subject("to." + bed + "." + run);
  }
  [[nodiscard]] std::string ledger(const std::string& bed) const { return subject("ledger." + bed); }
  [[nodiscard]] std::string patients() const { return subject("patients"); }
  [[nodiscard]] std::string lease(const std::string& key) const { return "$KV.ventgate_" + group_ + "." + key; }

  // The bed that the subject of a waveform, a report or a replication log names.
  [[nodiscard]] std::string bed_in(std::string_view full) const {
    full.remove_prefix(std::min(full.size(), full.find('.', subject("").size()) + 1));
    return std::string(full.substr(0, full.find('.')));
  }

  [[nodiscard]] std::string stream(const std::string& kind) const { return "ventgate_" + group_ + "_" + kind; }
  [[nodiscard]] std::string lease_stream() const { return "KV_ventgate_" + group_; }

 private:
  [[nodiscard]] std::string subject(const std::string& rest) const { return "ventgate." + group_ + "." + rest; }

  std::string group_;
};

}  // namespace ventgate::gateway
