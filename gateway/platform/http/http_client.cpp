#include "ventgate/gateway/platform/http/http_client.hpp"

#include <array>
#include <condition_variable>
#include <future>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>

#include <Poco/Net/DNS.h>
#include <Poco/Net/HTTPClientSession.h>
#include <Poco/Net/HTTPRequest.h>
#include <Poco/Net/HTTPResponse.h>
#include <Poco/Net/NetException.h>
#include <Poco/Net/SSLException.h>
#include <Poco/Net/SecureStreamSocket.h>
#include <Poco/Net/StreamSocketImpl.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <openssl/err.h>
#include <sys/socket.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/platform/net/tls_context.hpp"
#include "ventgate/gateway/platform/net/tls_diagnostics.hpp"
#include "ventgate/gateway/platform/net/url.hpp"

namespace ventgate::gateway {
namespace {

namespace net = Poco::Net;
using Addresses = std::vector<net::IPAddress>;
using Deadline = std::chrono::steady_clock::time_point;

// Runs one exchange on a socket that outlives the session.
class BorrowedSession : public net::HTTPClientSession {
 public:
  explicit BorrowedSession(const net::StreamSocket& socket) : HTTPClientSession(socket) { setKeepAlive(true); }
  ~BorrowedSession() override { detachSocket(); }

  // A server may refuse a large body, and close, before all of it is written. Its reply is still there to read.
  bool send(net::HTTPRequest& request, const std::string& body) {
    try {
      sendRequest(request).write(body.data(), std::ssize(body));
      flushRequest();
      return true;
    } catch (const Poco::IOException&) {
      clearException();
      return false;
    }
  }

 protected:
  [[nodiscard]] bool mustReconnect() const override { return false; }
};

std::string read_body(std::istream& stream, const net::HTTPResponse& response) {
  std::string body;
  std::array<char, 16384> block{};
  while (stream.read(block.data(), block.size()).gcount() > 0) {
    body.append(block.data(), static_cast<std::size_t>(stream.gcount()));
    if (body.size() > HttpClient::largest_reply) {
      throw net::MessageException(fmt::format("the reply is larger than {} MiB", HttpClient::largest_reply >> 20));
    }
  }
  const bool counted = response.hasContentLength() && !response.getChunkedTransferEncoding();
  if (stream.bad() || (counted && std::ssize(body) < response.getContentLength64())) {
    throw net::MessageException("the reply was cut short");
  }
  return body;
}

}  // namespace

// Poco blocks, and its time-outs start anew with every byte. So a watchdog thread ends a wait, at the deadline or on
// cancel(), by shutting the socket down.
class HttpClient::Connection {
 public:
  Connection(const std::string& base_url, Duration timeout, TlsSettings tls)
      : url_(parse_url(base_url)), timeout_(timeout), tls_(std::move(tls)) {}

  HttpReply exchange(const HttpRequest& request) {
    HttpReply reply;
    try {
      const Deadline deadline = std::chrono::steady_clock::now() + timeout_;
      arm_watchdog(deadline);
      reply = exchange_or_reconnect(request, deadline);
    } catch (const Poco::Exception& error) {
      reply.failure = printable(error.displayText(), 200);
    } catch (const std::exception& error) {
      reply.failure = error.what();
    }
    const std::scoped_lock lock(waits_->mutex);
    deadline_.reset();
    if (reply.status == 0 || interrupted()) {
      hang_up();
    }
    if (reply.status == 0) {
      const std::string cause = waits_->cancelled ? "stopping"
                                : timed_out_
                                    ? diagnostics_.explain("no reply within " + format_duration(timeout_), true)
                                    : diagnostics_.explain(reply.failure, false);
      reply.failure = fmt::format("{}: {}", printable(url_.authority), cause);
    }
    timed_out_ = false;
    return reply;
  }

  void cancel() {
    const std::scoped_lock lock(waits_->mutex);
    waits_->cancelled = true;
    waits_->changed.notify_all();
  }

 private:
  // These are shared with a DNS lookup, which cannot be interrupted and so may outlive the connection.
  struct Waits {
    std::mutex mutex;  // also guards the watchdog's state, and changes of watched_
    std::condition_variable_any changed;
    bool cancelled = false;
  };

