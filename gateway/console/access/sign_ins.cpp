#include "ventgate/gateway/console/access/sign_ins.hpp"

namespace ventgate::gateway {
namespace {

// Sign-ins are stored by hash, so that the time of a lookup reveals nothing about the secrets.
std::string hash_of_proof(const SignInProof& proof) { return hash_token(proof.cookie) + hash_token(proof.csrf); }

}  // namespace

SignInProof SignIns::open(const Account& account, Duration now) {
  SignInProof proof{random_token(), random_token()};
  const std::scoped_lock lock(mutex_);
  by_hash_.try_emplace(hash_of_proof(proof), SignIn{account, now, now});
  return proof;
}

std::optional<Account> SignIns::find(const SignInProof& proof, bool active, const ConsoleSettings& settings,
                                     Duration now) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(by_hash_, [&](const auto& entry) {
    return now - entry.second.opened > settings.sign_in_lifetime || now - entry.second.active > settings.sign_in_idle;
  });
  const auto found = by_hash_.find(hash_of_proof(proof));
  if (found == by_hash_.end()) {
    return std::nullopt;
  }
  if (active) {
    found->second.active = now;
  }
  return found->second.account;
}

void SignIns::close(const SignInProof& proof) {
  const std::scoped_lock lock(mutex_);
  by_hash_.erase(hash_of_proof(proof));
}

}  // namespace ventgate::gateway
