#include "ventgate/adapters/pb840_settings/reader.hpp"

namespace ventgate::adapters {

std::vector<SettingsReply> SettingsReader::feed(std::string_view bytes) {
  constexpr std::size_t name_length = std::string_view("MISCF,").size();
  std::vector<SettingsReply> replies;
  for (const char byte : bytes) {
    held_ += byte;
    if (held_.ends_with("MISCF,") || held_.ends_with("MISCA,")) {
      const std::size_t start = held_.size() - name_length;
      if (in_reply_) {
        replies.push_back(decode_settings_reply(std::string_view(held_).substr(0, start)));
      }
      held_.erase(0, start);
      in_reply_ = true;
    } else if (in_reply_ && (byte == '\r' || held_.size() == longest_reply)) {
      replies.push_back(decode_settings_reply(held_));
      in_reply_ = false;
    }
    if (!in_reply_ && held_.size() > name_length) {
      held_.erase(0, held_.size() - name_length);
    }
  }
  return replies;
}

}  // namespace ventgate::adapters
