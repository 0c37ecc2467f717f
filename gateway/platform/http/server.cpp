#include "ventgate/gateway/platform/http/server.hpp"

#include <algorithm>
#include <array>
#include <mutex>

#include <Poco/Net/HTTPRequestHandler.h>
#include <Poco/Net/HTTPRequestHandlerFactory.h>
#include <Poco/Net/HTTPServerConnection.h>
#include <Poco/Net/HTTPServerRequest.h>
#include <Poco/Net/HTTPServerResponse.h>
#include <Poco/Net/SecureStreamSocket.h>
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

namespace net = Poco::Net;

class OpenConnections {
 public:
  explicit OpenConnections(Clock clock) : clock_(std::move(clock)) {}

  // Returns the number to pass to `leave`, or nothing if the address has `most` connections already.
  std::optional<int> enter(int socket, const std::string& address, int most) {
    const std::scoped_lock lock(mutex_);
    const auto own = std::ranges::count_if(open_, [&](const auto& entry) { return entry.second.address == address; });
    // The descriptor is copied, so that its number cannot have gone to another socket when it is shut down.
    const int copy = closed_ || own >= most ? -1 : fcntl(socket, F_DUPFD_CLOEXEC, 0);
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

  // With no `age` it ends every connection, and admits no more.
  void shut_down(std::optional<Duration> age) {
    const std::scoped_lock lock(mutex_);
    closed_ = closed_ || !age;
    const Duration now = clock_().steady;
    for (const auto& [number, connection] : open_) {
      if (!age || now - connection.opened > *age) {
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

WebReply read_and_answer(const WebServerSettings& settings, net::HTTPServerRequest& request) {
  WebRequest read{.method = request.getMethod(),
                  .target = request.getURI(),
                  .address = request.clientAddress().host().toString(),
                  .secure = request.secure()};
  for (const auto& [name, value] : request) {
    // A header that is sent twice is joined, so that it matches nothing that one alone would.
    std::string& joined = read.headers[lower_case(name)];
    joined += (joined.empty() ? "" : "; ") + value;
  }
  // The rest of a refused body would be taken for the next request.
  const auto refuse = [&](WebReply reply) {
    request.response().setKeepAlive(false);
    return reply;
  };
  const WebLimits& limits = settings.limits;
  const std::string length = request.hasContentLength() ? read.header("content-length") : "0";
  if (limits.needs_length &&
      (request.has("Transfer-Encoding") || length.empty() || !std::ranges::all_of(length, is_digit))) {
    return refuse(error_reply(411, "send the body with a Content-Length"));
  }
  if (limits.needs_length && (length.size() > 9 || std::stoul(length) > limits.body_bytes)) {
    return refuse(settings.too_large);
  }
  std::array<char, 16384> block{};
  const bool has_body = request.hasContentLength() || request.getChunkedTransferEncoding();
  while (has_body && request.stream().read(block.data(), block.size()).gcount() > 0) {
    if (read.body.append(block.data(), request.stream().gcount()).size() > limits.body_bytes) {
      return refuse(settings.too_large);
    }
  }
  if (limits.needs_length && read.body.size() != std::stoul(length)) {
    return refuse(error_reply(400, "the body ended early"));
  }
  return settings.answer(read);
}

// Poco wants a new handler for each request, and a factory for them. This class is both.
class WebHandler final : public net::HTTPRequestHandler, public net::HTTPRequestHandlerFactory {
 public:
  explicit WebHandler(const WebServerSettings& settings) : settings_(settings) {}

  net::HTTPRequestHandler* createRequestHandler(const net::HTTPServerRequest& /*request*/) override {
    return new WebHandler(settings_);
  }

  void handleRequest(net::HTTPServerRequest& request, net::HTTPServerResponse& response) override {
    WebReply reply = read_and_answer(settings_, request);
    response.setStatusAndReason(static_cast<net::HTTPResponse::HTTPStatus>(reply.status));
    response.setContentType(reply.type);
    reply.headers.insert(reply.headers.begin(), settings_.headers.begin(), settings_.headers.end());
    for (const auto& [name, value] : reply.headers) {
      response.add(name, value);
    }
    response.sendBuffer(reply.body.data(), reply.body.size());
  }

 private:
  const WebServerSettings& settings_;
};

class WebConnectionFactory final : public net::TCPServerConnectionFactory {
 public:
  WebConnectionFactory(const WebServerSettings& settings, OpenConnections& open) : settings_(settings), open_(open) {}

  net::TCPServerConnection* createConnection(const net::StreamSocket& socket) override {
    return new Connection(socket, *this);
  }

 private:
  struct Connection final : net::TCPServerConnection {
    Connection(const net::StreamSocket& accepted, WebConnectionFactory& maker)
        : TCPServerConnection(accepted), factory(maker) {}
    void run() override { factory.serve(socket()); }

    WebConnectionFactory& factory;
  };

  void serve(net::StreamSocket& socket) {
    if (settings_.niceness != 0) {
      setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), settings_.niceness);
    }
    const WebLimits& limits = settings_.limits;
    const auto number =
        open_.enter(socket.impl()->sockfd(), socket.peerAddress().host().toString(), limits.connections_of_an_address);
    if (!number) {
      return;
    }
    try {
      auto params = Poco::makeAuto<net::HTTPServerParams>();
      params->setTimeout(limits.silence.count());
      params->setKeepAliveTimeout(limits.keep_alive.count());
      params->setMaxKeepAliveRequests(limits.requests_of_a_connection);
      const auto tls = settings_.tls ? settings_.tls() : std::nullopt;
      const net::StreamSocket stream = tls ? net::SecureStreamSocket::attach(socket, context_for(*tls)) : socket;
      net::HTTPServerConnection(stream, params, new WebHandler(settings_)).run();
    } catch (const std::exception&) {
      // The client has gone or does not speak the protocol, and there is no one to tell.
    }
    open_.leave(*number);
  }

  // While renewed files cannot be used, the last ones that could stay in use.
  net::Context::Ptr context_for(const TlsSettings& tls) {
    const std::scoped_lock lock(mutex_);
    try {
      last_context_ = renewed_.get(tls, [&] {
        net::Context::Params blank;
        blank.verificationMode = net::Context::VERIFY_NONE;
        auto context = Poco::makeAuto<net::Context>(net::Context::TLS_SERVER_USE, blank);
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

  const WebServerSettings& settings_;
  OpenConnections& open_;
  std::mutex mutex_;
  RenewedContext<net::Context::Ptr> renewed_;
  net::Context::Ptr last_context_;
  Condition renewal_{settings_.log_subject, LogLevel::error};
};

net::TCPServerParams::Ptr dispatching_params() {
  auto params = Poco::makeAuto<net::TCPServerParams>();
  // A thread that has only just started misses the call to stop, and notices it after this long.
  params->setThreadIdleTime({0, 250'000});
  return params;
}

net::ServerSocket listening_socket(const WebServerSettings& settings) {
  const Address& address = settings.address;
  net::ServerSocket socket;
  try {
    // By default Poco would share the port with a server that is already there.
    socket.bind({address.host, static_cast<Poco::UInt16>(address.port)}, /*reuseAddress=*/true, /*reusePort=*/false);
    socket.listen(std::max(settings.limits.connections, 64));
  } catch (const Poco::Exception& error) {
    const std::string cause =
        fmt::format("cannot listen on {}: {}", to_string(address), std::generic_category().message(error.code()));
    throw Error(ErrorKind::network, fmt::format(fmt::runtime(settings.listen_failure), cause));
  }
  return socket;
}

}  // namespace

WebReply error_reply(int status, std::string_view message) { return {status, Json().set("error", message).write()}; }

struct WebServer::Running {
  WebServerSettings settings;
  OpenConnections open;
  net::ServerSocket socket = listening_socket(settings);
  Poco::ThreadPool threads{1, settings.limits.connections};
  net::TCPServer server{new WebConnectionFactory(settings, open), threads, socket, dispatching_params()};
};

WebServer::WebServer(WebServerSettings settings, Clock clock)
    : running_(new Running{std::move(settings), OpenConnections(std::move(clock))}) {
  running_->server.start();
}

WebServer::~WebServer() {
  running_->open.shut_down(std::nullopt);
  running_->server.stop();
  running_->threads.joinAll();
}

int WebServer::port() const { return running_->server.port(); }

void WebServer::close_older_than(Duration age) { running_->open.shut_down(age); }

}  // namespace ventgate::gateway
