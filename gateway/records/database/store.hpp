#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string_view>

#include "ventgate/gateway/platform/base/file.hpp"
#include "ventgate/gateway/records/database/database.hpp"

namespace ventgate::gateway {

// The step at index N takes a store from format N to format N + 1. A released step never changes.
std::span<const std::string_view> store_migrations();

// Brings a store to the format after the last step, whole or not at all. Refuses a newer or a foreign one.
void migrate(Database& database, std::span<const std::string_view> steps);

// Makes the folder, and keeps every other process that asks out of it while the file is open. Throws a storage Error.
std::unique_ptr<File> lock_state_folder(const std::filesystem::path& state_dir);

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
