#pragma once

#include <cstdio>
#include <string_view>

#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {

// Throws a storage Error if not all of it was written.
inline void write_standard_output(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), stdout) != bytes.size() || std::fflush(stdout) != 0) {
    throw Error(ErrorKind::storage, "cannot write to standard output");
  }
}

}  // namespace ventgate::gateway
