#include "ventgate/gateway/records/database/database.hpp"

#include <stdexcept>
#include <utility>

#include <fmt/format.h>
#include <sqlite3.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/overloaded.hpp"

namespace ventgate::gateway {
namespace {

std::string_view advice_for(int status) {
  switch (status) {
    case SQLITE_FULL:
    case SQLITE_IOERR:
      return "; check the disk and free some space on it";
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      return "; the store is damaged: stop the gateway and restore it from a backup";
    case SQLITE_READONLY:
    case SQLITE_CANTOPEN:
      return "; run as the user who owns the state folder";
    default:
      return "";
  }
}

int bind_parameter(sqlite3_stmt* statement, int index, const Parameter& parameter) {
  return std::visit(Overloaded{
                        [&](std::monostate) { return sqlite3_bind_null(statement, index); },
                        [&](std::int64_t number) { return sqlite3_bind_int64(statement, index, number); },
                        [&](double number) { return sqlite3_bind_double(statement, index, number); },
                        [&](std::string_view text) {
                          return sqlite3_bind_text64(statement, index, text.empty() ? "" : text.data(), text.size(),
                                                     SQLITE_STATIC, SQLITE_UTF8);
                        },
                    },
                    parameter.value);
}

}  // namespace

bool Row::has(int column) const { return sqlite3_column_type(statement_, column) != SQLITE_NULL; }

std::int64_t Row::integer(int column) const { return sqlite3_column_int64(statement_, column); }

double Row::number(int column) const { return sqlite3_column_double(statement_, column); }

std::string Row::text(int column) const {
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return bytes == nullptr ? std::string() : std::string(bytes, sqlite3_column_bytes(statement_, column));
}

Database::Database(std::filesystem::path file) : file_(std::move(file)), connection_(nullptr, sqlite3_close) {
  // Another process, such as `ventgate queue`, holds the write lock for moments only.
  constexpr int lock_wait_ms = 10'000;
  sqlite3* opened = nullptr;
  const int status = sqlite3_open_v2(file_.c_str(), &opened, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
  connection_.reset(opened);
  check(status);
  check(sqlite3_busy_timeout(opened, lock_wait_ms));
  check(sqlite3_exec(opened,
                     "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                     "PRAGMA temp_store = MEMORY",
                     nullptr, nullptr, nullptr));
}

void Database::check(int status) const {
  if (status != SQLITE_OK && status != SQLITE_DONE) {
    throw Error(ErrorKind::storage,
                fmt::format("{}: {}{}", file_.string(), sqlite3_errmsg(connection_.get()), advice_for(status)));
  }
}

sqlite3_stmt* Database::prepare(std::string_view sql) {
  if (const auto known = statements_.find(sql); known != statements_.end()) {
    return known->second.get();
  }
  sqlite3_stmt* statement = nullptr;
  check(sqlite3_prepare_v2(connection_.get(), sql.data(), static_cast<int>(sql.size()), &statement, nullptr));
  statements_.try_emplace(std::string(sql), statement, sqlite3_finalize);
  return statement;
}

Transaction::Transaction(Database& database, Mode mode) : database_(database), lock_(database.mutex_, std::defer_lock) {
  if (database_.owner_ == std::this_thread::get_id()) {
    throw std::logic_error(database_.file_.string() + ": a transaction was opened inside another, which is a bug");
  }
  lock_.lock();
  if (const bool sync = mode == Mode::write; mode != Mode::read && sync != database_.syncing_) {
    run_script(sync ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
    database_.syncing_ = sync;
  }
  run(mode == Mode::read ? "BEGIN" : "BEGIN IMMEDIATE");
  database_.owner_ = std::this_thread::get_id();
}

Transaction::~Transaction() {
  if (!lock_.owns_lock()) {
    return;
  }
  database_.owner_ = std::thread::id{};
  if (sqlite3_get_autocommit(database_.connection_.get()) == 0) {
    sqlite3_exec(database_.connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
  }
}

void Transaction::commit() {
  run("COMMIT");
  database_.owner_ = std::thread::id{};
  lock_.unlock();
}

int Transaction::run(std::string_view sql, Parameters parameters) {
  each(sql, parameters, [](const Row&) {});
  return sqlite3_changes(database_.connection_.get());
}

void Transaction::run_script(const std::string& sql) {
  database_.check(sqlite3_exec(database_.connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

void Transaction::each(std::string_view sql, Parameters parameters, const std::function<void(const Row&)>& visit) {
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(database_.prepare(sql), sqlite3_reset);
  int index = 0;
  for (const Parameter& parameter : parameters) {
    database_.check(bind_parameter(statement.get(), ++index, parameter));
  }
  int status = sqlite3_step(statement.get());
  for (; status == SQLITE_ROW; status = sqlite3_step(statement.get())) {
    visit(Row(statement.get()));
  }
  database_.check(status);
}

std::optional<std::int64_t> Transaction::integer(std::string_view sql, Parameters parameters) {
  std::optional<std::int64_t> found;
  each(sql, parameters, [&](const Row& row) { found = row.has(0) ? std::optional{row.integer(0)} : std::nullopt; });
  return found;
}

std::optional<Instant> Transaction::time(std::string_view sql, Parameters parameters) {
  const auto microseconds = integer(sql, parameters);
  return microseconds ? std::optional{Instant{Duration{*microseconds}}} : std::nullopt;
}

std::int64_t Transaction::last_row_id() const { return sqlite3_last_insert_rowid(database_.connection_.get()); }

}  // namespace ventgate::gateway
