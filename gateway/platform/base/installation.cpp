#include "ventgate/gateway/platform/base/installation.hpp"

namespace ventgate::gateway {

std::filesystem::path shipped_folder() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path() / "share/ventgate";
}

std::filesystem::path shipped_profiles_folder() { return shipped_folder() / "profiles"; }

}  // namespace ventgate::gateway
