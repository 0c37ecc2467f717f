#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <vector>

namespace ventgate::gateway {

// Lets numbered jobs run at once while their output stays in order. The lowest unfinished job has the turn and writes
// as it goes. The text of later ones is held, and none of them waits.
class OrderedOutput {
 public:
  using Writer = std::function<void(std::string_view)>;

  // Neither writer may throw.
  OrderedOutput(Writer text, Writer last_words, std::size_t most_held)
      : write_text_(std::move(text)), write_last_words_(std::move(last_words)), most_held_(most_held) {}

  void add(std::size_t job, std::string_view text);
  void finish(std::size_t job, std::string last_words);

  [[nodiscard]] std::size_t turn() const;
  // Whether the job should add no more for now, as `most_held` bytes are held and it has not the turn.
  [[nodiscard]] bool is_too_far_ahead(std::size_t job) const;

 private:
  struct Held {
    std::vector<std::string> texts;
    std::string last_words;
    bool finished = false;
  };

  Writer write_text_;
  Writer write_last_words_;
  std::size_t most_held_;
  mutable std::mutex mutex_;
  std::map<std::size_t, Held> held_;
  std::size_t held_bytes_ = 0;
  std::size_t turn_ = 0;
};

}  // namespace ventgate::gateway
