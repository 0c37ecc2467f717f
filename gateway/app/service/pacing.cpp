#include "ventgate/gateway/app/service/pacing.hpp"

#include <thread>

#include <boost/asio/io_context.hpp>

namespace ventgate::gateway {

void sweep(boost::asio::io_context& io, std::size_t ports) {
  // Events are served in the order of their arrival, and a port that has just been read may have one more.
  const std::size_t most = 2 * ports + 1000;
  for (std::size_t handled = 0; handled < most && io.poll_one() > 0; ++handled) {
  }
}

void serve_for(boost::asio::io_context& io, std::size_t ports, Duration length) {
  using namespace std::chrono_literals;
  using Steady = std::chrono::steady_clock;
  constexpr std::size_t few_ports = 250;
  const Steady::time_point deadline = Steady::now() + length;
  if (ports <= few_ports) {
    io.run_until(deadline);
  } else {
    // Rounds are not in step with the samples, so some reads come just after a sample. Those reads date the samples.
    const Duration rest = static_cast<Duration::rep>(ports) * 67us;
    while (!io.stopped() && Steady::now() + rest < deadline) {
      std::this_thread::sleep_for(rest);
      sweep(io, ports);
    }
    std::this_thread::sleep_until(deadline);
  }
  // If the host was held up, what arrived meanwhile is read before any port is judged silent.
  sweep(io, ports);
}

}  // namespace ventgate::gateway
