#include "ventgate/gateway/platform/net/tls_context.hpp"

#include <gmock/gmock.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include "support/certificates.hpp"
#include "ventgate/gateway/platform/net/tls_diagnostics.hpp"
#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using testing::HasSubstr;
using SslContext = std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)>;

SslContext new_ssl_context() { return {SSL_CTX_new(TLS_method()), SSL_CTX_free}; }

SslContext client_context(const TlsSettings& settings, const std::string& host = "ehr.example") {
  SslContext context = new_ssl_context();
  set_up_tls_client(context.get(), settings, host);
  return context;
}

SslContext server_context(const TlsSettings& settings) {
  SslContext context = new_ssl_context();
  set_up_tls_server(context.get(), settings);
  return context;
}

struct Handshake {
  bool done = false;
  std::string client_says;
  std::string server_says;
};

// The two ends talk through a pair of memory buffers.
Handshake shake_hands(const SslContext& of_client, const SslContext& of_server) {
  TlsDiagnostics client_diagnostics;
  TlsDiagnostics server_diagnostics;
  const std::unique_ptr<SSL, decltype(&SSL_free)> client(SSL_new(of_client.get()), SSL_free);
  const std::unique_ptr<SSL, decltype(&SSL_free)> server(SSL_new(of_server.get()), SSL_free);
  BIO* client_end = nullptr;
  BIO* server_end = nullptr;
  BIO_new_bio_pair(&client_end, 0, &server_end, 0);
  SSL_set_bio(client.get(), client_end, client_end);
  SSL_set_bio(server.get(), server_end, server_end);
  client_diagnostics.watch(client.get());
  server_diagnostics.watch(server.get());
  bool done = false;
  for (int flight = 0; flight < 4 && !done; ++flight) {
    const bool connected = SSL_connect(client.get()) == 1;
    done = SSL_accept(server.get()) == 1 && connected;
  }
  ERR_clear_error();
  return {done, client_diagnostics.explain("", false), server_diagnostics.explain("", false)};
}

class TlsPolicy : public testing::Test {
 protected:
  support::ScratchFolder folder;
  TestCertificate root{folder.path(), "root"};
  TestCertificate ehr = root.issue("ehr", {"DNS:ehr.example"});
};

TEST_F(TlsPolicy, TheServerMustProveTheNameThatWasDialledOrConfigured) {
  struct Case {
    std::string host;
    std::string server_name;
    std::string refusal;
  };
  const SslContext server = server_context(
      root.issue("server", {"DNS:ehr.example,DNS:*.wards.example,DNS:lab*.site.example,IP:127.0.0.1"}).presented());
  for (const Case& each : std::vector<Case>{{"ehr.example"},
                                            {"ehr.example."},
                                            {"127.0.0.1"},
                                            {"micu.wards.example"},
                                            {"127.0.0.2", "ehr.example"},
                                            {"other.example", "", "for another host name"},
                                            {"lab1.site.example", "", "for another host name"},
                                            {"ehr.example", "other.example", "for another host name"},
                                            {"127.0.0.2", "", "not for this IP address"}}) {
    const Handshake result =
        shake_hands(client_context({.ca_file = root.file, .server_name = each.server_name}, each.host), server);
    EXPECT_EQ(result.done, each.refusal.empty()) << each.host;
    EXPECT_THAT(result.client_says, HasSubstr(each.refusal)) << each.host;
  }
}

TEST_F(TlsPolicy, ANameThatWouldMatchManyHostsIsRefused) {
  for (const char* host : {"", ".", ".example"}) {
    EXPECT_THAT(support::error_of([&] { client_context({root.file}, host); }), HasSubstr("cannot be verified")) << host;
  }
}

TEST_F(TlsPolicy, AnAddressIsNeverSentAsTheServerName) {
  EXPECT_EQ(indicated_name({}, "ehr.example."), "ehr.example");
  EXPECT_EQ(indicated_name({}, "127.0.0.1"), "");
  EXPECT_EQ(indicated_name({.server_name = "ehr.example"}, "::1"), "ehr.example");
}

