#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "ventgate/gateway/ehr/fhir/reading/resource.hpp"

namespace ventgate::gateway {

// Where a server keeps each part of one device tree. It is packed, because there is one for every bed.
class TreeReferences {
 public:
  void add(const Identifier& identifier, std::string_view reference);
  [[nodiscard]] std::optional<std::string_view> find(const Identifier& identifier) const;
  void shrink_to_fit();

 private:
  std::map<std::string, std::string> by_system_;  // for each part its value as a JSON string, its reference, and \n
};

// The trees that a server has stored, each under a key. Beyond `most`, the one that was used longest ago is forgotten.
class KnownTrees {
 public:
  explicit KnownTrees(std::size_t most) : most_(most) {}

  [[nodiscard]] bool contains(const std::string& key) const { return trees_.contains(key); }
  void add(const std::string& key, TreeReferences references);
  const TreeReferences& use(const std::string& key);
  void forget(const std::string& key) { trees_.erase(key); }

 private:
  struct Tree {
    TreeReferences references;
    std::uint64_t last_use = 0;
  };

  std::size_t most_;
  std::map<std::string, Tree> trees_;
  std::uint64_t uses_ = 0;
};

}  // namespace ventgate::gateway
