#pragma once

#include <span>
#include <string>
#include <string_view>

namespace ventgate::gateway {

// A table whose rows go into a bed's replication log, and the statements that take them there and back. In each, ?1 is
// the stream and ?2 a JSON object of columns. The names are part of the exchange format.
struct SharedTable {
  SharedTable(std::string its_name, std::string_view key_columns, std::string_view other_columns, bool is_lasting);

  std::string name;
  bool lasting;  // a snapshot repeats its rows

  std::string triggers;
  std::string select_one;  // each as a JSON object
  std::string select_all;
  std::string remove_one;
  std::string remove_all;
  std::string insert;
  std::string update;
};

std::span<const SharedTable> shared_tables();
// The table of messages. A batch never deletes its rows, and carries each new message's body too.
const SharedTable& shared_messages();

}  // namespace ventgate::gateway
