#pragma once

#include <map>
#include <mutex>

#include "ventgate/gateway/console/access/accounts.hpp"
#include "ventgate/gateway/records/config/console_settings.hpp"

namespace ventgate::gateway {

// A browser proves a sign-in with both: scripts cannot read the cookie, and other origins can neither read nor
// send the CSRF token.
struct SignInProof {
  Secret cookie;
  Secret csrf;
};

// Who is signed in. It is kept in memory, so a restart signs everyone out. Any thread may use it.
class SignIns {
 public:
  SignInProof open(const Account& account, Duration now);
  // Returns the account as it was at the sign-in. Only an `active` request restarts the idle timeout.
  std::optional<Account> find(const SignInProof& proof, bool active, const ConsoleSettings& settings, Duration now);
  void close(const SignInProof& proof);

 private:
  struct SignIn {
    Account account;
    Duration opened;
    Duration active;
  };

  std::mutex mutex_;
  std::map<std::string, SignIn> by_hash_;
};

}  // namespace ventgate::gateway
