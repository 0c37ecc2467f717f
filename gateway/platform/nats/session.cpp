#include "ventgate/gateway/platform/nats/session.hpp"

#include <charconv>
#include <cstring>

#include <nats/nats.h>
#include <openssl/pem.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/platform/security/pem.hpp"

namespace ventgate::gateway {
namespace {

template <class Handle>
using NatsHandle = std::unique_ptr<Handle, void (*)(Handle*)>;
using NatsReceiver = std::function<void(Incoming)>;

void require_nats(natsStatus status) {
  if (status == NATS_OK) {
    return;
  }
  // The library's text starts with its own source line.
  const char* detail = nats_GetLastError(nullptr);
  std::string_view text = detail != nullptr ? detail : natsStatus_GetText(status);
  if (const std::size_t end = text.find("): "); text.starts_with('(') && end != std::string_view::npos) {
    text.remove_prefix(end + 3);
  }
  throw Error(ErrorKind::network, printable(status == NATS_NO_SERVER ? "it does not answer" : text, 200));
}

template <class Write>
std::string pem_text(Write write) {
  const std::unique_ptr<BIO, int (*)(BIO*)> memory(BIO_new(BIO_s_secmem()), BIO_free);
  write(memory.get());
  std::string text(BIO_ctrl_pending(memory.get()), '\0');
  BIO_read(memory.get(), text.data(), static_cast<int>(text.size()));
  return text;
}

void set_nats_tls(natsOptions* options, const TlsSettings& tls, const Address& server) {
  require_nats(natsOptions_SetSecure(options, true));
  require_nats(
      natsOptions_SetExpectedHostname(options, (tls.server_name.empty() ? server.host : tls.server_name).c_str()));
  if (!tls.ca_file.empty()) {
    require_nats(natsOptions_LoadCATrustedCertificates(options, tls.ca_file.c_str()));
  }
  if (tls.key) {
    const std::string chain = pem_text([&](BIO* out) {
      for (const Certificate& certificate : read_certificates(tls.certificate_file)) {
        PEM_write_bio_X509(out, certificate.get());
      }
    });
    const std::string key = pem_text([&](BIO* out) {
      PEM_write_bio_PrivateKey(out, read_private_key(*tls.key).get(), nullptr, nullptr, 0, nullptr, nullptr);
    });
    require_nats(natsOptions_SetCertificatesChain(options, chain.c_str(), key.c_str()));
  }
}

void on_nats_message(natsConnection* /*connection*/, natsSubscription* /*subscription*/, natsMsg* raw, void* receiver) {
  const NatsHandle<natsMsg> owned(raw, natsMsg_Destroy);
  const char* reply = natsMsg_GetReply(raw);
  Incoming message{natsMsg_GetSubject(raw), reply != nullptr ? reply : ""};
  if (const int size = natsMsg_GetDataLength(raw); size > 0) {
    message.body.assign(natsMsg_GetData(raw), size);
  } else if (const char* status = nullptr; reply == nullptr && natsMsgHeader_Get(raw, "Status", &status) == NATS_OK) {
    std::from_chars(status, status + std::strlen(status), message.status);
  }
  (*static_cast<NatsReceiver*>(receiver))(std::move(message));
}

}  // namespace

struct NatsSession::Handles {
  NatsHandle<natsConnection> connection{nullptr, natsConnection_Destroy};
  std::vector<NatsHandle<natsSubscription>> subscriptions;
};

NatsSession::NatsSession(const NatsSettings& settings, const Address& server) : handles_(std::make_unique<Handles>()) {
  natsOptions* raw = nullptr;
  require_nats(natsOptions_Create(&raw));
  const NatsHandle<natsOptions> options(raw, natsOptions_Destroy);
  require_nats(natsOptions_SetURL(raw, ("nats://" + to_string(server)).c_str()));
  require_nats(natsOptions_SetName(raw, ("ventgate " + settings.name).c_str()));
  require_nats(natsOptions_SetAllowReconnect(raw, false));
  require_nats(natsOptions_SetTimeout(raw, 2000));
  require_nats(natsOptions_SetWriteDeadline(raw, 10'000));
  // A link that has gone quiet is given up within eight seconds.
  require_nats(natsOptions_SetPingInterval(raw, 2000));
  require_nats(natsOptions_SetMaxPingsOut(raw, 3));
  require_nats(natsOptions_UseGlobalMessageDelivery(raw, true));
  // The library would print them. They are read through `complaint`.
  require_nats(natsOptions_SetErrorHandler(
      raw, [](natsConnection*, natsSubscription*, natsStatus, void*) {}, nullptr));
  if (settings.password) {
    require_nats(natsOptions_SetUserInfo(raw, settings.user.c_str(), read_secret(*settings.password).reveal().c_str()));
  }
  if (settings.tls) {
    set_nats_tls(raw, *settings.tls, server);
  }
  natsConnection* connection = nullptr;
  require_nats(natsConnection_Connect(&connection, raw));
  handles_->connection.reset(connection);
}

NatsSession::~NatsSession() {
  if (is_open()) {
    natsConnection_FlushTimeout(handles_->connection.get(), 500);
  }
  natsConnection_Close(handles_->connection.get());
}

void NatsSession::subscribe(const std::string& subject, std::function<void(Incoming)> receive) {
  auto receiver = std::make_unique<NatsReceiver>(std::move(receive));
  natsSubscription* raw = nullptr;
  const natsStatus status =
      natsConnection_Subscribe(&raw, handles_->connection.get(), subject.c_str(), on_nats_message, receiver.get());
  require_nats(status);
  handles_->subscriptions.emplace_back(raw, natsSubscription_Destroy);
  natsSubscription_SetOnCompleteCB(
      raw, [](void* done) { const std::unique_ptr<NatsReceiver> last_use(static_cast<NatsReceiver*>(done)); },
      receiver.release());
}

void NatsSession::publish(const Outgoing& message) {
  natsMsg* raw = nullptr;
  require_nats(natsMsg_Create(&raw, message.subject.c_str(), message.reply.empty() ? nullptr : message.reply.c_str(),
                              message.body.data(), static_cast<int>(message.body.size())));
  const NatsHandle<natsMsg> owned(raw, natsMsg_Destroy);
  for (const auto& [name, value] : message.headers) {
    require_nats(natsMsgHeader_Set(raw, name.c_str(), value.c_str()));
  }
  require_nats(natsConnection_PublishMsg(handles_->connection.get(), raw));
}

bool NatsSession::is_open() const {
  return natsConnection_Status(handles_->connection.get()) == NATS_CONN_STATUS_CONNECTED;
}

std::string NatsSession::complaint() const {
  const char* text = nullptr;
  const natsStatus status = natsConnection_GetLastError(handles_->connection.get(), &text);
  if (status == NATS_OK) {
    return "";
  }
  return printable(text != nullptr && *text != '\0' ? text : natsStatus_GetText(status), 200);
}

// At exit libnats 3.4 frees a list of OpenSSL's, which OpenSSL 3 would then free again.
void prepare_nats_library() { OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr); }

void close_nats_library() { nats_CloseAndWait(1000); }

}  // namespace ventgate::gateway
