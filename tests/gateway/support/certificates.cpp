#include "support/certificates.hpp"

#include <openssl/pem.h>
#include <openssl/x509v3.h>

namespace ventgate::gateway {
namespace {

void add_extension(X509* certificate, int kind, const std::string& value) {
  X509_EXTENSION* extension = X509V3_EXT_conf_nid(nullptr, nullptr, kind, value.c_str());
  X509_add_ext(certificate, extension, -1);
  X509_EXTENSION_free(extension);
}

std::unique_ptr<BIO, decltype(&BIO_free)> pem_writer(const std::filesystem::path& file) {
  return {BIO_new_file(file.c_str(), "w"), BIO_free};
}

}  // namespace

TestCertificate::TestCertificate(const std::filesystem::path& stem, const CertificateOptions& options,
                                 const TestCertificate* issuer)
    : file(stem.string() + ".pem"),
      key_file(stem.string() + ".key"),
      key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free),
      certificate(X509_new(), X509_free) {
  constexpr long day_s = 86'400;
  const TestCertificate& signer = issuer != nullptr ? *issuer : *this;
  const std::string name = stem.filename();
  const std::vector<unsigned char> common_name(name.begin(), name.end());
  X509* made = certificate.get();
  X509_set_version(made, X509_VERSION_3);
  X509_NAME_add_entry_by_NID(X509_get_subject_name(made), NID_commonName, MBSTRING_ASC, common_name.data(),
                             static_cast<int>(common_name.size()), -1, 0);
  X509_set_issuer_name(made, X509_get_subject_name(signer.certificate.get()));
  X509_gmtime_adj(X509_getm_notBefore(made), -2 * day_s);
  X509_gmtime_adj(X509_getm_notAfter(made), options.expired ? -day_s : day_s);
  X509_set_pubkey(made, key.get());
  if (options.names.empty()) {
    add_extension(made, NID_basic_constraints, "critical,CA:TRUE");
  } else {
    add_extension(made, NID_subject_alt_name, options.names);
  }
  X509_sign(made, signer.key.get(), EVP_sha256());

  const auto certificates = pem_writer(file);
  PEM_write_bio_X509(certificates.get(), made);
  if (issuer != nullptr) {
    chain_.push_back(certificate);
    for (const Certificate& intermediate : issuer->chain_) {
      PEM_write_bio_X509(certificates.get(), chain_.emplace_back(intermediate).get());
    }
  }
  std::string passphrase = options.passphrase;
  PEM_write_bio_PrivateKey(pem_writer(key_file).get(), key.get(), passphrase.empty() ? nullptr : EVP_aes_128_cbc(),
                           nullptr, 0, nullptr, passphrase.data());
}

}  // namespace ventgate::gateway
