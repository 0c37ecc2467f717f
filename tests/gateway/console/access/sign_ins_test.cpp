#include "ventgate/gateway/console/access/sign_ins.hpp"

#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

class SignIn : public testing::Test {
 protected:
  std::string user_of(const SignInProof& proof, Duration now = {}, bool active = true) {
    return sign_ins.find(proof, active, {.sign_in_idle = 30min, .sign_in_lifetime = 2h}, now).value_or(Account{}).name;
  }

  SignIns sign_ins;
  SignInProof ann = sign_ins.open({.name = "ann"}, {});
  SignInProof bob = sign_ins.open({.name = "bob"}, {});
};

TEST_F(SignIn, NeedsBothHalvesOfItsOwnProof) {
  EXPECT_EQ(user_of(ann), "ann");
  EXPECT_EQ(user_of(bob), "bob");
  for (const SignInProof& wrong :
       std::vector<SignInProof>{{}, {ann.cookie}, {.csrf = ann.csrf}, {ann.cookie, bob.csrf}, {ann.csrf, ann.cookie}}) {
    EXPECT_EQ(user_of(wrong), "");
  }
}

TEST_F(SignIn, EndsWhenItIsClosed) {
  sign_ins.close(ann);
  EXPECT_EQ(user_of(ann), "");
  EXPECT_EQ(user_of(bob), "bob");
}

TEST_F(SignIn, EndsWhenIdleThoughAPageGoesOnPolling) {
  EXPECT_EQ(user_of(ann, 30min, false), "ann");
  EXPECT_EQ(user_of(bob, 30min, true), "bob");
  EXPECT_EQ(user_of(ann, 31min), "");
  EXPECT_EQ(user_of(bob, 31min), "bob");
}

TEST_F(SignIn, EndsWithItsLifetimeHoweverActive) {
  for (Duration now{}; now <= 2h; now += 20min) {
    EXPECT_EQ(user_of(ann, now), "ann");
  }
  EXPECT_EQ(user_of(ann, 2h + 1s), "");
}

}  // namespace
}  // namespace ventgate::gateway
