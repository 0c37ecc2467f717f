#include "peers/script.hpp"

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/core/engine/engine.hpp"
#include "ventgate/core/engine/fusion.hpp"
#include "ventgate/gateway/capture/live/playback.hpp"

namespace ventgate::bench {

Script write_script(std::uint64_t seed, Duration length, Duration interval) {
  constexpr Instant zero{std::chrono::days{22'000}};
  Script script{.interval = interval};
  Fuser fuser;
  Engine engine({}, [&](const Breath& breath, const Frame&) {
    if (const auto effective = fuser.push(breath)) {
      script.breaths.push_back(effective->start.value().time - zero);
    }
  });
  adapters::Pb840Decoder decoder([&](const WaveformEvent& event) { engine.push(event); });
  decoder.feed(format_iso(zero, 6) + "\n");

  gateway::Playback playback({.seed = seed}, length, [](const adapters::SimulatedBreath&) {});
  for (Duration time{}; !playback.ended(); time += interval) {
    const std::string packet = playback.take_until(time);
    script.bytes += packet;
    script.packet_ends.push_back(script.bytes.size());
    decoder.feed(packet);
    const Duration until = engine.settled_until().value_or(zero) - zero;
    if (script.settlements.empty() || until > script.settlements.back().until) {
      script.settlements.push_back({time, until});
    }
  }
  return script;
}

}  // namespace ventgate::bench