  [[nodiscard]] bool interrupted() const { return waits_->cancelled || timed_out_; }

  void hang_up() {
    socket_.reset();
    watched_.reset();
    // Poco leaves errors in this thread's queue, where they would be taken for the next connection's.
    ERR_clear_error();
  }

  void throw_if_interrupted() const {
    if (interrupted()) {
      throw Poco::TimeoutException();
    }
  }

  // A watchdog that sleeps until an earlier deadline is left to find the new one then.
  void arm_watchdog(Deadline deadline) {
    const std::scoped_lock lock(waits_->mutex);
    throw_if_interrupted();
    deadline_ = deadline;
    if (!watchdog_.joinable()) {
      watchdog_ = std::jthread([this](const std::stop_token& done) { watch(done); });
    } else if (watchdog_idle_) {
      waits_->changed.notify_all();
    }
  }

  void watch(const std::stop_token& done) {
    std::unique_lock lock(waits_->mutex);
    while (waits_->changed.wait(lock, done, [&] { return deadline_.has_value(); })) {
      const Deadline awaited = *deadline_;
      watchdog_idle_ = false;
      waits_->changed.wait_until(lock, done, awaited, [&] { return waits_->cancelled; });
      watchdog_idle_ = true;
      if (deadline_ && (waits_->cancelled || *deadline_ <= std::chrono::steady_clock::now())) {
        deadline_.reset();
        timed_out_ = true;
        if (watched_) {
          ::shutdown(watched_->impl()->sockfd(), SHUT_RDWR);
        }
        waits_->changed.notify_all();
      }
    }
  }

  HttpReply exchange_or_reconnect(const HttpRequest& request, Deadline deadline) {
    // An idle connection with something to read was closed, or holds bytes that answer no request.
    if (socket_ && !socket_->poll(0, net::Socket::SELECT_READ | net::Socket::SELECT_ERROR)) {
      try {
        return converse(request);
      } catch (const net::NoMessageException&) {
        // The server closed it while the request was on its way.
      } catch (const net::ConnectionResetException&) {
        // A restart or a firewall had ended it without notice.
      } catch (const net::SSLException&) {
        // Under TLS, either of those shows as this.
      }
    }
    diagnostics_.forget();
    connect(deadline);
    if (url_.secure) {
      socket_ = net::SecureStreamSocket::attach(*socket_, indicated_name(tls_, url_.address.host), tls_context());
    }
    return converse(request);
  }

  net::Context::Ptr tls_context() {
    return context_.get(tls_, [&] {
      net::Context::Params blank;
      blank.loadDefaultCAs = false;
      auto context = Poco::makeAuto<net::Context>(net::Context::TLS_CLIENT_USE, blank);
      // OpenSSL checks the name during the handshake. Poco's own check would ask DNS, and trust its answer.
      context->enableExtendedCertificateVerification(false);
      set_up_tls_client(context->sslContext(), tls_, url_.address.host);
      diagnostics_.watch(context->sslContext());
      return context;
    });
  }

  Addresses look_up() {
    if (net::IPAddress address; net::IPAddress::tryParse(url_.address.host, address)) {
      return {address};
    }
    std::packaged_task<Addresses()> lookup(
        [host = url_.address.host] { return net::DNS::hostByName(host).addresses(); });
    auto addresses = lookup.get_future();
    std::unique_lock lock(waits_->mutex);
    throw_if_interrupted();
    std::thread([waits = waits_, task = std::move(lookup)]() mutable {
      task();
      const std::scoped_lock done(waits->mutex);
      waits->changed.notify_all();
    }).detach();
    waits_->changed.wait(lock,
                         [&] { return interrupted() || addresses.wait_for(Duration{}) == std::future_status::ready; });
    throw_if_interrupted();
    return addresses.get();
  }

