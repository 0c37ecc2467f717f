#include "ventgate/gateway/records/console/accounts.hpp"

namespace ventgate::gateway {
namespace {

Account account_in(const Row& row) {
  const ConsoleRole role = row.word<ConsoleRole>(1).value_or(ConsoleRole::viewer);
  return {row.text(0), role, row.boolean(2), row.text(3), row.time(4), row.optional_time(5)};
}

}  // namespace

void add_account(Transaction& transaction, const Account& account) {
  transaction.run("INSERT INTO accounts VALUES (?, ?, ?, ?, ?, ?)",
                  {account.name, account.role, account.token, account.credential, account.made, account.expires});
}

bool remove_account(Transaction& transaction, const std::string& name) {
  return transaction.run("DELETE FROM accounts WHERE name = ?", {name}) > 0;
}

std::vector<Account> all_accounts(Transaction& transaction) {
  return transaction.all("SELECT * FROM accounts ORDER BY name", {}, account_in);
}

std::optional<Account> account_named(Transaction& transaction, std::string_view name) {
  return transaction.one("SELECT * FROM accounts WHERE name = ?", {name}, account_in);
}

std::optional<Account> account_with_token_hash(Transaction& transaction, std::string_view hash, Instant now) {
  return transaction.one("SELECT * FROM accounts WHERE token AND credential = ? AND expires > ?", {hash, now},
                         account_in);
}

}  // namespace ventgate::gateway
