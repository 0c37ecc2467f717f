#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

// The gateway's log, on standard error. Nothing that names a patient, and no secret, may go into it.
namespace ventgate::gateway {

enum class LogLevel { info, warning, error };

// `subject` is what the line is about, such as "bed micu-12".
void log(LogLevel level, std::string_view subject, std::string_view text);

// A state that may last, such as a receiver that is down. Only its changes are logged.
class Condition {
 public:
  explicit Condition(std::string subject, LogLevel level = LogLevel::warning)
      : subject_(std::move(subject)), level_(level) {}

  void report(std::string_view text);
  void clear(std::string_view good_news);
  // Reports `text`, or clears the condition if that is empty.
  void update(std::string_view text, std::string_view good_news);

  // Empty while all is well.
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string subject_;
  LogLevel level_;
  std::string text_;
};

// Of texts in order of urgency, the first that is not empty.
std::string first_trouble(std::initializer_list<std::string_view> texts);

}  // namespace ventgate::gateway
