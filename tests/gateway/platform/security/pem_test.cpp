#include "ventgate/gateway/platform/security/pem.hpp"

#include <gmock/gmock.h>
#include <openssl/x509.h>

#include "support/certificates.hpp"
#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

TEST(Pem, AKeyOpensOnlyWithItsPassphrase) {
  const support::ScratchFolder folder;
  const TestCertificate plain(folder.path(), "plain");
  const TestCertificate locked = plain.issue("locked", {.passphrase = "open sesame"});
  const auto source = [&](const std::filesystem::path& file, const std::string& passphrase) {
    const SecretSource given{"key_passphrase", folder.write("passphrase", passphrase)};
    return KeySource{{"private_key", file}, passphrase.empty() ? std::nullopt : std::optional{given}};
  };
  EXPECT_EQ(EVP_PKEY_eq(read_private_key(source(plain.key_file, "")).get(), plain.key.get()), 1);
  EXPECT_EQ(EVP_PKEY_eq(read_private_key(source(locked.key_file, "open sesame")).get(), locked.key.get()), 1);

  const auto error = [&](const std::filesystem::path& file, const std::string& passphrase) {
    return support::error_of([&] { read_private_key(source(file, passphrase)); });
  };
  EXPECT_EQ(error(locked.key_file, ""), "private_key is encrypted; give its key_passphrase");
  EXPECT_EQ(error(locked.key_file, "wrong"), "key_passphrase does not open private_key");
  EXPECT_EQ(error(plain.file, ""), "private_key holds no private key in PEM form");
}

TEST(Pem, CertificatesComeInTheOrderOfTheirFile) {
  const support::ScratchFolder folder;
  const TestCertificate issuer = TestCertificate(folder.path(), "root").issue("issuer");
  const TestCertificate server = issuer.issue("server", {"DNS:ehr.example"});
  const std::vector<Certificate> chain = read_certificates(server.file);
  ASSERT_EQ(chain.size(), 2);
  EXPECT_EQ(X509_cmp(chain[0].get(), server.certificate.get()), 0);
  EXPECT_EQ(X509_cmp(chain[1].get(), issuer.certificate.get()), 0);
}

TEST(Pem, AnUnusableFileOfCertificatesIsNamedWithTheReason) {
  const support::ScratchFolder folder;
  const TestCertificate root(folder.path(), "root");
  const std::string pem = support::read_file(root.file);
  const std::vector<std::pair<std::filesystem::path, std::string>> cases{
      {folder.path() / "absent.pem", "cannot be read: No such file"},
      {folder.write("binary.der", "\x30\x82\x01\xFF\x30\x82"), "not a PEM file; convert DER"},
      {folder.write("cut.pem", pem + pem.substr(0, 200)), "certificate 2 in it is damaged"},
      {root.key_file, "holds no certificate"},
  };
  for (const auto& each : cases) {
    EXPECT_THAT(support::error_of([&] { read_certificates(each.first); }),
                testing::StartsWith(each.first.string() + ": " + each.second));
  }
}

}  // namespace
}  // namespace ventgate::gateway
