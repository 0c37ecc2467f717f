#include "ventgate/gateway/console/access/accounts.hpp"

#include <gmock/gmock.h>

#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

TEST(Accounts, ANameIsShortAndPlain) {
  EXPECT_NO_THROW(check_account_name("Ann.Lee_2-b@general"));
  EXPECT_NO_THROW(check_account_name(std::string(64, 'a')));
  for (const std::string& name : std::vector<std::string>{"", "ann lee", "ann\n", "Zoë", std::string(65, 'a')}) {
    EXPECT_THROW(check_account_name(name), Error) << name;
  }
}

TEST(Accounts, APasswordHas12To256CharactersAndNotBytes) {
  for (const std::string& password :
       std::vector<std::string>{"eleven char", "жжжжжжжжжжж", "twelve chars\xFF", std::string(257, 'a')}) {
    EXPECT_THAT(support::error_of([&] { hash_password(Secret(password)); }), testing::HasSubstr("12 to 256"));
  }
}

// A real hash is slow, so only this test makes one.
TEST(Accounts, APasswordIsKeptAsACostlyHashThatItMatches) {
  const Secret password("twelve chars");
  const Account account{.name = "ann", .credential = hash_password(password)};
  EXPECT_THAT(account.credential, testing::StartsWith("$argon2id$v=19$m=65536,t=3,p=1$"));
  EXPECT_TRUE(password_matches(account, password));
}

TEST(Accounts, ATokenIsRandomAndKeptAsItsSha256) {
  EXPECT_THAT(random_token().reveal(), testing::MatchesRegex("[0-9a-f]{64}"));
  EXPECT_NE(random_token().reveal(), random_token().reveal());
  EXPECT_EQ(hash_token(Secret("abc")), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(Accounts, AnAccountIsFoundByItsNameInAnyCaseOrByItsCurrentToken) {
  const support::ScratchFolder folder;
  const auto database = open_console_database(folder.path());
  using std::filesystem::perms;
  EXPECT_EQ(status(folder.path() / "console.db").permissions() & (perms::group_all | perms::others_all), perms::none);

  Transaction transaction(*database, Transaction::Mode::write);
  const Instant expiry{1h};
  add_account(transaction, {"Robot", ConsoleRole::analyst, true, hash_token(Secret("token")), {}, expiry});
  add_account(transaction, {"ann", ConsoleRole::viewer, false, hash_token(Secret("password")), {}, expiry});
  EXPECT_EQ(account_named(transaction, "ROBOT").value().role, ConsoleRole::analyst);
  EXPECT_EQ(account_with_token_hash(transaction, hash_token(Secret("token")), expiry - 1s).value().name, "Robot");
  EXPECT_FALSE(account_with_token_hash(transaction, hash_token(Secret("token")), expiry));
  EXPECT_FALSE(account_with_token_hash(transaction, hash_token(Secret(hash_token(Secret("token")))), {}));
  EXPECT_FALSE(account_with_token_hash(transaction, hash_token(Secret("password")), {}));

  EXPECT_TRUE(remove_account(transaction, "robot"));
  EXPECT_FALSE(remove_account(transaction, "robot"));
  EXPECT_THAT(all_accounts(transaction), testing::ElementsAre(testing::Field(&Account::name, "ann")));
}

}  // namespace
}  // namespace ventgate::gateway
