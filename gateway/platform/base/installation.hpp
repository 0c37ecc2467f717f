#pragma once

#include <filesystem>

namespace ventgate::gateway {

// Found from the program's own place, so an installation can be moved.
std::filesystem::path shipped_folder();
std::filesystem::path shipped_profiles_folder();

}  // namespace ventgate::gateway