  void connect(Deadline deadline) {
    const Addresses addresses = look_up();
    for (auto left = std::ssize(addresses); const net::IPAddress& address : addresses) {
      // An address that stays silent must leave time for the others.
      const auto share = std::chrono::duration_cast<Duration>(deadline - std::chrono::steady_clock::now()) / left--;
      try {
        return connect_to({address, static_cast<Poco::UInt16>(url_.address.port)},
                          left == 0 ? 2 * timeout_ : std::max(share, Duration{}));
      } catch (const std::exception&) {
        if (left == 0) {
          throw;
        }
      }
    }
    throw net::NoAddressFoundException();
  }

  void connect_to(const net::SocketAddress& address, Duration patience) {
    {
      const std::scoped_lock lock(waits_->mutex);
      throw_if_interrupted();
      hang_up();
      socket_.emplace().connectNB(address);
      const int copy = fcntl(socket_->impl()->sockfd(), F_DUPFD_CLOEXEC, 0);
      if (copy < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot connect");
      }
      watched_.emplace(new net::StreamSocketImpl(copy));
    }
    if (!socket_->poll(patience.count(), net::Socket::SELECT_WRITE | net::Socket::SELECT_ERROR)) {
      throw Poco::TimeoutException();
    }
    if (const int error = socket_->impl()->socketError(); error != 0) {
      throw std::system_error(error, std::generic_category(), "cannot connect");
    }
    socket_->setBlocking(true);
    socket_->setNoDelay(true);
    socket_->setKeepAlive(true);
  }

  [[nodiscard]] net::HTTPRequest head_of(const HttpRequest& request) const {
    std::string target = url_.path;
    if (!request.target.empty() && target.ends_with('/')) {
      target.pop_back();
    }
    target += request.target;
    net::HTTPRequest head(request.method, target.empty() ? "/" : target, net::HTTPMessage::HTTP_1_1);
    head.setHost(url_.authority);
    head.set("User-Agent", "ventgate/" VENTGATE_VERSION);
    head.set("Accept", request.accept);
    if (!request.authorization.reveal().empty()) {
      head.set("Authorization", request.authorization.reveal());
    }
    if (!request.if_none_exist.empty()) {
      head.set("If-None-Exist", request.if_none_exist);
    }
    // A cached search would hide a merge of patients.
    head.set("Cache-Control", "no-cache");
    if (!request.body.empty()) {
      head.setContentType(request.content_type);
      head.setContentLength(std::ssize(request.body));
    }
    return head;
  }

  HttpReply converse(const HttpRequest& request) {
    net::HTTPRequest head = head_of(request);
    net::HTTPResponse response;
    BorrowedSession session(*socket_);
    const bool sent = session.send(head, request.body);
    std::istream& stream = session.receiveResponse(response);
    // Poco would wait for the end of a body that this status never has.
    std::string body = response.getStatus() == net::HTTPResponse::HTTP_NO_CONTENT ? "" : read_body(stream, response);
    if (response.getStatus() < 200) {
      throw net::MessageException("the reply has no final HTTP status");
    }
    if (!sent || !response.getKeepAlive()) {
      const std::scoped_lock lock(waits_->mutex);
      hang_up();
    }
    return {.status = response.getStatus(),
            .body = std::move(body),
            .retry_after = response.get("Retry-After", ""),
            .location = response.get("Location", "")};
  }

  Url url_;
  Duration timeout_;
  TlsSettings tls_;
  TlsDiagnostics diagnostics_;
  RenewedContext<net::Context::Ptr> context_;
  std::shared_ptr<Waits> waits_ = std::make_shared<Waits>();
  bool timed_out_ = false;
  std::optional<net::StreamSocket> socket_;
  // The watchdog has its own descriptor, since Poco closes that of socket_, outside the lock, when a handshake fails.
  std::optional<net::StreamSocket> watched_;
  std::optional<Deadline> deadline_;  // of the exchange under way
  bool watchdog_idle_ = true;
  std::jthread watchdog_;
};

HttpClient::HttpClient(const std::string& base_url, Duration timeout, const TlsSettings& tls)
    : connection_(std::make_unique<Connection>(base_url, timeout, tls)) {}

HttpClient::~HttpClient() = default;

HttpReply HttpClient::exchange(const HttpRequest& request) { return connection_->exchange(request); }

void HttpClient::cancel() { connection_->cancel(); }

}  // namespace ventgate::gateway
