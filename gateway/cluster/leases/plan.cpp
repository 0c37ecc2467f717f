#include "ventgate/gateway/cluster/leases/plan.hpp"

#include <algorithm>
#include <vector>

namespace ventgate::gateway {

HubByBed plan_holders(const BedsByHub& offers, const HubByBed& holders) {
  std::map<std::string, std::vector<std::string>> candidates;
  for (const auto& [hub, beds] : offers) {
    for (const std::string& bed : beds) {
      candidates[bed].push_back(hub);
    }
  }
  HubByBed plan = holders;
  std::erase_if(plan, [&](const auto& held) {
    const auto others = candidates.find(held.first);
    return others != candidates.end() && std::ranges::count(others->second, held.second) == 0;
  });
  std::map<std::string, int> load;
  for (const auto& [bed, hub] : plan) {
    ++load[hub];
  }
  const auto least_loaded = [&](const std::vector<std::string>& hubs) {
    return *std::ranges::min_element(hubs, {}, [&](const std::string& hub) { return load[hub]; });
  };
  for (const auto& [bed, hubs] : candidates) {
    if (!plan.contains(bed)) {
      ++load[plan[bed] = least_loaded(hubs)];
    }
  }
  for (const auto& [bed, hubs] : candidates) {
    if (const std::string lightest = least_loaded(hubs); load[plan[bed]] > load[lightest] + 1) {
      --load[plan[bed]];
      ++load[plan[bed] = lightest];
    }
  }
  return plan;
}

}  // namespace ventgate::gateway
