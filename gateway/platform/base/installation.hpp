#pragma once

#include <filesystem>

namespace ventgate::gateway {

// The folder is found from the program's own place, so that an installation can be moved.
inline std::filesystem::path shipped_folder() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path() / "share/ventgate";
}

inline std::filesystem::path shipped_profiles_folder() { return shipped_folder() / "profiles"; }

}  // namespace ventgate::gateway
