#include "ventgate/gateway/app/test_ehr/flowsheet/flowsheet.hpp"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/test_ehr/flowsheet/table.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::string_view flowsheet_key =
    "*  A manual entry, made up for this display from an ordinary breath's volume.\n"
    "H  Above the patient's target volume.   [ ]  Withdrawn.\n"
    "TVi (inspired volume), PIP and PEEP are medians over each window.\n"
    "Beside a leak, inspired volumes are corrected for it.\n";

struct PatientSheet {
  std::string_view patient;
  std::vector<std::string> sources;
  bool test_data = false;
  std::string table;
};

std::vector<PatientSheet> sheets_of(const Feed& feed) {
  std::map<std::pair<std::string_view, std::string_view>, std::vector<const ReceivedValue*>> by_patient;
  for (const auto& [identity, value] : feed.inbox.values) {
    by_patient[{value.patient, value.authority}].push_back(&value);
  }
  std::vector<PatientSheet> sheets;
  for (auto& [patient, values] : by_patient) {
    // A window comes before the breaths in it, and what was withdrawn before what replaced it.
    std::ranges::sort(values, {}, [](const ReceivedValue* value) {
      return std::tuple(value->time, !value->end, !value->withdrawn, std::string_view(value->value));
    });
    sheets.push_back({patient.first,
                      {fmt::format("{} ({})", feed.protocol, printable(patient.second, 40))},
                      std::ranges::any_of(values, &ReceivedValue::test_data),
                      draw_table(values, feed.profile)});
  }
  return sheets;
}

struct FusedVolumes {
  std::int64_t count = 0;
  double sum = 0;

  void add(double volume) {
    ++count;
    sum += volume;
  }
  [[nodiscard]] std::string text(std::string_view noun, std::string_view unit) const {
    return counted(count, noun) +
           (count == 0 ? "" : fmt::format(", mean {:.0f} {}", sum / static_cast<double>(count), unit));
  }
};

std::string summary_of(const Feed& feed) {
  // A fused volume of three or more triggers has their number beside it, at the same time.
  const auto breath_of = [](const ReceivedValue& value) {
    return std::tuple(value.time, value.patient, value.authority);
  };
  std::set<std::tuple<Instant, std::string, std::string>> multiple;
  for (const auto& [identity, value] : feed.inbox.values) {
    if (const mapping::Row* row = row_of(value, feed.profile);
        row != nullptr && row->name == "multiple_triggers" && !value.withdrawn) {
      multiple.insert(breath_of(value));
    }
  }
  std::int64_t charted = 0;
  std::int64_t withdrawn = 0;
  FusedVolumes all;
  FusedVolumes doubles;
  FusedVolumes triples;
  std::string_view unit;
  for (const auto& [identity, value] : feed.inbox.values) {
    ++(value.withdrawn ? withdrawn : charted);
    const mapping::Row* row = row_of(value, feed.profile);
    if (const auto volume = parse_number(value.value); volume && !value.withdrawn && is_fused_volume(row)) {
      all.add(*volume);
      (multiple.contains(breath_of(value)) ? triples : doubles).add(*volume);
      unit = row->unit;
    }
  }
  std::string line = fmt::format("{:<7} {}; {}", fmt::format("{}:", feed.protocol), counted(charted, "value"),
                                 all.text("fused volume", unit));
  if (triples.count > 0) {
    line += fmt::format("\n        {}; {}", doubles.text("double trigger", unit), triples.text("triple trigger", unit));
  }
  const auto note = [&](std::int64_t count, std::string_view noun, std::string_view fate) {
    line += count == 0 ? "" : fmt::format("\n        {} {}", counted(count, noun), fate);
  };
  note(withdrawn, "value", "withdrawn");
  note(feed.inbox.repeats, "value", "sent again, and charted once");
  note(feed.inbox.refusals, "message", "refused");
  note(feed.inbox.values.forgotten(), "older value", "forgotten at the test EHR's limit, and not counted");
  return line + '\n';
}

}  // namespace

std::string draw_flowsheet(std::span<const Feed> feeds) {
  std::multimap<std::string_view, PatientSheet> sheets;
  for (const Feed& feed : feeds) {
    for (PatientSheet& sheet : sheets_of(feed)) {
      const auto [first, last] = sheets.equal_range(sheet.patient);
      const auto same = std::find_if(first, last, [&](const auto& other) {
        return other.second.table == sheet.table && other.second.test_data == sheet.test_data;
      });
      if (same != last) {
        same->second.sources.push_back(sheet.sources.front());
      } else {
        sheets.emplace(sheet.patient, std::move(sheet));
      }
    }
  }
  std::string out = "Flowsheet of ventgate's test EHR. Not for clinical use.\n\n";
  for (const auto& [patient, sheet] : sheets) {
    out += fmt::format("Patient {}{}\nReceived over {}\n\n{}\n", printable(patient, longest_received_text),
                       sheet.test_data ? "   ** TEST DATA: simulated or shifted in time **" : "",
                       fmt::join(sheet.sources, " and "), sheet.table);
  }
  out += sheets.empty() ? "Nothing has been charted.\n" : flowsheet_key;
  out += '\n';
  for (const Feed& feed : feeds) {
    out += summary_of(feed);
  }
  return out;
}

}  // namespace ventgate::gateway
