#include "ventgate/gateway/platform/net/tls_context.hpp"

#include <algorithm>
#include <span>

#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <sys/stat.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/platform/net/address.hpp"
#include "ventgate/gateway/platform/security/pem.hpp"

namespace ventgate::gateway {
namespace {

void require_ssl(long result, std::string_view what) {
  if (result <= 0) {
    const char* reason = ERR_reason_error_string(ERR_peek_last_error());
    ERR_clear_error();
    throw Error(ErrorKind::configuration,
                fmt::format("{}: {}", what, reason != nullptr ? reason : "refused by OpenSSL"));
  }
}

// Every choice is stated, so that the defaults of Asio and Poco do not count.
void set_policy(SSL_CTX* context) {
  constexpr std::string_view failure = "TLS cannot be set up";
  require_ssl(SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION), failure);
  require_ssl(SSL_CTX_set_cipher_list(context, "HIGH:!aNULL:!PSK:!SRP"), failure);
  require_ssl(SSL_CTX_set1_groups_list(context, "X25519:P-256:P-384:P-521"), failure);
  SSL_CTX_set_security_level(context, std::max(2, SSL_CTX_get_security_level(context)));
  // MLLP and HTTP mark their own ends, so closing needs no exchange that a dead peer could stall.
  SSL_CTX_set_quiet_shutdown(context, 1);
  SSL_CTX_set_options(context, SSL_OP_IGNORE_UNEXPECTED_EOF | SSL_OP_NO_RENEGOTIATION | SSL_OP_NO_COMPRESSION);
}

void use_own_certificate(SSL_CTX* context, const TlsSettings& settings) {
  if (!settings.key) {
    return;
  }
  const std::string file = settings.certificate_file.string();
  const std::vector<Certificate> chain = read_certificates(settings.certificate_file);
  const PrivateKey key = read_private_key(*settings.key);
  require_ssl(X509_check_private_key(chain.front().get(), key.get()),
              "private_key does not belong to the first certificate in " + file);
  require_ssl(SSL_CTX_use_certificate(context, chain.front().get()), file);
  require_ssl(SSL_CTX_use_PrivateKey(context, key.get()), file);
  for (const Certificate& intermediate : std::span(chain).subspan(1)) {
    require_ssl(SSL_CTX_add1_chain_cert(context, intermediate.get()), file);
  }
}

std::vector<Certificate> trust_only(SSL_CTX* context, const std::filesystem::path& ca_file) {
  std::vector<Certificate> authorities = read_certificates(ca_file);
  for (const Certificate& authority : authorities) {
    require_ssl(X509_STORE_add_cert(SSL_CTX_get_cert_store(context), authority.get()), ca_file.string());
  }
  // A site may trust one issuing authority, and not all else under its root.
  X509_VERIFY_PARAM_set_flags(SSL_CTX_get0_param(context), X509_V_FLAG_PARTIAL_CHAIN);
  return authorities;
}

std::string expected_name(const TlsSettings& settings, const std::string& host) {
  std::string name = settings.server_name.empty() ? host : settings.server_name;
  if (name.ends_with('.')) {
    name.pop_back();
  }
  return name;
}

}  // namespace

void set_up_tls_client(SSL_CTX* context, const TlsSettings& settings, const std::string& host) {
  set_policy(context);
  use_own_certificate(context, settings);
  if (settings.ca_file.empty()) {
    require_ssl(SSL_CTX_set_default_verify_paths(context), "the system's certificate authorities cannot be read");
  } else {
    trust_only(context, settings.ca_file);
  }
  const std::string name = expected_name(settings, host);
  // To OpenSSL an empty name means any, and one that starts with a dot a whole domain.
  require_ssl(name.empty() || name.starts_with('.') ? 0 : 1, "the host name cannot be verified");
  X509_VERIFY_PARAM* checks = SSL_CTX_get0_param(context);
  X509_VERIFY_PARAM_set_hostflags(checks, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
  require_ssl(is_ip_address(name) ? X509_VERIFY_PARAM_set1_ip_asc(checks, name.c_str())
                                  : X509_VERIFY_PARAM_set1_host(checks, name.data(), name.size()),
              "the host name cannot be verified");
  SSL_CTX_set_verify(context, SSL_VERIFY_PEER, nullptr);
}

void set_up_tls_server(SSL_CTX* context, const TlsSettings& settings) {
  set_policy(context);
  use_own_certificate(context, settings);
  // A resumed session would skip the check of a certificate that has expired since.
  SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_options(context, SSL_OP_NO_TICKET | SSL_OP_CIPHER_SERVER_PREFERENCE);
  SSL_CTX_set_num_tickets(context, 0);
  if (!settings.ca_file.empty()) {
    for (const Certificate& authority : trust_only(context, settings.ca_file)) {
      require_ssl(SSL_CTX_add_client_CA(context, authority.get()), settings.ca_file.string());
    }
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  }
}

void check_own_certificate(const TlsSettings& settings) {
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> context(SSL_CTX_new(TLS_method()), SSL_CTX_free);
  require_ssl(context ? 1 : 0, "TLS cannot be set up");
  set_policy(context.get());
  use_own_certificate(context.get(), settings);
}

std::string indicated_name(const TlsSettings& settings, const std::string& host) {
  const std::string name = expected_name(settings, host);
  return is_ip_address(name) ? "" : name;
}

std::string stamp_of_files(const TlsSettings& settings) {
  std::string stamp;
  for (const std::filesystem::path& file : {settings.ca_file.empty() ? X509_get_default_cert_file() : settings.ca_file,
                                            settings.certificate_file, settings.key ? settings.key->pem.file : ""}) {
    struct stat status {};
    stat(file.c_str(), &status);
    stamp += fmt::format("{} {} {}.{};", status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
  }
  return stamp;
}

}  // namespace ventgate::gateway
