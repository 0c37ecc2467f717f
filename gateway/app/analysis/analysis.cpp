#include "ventgate/gateway/app/analysis/analysis.hpp"

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <map>
#include <system_error>
#include <thread>
#include <utility>

#include <malloc.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/app/analysis/file_analysis.hpp"
#include "ventgate/gateway/app/analysis/ordered_output.hpp"
#include "ventgate/gateway/app/analysis/progress_bar.hpp"

namespace ventgate::gateway {
namespace {

class AnalysisRun {
 public:
  explicit AnalysisRun(const Analysis& analysis)
      : analysis_(analysis),
        header_(BreathRows::header(analysis.format, analysis.engine.judges_inflations())),
        output_([this](std::string_view rows) { write(rows); }, [this](std::string_view text) { report(text); },
                most_held_per_thread * analysis.jobs),
        progress_(analysis.files.size()) {}

  // A thread takes a file of its own. When it is too far ahead, or no file is left, it helps with the earliest one.
  void work() {
    FileAnalysis::Batch batch;
    for (std::size_t job = next_job_++; job < analysis_.files.size(); job = next_job_++) {
      while (write_error_ == 0 && output_.is_too_far_ahead(job) ? help(batch) : advance(job, batch)) {
      }
    }
    while (help(batch)) {
    }
  }

  [[nodiscard]] bool succeeded() const {
    if (write_error_ != 0) {
      throw Error(ErrorKind::storage, "cannot write the results: " + std::generic_category().message(write_error_));
    }
    return !failed_;
  }

 private:
  static constexpr std::size_t most_held_per_thread = 8 << 20;

  // Works on the earliest unfinished file. Returns false if there is none.
  bool help(FileAnalysis::Batch& batch) {
    const std::size_t job = output_.turn();
    if (job == analysis_.files.size() || write_error_ != 0) {
      return false;
    }
    advance(job, batch);
    return true;
  }

  // Does one batch of the job's file. Returns false once that file is finished.
  bool advance(std::size_t job, FileAnalysis::Batch& batch) {
    const auto file = write_error_ == 0 ? file_of(job) : nullptr;
    if (file && file->advance(batch)) {
      return true;
    }
    const std::lock_guard lock(files_mutex_);
    open_files_.erase(job);
    return false;
  }

  // Returns null if the file is finished.
  std::shared_ptr<FileAnalysis> file_of(std::size_t job) {
    const std::lock_guard lock(files_mutex_);
    for (; files_begun_ <= job; ++files_begun_) {
      open_files_[files_begun_] =
          std::make_shared<FileAnalysis>(analysis_, analysis_.files[files_begun_], listeners_of(files_begun_));
    }
    const auto found = open_files_.find(job);
    return found == open_files_.end() ? nullptr : found->second;
  }

  FileAnalysis::Listeners listeners_of(std::size_t job) {
    return {.rows = [this, job](std::string_view rows) { output_.add(job, rows); },
            .progress = [this, job](double done) { progress_.update(job, done); },
            .ended =
                [this, job](std::string summary, bool failed) {
                  if (failed) {
                    failed_ = true;
                  }
                  output_.finish(job, std::move(summary));
                }};
  }

  // The header waits for the first row, so that a refused file prints nothing.
  void write(std::string_view text) {
    const std::string header = std::exchange(header_, {});
    if (std::fputs(header.c_str(), stdout) < 0 || std::fwrite(text.data(), 1, text.size(), stdout) < text.size() ||
        std::fflush(stdout) != 0) {
      write_error_ = errno;
    }
  }

  void report(std::string_view text) {
    progress_.clear();
    if (write_error_ == 0) {
      static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));
    }
  }

  const Analysis& analysis_;
  std::string header_;
  OrderedOutput output_;
  ProgressBar progress_;
  std::mutex files_mutex_;
  std::map<std::size_t, std::shared_ptr<FileAnalysis>> open_files_;
  std::size_t files_begun_ = 0;
  std::atomic<std::size_t> next_job_ = 0;
  std::atomic<bool> failed_ = false;
  std::atomic<int> write_error_ = 0;
};

// Pages that go back to the kernel are soon needed again, and each return stalls the other threads.
void keep_freed_memory() {
#ifdef M_TRIM_THRESHOLD
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread has started.
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  // NOLINTEND(concurrency-mt-unsafe)
#endif
}

}  // namespace

bool analyze(const Analysis& analysis) {
  keep_freed_memory();
  // A file has three stages, so it cannot keep more threads busy.
  const std::size_t threads = std::min<std::size_t>(analysis.jobs, 3 * analysis.files.size());
  AnalysisRun run(analysis);
  {
    std::vector<std::jthread> others(threads - 1);
    for (std::jthread& other : others) {
      other = std::jthread([&] { run.work(); });
    }
    run.work();
  }
  return run.succeeded();
}

}  // namespace ventgate::gateway
