#pragma once

#include <filesystem>
#include <string_view>

namespace ventgate::gateway {

// An open file descriptor. Only the service's user can read a file that it creates.
class File {
 public:
  // `flags` are those of open(2). Throws a storage Error.
  File(const std::filesystem::path& path, int flags);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  [[nodiscard]] int descriptor() const { return descriptor_; }
  // Writes all the bytes, or throws a storage Error.
  void write(std::string_view bytes) const;
  // Throws a storage Error that says what could not be done, and why by errno.
  [[noreturn]] void fail(std::string_view action) const;

 private:
  std::filesystem::path path_;
  int descriptor_;
};

// A power cut leaves the old content or the new. Throws a storage Error.
void replace_durably(const std::filesystem::path& file, std::string_view content);

// Makes the folder and its parents for the service's user alone, unless they exist. Throws a storage Error.
void make_private_folder(const std::filesystem::path& folder);

}  // namespace ventgate::gateway
