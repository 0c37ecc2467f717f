#include "ventgate/gateway/ehr/fhir/auth/authorizer.hpp"

#include <ostream>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <openssl/evp.h>
#include <openssl/pem.h>

#include "ventgate/gateway/ehr/fhir/auth/signing_key.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

template <class Value>
concept Printable = fmt::is_formattable<Value>::value || requires(std::ostream out, Value value) { out << value; };
static_assert(Printable<std::string> && !Printable<Secret>);

class Authorizing : public testing::Test {
 protected:
  Authorizing() {
    const PrivateKey key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-384"), EVP_PKEY_free);
    const std::unique_ptr<BIO, decltype(&BIO_free)> file(BIO_new_file(smart.key.pem.file.c_str(), "w"), BIO_free);
    PEM_write_bio_PrivateKey(file.get(), key.get(), nullptr, nullptr, 0, nullptr, nullptr);
  }

  Authorizer make(const AuthSettings& auth, bool allow_plain_text = false) {
    const auto server = [this](const HttpRequest& request) -> HttpReply {
      if (request.target == discovery_request().target) {
        return {200, fmt::format(R"({{"token_endpoint":"{}"}})", announced)};
      }
      shown.push_back(request.authorization.reveal());
      return {now.steady < issued_at + 300s && !refuses ? 200 : 401};
    };
    const auto endpoint = [this](const OAuthClient& client, const HttpRequest&) {
      asked.push_back(client.token_url);
      issued_at = token_reply ? issued_at : now.steady;
      return token_reply.value_or(
          HttpReply{200, fmt::format(R"({{"access_token":"t/{}","expires_in":300}})", asked.size())});
    };
    return {
        {.url = "https://ehr.example", .allow_plain_text = allow_plain_text, .auth = auth}, server, endpoint, [this] {
          return now;
        }};
  }

  support::ScratchFolder folder;
  SmartAuth smart{{.client_id = "gateway"}, {{"private_key", folder.path() / "key.pem"}}};
  Now now;
  Duration issued_at{};
  bool refuses = false;
  std::string announced = "https://login.example/token";
  std::optional<HttpReply> token_reply;
  std::vector<std::string> shown;
  std::vector<std::string> asked;
};

TEST_F(Authorizing, ARunThatOutlivesItsTokensNeverShowsAnExpiredOne) {
  Authorizer authorizer = make(smart);
  for (; now.steady < 1h; now.steady += 30s, now.wall -= 1h) {
    EXPECT_EQ(authorizer.exchange({"GET"}).status, 200);
  }
  EXPECT_EQ(shown.size(), 120);
  EXPECT_EQ(asked.size(), 15);
}

TEST_F(Authorizing, RenewsAndRetriesOnceOn401) {
  Authorizer authorizer = make(smart);
  refuses = true;
  EXPECT_EQ(authorizer.exchange({"GET"}).status, 401);
  EXPECT_THAT(shown, ElementsAre("Bearer t/1", "Bearer t/2"));
  std::string echo = R"(t/1 and "t\/2")";
  authorizer.conceal(echo);
  EXPECT_EQ(echo, R"(*** and "***")");
}

TEST_F(Authorizing, DoesNotRepeatARefusedPassword) {
  refuses = true;
  EXPECT_EQ(make(BasicAuth{"a", {"password", folder.write("password", "b\n")}}).exchange({"GET"}).status, 401);
  EXPECT_THAT(shown, ElementsAre("Basic YTpi"));
}

TEST_F(Authorizing, UsesTheOldTokenWhileItLastsIfRenewalFails) {
  Authorizer authorizer = make(smart);
  authorizer.exchange({"GET"});
  token_reply = {503, "", "120"};
  for (const Duration time : {250s, 299s}) {
    now.steady = time;
    EXPECT_EQ(authorizer.exchange({"GET"}).status, 200);
  }
  EXPECT_EQ(asked.size(), 2);
  now.steady = 300s;
  const HttpReply reply = authorizer.exchange({"GET"});
  EXPECT_THAT(reply.failure, HasSubstr("the token endpoint answered HTTP 503"));
  EXPECT_EQ(reply.retry_after, "120");
  EXPECT_EQ(shown.size(), 3);
}

TEST_F(Authorizing, SendsNothingWithoutAUsableToken) {
  for (const HttpReply& reply : {HttpReply{200, "<html>hunter2</html>"}, HttpReply{302, ""},
                                 HttpReply{200, R"({"access_token":"hunter2\r\nHost: b"})"},
                                 HttpReply{200, R"({"access_token":"hunter2","token_type":"DPoP"})"},
                                 HttpReply{400, R"({"error":"hunter2"})"}}) {
    token_reply = reply;
    EXPECT_THAT(make(smart).exchange({"GET"}).failure,
                testing::AllOf(HasSubstr("cannot authenticate"), testing::Not(HasSubstr("hunter2"))));
  }
  EXPECT_THAT(shown, testing::IsEmpty());
}

TEST_F(Authorizing, ADiscoveredEndpointIsHeldToTheRuleOnPlainText) {
  for (const char* url : {"http://login.example/token", "http://127.0.0.1/token"}) {
    announced = url;
    EXPECT_THAT(make(smart).exchange({"GET"}).failure, HasSubstr("without TLS"));
  }
  EXPECT_THAT(asked, testing::IsEmpty());
  EXPECT_EQ(make(smart, true).exchange({"GET"}).status, 200);
}

TEST_F(Authorizing, EveryEs384SignatureHasItsFullLength) {
  const SigningKey key(smart);
  for (int i = 0; i < 400; ++i) {
    const std::string jwt = key.assertion(announced, now.wall).reveal();
    ASSERT_EQ(jwt.size() - jwt.rfind('.') - 1, 128);
  }
}

}  // namespace
}  // namespace ventgate::gateway
