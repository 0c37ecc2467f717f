#pragma once

#include "ventgate/mapping/explain/trace.hpp"

// What profiles and messages differ in.
namespace ventgate::mapping {

// A profile's settings, then each row that is on, each alert or each signal, in the shape of a message's trace.
Trace outline_profile(const Profile& profile);

struct Difference {
  std::string part;
  std::string address;  // empty if the whole part is on one side only
  std::string name;
  std::string before;  // empty if absent
  std::string after;
};

// Counters that merely follow from a part's position are left out.
std::vector<Difference> differences(const Trace& before, const Trace& after);
std::string format_differences(const std::vector<Difference>& found);

}  // namespace ventgate::mapping
