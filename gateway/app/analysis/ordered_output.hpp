#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace ventgate::gateway {

// Lets numbered jobs run at once while their output stays in order. The lowest unfinished job has the turn and writes
// as it goes. The text of later jobs is held in memory, so that none has to wait.
class OrderedOutput {
 public:
  using Writer = std::function<void(std::string_view)>;

  // Neither writer may throw.
  OrderedOutput(Writer text, Writer summary, std::size_t most_held)
      : write_text_(std::move(text)), write_summary_(std::move(summary)), most_held_(most_held) {}

  void add(std::size_t job, std::string_view text);
  void finish(std::size_t job, std::string summary);

  [[nodiscard]] std::size_t turn() const;
  // True if the job should pause, because it is not its turn and `most_held` bytes are already held.
  [[nodiscard]] bool is_too_far_ahead(std::size_t job) const;

 private:
  struct Held {
    std::vector<std::string> texts;
    std::optional<std::string> summary;  // set once the job has finished
  };

  Writer write_text_;
  Writer write_summary_;
  std::size_t most_held_;
  mutable std::mutex mutex_;
  std::map<std::size_t, Held> held_;
  std::size_t held_bytes_ = 0;
  std::size_t turn_ = 0;
};

}  // namespace ventgate::gateway
