#include "ventgate/gateway/platform/security/pem.hpp"

#include <algorithm>
#include <fstream>

#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {
namespace {

std::unique_ptr<BIO, decltype(&BIO_free)> pem_reader(const std::string& text) {
  return {BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free};
}

struct Passphrase {
  Secret secret;
  bool wanted = false;
};

// Without a callback of ours, OpenSSL would ask at the terminal.
int give_passphrase(char* buffer, int size, int /*writing*/, void* data) {
  auto& passphrase = *static_cast<Passphrase*>(data);
  passphrase.wanted = true;
  const std::string& text = passphrase.secret.reveal();
  if (text.empty() || std::ssize(text) > size) {
    return -1;
  }
  std::ranges::copy(text, buffer);
  return static_cast<int>(text.size());
}

}  // namespace

PrivateKey read_private_key(const KeySource& source) {
  const Secret pem = read_secret(source.pem);
  Passphrase passphrase{source.passphrase ? read_secret(*source.passphrase) : Secret()};
  PrivateKey key(PEM_read_bio_PrivateKey(pem_reader(pem.reveal()).get(), nullptr, give_passphrase, &passphrase),
                 EVP_PKEY_free);
  ERR_clear_error();
  if (!key) {
    throw Error(ErrorKind::configuration, !passphrase.wanted  ? "private_key holds no private key in PEM form"
                                          : source.passphrase ? "key_passphrase does not open private_key"
                                                              : "private_key is encrypted; give its key_passphrase");
  }
  return key;
}

std::vector<Certificate> read_certificates(const std::filesystem::path& file) {
  const auto fault = [&](std::string_view what) {
    return Error(ErrorKind::configuration, fmt::format("{}: {}", file.string(), what));
  };
  std::string text;
  try {
    text = read_text_file(file);
  } catch (const Error&) {
    // A file of a certificate's size that can be read, but not as text, is binary.
    constexpr std::uintmax_t largest_certificate = 1 << 20;
    if (std::error_code unknown; std::ifstream(file).peek() == EOF || file_size(file, unknown) > largest_certificate) {
      throw;
    }
    throw fault("not a PEM file; convert DER with `openssl x509` and PKCS #12 with `openssl pkcs12`");
  }
  const auto reader = pem_reader(text);
  std::vector<Certificate> certificates;
  Passphrase none;
  while (X509* certificate = PEM_read_bio_X509_AUX(reader.get(), nullptr, give_passphrase, &none)) {
    certificates.emplace_back(certificate, X509_free);
  }
  const bool ended = ERR_GET_REASON(ERR_peek_last_error()) == PEM_R_NO_START_LINE;
  ERR_clear_error();
  if (!ended) {
    throw fault(fmt::format("certificate {} in it is damaged", certificates.size() + 1));
  }
  if (certificates.empty()) {
    throw fault("holds no certificate in PEM form");
  }
  return certificates;
}

}  // namespace ventgate::gateway
