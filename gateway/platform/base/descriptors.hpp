#pragma once

#include <cstddef>
#include <string_view>

namespace ventgate::gateway {

// Raises the limit on open files as far as the process may, since the usual soft limit is 1,024.
void allow_many_descriptors();

// Throws a configuration Error unless `count` files can be open for `purpose`, beside the few dozen of any gateway.
void demand_descriptors(std::size_t count, std::string_view purpose);

}  // namespace ventgate::gateway
