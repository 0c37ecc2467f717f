#include "ventgate/gateway/platform/http/server.hpp"

#include <algorithm>
#include <mutex>

#include <Poco/Net/Context.h>
#include <Poco/Net/HTTPRequestHandler.h>
#include <Poco/Net/HTTPRequestHandlerFactory.h>
#include <Poco/Net/HTTPServerConnection.h>
#include <Poco/Net/HTTPServerParams.h>
#include <Poco/Net/HTTPServerRequest.h>
#include <Poco/Net/HTTPServerResponse.h>
#include <Poco/Net/SecureStreamSocket.h>
#include <Poco/Net/ServerSocket.h>
#include <Poco/Net/TCPServer.h>
#include <Poco/ThreadPool.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/platform/json/json.hpp"
#include "ventgate/gateway/platform/net/tls_context.hpp"

namespace ventgate::gateway {
namespace {

namespace web_limits {
constexpr int connections = 128;
constexpr int connections_of_an_address = 32;
constexpr std::int64_t body_bytes = 256 << 10;
constexpr long silence_s = 10;
// A connection that is in use ends by these two, well before it is overdue.
constexpr int requests_of_a_connection = 15;
constexpr long keep_alive_s = 2;
constexpr Duration age = std::chrono::seconds{60};
}  // namespace web_limits

class OpenConnections {
 public:
  explicit OpenConnections(Clock clock) : clock_(std::move(clock)) {}

  // Gives a number for `leave`, or nothing if the address has enough.
  std::optional<int> enter(int socket, const std::string& address) {
    const std::scoped_lock lock(mutex_);
    const auto own = std::ranges::count_if(open_, [&](const auto& entry) { return entry.second.address == address; });
    // A descriptor of our own, so that its number cannot have gone to another socket when it is shut down.
    const int copy = closed_ || own >= web_limits::connections_of_an_address ? -1 : fcntl(socket, F_DUPFD_CLOEXEC, 0);
    if (copy < 0) {
      return std::nullopt;
    }
    open_[copy] = {address, clock_().steady};
    return copy;
  }

  void leave(int number) {
    const std::scoped_lock lock(mutex_);
    open_.erase(number);
    close(number);
  }

  void shut_down(bool all) {
    const std::scoped_lock lock(mutex_);
    closed_ = closed_ || all;
    const Duration now = clock_().steady;
    for (const auto& [number, connection] : open_) {
      if (all || now - connection.opened > web_limits::age) {
        shutdown(number, SHUT_RDWR);
      }
    }
  }

 private:
  struct Open {
    std::string address;
    Duration opened{};
  };

  Clock clock_;
  std::mutex mutex_;
  std::map<int, Open> open_;
  bool closed_ = false;
};

class WebHandler final : public Poco::Net::HTTPRequestHandler {
 public:
  explicit WebHandler(const WebServer::Owner& owner) : owner_(owner) {}

  void handleRequest(Poco::Net::HTTPServerRequest& request, Poco::Net::HTTPServerResponse& response) override {
    WebReply reply;
    try {
      reply = owner_.answer(read(request));
    } catch (const WebError& unread) {
      response.setKeepAlive(false);
      reply = error_reply(unread.status(), unread.what());
    }
    response.setStatusAndReason(static_cast<Poco::Net::HTTPResponse::HTTPStatus>(reply.status));
    response.setContentType(reply.type);
    response.set("Content-Security-Policy",
                 "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
                 "base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    response.set("X-Content-Type-Options", "nosniff");
    response.set("Referrer-Policy", "same-origin");
    response.set("Cross-Origin-Resource-Policy", "same-origin");
    response.set("Cross-Origin-Opener-Policy", "same-origin");
    response.set("Cache-Control", "no-store");
    for (const auto& [name, value] : reply.headers) {
      response.add(name, value);
    }
    response.sendBuffer(reply.body.data(), reply.body.size());
  }

 private:
  static WebRequest read(Poco::Net::HTTPServerRequest& request) {
    WebRequest read{.method = request.getMethod(),
                    .target = request.getURI(),
                    .address = request.clientAddress().host().toString(),
                    .secure = request.secure()};
    for (const auto& [name, value] : request) {
      // Joined, so that a header that is sent twice matches nothing that one alone would.
      std::string& joined = read.headers[lower_case(name)];
      joined += (joined.empty() ? "" : "; ") + value;
    }
    const std::string length = read.headers.contains("content-length") ? read.header("content-length") : "0";
    if (read.headers.contains("transfer-encoding") || length.empty() || !std::ranges::all_of(length, is_digit)) {
      throw WebError(411, "send the body with a Content-Length");
    }
    if (length.size() > 9 || std::stol(length) > web_limits::body_bytes) {
      throw WebError(413, fmt::format("a request's body may have {} KiB at most", web_limits::body_bytes >> 10));
    }
    read.body.resize(std::stoul(length));
    if (request.stream().read(read.body.data(), std::ssize(read.body)).gcount() != std::ssize(read.body)) {
      throw WebError(400, "the body ended early");
    }
    return read;
  }

  const WebServer::Owner& owner_;
};

class WebHandlerFactory final : public Poco::Net::HTTPRequestHandlerFactory {
 public:
  explicit WebHandlerFactory(const WebServer::Owner& owner) : owner_(owner) {}

