#include "ventgate/gateway/platform/base/log.hpp"

#include <algorithm>

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {

void log(LogLevel level, std::string_view subject, std::string_view text) {
  constexpr std::size_t longest = 2000;
  static const auto logger = [] {
    auto made = spdlog::stderr_logger_mt("ventgate");
    made->set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %l %v", spdlog::pattern_time_type::utc);
    return made;
  }();
  const auto severity = level == LogLevel::info      ? spdlog::level::info
                        : level == LogLevel::warning ? spdlog::level::warn
                                                     : spdlog::level::err;
  logger->log(severity, printable(subject) + ": " + printable(text, longest));
}

void Condition::report(std::string_view text) {
  if (text != text_) {
    text_ = text;
    log(level_, subject_, text);
  }
}

void Condition::clear(std::string_view good_news) {
  if (!text_.empty()) {
    text_.clear();
    log(LogLevel::info, subject_, good_news);
  }
}

void Condition::update(std::string_view text, std::string_view good_news) {
  if (text.empty()) {
    clear(good_news);
  } else {
    report(text);
  }
}

std::string first_trouble(std::initializer_list<std::string_view> texts) {
  const auto* found = std::ranges::find_if(texts, [](std::string_view text) { return !text.empty(); });
  return std::string(found == texts.end() ? "" : *found);
}

}  // namespace ventgate::gateway
