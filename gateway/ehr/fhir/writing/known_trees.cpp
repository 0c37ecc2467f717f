#include "ventgate/gateway/ehr/fhir/writing/known_trees.hpp"

#include <algorithm>
#include <utility>

#include "ventgate/mapping/base/escape.hpp"

namespace ventgate::gateway {

void TreeReferences::add(const Identifier& identifier, std::string_view reference) {
  by_system_[identifier.system].append(mapping::json_text(identifier.value)).append(reference) += '\n';
}

std::optional<std::string_view> TreeReferences::find(const Identifier& identifier) const {
  const auto found = by_system_.find(identifier.system);
  const std::string value = mapping::json_text(identifier.value);
  for (std::string_view rest = found == by_system_.end() ? std::string_view{} : found->second; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    if (line.starts_with(value)) {
      return line.substr(value.size());
    }
    rest.remove_prefix(line.size() + 1);
  }
  return std::nullopt;
}

void TreeReferences::shrink_to_fit() {
  for (auto& [system, lines] : by_system_) {
    lines.shrink_to_fit();
  }
}

void KnownTrees::add(const std::string& key, TreeReferences references) {
  if (trees_.size() >= most_) {
    trees_.erase(std::ranges::min_element(trees_, {}, [](const auto& tree) { return tree.second.last_use; }));
  }
  references.shrink_to_fit();
  trees_[key] = {std::move(references), ++uses_};
}

const TreeReferences& KnownTrees::use(const std::string& key) {
  Tree& tree = trees_.at(key);
  tree.last_use = ++uses_;
  return tree.references;
}

}  // namespace ventgate::gateway
