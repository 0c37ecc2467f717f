#pragma once

#include <algorithm>
#include <cstdint>

#include "ventgate/gateway/ehr/fhir/reading/resource.hpp"

namespace ventgate::gateway {

// The literal reference under which a server keeps each resource.
using LiteralReferences = std::map<Identifier, std::string>;

// The device trees that a server has stored. Beyond `most`, the one that was used longest ago is forgotten.
class KnownTrees {
 public:
  explicit KnownTrees(std::size_t most) : most_(most) {}

  [[nodiscard]] bool contains(const std::string& key) const { return trees_.contains(key); }
  void add(const std::string& key, LiteralReferences references) {
    if (trees_.size() >= most_) {
      trees_.erase(std::ranges::min_element(trees_, {}, [](const auto& tree) { return tree.second.last_use; }));
    }
    trees_[key] = {std::move(references), ++uses_};
  }
  const LiteralReferences& use(const std::string& key) {
    Tree& tree = trees_.at(key);
    tree.last_use = ++uses_;
    return tree.references;
  }
  void forget(const std::string& key) { trees_.erase(key); }

 private:
  struct Tree {
    LiteralReferences references;
    std::uint64_t last_use = 0;
  };

  std::size_t most_;
  std::map<std::string, Tree> trees_;
  std::uint64_t uses_ = 0;
};

}  // namespace ventgate::gateway
