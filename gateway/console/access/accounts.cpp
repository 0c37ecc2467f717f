#include "ventgate/gateway/console/access/accounts.hpp"

#include <algorithm>
#include <array>

#include <argon2.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/records/database/store.hpp"

namespace ventgate::gateway {
namespace {

// As in the store, a released step never changes.
constexpr auto console_migrations = std::to_array<std::string_view>({R"sql(
CREATE TABLE accounts (
  name TEXT PRIMARY KEY COLLATE NOCASE,
  role TEXT NOT NULL,
  token INTEGER NOT NULL,
  credential TEXT NOT NULL UNIQUE,
  made INTEGER NOT NULL, expires INTEGER
);

CREATE TABLE access_log (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  kind TEXT NOT NULL, time INTEGER NOT NULL,
  user TEXT NOT NULL, address TEXT NOT NULL,
  what TEXT NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  failed INTEGER NOT NULL
);
CREATE INDEX access_log_by_time ON access_log (time);

-- What a profile held before `user` replaced it.
CREATE TABLE profile_versions (
  seq INTEGER PRIMARY KEY,
  file TEXT NOT NULL, replaced INTEGER NOT NULL, user TEXT NOT NULL, content TEXT NOT NULL
);

CREATE TABLE manual_associations (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  bed TEXT NOT NULL, device TEXT NOT NULL,
  patient TEXT NOT NULL, authority TEXT NOT NULL,
  period_start INTEGER NOT NULL, period_end INTEGER,
  user TEXT NOT NULL, made INTEGER NOT NULL
);
)sql"});

std::string argon2id_of(const std::string& password) {
  // RFC 9106's choice for little memory, in one lane.
  constexpr std::uint32_t passes = 3;
  constexpr std::uint32_t memory_kib = 64 << 10;
  const std::string salt = random_token().reveal().substr(0, 32);
  std::array<char, 256> encoded{};
  const int status = argon2id_hash_encoded(passes, memory_kib, 1, password.data(), password.size(), salt.data(),
                                           salt.size(), 32, encoded.data(), encoded.size());
  if (status != ARGON2_OK) {
    throw std::runtime_error(argon2_error_message(status));
  }
  return encoded.data();
}

std::vector<Account> accounts_where(Transaction& transaction, const std::string& condition, Parameters parameters) {
  std::vector<Account> accounts;
  transaction.each(
      "SELECT name, role, token, credential, made, expires FROM accounts WHERE " + condition + " ORDER BY name",
      parameters, [&](const Row& row) {
        accounts.push_back({row.text(0), row.text(1) == "analyst" ? ConsoleRole::analyst : ConsoleRole::viewer,
                            row.integer(2) != 0, row.text(3), row.time(4), row.optional_time(5)});
      });
  return accounts;
}

}  // namespace

std::unique_ptr<Database> open_console_database(const std::filesystem::path& state_dir) {
  const std::filesystem::path file = state_dir / "console.db";
  make_private_folder(state_dir);
  if (!std::filesystem::exists(file)) {
    // SQLite would let everyone read it.
    const File made(file, O_RDWR | O_CREAT);
  }
  auto database = std::make_unique<Database>(file);
  migrate(*database, console_migrations);
  return database;
}

std::string_view name_of_role(ConsoleRole role) { return role == ConsoleRole::analyst ? "analyst" : "viewer"; }

void check_account_name(std::string_view name) {
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '_' || c == '-' || c == '@';
  };
  if (name.empty() || name.size() > 64 || !std::ranges::all_of(name, allowed)) {
    throw Error(ErrorKind::usage, "give a name of 1 to 64 letters, digits and . _ - @");
  }
}

std::string hash_password(const Secret& password) {
  const std::string& text = password.reveal();
  const auto characters = std::ranges::count_if(text, [](unsigned char c) { return (c & 0xC0) != 0x80; });
  if (!is_utf8(text) || characters < 12 || characters > 256) {
    throw Error(ErrorKind::usage, "a password needs 12 to 256 characters, in UTF-8; nothing was changed");
  }
  return argon2id_of(text);
}

bool password_matches(const std::optional<Account>& account, const Secret& password) {
  const std::string& text = password.reveal();
  if (!account || account->token) {
    argon2id_of(text);
    return false;
  }
  return argon2id_verify(account->credential.c_str(), text.data(), text.size()) == ARGON2_OK;
}

Secret random_token() {
  std::array<unsigned char, 32> bytes{};
  if (RAND_bytes(bytes.data(), static_cast<int>(bytes.size())) != 1) {
    throw std::runtime_error("the system gives no random numbers");
  }
  return Secret(fmt::format("{:02x}", fmt::join(bytes, "")));
}

std::string hash_token(const Secret& token) {
  const std::vector<unsigned char> bytes(token.reveal().begin(), token.reveal().end());
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(bytes.data(), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

void add_account(Transaction& transaction, const Account& account) {
  transaction.run("INSERT INTO accounts VALUES (?, ?, ?, ?, ?, ?)",
                  {account.name, name_of_role(account.role), account.token ? 1 : 0, account.credential, account.made,
                   account.expires});
}

bool remove_account(Transaction& transaction, const std::string& name) {
  return transaction.run("DELETE FROM accounts WHERE name = ?", {name}) > 0;
}

std::vector<Account> all_accounts(Transaction& transaction) { return accounts_where(transaction, "1", {}); }

std::optional<Account> account_named(Transaction& transaction, std::string_view name) {
  const std::vector<Account> found = accounts_where(transaction, "name = ?", {name});
  return found.empty() ? std::nullopt : std::optional{found.front()};
}

std::optional<Account> account_of_token(Transaction& transaction, const Secret& token, Instant now) {
  const std::vector<Account> found =
      accounts_where(transaction, "token AND credential = ? AND expires > ?", {hash_token(token), now});
  return found.empty() ? std::nullopt : std::optional{found.front()};
}

}  // namespace ventgate::gateway
