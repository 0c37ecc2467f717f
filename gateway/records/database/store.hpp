#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string_view>

#include "ventgate/gateway/platform/base/file.hpp"
#include "ventgate/gateway/records/database/database.hpp"

namespace ventgate::gateway {

// The step at index N takes a database from format N to format N + 1. A released step never changes.
std::span<const std::string_view> store_migrations();
std::span<const std::string_view> console_migrations();

// Brings a store to the format after the last step, whole or not at all. Refuses a newer or a foreign one.
void migrate(Database& database, std::span<const std::string_view> steps);

// Makes the folder and locks it for as long as the file is open. Throws a storage Error if it is locked already.
std::unique_ptr<File> lock_state_folder(const std::filesystem::path& state_dir);

// Opens console.db, which holds the tables of records/console. It is made if it is missing.
std::unique_ptr<Database> open_console_database(const std::filesystem::path& state_dir);

// The store in a state folder.
class Store {
 public:
  enum class Role {
    gateway,   // makes and migrates the store, and keeps every other gateway out
    observer,  // works beside a running gateway, or without one
  };

  Store(const std::filesystem::path& state_dir, Role role);

  Database& database() { return *database_; }
  [[nodiscard]] bool gateway_is_running() const;

 private:
  std::unique_ptr<File> lock_;
  std::unique_ptr<Database> database_;
};

}  // namespace ventgate::gateway
