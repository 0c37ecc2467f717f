#pragma once

#include <map>

#include "ventgate/core/engine/breath.hpp"

namespace ventgate {

// An episode is the frames of one artifact that no breath and no gap parts, so one suction is one episode even if
// the patient coughs in it.
class Episodes {
 public:
  // Takes every frame in order.
  bool starts_with(const Breath& frame) {
    if (!frame.artifact) {
      end();
      return false;
    }
    // Bounded, so that reading a journal again from a later point counts the same.
    constexpr Duration longest_pause = std::chrono::seconds{30};
    const auto [last, first] = last_end_.try_emplace(*frame.artifact);
    const bool starts = first || frame.elapsed - last->second > longest_pause;
    last->second = frame.elapsed + frame.measured.duration();
    return starts;
  }

  void end() { last_end_.clear(); }

 private:
  std::map<Artifact, Duration> last_end_;
};

}  // namespace ventgate
