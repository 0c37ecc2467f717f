#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "ventgate/gateway/platform/http/http.hpp"

namespace ventgate::gateway {

// Serves FHIR below /fhir, and a page of text at /, on loopback until it is destroyed.
class TestHttpServer {
 public:
  struct Handlers {
    HttpExchange fhir;
    std::function<std::string()> page;
  };

  // The handlers are called from several threads. Throws a network Error if the port cannot be had.
  TestHttpServer(std::uint16_t port, Handlers handlers);
  ~TestHttpServer();

  [[nodiscard]] std::uint16_t port() const;

 private:
  struct Running;
  std::unique_ptr<Running> running_;
};

}  // namespace ventgate::gateway