  Poco::Net::HTTPRequestHandler* createRequestHandler(const Poco::Net::HTTPServerRequest& /*request*/) override {
    return new WebHandler(owner_);
  }

 private:
  const WebServer::Owner& owner_;
};

class WebConnectionFactory final : public Poco::Net::TCPServerConnectionFactory {
 public:
  WebConnectionFactory(const WebServer::Owner& owner, OpenConnections& open) : owner_(owner), open_(open) {}

  Poco::Net::TCPServerConnection* createConnection(const Poco::Net::StreamSocket& socket) override {
    return new Connection(socket, *this);
  }

 private:
  class Connection final : public Poco::Net::TCPServerConnection {
   public:
    Connection(const Poco::Net::StreamSocket& accepted, WebConnectionFactory& factory)
        : TCPServerConnection(accepted), factory_(factory) {}

    void run() override { factory_.serve(socket()); }

   private:
    WebConnectionFactory& factory_;
  };

  void serve(Poco::Net::StreamSocket& socket) {
    // Charting comes first.
    setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), 10);
    const auto number = open_.enter(socket.impl()->sockfd(), socket.peerAddress().host().toString());
    if (!number) {
      return;
    }
    try {
      auto params = Poco::makeAuto<Poco::Net::HTTPServerParams>();
      params->setTimeout({web_limits::silence_s, 0});
      params->setKeepAliveTimeout({web_limits::keep_alive_s, 0});
      params->setMaxKeepAliveRequests(web_limits::requests_of_a_connection);
      Poco::Net::HTTPServerConnection(secured(socket), params, new WebHandlerFactory(owner_)).run();
    } catch (const std::exception&) {
      // The client has gone or does not speak the protocol, and there is no one to tell.
    }
    open_.leave(*number);
  }

  Poco::Net::StreamSocket secured(const Poco::Net::StreamSocket& socket) {
    const std::optional<TlsSettings> tls = owner_.tls();
    return tls ? Poco::Net::SecureStreamSocket::attach(socket, context_for(*tls)) : socket;
  }

  Poco::Net::Context::Ptr context_for(const TlsSettings& tls) {
    const std::scoped_lock lock(mutex_);
    try {
      last_context_ = renewed_.get(tls, [&] {
        Poco::Net::Context::Params blank;
        blank.verificationMode = Poco::Net::Context::VERIFY_NONE;
        auto context = Poco::makeAuto<Poco::Net::Context>(Poco::Net::Context::TLS_SERVER_USE, blank);
        set_up_tls_server(context->sslContext(), tls);
        return context;
      });
      renewal_.clear("the certificate is read again");
    } catch (const Error& unusable) {
      renewal_.report(unusable.what());
      if (!last_context_) {
        throw;
      }
    }
    return last_context_;
  }

  const WebServer::Owner& owner_;
  OpenConnections& open_;
  std::mutex mutex_;
  RenewedContext<Poco::Net::Context::Ptr> renewed_;
  Poco::Net::Context::Ptr last_context_;
  Condition renewal_{"console", LogLevel::error};
};

Poco::Net::TCPServerParams::Ptr dispatching_params() {
  auto params = Poco::makeAuto<Poco::Net::TCPServerParams>();
  // A thread that has only just started misses the call to stop, and notices it after this long.
  params->setThreadIdleTime({0, 250'000});
  return params;
}

Poco::Net::ServerSocket listen_for_browsers(const Address& address) {
  Poco::Net::ServerSocket socket;
  try {
    socket.bind(Poco::Net::SocketAddress(address.host, static_cast<Poco::UInt16>(address.port)), /*reuseAddress=*/true,
                /*reusePort=*/false);
    socket.listen(web_limits::connections);
  } catch (const Poco::Exception& error) {
    throw Error(ErrorKind::network, fmt::format("console.listen: cannot listen on {}: {}", to_string(address),
                                                std::generic_category().message(error.code())));
  }
  return socket;
}

}  // namespace

WebReply error_reply(int status, std::string_view message) { return {status, Json().set("error", message).write()}; }

struct WebServer::Running {
  Running(const Address& address, Owner its_owner, Clock clock)
      : owner(std::move(its_owner)),
        open(std::move(clock)),
        socket(listen_for_browsers(address)),
        server(new WebConnectionFactory(owner, open), threads, socket, dispatching_params()) {}

  Owner owner;
  OpenConnections open;
  Poco::Net::ServerSocket socket;
  Poco::ThreadPool threads{1, web_limits::connections};
  Poco::Net::TCPServer server;
};

WebServer::WebServer(const Address& address, Owner owner, Clock clock)
    : running_(std::make_unique<Running>(address, std::move(owner), std::move(clock))) {
  running_->server.start();
}

WebServer::~WebServer() {
  running_->open.shut_down(true);
  running_->server.stop();
  running_->threads.joinAll();
}

int WebServer::port() const { return running_->server.port(); }

void WebServer::close_overdue() { running_->open.shut_down(false); }

}  // namespace ventgate::gateway
