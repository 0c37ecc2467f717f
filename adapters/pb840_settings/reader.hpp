#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ventgate/adapters/pb840_settings/reply.hpp"

namespace ventgate::adapters {

// Finds the replies in what a settings port sends, the same however the bytes arrive. It does no I/O.
// Bytes outside a reply are passed over. A reply that is cut off by the next one, or never ends, has a fault.
class SettingsReader {
 public:
  // The longest real reply has 1,244 bytes.
  static constexpr std::size_t longest_reply = 2048;

  std::vector<SettingsReply> feed(std::string_view bytes);

 private:
  std::string held_;
  bool in_reply_ = false;
};

}  // namespace ventgate::adapters
