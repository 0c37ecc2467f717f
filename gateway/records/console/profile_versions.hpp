#pragma once

#include "ventgate/gateway/records/database/database.hpp"

namespace ventgate::gateway {

// The text that a profile's file had until `user` replaced it in the console.
struct ProfileVersion {
  Instant replaced;
  std::string user;
  std::string text;
};

void add_profile_version(Transaction& transaction, const std::string& file, const ProfileVersion& version);
// Returns the last 20, newest first.
std::vector<ProfileVersion> profile_versions(Transaction& transaction, const std::string& file);

}  // namespace ventgate::gateway
