#include "ventgate/mapping/profile/files.hpp"

#include <algorithm>
#include <set>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/base/digest.hpp"
#include "ventgate/mapping/table/import.hpp"

namespace ventgate::mapping {

namespace fs = std::filesystem;

std::optional<fs::path> find_profile(const Setting& reference, const fs::path& shipped_folder) {
  const auto written = reference.text();
  if (!written) {
    return std::nullopt;
  }
  std::error_code ignored;
  if (written->find('/') != std::string::npos || written->ends_with(".yaml") || written->ends_with(".yml")) {
    if (fs::exists(*reference.path(), ignored)) {
      return reference.path();
    }
    reference.fault("there is no file " + quote(reference.path()->string(), 400));
    return std::nullopt;
  }
  std::set<std::string> shipped;
  for (const auto& entry : fs::directory_iterator(shipped_folder, ignored)) {
    if (entry.path().extension() == ".yaml") {
      shipped.insert(entry.path().stem());
    }
  }
  if (shipped.contains(*written)) {
    return shipped_folder / (*written + ".yaml");
  }
  reference.fault(shipped.empty()
                      ? "the shipped profiles are missing from " + quote(shipped_folder.string(), 400)
                      : "unknown profile " + quote(*written) +
                            suggest(*written, std::vector<std::string_view>(shipped.begin(), shipped.end())));
  return std::nullopt;
}

void allow_profile_keys(const Setting& root) {
  root.allow({"extends", "format", "interval", "timezone", "value_time", "require", "second_codes", "device", "units",
              "leak_note", "only", "table", "rows", "hl7", "fhir", "alerts", "waveforms"});
}

std::optional<ProfileFiles> read_profile_files(const fs::path& first, const fs::path& shipped_folder, Faults& faults,
                                               const Drafts& drafts) {
  std::vector<Setting> roots;
  std::vector<std::string> texts;
  std::set<fs::path> seen;
  std::error_code ignored;
  const auto read = [&](const fs::path& file, const std::string& encoding) -> const std::string& {
    const auto draft = drafts.find(fs::weakly_canonical(file, ignored));
    return texts.emplace_back(draft != drafts.end() ? draft->second : read_table_file(file, encoding));
  };
  try {
    for (std::optional<fs::path> file = first; file; file = find_profile(roots.back()["extends"], shipped_folder)) {
      if (!seen.insert(fs::weakly_canonical(*file, ignored)).second) {
        roots.back()["extends"].fault("the profiles extend each other in a circle");
        return std::nullopt;
      }
      const Setting& root = roots.emplace_back(Setting::parse(read(*file, ""), *file, faults));
      allow_profile_keys(root);
      if (!root.is_map() || !root["extends"]) {
        break;
      }
    }
    if (!roots.back().is_map() || roots.back()["extends"]) {
      return std::nullopt;
    }
    std::vector<Setting> layers;
    std::ranges::reverse(roots);
    for (const Setting& root : roots) {
      if (const auto table = read_table_settings(root["table"])) {
        const Setting rows = import_rows(read(table->path, table->encoding), *table, faults);
        if (!rows) {
          return std::nullopt;
        }
        layers.push_back(rows);
      }
      layers.push_back(root);
    }
    Digest version;
    for (const std::string& text : texts) {
      version.add(text);
    }
    return ProfileFiles{Layers(std::move(layers)), version.code(8)};
  } catch (const Error& unreadable) {
    faults.add(unreadable.what());
    return std::nullopt;
  }
}

}  // namespace ventgate::mapping
