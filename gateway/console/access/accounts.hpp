#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/gateway/platform/security/secret.hpp"
#include "ventgate/gateway/records/database/database.hpp"

// Who may use the console. Every request asks again, so a change counts at once, from whatever process.
namespace ventgate::gateway {

// console.db: accounts, the audit log, earlier profiles and manual associations. It is made if it is missing.
std::unique_ptr<Database> open_console_database(const std::filesystem::path& state_dir);

// Each may do all that those before it may.
enum class ConsoleRole { viewer, analyst };

std::string_view name_of_role(ConsoleRole role);

struct Account {
  std::string name;
  ConsoleRole role = ConsoleRole::viewer;
  bool token = false;
  std::string credential;  // a password's Argon2id hash with its salt, or a token's SHA-256
  Instant made;
  std::optional<Instant> expires;
};

// These two throw a usage Error if the name or the password will not do.
void check_account_name(std::string_view name);
std::string hash_password(const Secret& password);
// It takes as long with no account, so that its time does not tell who has one.
bool password_matches(const std::optional<Account>& account, const Secret& password);

// 256 random bits.
Secret random_token();
std::string hash_token(const Secret& token);

void add_account(Transaction& transaction, const Account& account);
bool remove_account(Transaction& transaction, const std::string& name);
std::vector<Account> all_accounts(Transaction& transaction);
std::optional<Account> account_named(Transaction& transaction, std::string_view name);
std::optional<Account> account_of_token(Transaction& transaction, const Secret& token, Instant now);

}  // namespace ventgate::gateway
