#include "ventgate/gateway/app/analysis/ordered_output.hpp"

namespace ventgate::gateway {

void OrderedOutput::add(std::size_t job, std::string_view text) {
  std::unique_lock lock(mutex_);
  if (job == turn_) {
    // Only this job can pass the turn on, so nobody else writes meanwhile.
    lock.unlock();
    write_text_(text);
  } else {
    held_[job].texts.emplace_back(text);
    held_bytes_ += text.size();
  }
}

void OrderedOutput::finish(std::size_t job, std::string summary) {
  const std::lock_guard lock(mutex_);
  held_bytes_ += summary.size();
  held_[job].summary = std::move(summary);
  while (const auto next = held_.extract(turn_)) {
    const Held& held = next.mapped();
    for (const std::string& text : held.texts) {
      write_text_(text);
      held_bytes_ -= text.size();
    }
    if (!held.summary) {
      break;
    }
    write_summary_(*held.summary);
    held_bytes_ -= held.summary->size();
    ++turn_;
  }
}

std::size_t OrderedOutput::turn() const {
  const std::lock_guard lock(mutex_);
  return turn_;
}

bool OrderedOutput::is_too_far_ahead(std::size_t job) const {
  const std::lock_guard lock(mutex_);
  return job > turn_ && held_bytes_ >= most_held_;
}

}  // namespace ventgate::gateway
