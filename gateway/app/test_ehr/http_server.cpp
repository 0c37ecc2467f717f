#include "ventgate/gateway/app/test_ehr/http_server.hpp"

#include <array>
#include <istream>

#include <Poco/Net/HTTPRequestHandler.h>
#include <Poco/Net/HTTPRequestHandlerFactory.h>
#include <Poco/Net/HTTPServer.h>
#include <Poco/Net/HTTPServerRequest.h>
#include <Poco/Net/HTTPServerResponse.h>
#include <Poco/ThreadPool.h>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/app/test_ehr/fhir_receiver.hpp"

namespace ventgate::gateway {
namespace {

using Poco::Net::HTTPServerRequest;
using Poco::Net::HTTPServerResponse;

constexpr std::size_t largest_request = 4 << 20;
constexpr int most_http_connections = 16;

// Stops a little beyond the limit.
std::string read_request_body(HTTPServerRequest& request) {
  std::string body;
  std::array<char, 16384> block{};
  const bool has_body = request.hasContentLength() || request.getChunkedTransferEncoding();
  while (has_body && body.size() <= largest_request && request.stream().read(block.data(), block.size()).gcount() > 0) {
    body.append(block.data(), static_cast<std::size_t>(request.stream().gcount()));
  }
  return body;
}

// A web page can reach loopback under a name of its own, and must not read what a real recording put here.
bool is_addressed_to_loopback(const HTTPServerRequest& request) {
  const std::string host = request.get("Host", "localhost");
  const std::string name = host.substr(0, host.find(':'));
  return name == "127.0.0.1" || name == "localhost";
}

class TestRequestHandler : public Poco::Net::HTTPRequestHandler {
 public:
  explicit TestRequestHandler(const TestHttpServer::Handlers& handlers) : handlers_(handlers) {}

  void handleRequest(HTTPServerRequest& request, HTTPServerResponse& response) override {
    response.setContentType("application/fhir+json; charset=utf-8");
    response.set("X-Content-Type-Options", "nosniff");
    const HttpReply reply = answer(request, response);
    response.setStatusAndReason(static_cast<HTTPServerResponse::HTTPStatus>(reply.status));
    response.sendBuffer(reply.body.data(), reply.body.size());
  }

 private:
  HttpReply answer(HTTPServerRequest& request, HTTPServerResponse& response) const {
    constexpr std::string_view base = "/fhir";
    const std::string& target = request.getURI();
    std::string body = read_request_body(request);
    if (body.size() > largest_request) {
      response.setKeepAlive(false);
      return fhir_error(413, "too-long", fmt::format("the limit is {} MiB", largest_request >> 20));
    }
    if (!is_addressed_to_loopback(request)) {
      return fhir_error(403, "forbidden", "address the test EHR as 127.0.0.1 or localhost");
    }
    if (target == "/" && request.getMethod() == "GET") {
      response.setContentType("text/plain; charset=utf-8");
      return {200, handlers_.page()};
    }
    if (target != base && !target.starts_with("/fhir/")) {
      return fhir_error(404, "not-found", "the flowsheet is at /, and the FHIR base is /fhir");
    }
    const std::string& type = request.getContentType();
    if (!body.empty() && !type.starts_with("application/fhir+json") && !type.starts_with("application/json")) {
      return fhir_error(415, "not-supported", "send application/fhir+json");
    }
    return handlers_.fhir({request.getMethod(), target.substr(base.size()), std::move(body)});
  }

  const TestHttpServer::Handlers& handlers_;
};

class TestHandlerFactory : public Poco::Net::HTTPRequestHandlerFactory {
 public:
  explicit TestHandlerFactory(TestHttpServer::Handlers handlers) : handlers_(std::move(handlers)) {}

  Poco::Net::HTTPRequestHandler* createRequestHandler(const HTTPServerRequest& /*request*/) override {
    return new TestRequestHandler(handlers_);
  }

 private:
  TestHttpServer::Handlers handlers_;
};

Poco::Net::ServerSocket listen_for_http(std::uint16_t port) {
  Poco::Net::ServerSocket socket;
  try {
    // By default Poco would share the port with a server that is already there.
    socket.bind(Poco::Net::SocketAddress("127.0.0.1", port), /*reuseAddress=*/true, /*reusePort=*/false);
    socket.listen();
  } catch (const Poco::Exception& error) {
    throw Error(ErrorKind::network, fmt::format("cannot listen on 127.0.0.1:{}: {}; choose another with --http-port",
                                                port, std::generic_category().message(error.code())));
  }
  return socket;
}

}  // namespace

struct TestHttpServer::Running {
  Running(std::uint16_t port, Handlers handlers)
      : server(new TestHandlerFactory(std::move(handlers)), threads, listen_for_http(port),
               new Poco::Net::HTTPServerParams) {}

  Poco::ThreadPool threads{1, most_http_connections};
  Poco::Net::HTTPServer server;
};

TestHttpServer::TestHttpServer(std::uint16_t port, Handlers handlers)
    : running_(std::make_unique<Running>(port, std::move(handlers))) {
  running_->server.start();
}

TestHttpServer::~TestHttpServer() {
  running_->server.stopAll(/*abortCurrent=*/true);
  running_->threads.joinAll();
}

std::uint16_t TestHttpServer::port() const { return running_->server.port(); }

}  // namespace ventgate::gateway
