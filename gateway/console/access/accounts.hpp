#pragma once

#include <optional>
#include <string>

#include "ventgate/gateway/platform/security/secret.hpp"
#include "ventgate/gateway/records/console/access_log.hpp"
#include "ventgate/gateway/records/console/accounts.hpp"

// The names, passwords and tokens of the console's accounts.
namespace ventgate::gateway {

// These two throw a usage Error if the name or the password will not do.
void check_account_name(std::string_view name);
std::string hash_password(const Secret& password);
// The check takes as long for a missing account, so that its time does not tell who has one.
bool password_matches(const std::optional<Account>& account, const Secret& password);

// A token is 256 random bits, in hexadecimal.
Secret random_token();
std::string hash_token(const Secret& token);

}  // namespace ventgate::gateway
