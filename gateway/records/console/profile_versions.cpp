#include "ventgate/gateway/records/console/profile_versions.hpp"

namespace ventgate::gateway {

void add_profile_version(Transaction& transaction, const std::string& file, const ProfileVersion& version) {
  transaction.run("INSERT INTO profile_versions VALUES (NULL, ?, ?, ?, ?)",
                  {file, version.replaced, version.user, version.text});
}

std::vector<ProfileVersion> profile_versions(Transaction& transaction, const std::string& file) {
  const auto read = [](const Row& row) { return ProfileVersion{row.time(0), row.text(1), row.text(2)}; };
  return transaction.all(
      "SELECT replaced, user, content FROM profile_versions WHERE file = ? ORDER BY seq DESC LIMIT 20", {file}, read);
}

}  // namespace ventgate::gateway
