#pragma once

#include <filesystem>
#include <string>

#include "ventgate/gateway/platform/security/pem.hpp"
#include "ventgate/gateway/platform/security/tls_settings.hpp"

namespace ventgate::gateway {

struct CertificateOptions {
  std::string names;  // as in "DNS:ehr.example,IP:127.0.0.1"; an authority has none
  bool expired = false;
  std::string passphrase;
};

// A new key in NAME.key, and its certificate in NAME.pem. There the certificates of its intermediate issuers follow it.
class TestCertificate {
 public:
  // Makes a root authority.
  TestCertificate(const std::filesystem::path& folder, const std::string& name)
      : TestCertificate(folder / name, {}, nullptr) {}

  [[nodiscard]] TestCertificate issue(const std::string& name, const CertificateOptions& options = {}) const {
    return {file.parent_path() / name, options, this};
  }
  // The settings of a peer that presents this certificate.
  [[nodiscard]] TlsSettings presented(const std::filesystem::path& ca_file = {}) const {
    return {ca_file, file, KeySource{{"private_key", key_file}}};
  }

  std::filesystem::path file;
  std::filesystem::path key_file;
  PrivateKey key;
  Certificate certificate;

 private:
  TestCertificate(const std::filesystem::path& stem, const CertificateOptions& options, const TestCertificate* issuer);

  std::vector<Certificate> chain_;  // without the root
};

}  // namespace ventgate::gateway
