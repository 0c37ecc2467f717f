#include "support/certificates.hpp"
#include "support/site_file.hpp"

namespace ventgate::gateway {
namespace {

using testing::HasSubstr;

class ConfigSecurity : public SiteFileTest {
 protected:
  static std::string oauth_with(const std::string& token_url, const std::string& keys = "") {
    return fhir_with(keys +
                     "auth: {type: client_credentials, client_id: a, client_secret: {file: secret}, token_url: '" +
                     token_url + "'}");
  }
  template <class Auth>
  Auth auth(const std::string& change) {
    return std::get<Auth>(std::get<FhirSettings>(read(change).destinations.at(0).transport).auth);
  }
};

TEST_F(ConfigSecurity, PlainTextBeyondLoopbackMustBeStated) {
  const auto cases = [](const std::string& stated) {
    const std::string crossing = ": this would cross the network in plain text; ";
    return std::vector<FaultCase>{
        {mllp_with(stated, "engine.example"), "destinations[0].host" + crossing + "add `tls`, or state `allow_plain_"},
        {mllp_with(stated + "tls: false", "127.0.0.1.example"), "destinations[0].host" + crossing},
        {fhir_with(stated, "http://192.0.2.1/fhir"), "destinations[0].url" + crossing + "use https"},
        {oauth_with("http://localhost.example/token", stated), "destinations[0].auth.token_url" + crossing},
        {"adt: {" + stated + "listen: 192.0.2.1:2576, allow: [192.0.2.2]}", "adt.listen" + crossing + "set adt.tls"},
        {"console: {" + stated + "listen: 192.0.2.1:8840}", "console.listen" + crossing + "set console.tls"},
        {"audit: {" + stated + "host: audit.example, port: 514}", "audit.host" + crossing + "add `tls`"},
        {"nats: {" + stated + "url: ['nats://localhost', 'nats://b.example']}", "nats.url" + crossing + "use tls://"},
    };
  };
  expect_faults(cases(""));
  for (const FaultCase& each : cases("allow_plain_text: true, ")) {
    EXPECT_THAT(faults(each.change), testing::IsEmpty()) << each.change;
  }
}

TEST_F(ConfigSecurity, TlsAndLoopbackNeedNoStatement) {
  const TestCertificate ours(folder.path(), "ours");
  const std::string tls = "tls: {certificate_file: ours.pem, private_key: {file: ours.key}}";
  for (const std::string& change :
       {mllp_with("tls: true", "engine.example"), mllp_with("", "::1"), fhir_with("", "http://[::1]:8080/fhir"),
        oauth_with("http://localhost/token"), "adt: {listen: 192.0.2.1:2576, allow: [192.0.2.2], " + tls + "}",
        "console: {listen: 192.0.2.1:8840, " + tls + "}"}) {
    EXPECT_THAT(faults(change), testing::IsEmpty()) << change;
  }
}

TEST_F(ConfigSecurity, EachFaultOfTlsIsNamedAtItsKey) {
  const TestCertificate root(folder.path(), "root");
  const TestCertificate locked = root.issue("locked", {.passphrase = "open-sesame"});
  const auto client = [](const std::string& keys) { return mllp_with("tls: {" + keys + "}"); };
  const std::string with_locked_key = "certificate_file: locked.pem, private_key: {file: locked.key}, ";
  EXPECT_THAT(faults(client(with_locked_key + "key_passphrase: {file: secret}")), testing::IsEmpty());
  const std::string tls = "destinations[0].tls";
  expect_faults({
      {mllp_with("tls: null"), tls + ": needs a value"},
      {client("verify: false"), tls + R"(: unknown key "verify")"},
      {client("ca_file: null"), tls + ".ca_file: needs a value"},
      {client("ca_file: absent.pem"), tls + ".ca_file: absent.pem: cannot be read: No such file"},
      {client("ca_file: root.key"), tls + ".ca_file: root.key: holds no certificate"},
      {client("server_name: '*.example'"), tls + ".server_name: expected one host name"},
      {client("certificate_file: root.pem"), tls + R"(: "private_key" is missing)"},
      {client("certificate_file: locked.pem, private_key: {file: root.key}"),
       tls + ".certificate_file: private_key does not belong"},
      {client("certificate_file: root.pem, private_key: {file: root.pem}"), tls + ".private_key: private_key holds no"},
      {client(with_locked_key), tls + ".private_key: private_key is encrypted"},
      {client(with_locked_key + "key_passphrase: {file: hl7.yaml}"),
       tls + ".private_key: key_passphrase does not open"},
      {client(with_locked_key + "key_passphrase: {env: NOT_SET_ANYWHERE}"), tls + ".key_passphrase: the variable of"},
      {fhir_with("tls: true", "http://127.0.0.1/fhir"), tls + ": disagrees with the URL"},
      {fhir_with("tls: false"), tls + ": disagrees with the URL"},
      {"adt: {listen: localhost:1, tls: true}", "adt.tls: a listener needs certificate_file and private_key"},
      {"adt: {listen: localhost:1, tls: {certificate_file: absent.pem, private_key: {file: root.key}}}",
       "adt.tls.certificate_file: absent.pem: cannot be read"},
      {"console: {listen: localhost:1, tls: {certificate_file: root.pem, private_key: {file: root.key}, "
       "client_ca_file: ~}}",
       "console.tls.client_ca_file: needs a value"},
      {"audit: {host: a, port: 1, tls: {ca_file: absent.pem}}", "audit.tls.ca_file: absent.pem: cannot be read"},
      {"nats: {url: tls://a, tls: {ca_file: absent.pem}}", "nats.tls.ca_file: absent.pem: cannot be read"},
  });
}

TEST_F(ConfigSecurity, SettingsHoldWhereASecretIsKept) {
  EXPECT_EQ(auth<BearerAuth>(fhir_with("auth: {type: bearer, token: {file: secret}}")).token.file,
            folder.path() / "secret");
  const auto basic = auth<BasicAuth>(fhir_with("auth: {type: basic, user: me, password: {env: PATH}}"));
  EXPECT_EQ(basic.user, "me");
  EXPECT_EQ(basic.password.variable, "PATH");
  const auto oauth = auth<ClientCredentialsAuth>(oauth_with("https://ehr.example/token"));
  EXPECT_EQ(oauth.client.token_url, "https://ehr.example/token");
  EXPECT_FALSE(oauth.secret_in_body);
}

TEST_F(ConfigSecurity, EachFaultOfAuthIsNamed) {
  const TestCertificate p256(folder.path(), "p256");
  const auto with = [](const std::string& keys) { return fhir_with("auth: {" + keys + "}"); };
  const std::string oauth = "type: client_credentials, client_id: a, client_secret: {file: secret}, ";
  const std::string at = "destinations[0].auth";
  expect_faults({
      {with("type: bearer"), at + R"(: "token" is missing)"},
      {with("type: bearer, token: abc"), at + ".token: a secret may not stand in the configuration"},
      {with("type: bearer, token: {file: secret, env: PATH}"), at + ".token: a secret may not stand"},
      {with("type: basic, user: me, password: {file: absent}"), at + ".password: the file of password cannot be read"},
      {with(oauth), at + R"(: "token_url" is missing)"},
      {with(oauth + "token_url: http://localhost, tls: true"), at + ".tls: has no effect"},
      {with("type: smart, client_id: a, private_key: {file: p256.key}"),
       at + ".private_key: private_key must be an RSA"},
      {"nats: {url: tls://a, user: me, password: {file: absent}}",
       "nats.password: the file of password cannot be read"},
  });
  EXPECT_THAT(faults(with("type: smart, client_id: a, jku: http://localhost/keys")),
              testing::Contains(HasSubstr("auth.jku: SMART requires an https URL")));
}

TEST_F(ConfigSecurity, NoFaultRepeatsASecretThatWasTypedIntoTheFile) {
  const std::string pem = R"("-----BEGIN PRIVATE KEY-----\nhunter2")";
  std::vector<std::string> changes{
      fhir_with("auth: {type: bearer, token:hunter2}"),
      fhir_with("auth: Bearer hunter2"),
      fhir_with("auth: {type: basic, user: 'me:hunter2', password: {file: secret}}"),
      fhir_with("", "https://me:hunter2@127.0.0.1/fhir"),
      fhir_with("", "https://localhost:1/hunter2@127.0.0.1/fhir"),
      fhir_with("", "https://127.0.0.1/fhir?key=hunter2"),
      oauth_with("https://127.0.0.1/token?client_secret=hunter2"),
      mllp_with("", "mllp://me:hunter2@127.0.0.1"),
      mllp_with("tls: {certificate_file: " + pem + ", private_key: " + pem + "}"),
      "nats: {url: 'tls://me:hunter2@localhost'}",
      "nats: {url: tls://localhost, user: me, password: hunter2}",
      "nats: {url: tls://localhost, user: me, password:hunter2}",
  };
  for (const std::string token :
       {"hunter2", "[hunter2]", "{hunter2: null}", "{value: hunter2}", "{env: hunter2}", "{file: hunter2}"}) {
    changes.push_back(fhir_with("auth: {type: bearer, token: " + token + "}"));
  }
  for (const std::string& change : changes) {
    const std::vector<std::string> found = faults(change);
    EXPECT_THAT(found, testing::Not(testing::IsEmpty())) << change;
    EXPECT_THAT(found,
                testing::Each(testing::AllOf(testing::StartsWith("site.yaml:6: "), testing::Not(HasSubstr("hunter2")),
                                             testing::Not(HasSubstr("not valid YAML")))));
  }
}

}  // namespace
}  // namespace ventgate::gateway
