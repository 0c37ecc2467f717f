#include "ventgate/gateway/platform/base/file.hpp"

#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {
namespace {

[[noreturn]] void fail_on(const std::filesystem::path& path, std::string_view action) {
  const std::string cause = std::generic_category().message(errno);
  throw Error(ErrorKind::storage, fmt::format("{}: cannot {}: {}", path.string(), action, cause));
}

}  // namespace

File::File(const std::filesystem::path& path, int flags)
    : path_(path), descriptor_(open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR)) {
  if (descriptor_ < 0) {
    fail("open");
  }
}

File::~File() { close(descriptor_); }

void File::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) {
      fail("write");
    }
    bytes.remove_prefix(written < 0 ? 0 : written);
  }
}

void File::fail(std::string_view action) const { fail_on(path_, action); }

void replace_durably(const std::filesystem::path& file, std::string_view content) {
  const std::string draft = file.string() + ".new";
  const File written(draft, O_WRONLY | O_CREAT | O_TRUNC);
  written.write(content);
  if (fsync(written.descriptor()) != 0 || rename(draft.c_str(), file.c_str()) != 0 ||
      fsync(File(file.parent_path(), O_RDONLY | O_DIRECTORY).descriptor()) != 0) {
    fail_on(file, "write");
  }
}

void make_private_folder(const std::filesystem::path& folder) {
  std::filesystem::path made;
  for (const std::filesystem::path& part : folder) {
    made /= part;
    std::error_code unknown;
    if (!std::filesystem::is_directory(made, unknown) && mkdir(made.c_str(), S_IRWXU) != 0 &&
        !std::filesystem::is_directory(made, unknown)) {
      fail_on(made, "make the folder");
    }
  }
}

}  // namespace ventgate::gateway
