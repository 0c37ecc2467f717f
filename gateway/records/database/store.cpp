#include "ventgate/gateway/records/database/store.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::int64_t application_id = 0x76676174;  // "vgat"

std::size_t format_of(Transaction& transaction, const std::filesystem::path& file, std::size_t newest) {
  const auto format = static_cast<std::size_t>(transaction.integer("PRAGMA user_version").value_or(0));
  if (transaction.integer("PRAGMA application_id") != application_id &&
      transaction.integer("SELECT count(*) FROM sqlite_schema") != 0) {
    throw Error(ErrorKind::storage, file.string() + ": this is another program's database; choose another state_dir");
  }
  if (format > newest) {
    throw Error(ErrorKind::storage,
                fmt::format("{}: the store has format {}, which is newer than this program's {}; upgrade ventgate",
                            file.string(), format, newest));
  }
  return format;
}

// The kernel drops the lock when its process dies, however that happens.
struct flock whole_file_lock() { return {.l_type = F_WRLCK, .l_whence = SEEK_SET}; }

std::unique_ptr<Database> open_and_migrate(const std::filesystem::path& file, std::span<const std::string_view> steps) {
  if (!std::filesystem::exists(file)) {
    // SQLite would make a file that everyone can read. Its side files take this one's permissions.
    const File made(file, O_RDWR | O_CREAT);
  }
  auto database = std::make_unique<Database>(file);
  migrate(*database, steps);
  return database;
}

}  // namespace

void migrate(Database& database, std::span<const std::string_view> steps) {
  Transaction transaction(database, Transaction::Mode::write);
  const auto due = steps.subspan(format_of(transaction, database.file(), steps.size()));
  for (const std::string_view step : due) {
    transaction.run_script(std::string(step));
  }
  if (!due.empty()) {
    transaction.run_script(
        fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", application_id, steps.size()));
  }
  transaction.commit();
}

std::unique_ptr<File> lock_state_folder(const std::filesystem::path& state_dir) {
  make_private_folder(state_dir);
  auto file = std::make_unique<File>(state_dir / "lock", O_RDWR | O_CREAT);
  if (auto lock = whole_file_lock(); fcntl(file->descriptor(), F_OFD_SETLK, &lock) != 0) {
    throw Error(ErrorKind::storage,
                state_dir.string() +
                    ": another gateway or collector is using this state folder; stop it, or choose another state_dir");
  }
  return file;
}

std::unique_ptr<Database> open_console_database(const std::filesystem::path& state_dir) {
  make_private_folder(state_dir);
  return open_and_migrate(state_dir / "console.db", console_migrations());
}

Store::Store(const std::filesystem::path& state_dir, Role role) {
  const std::filesystem::path file = state_dir / "ventgate.db";
  if (role == Role::observer) {
    if (std::error_code denied; !std::filesystem::exists(file, denied) && !denied) {
      throw Error(ErrorKind::storage, file.string() + ": there is no store yet; `ventgate run` makes it");
    }
    database_ = std::make_unique<Database>(file);
    lock_ = std::make_unique<File>(state_dir / "lock", O_RDONLY | O_CREAT);
    Transaction transaction(*database_, Transaction::Mode::read);
    if (format_of(transaction, file, store_migrations().size()) < store_migrations().size()) {
      throw Error(ErrorKind::storage, file.string() + ": the store has an older format; `ventgate run` upgrades it");
    }
    return;
  }
  lock_ = lock_state_folder(state_dir);
  database_ = open_and_migrate(file, store_migrations());
}

bool Store::gateway_is_running() const {
  auto lock = whole_file_lock();
  return fcntl(lock_->descriptor(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

}  // namespace ventgate::gateway
