#include "ventgate/gateway/charting/preview/preview.hpp"

#include <algorithm>
#include <memory>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/commands/recordings/recording_flags.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/charting/preview/specification.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"
#include "ventgate/mapping/explain/outline.hpp"
#include "ventgate/mapping/profile/build.hpp"

namespace ventgate::gateway {
namespace {

struct PreviewFlags {
  std::string config;
  std::string destination;
  std::string bed;
  std::string recording;
  adapters::RecordingOptions options;
  bool simulate = false;
  std::string profile;
  std::string diff;
  bool explain = false;
  std::optional<int> limit;
};

// Returns the item with this id, or all of them if `id` is empty.
template <class Item>
std::vector<Item> chosen(std::vector<Item> items, const std::string& id, std::string_view kind) {
  const auto ids = mapping::to_vector<std::string_view>(items, &Item::id);
  if (!id.empty() && std::ranges::find(ids, id) == ids.end()) {
    throw Error(ErrorKind::usage, fmt::format("unknown {} {}{}", kind, quote(id), suggest(id, ids)));
  }
  std::erase_if(items, [&](const Item& item) { return !id.empty() && item.id != id; });
  return items;
}

void keep_destinations_for(const mapping::Profile& profile, std::vector<DestinationConfig>& destinations) {
  std::erase_if(destinations, [&](const DestinationConfig& each) { return each.profile.format != profile.format; });
  if (destinations.empty()) {
    throw Error(ErrorKind::usage, fmt::format("the profile {} needs a destination of type {}", quote(profile.name),
                                              profile.format == mapping::Format::fhir ? "fhir" : "mllp"));
  }
}

class PreviewPrinter {
 public:
  explicit PreviewPrinter(const PreviewFlags& flags)
      : flags_(flags), config_(load_config(flags.config, shipped_profiles_folder())) {}

  int run() {
    std::vector<DestinationConfig> destinations = chosen(config_.destinations, flags_.destination, "destination");
    if (!flags_.profile.empty()) {
      const mapping::Profile profile = mapping::load_profile(flags_.profile, shipped_profiles_folder());
      keep_destinations_for(profile, destinations);
      for (DestinationConfig& destination : destinations) {
        destination.profile = profile;
        destination.window = profile.interval.value_or(config_.window);
      }
    }
    if (!flags_.diff.empty()) {
      keep_destinations_for(other_.emplace(mapping::load_profile(flags_.diff, shipped_profiles_folder())),
                            destinations);
    }
    std::vector<BedConfig> beds = chosen(config_.beds, flags_.bed, "bed");
    if (!flags_.recording.empty()) {
      beds.resize(1);
    }
    for (const DestinationConfig& destination : destinations) {
      for (const std::string& warning : (other_ ? *other_ : destination.profile).warnings.all()) {
        fmt::print(stderr, "warning: {}\n", warning);
      }
      if (other_) {
        write_standard_output(
            fmt::format("# destination {}: - {}, + {}\n{}", printable(destination.id),
                        printable(destination.profile.name), printable(other_->name),
                        mapping::format_differences(mapping::differences(mapping::outline_profile(destination.profile),
                                                                         mapping::outline_profile(*other_)))));
      }
      for (const BedConfig& bed : beds) {
        print_bed(bed, destination);
      }
    }
    return status_;
  }

 private:
  void print_bed(const BedConfig& bed, const DestinationConfig& destination) {
    PreviewRequest request{.simulate = flags_.simulate, .now = host_clock().wall};
    if (!flags_.recording.empty()) {
      request.recording = {flags_.recording, flags_.options};
    }
    const std::string subject = fmt::format("bed {}, destination {}", printable(bed.id), printable(destination.id));
    const int limit = flags_.limit.value_or(flags_.explain || other_ ? 1 : std::numeric_limits<int>::max());
    int count = 0;
    try {
      preview_windows(config_, bed, destination, request, [&](const Sample& sample) {
        const auto message = sample.message(destination.profile);
        if (message && count == 0) {
          fmt::print(stderr, "{}: profile {}, from {}\n", subject, printable(destination.profile.name),
                     printable(sample.source, 500));
          if (const auto notice = mapping::name_left_out(destination.profile, sample.patient)) {
            fmt::print(stderr, "{}: {}\n", subject, *notice);
          }
        }
        if (message) {
          write_standard_output(text_of(sample, destination.profile, *message, subject, count++ == 0));
        }
        return count < limit;
      });
    } catch (const Error& failure) {
      if (failure.kind() == ErrorKind::storage) {
        throw;
      }
      fmt::print(stderr, "{}: {}\n", subject, failure.what());
      status_ = std::max(status_, exit_status(failure.kind()));
      return;
    }
    if (count == 0) {
      fmt::print(stderr, "{}: no window has a value to chart\n", subject);
    }
  }

  [[nodiscard]] std::string text_of(const Sample& sample, const mapping::Profile& profile,
                                    const mapping::Message& message, const std::string& subject, bool first) const {
    const std::string title =
        fmt::format("# {}: the window from {}\n", subject, format_iso(sample.window.period.start, 0));
    if (other_) {
      return title + mapping::format_differences(mapping::differences(sample.trace(profile), sample.trace(*other_)));
    }
    if (flags_.explain) {
      return title + mapping::format_trace(sample.trace(profile), shipped_profiles_folder());
    }
    std::string text =
        first && !message.device_resources.empty() ? message.device_resources + '\n' + message.body : message.body;
    std::ranges::replace(text, '\r', '\n');
    return text + '\n';
  }

  const PreviewFlags& flags_;
  Config config_;
  std::optional<mapping::Profile> other_;
  int status_ = 0;
};

}  // namespace

Action define_preview(CLI::App& command) {
  auto flags = std::make_shared<PreviewFlags>();
  command.add_option("CONFIG", flags->config, "The configuration file")->required();
  command.add_option("--destination", flags->destination, "Only the destination with this id");
  command.add_option("--bed", flags->bed, "Only the bed with this id");
  auto* recording =
      command.add_option("--recording", flags->recording, "Read this file in place of the first bed's source");
  command.add_flag("--simulate", flags->simulate, "Use the simulator for every bed, as for live ones")
      ->excludes(recording);
  command.add_option("--profile", flags->profile, "Try this profile in place of the destination's");
  auto* diff = command.add_option("--diff", flags->diff, "Show what this profile would change");
  command.add_flag("--explain", flags->explain, "Name each field, and trace it to the profile")->excludes(diff);
  command
      .add_option("--limit", flags->limit,
                  "Messages for each bed and destination; by default all, or 1 with --explain and --diff")
      ->check(CLI::PositiveNumber);
  add_recording_flags(command, flags->options);
  return [flags] { return PreviewPrinter(*flags).run(); };
}

Action define_spec(CLI::App& command) {
  auto flags = std::make_shared<PreviewFlags>();
  command.add_option("CONFIG", flags->config, "The configuration file")->required();
  command.add_option("--destination", flags->destination, "The destination's id, if there are several");
  return [flags] {
    const Config config = load_config(flags->config, shipped_profiles_folder());
    const std::vector<DestinationConfig> destinations = chosen(config.destinations, flags->destination, "destination");
    if (destinations.size() > 1) {
      throw Error(ErrorKind::usage, "say which destination, as in --destination " + printable(destinations.front().id));
    }
    write_standard_output(write_specification(config, destinations.front(), host_clock().wall));
    return 0;
  };
}

}  // namespace ventgate::gateway
