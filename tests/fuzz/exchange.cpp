#include "targets.hpp"
#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/cluster/exchange/bedside.hpp"

namespace ventgate::fuzz {
namespace {

template <class Decode, class Encode>
void read_from_nats(std::string_view bytes, Decode decode, Encode encode) {
  std::string again;
  try {
    again = encode(decode(bytes));
  } catch (const Error& refusal) {
    require(refusal.kind() == ErrorKind::input && is_utf8(refusal.what()), "a bad message can be set aside");
    return;
  }
  // Escaping can make a text so much longer that it is cut.
  require(again.size() > 1000 || encode(decode(again)) == again, "a message can be written again");
}

}  // namespace

// As each kind of message between a collector and a hub.
void fuzz_exchange(std::string_view bytes) {
  read_from_nats(bytes, gateway::decode_chunk, gateway::encode_chunk);
  read_from_nats(bytes, gateway::decode_report, gateway::encode_report);
  read_from_nats(bytes, gateway::decode_answer, gateway::encode_answer);
}

}  // namespace ventgate::fuzz
