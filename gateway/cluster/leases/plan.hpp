#pragma once

#include <map>
#include <set>
#include <string>

namespace ventgate::gateway {

using BedsByHub = std::map<std::string, std::set<std::string>>;
using HubByBed = std::map<std::string, std::string>;

// Who should hold each bed, given the beds that each ready hub offers to take and who holds them now. Every hub gets
// the same answer from the same facts. A bed moves only to even the load out, or from a hub that no longer offers it.
HubByBed plan_holders(const BedsByHub& offers, const HubByBed& holders);

}  // namespace ventgate::gateway
