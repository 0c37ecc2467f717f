#include "ventgate/gateway/app/test_ehr/test_ehr.hpp"

#include <array>
#include <csignal>
#include <mutex>
#include <utility>

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/write.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/app/test_ehr/fhir_receiver.hpp"
#include "ventgate/gateway/app/test_ehr/flowsheet/flowsheet.hpp"
#include "ventgate/gateway/app/test_ehr/hl7_receiver.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"
#include "ventgate/gateway/platform/http/server.hpp"

namespace ventgate::gateway {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;

constexpr std::size_t largest_hl7_message = 1 << 20;
constexpr int most_mllp_connections = 64;
constexpr WebLimits test_ehr_limits{.connections = 16,
                                    .connections_of_an_address = 16,
                                    .silence = std::chrono::seconds{60},
                                    .keep_alive = std::chrono::seconds{15},
                                    .body_bytes = 4 << 20,
                                    .needs_length = false};

WebReply as_fhir(HttpReply reply) {
  return {reply.status, std::move(reply.body), "application/fhir+json; charset=utf-8"};
}

mapping::Profile shipped_profile(const std::string& name) {
  mapping::Faults faults;
  const auto reference = mapping::Setting::parse("profile: " + name, "test-ehr", faults)["profile"];
  auto profile = mapping::load_profile(reference, shipped_profiles_folder(), faults);
  faults.throw_if_any();
  return std::move(profile).value();
}

// Holds the two receivers. Any thread may call it.
class TestEhr {
 public:
  explicit TestEhr(const TestPatients& patients)
      : hl7_(patients), fhir_(patients, std::ranges::find(fhir_profile_.rows, "tvi", &mapping::Row::name)->codes) {}

  std::optional<std::string> receive(const mapping::MllpEvent& event) {
    const std::scoped_lock lock(mutex_);
    return hl7_.receive(event, host_clock().wall);
  }
  // Serves FHIR below /fhir, and the flowsheet at /.
  WebReply answer(const WebRequest& request) {
    constexpr std::string_view base = "/fhir";
    // A web page can reach loopback under a name of its own, and must not read what a real recording put here.
    const std::string host = request.header("host").substr(0, request.header("host").find(':'));
    if (request.headers.contains("host") && host != "127.0.0.1" && host != "localhost") {
      return as_fhir(fhir_error(403, "forbidden", "address the test EHR as 127.0.0.1 or localhost"));
    }
    if (request.target == "/" && request.method == "GET") {
      return {200, flowsheet(), "text/plain; charset=utf-8"};
    }
    if (request.target != base && !request.target.starts_with("/fhir/")) {
      return as_fhir(fhir_error(404, "not-found", "the flowsheet is at /, and the FHIR base is /fhir"));
    }
    const std::string type = request.header("content-type");
    if (!request.body.empty() && !type.starts_with("application/fhir+json") && !type.starts_with("application/json")) {
      return as_fhir(fhir_error(415, "not-supported", "send application/fhir+json"));
    }
    const std::scoped_lock lock(mutex_);
    return as_fhir(
        fhir_.receive({request.method, request.target.substr(base.size()), request.body}, host_clock().wall));
  }
  std::string flowsheet() {
    const std::scoped_lock lock(mutex_);
    const std::array feeds{Feed{"HL7 v2", hl7_.inbox(), hl7_profile_}, Feed{"FHIR", fhir_.inbox(), fhir_profile_}};
    return draw_flowsheet(feeds);
  }

 private:
  mapping::Profile hl7_profile_ = shipped_profile("ihe-pcd");
  mapping::Profile fhir_profile_ = shipped_profile("fhir-pocd");
  std::mutex mutex_;
  Hl7Receiver hl7_;
  FhirReceiver fhir_;
};

// An exception ends it when the peer hangs up.
asio::awaitable<void> answer_mllp(tcp::socket socket, TestEhr& ehr) {
  mapping::MllpReader reader(largest_hl7_message);
  std::array<char, 16384> block{};
  for (;;) {
    const std::size_t size = co_await socket.async_read_some(asio::buffer(block), asio::use_awaitable);
    std::string acks;
    for (const mapping::MllpEvent& event : reader.feed({block.data(), size})) {
      if (const auto ack = ehr.receive(event)) {
        acks += mapping::frame_mllp(*ack);
      }
    }
    co_await asio::async_write(socket, asio::buffer(acks), asio::use_awaitable);
  }
}

void accept_mllp(tcp::acceptor& acceptor, TestEhr& ehr, int& connections) {
  acceptor.async_accept([&](const boost::system::error_code& error, tcp::socket socket) {
    if (!error && connections < most_mllp_connections) {
      ++connections;
      asio::co_spawn(acceptor.get_executor(), answer_mllp(std::move(socket), ehr),
                     [&connections](const std::exception_ptr&) { --connections; });
    }
    accept_mllp(acceptor, ehr, connections);
  });
}

tcp::acceptor listen_for_mllp(asio::io_context& loop, std::uint16_t port) {
  try {
    return {loop, {asio::ip::address_v4::loopback(), port}};
  } catch (const boost::system::system_error& error) {
    throw Error(ErrorKind::network, fmt::format("cannot listen on 127.0.0.1:{}: {}; choose another with --mllp-port",
                                                port, error.code().message()));
  }
}

}  // namespace

std::string run_test_ehr(const TestEhrSettings& settings) {
  TestEhr ehr(settings.patients);
  int connections = 0;
  asio::io_context loop;
  asio::signal_set signals(loop, SIGINT, SIGTERM);
  signals.async_wait([&](const boost::system::error_code&, int) { loop.stop(); });
  {
    tcp::acceptor acceptor = listen_for_mllp(loop, settings.mllp_port);
    accept_mllp(acceptor, ehr, connections);
    const std::string too_large = fmt::format("the limit is {} MiB", test_ehr_limits.body_bytes >> 20);
    const WebServer http({.address = {"127.0.0.1", settings.http_port},
                          .limits = test_ehr_limits,
                          .answer = [&](const WebRequest& request) { return ehr.answer(request); },
                          .too_large = as_fhir(fhir_error(413, "too-long", too_large)),
                          .headers = {{"X-Content-Type-Options", "nosniff"}},
                          .listen_failure = "{}; choose another with --http-port"},
                         host_clock);
    fmt::print(stderr,
               "The test EHR is listening. Ctrl-C stops it and prints the flowsheet.\n"
               "  MLLP       127.0.0.1:{0}\n"
               "  FHIR       http://127.0.0.1:{1}/fhir\n"
               "  Flowsheet  http://127.0.0.1:{1}/\n",
               acceptor.local_endpoint().port(), http.port());
    loop.run();
  }
  return ehr.flowsheet();
}

}  // namespace ventgate::gateway
