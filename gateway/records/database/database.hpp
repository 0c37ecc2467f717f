#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <thread>
#include <type_traits>
#include <variant>
#include <vector>

#include "ventgate/core/base/time.hpp"
#include "ventgate/gateway/platform/base/spelling.hpp"

struct sqlite3;
struct sqlite3_stmt;

// SQLite, one transaction at a time. Every failure of SQLite is a storage Error that names the file.
namespace ventgate::gateway {

// A value for a ? in a statement. Times are microseconds of UTC since 1970.
struct Parameter {
  Parameter(std::int64_t number) : value(number) {}
  Parameter(int number) : value(std::int64_t{number}) {}
  Parameter(double number) : value(number) {}
  Parameter(Duration duration) : value(duration.count()) {}
  Parameter(Instant time) : Parameter(time.time_since_epoch()) {}
  Parameter(std::string_view text) : value(text) {}
  Parameter(const std::string& text) : value(std::string_view(text)) {}
  Parameter(const char* text) : value(std::string_view(text)) {}
  template <Spelled Enum>
  Parameter(Enum spelled) : value(spelling_of(spelled)) {}
  template <class Value>
  Parameter(const std::optional<Value>& maybe) {
    if (maybe) {
      value = Parameter(*maybe).value;
    }
  }

  std::variant<std::monostate, std::int64_t, double, std::string_view> value;
};
using Parameters = std::initializer_list<Parameter>;

class Row {
 public:
  explicit Row(sqlite3_stmt* statement) : statement_(statement) {}

  [[nodiscard]] bool has(int column) const;
  [[nodiscard]] std::int64_t integer(int column) const;
  [[nodiscard]] bool boolean(int column) const { return integer(column) != 0; }
  [[nodiscard]] double number(int column) const;
  [[nodiscard]] std::string text(int column) const;
  // Nothing if the enum has no such word.
  template <Spelled Enum>
  [[nodiscard]] std::optional<Enum> word(int column) const {
    return parse_spelling<Enum>(text(column));
  }
  [[nodiscard]] Instant time(int column) const { return Instant{Duration{integer(column)}}; }
  [[nodiscard]] std::optional<Instant> optional_time(int column) const {
    return has(column) ? std::optional{time(column)} : std::nullopt;
  }
  // Reads the start from this column and the end from the next.
  [[nodiscard]] Period period(int column) const { return {time(column), time(column + 1)}; }

 private:
  sqlite3_stmt* statement_;
};

// Any thread may use it; transactions take turns.
class Database {
 public:
  // The file must exist, if only empty.
  explicit Database(std::filesystem::path file);

  [[nodiscard]] const std::filesystem::path& file() const { return file_; }

 private:
  friend class Transaction;

  void check(int status) const;
  sqlite3_stmt* prepare(std::string_view sql);

  std::filesystem::path file_;
  std::mutex mutex_;
  std::atomic<std::thread::id> owner_;  // the thread that has a transaction open, if any
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>, std::less<>> statements_;
  bool syncing_ = true;
};

// A transaction rolls back unless it is committed.
class Transaction {
 public:
  enum class Mode {
    read,
    write,           // on disk once committed
    write_unsynced,  // survives a crash, but perhaps not a power cut
  };

  // Waits for another thread's transaction to end. Throws std::logic_error if this thread has one open on `database`.
  Transaction(Database& database, Mode mode);
  ~Transaction();
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  void commit();

  // Returns the number of rows changed.
  int run(std::string_view sql, Parameters parameters = {});
  void run_script(const std::string& sql);
  void each(std::string_view sql, Parameters parameters, const std::function<void(const Row&)>& visit);
  // Returns what `read` makes of each row.
  template <class Read>
  auto all(std::string_view sql, Parameters parameters, Read read) {
    std::vector<std::invoke_result_t<Read, const Row&>> found;
    each(sql, parameters, [&](const Row& row) { found.push_back(read(row)); });
    return found;
  }
  // Returns what `read` makes of the only row, if there is one.
  template <class Read>
  auto one(std::string_view sql, Parameters parameters, Read read) {
    auto found = all(sql, parameters, read);
    return found.empty() ? std::nullopt : std::optional{std::move(found.back())};
  }
  // These return the first column of the only row, unless there is none or it is NULL.
  std::optional<std::int64_t> integer(std::string_view sql, Parameters parameters = {});
  std::optional<Instant> time(std::string_view sql, Parameters parameters = {});
  [[nodiscard]] std::int64_t last_row_id() const;

 private:
  Database& database_;
  std::unique_lock<std::mutex> lock_;
};

}  // namespace ventgate::gateway
