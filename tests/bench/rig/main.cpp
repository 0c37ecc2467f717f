#include <chrono>
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "trials/trials.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/platform/base/descriptors.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"

namespace {

constexpr std::string_view usage = R"(The helper of scripts/bench:
  bench_rig ward BEDS SECONDS PACKET_MS COUNT_CODE
  bench_rig oru CONFIG MESSAGES FILE
  bench_rig drain CONFIG MESSAGES
  bench_rig history CONFIG STAYS
  bench_rig soak CONFIG DAYS
)";

bool run_trial(const std::vector<std::string>& words) {
  using namespace ventgate;
  const auto is = [&](std::string_view name, std::size_t arguments) {
    return words.size() == arguments + 1 && words[0] == name;
  };
  const auto number = [&](std::size_t index) { return std::stoi(words[index]); };
  const auto config = [&] { return gateway::load_config(words[1], gateway::shipped_profiles_folder()); };
  if (is("ward", 4)) {
    gateway::allow_many_descriptors();
    bench::host_ward(number(1), std::chrono::seconds{number(2)}, std::chrono::milliseconds{number(3)}, words[4]);
  } else if (is("oru", 3)) {
    bench::build_orus(config(), number(2), words[3]);
  } else if (is("drain", 2)) {
    bench::drain_outbox(config(), number(2));
  } else if (is("history", 2)) {
    bench::grow_history(config(), number(2));
  } else if (is("soak", 2)) {
    bench::soak(config(), number(2));
  } else {
    return false;
  }
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (run_trial({argv + 1, argv + argc})) {
      return 0;
    }
    fmt::print(stderr, "{}", usage);
  } catch (const std::exception& error) {
    fmt::print(stderr, "bench_rig: {}\n", error.what());
  }
  return 1;
}
