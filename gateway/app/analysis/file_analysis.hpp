#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "ventgate/core/engine/engine.hpp"
#include "ventgate/core/waveform/held_waveform.hpp"
#include "ventgate/gateway/app/analysis/analysis.hpp"
#include "ventgate/gateway/app/analysis/summary.hpp"

namespace ventgate::gateway {

// Takes one file through three stages: reading, measuring and writing. Threads can share the work. Each carries a batch
// through all three, and enters a stage before it leaves the last, so that no batch overtakes another.
class FileAnalysis {
 public:
  // They are called one at a time, and `ended` last. None may throw.
  struct Listeners {
    std::function<void(std::string_view)> rows;
    std::function<void(double)> progress;
    std::function<void(std::string summary_or_error, bool failed)> ended;
  };

  // The data on its way through the stages. Each thread reuses one batch, to avoid allocations.
  struct Batch {
    HeldWaveform events;
    std::vector<Breath> breaths;
    std::optional<double> progress;
    std::optional<std::string> error;
    bool last = false;
  };

  // `analysis` and `file` must outlive this object.
  FileAnalysis(const Analysis& analysis, const std::string& file, Listeners listeners);

  // Does one batch. Returns false once `ended` has been called.
  bool advance(Batch& batch);

 private:
  void read(Batch& batch, std::size_t most_blocks);
  void measure_held(Batch& batch);
  void measure(const WaveformEvent& event);
  void write(Batch& batch);
  void send_rows();

  const Analysis& analysis_;
  const std::string& file_;
  Listeners listeners_;
  std::atomic<int> threads_ = 0;
  std::atomic<bool> rows_sent_ = false;

  // Each mutex guards what follows it.
  std::mutex reading_;
  std::unique_ptr<adapters::Recording> recording_;
  HeldWaveform* events_ = nullptr;  // null if they go straight to the engine
  bool all_read_ = false;

  std::mutex measuring_;
  Engine engine_;
  RecordingSummary summary_;
  std::vector<Breath>* breaths_ = nullptr;
  bool engine_failed_ = false;

  std::mutex writing_;
  BreathRows format_;
  std::string rows_;
  bool ended_ = false;
};

}  // namespace ventgate::gateway
