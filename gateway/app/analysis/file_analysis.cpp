#include "ventgate/gateway/app/analysis/file_analysis.hpp"

namespace ventgate::gateway {

FileAnalysis::FileAnalysis(const Analysis& analysis, const std::string& file, Listeners listeners)
    : analysis_(analysis),
      file_(file),
      listeners_(std::move(listeners)),
      engine_(analysis.engine,
              [this](const Breath& breath, const Frame&) {
                summary_.add(breath);
                breaths_->push_back(breath);
              }),
      summary_(analysis.engine.judges_inflations()),
      format_(analysis.format, file, analysis.engine.judges_inflations()) {}

bool FileAnalysis::advance(Batch& batch) {
  // Enough that threads seldom meet at a mutex, and few enough that the samples stay in a core's cache.
  constexpr std::size_t shared_blocks = 4;
  ++threads_;
  std::unique_lock reading(reading_);
  std::unique_lock measuring(measuring_, std::defer_lock);
  // An error before the first rows are sent suppresses them all, so that point must not depend on the threads.
  if (threads_ > 1 && rows_sent_) {
    events_ = &batch.events;
    read(batch, shared_blocks);
    measuring.lock();
    reading.unlock();
    breaths_ = &batch.breaths;
    measure_held(batch);
  } else {
    measuring.lock();
    events_ = nullptr;
    breaths_ = &batch.breaths;
    read(batch, 1);
    reading.unlock();
  }
  const std::lock_guard writing(writing_);
  measuring.unlock();
  if (!ended_) {
    write(batch);
  }
  batch.breaths.clear();
  --threads_;
  return !ended_;
}

void FileAnalysis::read(Batch& batch, std::size_t most_blocks) {
  batch.error.reset();
  try {
    if (!recording_ && !all_read_) {
      recording_ = adapters::open_recording(file_, analysis_.reading, [this](const WaveformEvent& event) {
        if (events_ != nullptr) {
          events_->hold(event);
        } else {
          measure(event);
        }
      });
    }
    for (std::size_t blocks = 0; !all_read_ && blocks < most_blocks; ++blocks) {
      all_read_ = !recording_->read_some();
      batch.progress = recording_->progress();
      // A pipe may be a live ventilator, whose rows should not wait.
      if (!batch.progress || batch.events.overfull()) {
        break;
      }
    }
  } catch (const std::exception& error) {
    batch.error = error.what();
    all_read_ = true;
  }
  batch.last = all_read_;
}

void FileAnalysis::measure_held(Batch& batch) {
  try {
    batch.events.release_all([this](const WaveformEvent& event) { measure(event); });
  } catch (const std::exception& error) {
    batch.events = {};
    batch.error = error.what();
    batch.last = true;
    engine_failed_ = true;
  }
}

void FileAnalysis::measure(const WaveformEvent& event) {
  if (!engine_failed_) {
    summary_.note(event);
    engine_.push(event);
  }
}

void FileAnalysis::write(Batch& batch) {
  constexpr std::size_t worth_sending = 1 << 16;
  for (const Breath& breath : batch.breaths) {
    format_.append(rows_, breath);
  }
  ended_ = batch.last;
  if (!ended_) {
    if (!batch.progress || rows_.size() >= worth_sending) {
      send_rows();
    }
    if (batch.progress) {
      listeners_.progress(*batch.progress);
    }
  } else if (!batch.error) {
    send_rows();
    listeners_.ended(summary_.text(file_ == "-" ? "standard input" : file_, recording_->report()), false);
  } else if (rows_sent_) {
    send_rows();
    listeners_.ended(*batch.error + "; the rows before this were printed\n", true);
  } else {
    // A file that fails early prints nothing.
    listeners_.ended(*batch.error + "\n", true);
  }
}

void FileAnalysis::send_rows() {
  if (!rows_.empty()) {
    rows_sent_ = true;
    listeners_.rows(rows_);
    rows_.clear();
  }
}

}  // namespace ventgate::gateway