TEST_F(TlsPolicy, OnlyTheListedAuthorityIsTrustedWhetherRootOrIntermediate) {
  const TestCertificate issuer = root.issue("issuer");
  const SslContext server = server_context(issuer.issue("server", {"DNS:ehr.example"}).presented());
  EXPECT_TRUE(shake_hands(client_context({root.file}), server).done);
  EXPECT_TRUE(shake_hands(client_context({issuer.file}), server).done);
  const Handshake under_the_root = shake_hands(client_context({issuer.file}), server_context(ehr.presented()));
  EXPECT_FALSE(under_the_root.done);
  EXPECT_THAT(under_the_root.client_says, HasSubstr("unknown authority; check tls.ca_file"));
}

TEST_F(TlsPolicy, AnExpiredServerIsRefused) {
  const TestCertificate old = root.issue("old", {.names = "DNS:ehr.example", .expired = true});
  const Handshake result = shake_hands(client_context({root.file}), server_context(old.presented()));
  EXPECT_FALSE(result.done);
  EXPECT_THAT(result.client_says, HasSubstr("has expired"));
}

TEST_F(TlsPolicy, AListenerWithAnAuthorityAdmitsOnlyItsCurrentClients) {
  const SslContext server = server_context(ehr.presented(root.file));
  const CertificateOptions current{"DNS:engine.example"};
  EXPECT_TRUE(shake_hands(client_context(root.issue("engine", current).presented(root.file)), server).done);
  const std::vector<std::pair<TlsSettings, std::string>> refused{
      {{root.file}, "certificate"},
      {TestCertificate(folder.path(), "other").issue("stranger", current).presented(root.file), "tls.client_ca_file"},
      {root.issue("old", {.names = current.names, .expired = true}).presented(root.file), "has expired"},
  };
  for (const auto& [client, why] : refused) {
    const Handshake result = shake_hands(client_context(client), server);
    EXPECT_FALSE(result.done) << why;
    EXPECT_THAT(result.server_says, HasSubstr(why));
  }
}

TEST_F(TlsPolicy, BothEndsNeedTls12OrLater) {
  for (const int version : {TLS1_1_VERSION, TLS1_2_VERSION}) {
    const auto limited = [&](SslContext context) {
      SSL_CTX_set_security_level(context.get(), 0);
      SSL_CTX_set_min_proto_version(context.get(), version);
      SSL_CTX_set_max_proto_version(context.get(), version);
      return context;
    };
    const bool accepted = version == TLS1_2_VERSION;
    EXPECT_EQ(shake_hands(limited(client_context({root.file})), server_context(ehr.presented())).done, accepted);
    EXPECT_EQ(shake_hands(client_context({root.file}), limited(server_context(ehr.presented()))).done, accepted);
  }
}

TEST_F(TlsPolicy, AKeyMustBelongToItsCertificate) {
  TlsSettings settings = ehr.presented();
  EXPECT_NO_THROW(check_own_certificate(settings));
  settings.key->pem.file = root.key_file;
  EXPECT_THAT(support::error_of([&] { check_own_certificate(settings); }), HasSubstr("private_key does not belong"));
}

TEST_F(TlsPolicy, AContextIsMadeAgainWhenAFileChangesAndKeptIfThatFails) {
  const TlsSettings settings = ehr.presented(root.file);
  RenewedContext<int> context;
  EXPECT_EQ(context.get(settings, [] { return 1; }), 1);
  EXPECT_EQ(context.get(settings, [] { return 2; }), 1);
  folder.write("ehr.key", "half written");
  EXPECT_THROW(context.get(settings, []() -> int { throw Error(ErrorKind::configuration, "no key"); }), Error);
  EXPECT_EQ(context.last(), 1);
  EXPECT_EQ(context.get(settings, [] { return 3; }), 3);
}

}  // namespace
}  // namespace ventgate::gateway
