#include "ventgate/gateway/capture/journal/journal_reader.hpp"

#include <array>

#include <fmt/format.h>
#include <unistd.h>

#include "ventgate/adapters/journal/lines.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {

bool JournalReader::follow() {
  if (caught_up_at_ == journal_.written()) {
    return false;
  }
  std::array<char, 1 << 16> block;
  const ssize_t size = file_ ? pread(file_->descriptor(), block.data(), block.size(), position_) : 0;
  if (size < 0) {
    file_->fail("read");
  }
  position_ += size;
  try {
    decoder_.feed({block.data(), static_cast<std::size_t>(size)});
  } catch (const Error& error) {
    throw Error(error.kind(), fmt::format("{}: {}", journal_.path_of(*name_).string(), error.what()));
  }
  if (static_cast<std::size_t>(size) == block.size() || open_next()) {
    return true;
  }
  caught_up_at_ = journal_.written();
  return false;
}

bool JournalReader::read_some() {
  if (follow()) {
    return true;
  }
  decoder_.finish();
  return false;
}

bool JournalReader::open_next() {
  const auto& files = journal_.files();
  auto next = files.upper_bound(name_.value_or(from_ - journal_warm_up));
  if (!name_ && next != files.begin()) {
    --next;
  }
  if (next == files.end()) {
    return false;
  }
  const std::filesystem::path path = journal_.path_of(*next);
  std::error_code unknown;
  const bool gone = !std::filesystem::exists(path, unknown) && !unknown;
  file_ = gone ? nullptr : journal_.open_to_read(*next);
  position_ = 0;
  name_ = *next;
  // A crash may have left the last file without its line end.
  decoder_.feed("\n");
  if (gone) {
    log(LogLevel::error, "journal", path.string() + " has been deleted, so its breaths cannot be charted");
    decoder_.feed(adapters::gap_line("deleted"));
  }
  return true;
}

}  // namespace ventgate::gateway
