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
#include "ventgate/gateway/app/test_ehr/http_server.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"

namespace ventgate::gateway {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;

constexpr std::size_t largest_hl7_message = 1 << 20;
constexpr int most_mllp_connections = 64;

mapping::Profile shipped_profile(const std::string& name) {
  mapping::Faults faults;
  const auto reference = mapping::Setting::parse("profile: " + name, "test-ehr", faults)["profile"];
  auto profile = mapping::load_profile(reference, shipped_profiles_folder(), faults);
  faults.throw_if_any();
  return std::move(profile).value();
}

// The receivers, for use from any thread.
class TestEhr {
 public:
  explicit TestEhr(const TestPatients& patients)
      : hl7_(patients), fhir_(patients, std::ranges::find(fhir_profile_.rows, "tvi", &mapping::Row::name)->codes) {}

  std::optional<std::string> receive(const mapping::MllpEvent& event) {
    const std::scoped_lock lock(mutex_);
    return hl7_.receive(event, host_clock().wall);
  }
  HttpReply receive(const HttpRequest& request) {
    const std::scoped_lock lock(mutex_);
    return fhir_.receive(request, host_clock().wall);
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

// Ends, by an exception, when the sender hangs up.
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
    const TestHttpServer http(settings.http_port, {[&](const HttpRequest& request) { return ehr.receive(request); },
                                                   [&] { return ehr.flowsheet(); }});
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
