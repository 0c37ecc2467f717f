#pragma once

#include "ventgate/gateway/records/database/store.hpp"

// Who may use the console. Every request reads its account again, so a change by any process counts at once.
namespace ventgate::gateway {

// Each role may do all that those before it may.
enum class ConsoleRole { viewer, analyst };

constexpr auto spellings(ConsoleRole /*any*/) {
  return std::to_array<Spelling<ConsoleRole>>({{ConsoleRole::viewer, "viewer"}, {ConsoleRole::analyst, "analyst"}});
}

struct Account {
  std::string name;
  ConsoleRole role = ConsoleRole::viewer;
  bool token = false;
  std::string credential;  // a password's Argon2id hash with its salt, or a token's SHA-256
  Instant made;
  std::optional<Instant> expires;
};

void add_account(Transaction& transaction, const Account& account);
bool remove_account(Transaction& transaction, const std::string& name);
std::vector<Account> all_accounts(Transaction& transaction);
std::optional<Account> account_named(Transaction& transaction, std::string_view name);
std::optional<Account> account_with_token_hash(Transaction& transaction, std::string_view hash, Instant now);

}  // namespace ventgate::gateway
