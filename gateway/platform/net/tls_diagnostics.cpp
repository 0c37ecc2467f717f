#include "ventgate/gateway/platform/net/tls_diagnostics.hpp"

#include <fmt/format.h>
#include <openssl/ssl.h>

namespace ventgate::gateway {
namespace {

std::string describe_verify_error(long error, bool server) {
  switch (error) {
    case X509_V_ERR_CERT_HAS_EXPIRED:
      return "its certificate, or an authority's above it, has expired; have it renewed";
    case X509_V_ERR_CERT_NOT_YET_VALID:
      return "its certificate is not valid yet; check this machine's clock";
    case X509_V_ERR_HOSTNAME_MISMATCH:
      return "its certificate is for another host name; check the host, or set tls.server_name";
    case X509_V_ERR_IP_ADDRESS_MISMATCH:
      return "its certificate is not for this IP address; use the host name in it, or set tls.server_name";
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY:
    case X509_V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE:
    case X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT:
    case X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN:
      return fmt::format(
          "its certificate comes from an unknown authority; check tls.{}, and that it sends its "
          "intermediate certificates",
          server ? "client_ca_file" : "ca_file");
    default:
      return fmt::format("its certificate is refused: {}", X509_verify_cert_error_string(error));
  }
}

std::string alert_name(int alert) {
  // OpenSSL 3.0 has no name for this one.
  return alert == SSL_AD_CERTIFICATE_REQUIRED ? "certificate required" : SSL_alert_desc_string_long(alert);
}

}  // namespace

void TlsDiagnostics::watch(SSL_CTX* context) {
  SSL_CTX_set_msg_callback(context, on_message);
  SSL_CTX_set_msg_callback_arg(context, this);
}

void TlsDiagnostics::watch(SSL* connection) {
  SSL_set_msg_callback(connection, on_message);
  SSL_set_msg_callback_arg(connection, this);
}

void TlsDiagnostics::on_message(int sent, int /*version*/, int type, const void* bytes, std::size_t size,
                                SSL* connection, void* diagnostics) {
  TlsDiagnostics& self = *static_cast<TlsDiagnostics*>(diagnostics);
  const std::span message(static_cast<const unsigned char*>(bytes), size);
  self.started_ = true;
  self.server_ = SSL_is_server(connection) != 0;
  if (type == SSL3_RT_ALERT && size == 2 && message[0] == SSL3_AL_FATAL) {
    (sent != 0 ? self.alert_sent_ : self.alert_received_) = message[1];
    self.verify_error_ = SSL_get_verify_result(connection);
  } else if (sent == 0 && size > 0) {
    self.note_received(type, message, connection);
  }
}

void TlsDiagnostics::note_received(int type, std::span<const unsigned char> message, SSL* connection) {
  constexpr std::size_t longest_empty_list = 8;
  const int kind = message[0];
  if (type == SSL3_RT_HEADER && !finished_) {
    not_tls_ = kind < SSL3_RT_CHANGE_CIPHER_SPEC || kind > SSL3_RT_APPLICATION_DATA;
  } else if (type == (SSL_version(connection) == TLS1_3_VERSION ? SSL3_RT_INNER_CONTENT_TYPE : SSL3_RT_HEADER)) {
    heard_data_ = heard_data_ || kind == SSL3_RT_APPLICATION_DATA;
  } else if (type == SSL3_RT_HANDSHAKE && kind == SSL3_MT_FINISHED) {
    finished_ = true;
  } else if (type == SSL3_RT_HANDSHAKE && kind == SSL3_MT_CERTIFICATE) {
    peer_shows_none_ = message.size() <= longest_empty_list;
  } else if (type == SSL3_RT_HANDSHAKE && kind == SSL3_MT_CERTIFICATE_REQUEST) {
    const X509* own = SSL_get_certificate(connection);
    certificate_requested_ = true;
    own_missing_ = own == nullptr;
    own_expired_ = own != nullptr && X509_cmp_current_time(X509_get0_notAfter(own)) < 0;
  }
}

std::string TlsDiagnostics::explain_own_certificate() const {
  const std::string how = alert_received_ ? "it said " + alert_name(*alert_received_) : "it closed the connection";
  if (own_missing_) {
    return fmt::format(
        "it asked for a client certificate and we have none ({}); set tls.certificate_file and "
        "tls.private_key",
        how);
  }
  if (own_expired_) {
    return fmt::format("our client certificate has expired ({}); renew tls.certificate_file", how);
  }
  return fmt::format("it {} our client certificate ({}); check that it trusts tls.certificate_file",
                     alert_received_ ? "refused" : "seems to refuse", how);
}

std::string TlsDiagnostics::explain(std::string_view cause, bool timed_out) const {
  if (!started_ || heard_data_) {
    return std::string(cause);
  }
  if (verify_error_ != X509_V_OK) {
    return describe_verify_error(verify_error_, server_);
  }
  if (not_tls_) {
    return "it speaks plain text, not TLS; check the port, and that TLS is on at its end";
  }
  if (alert_sent_ == SSL_AD_PROTOCOL_VERSION || alert_received_ == SSL_AD_PROTOCOL_VERSION) {
    return "it offers only a protocol older than TLS 1.2; have it upgraded";
  }
  if (server_ && peer_shows_none_) {
    return "it showed no client certificate, which tls.client_ca_file requires";
  }
  if (certificate_requested_ && !alert_sent_ && !timed_out) {
    return explain_own_certificate();
  }
  if (const auto alert = alert_received_ ? alert_received_ : alert_sent_) {
    return fmt::format("TLS failed: {} said {}; check the certificates and ciphers of both ends",
                       alert_received_ ? "it" : "we", alert_name(*alert));
  }
  if (finished_) {
    return std::string(cause);
  }
  return fmt::format(
      "the TLS handshake did not finish ({}); {}", cause,
      server_ ? "it may not trust our certificate" : "it may speak plain text, or only a protocol older than TLS 1.2");
}

}  // namespace ventgate::gateway
