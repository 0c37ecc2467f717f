#include "ventgate/gateway/charting/preview/specification.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/gateway/charting/preview/preview.hpp"
#include "ventgate/mapping/base/escape.hpp"
#include "ventgate/mapping/explain/outline.hpp"
#include "ventgate/mapping/profile/build.hpp"

namespace ventgate::gateway {
namespace {

using mapping::html_text;
using Cells = std::vector<std::string>;

constexpr std::string_view page_head = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.4 sans-serif; margin: 2em auto; max-width: 75em; padding: 0 1em; }
table { border-collapse: collapse; font-size: 13px; margin: 1em 0; }
th, td { border: 1px solid #bbb; padding: .25em .6em; text-align: left; vertical-align: top; }
th { background: #eee; }
tr { break-inside: avoid; }
pre { background: #f5f5f5; font-size: 12px; padding: .8em; }
pre, td { overflow-wrap: break-word; white-space: pre-wrap; }
</style>
)";

constexpr std::string_view common_rules = R"(<h2>Behaviour</h2>
<ul>
<li>Each bed sends one message an interval. Intervals align with the clock, and are cut where the patient changes.
<li>Values are device data that no person has validated. A value that is not known is left out, never sent as zero.
<li>A row marked "each" can stand several times in a message, each time with its own time.
<li>Every time has its offset from UTC.
)";

constexpr std::string_view waveform_rules = R"(<h2>Behaviour</h2>
<ul>
<li>Each bed sends at most one message an interval, with a block for each run of samples that has none missing.
<li>A sample is a whole number of counts. Its value is that number times the resolution.
<li>Every time has its offset from UTC.
)";

constexpr std::string_view alert_rules = R"(<h2>Behaviour</h2>
<ul>
<li>A message has one change of one alert. The first one's OBR-3 names the alert, and later ones repeat it in OBR-29.
<li>OBX-14 of the first facet is the time of the change. It can lie in the past, as after a late admission.
<li>Messages go over MLLP, one at a time. With no answer, one is sent again with the same MSH-10.
<li>Test data has D in MSH-11 and TEST in OBX-8.
<li>A message that went to the wrong patient is repeated as an end, with SENT IN ERROR before its text.
</ul>
)";

constexpr std::string_view hl7_rules = R"(<li>Messages go over MLLP, one at a time. Segments end in a carriage return.
<li>AA or CA confirms a message. After AE or CE it is set aside. With no answer it is sent again with the same MSH-10.
<li>Test data has D in MSH-11 and TEST in OBX-8. Do not file it on a real chart.
<li>Values that went to the wrong patient are sent again under a new MSH-10, with W in OBX-11.
</ul>
)";

constexpr std::string_view fhir_rules =
    R"(<li>The patient is found by identifier and never created. So is the encounter, if there is one.
<li>The samples show messages before sending, when identifiers still stand in place of the server's references.
<li>An Observation that is sent again has the same identifier, and must be stored once.
<li>Test data has HTEST in meta.security. Do not file it on a real chart.
<li>Values that went to the wrong patient are updated to entered-in-error.
</ul>
)";

std::string html_table(const Cells& header, const std::vector<Cells>& rows) {
  std::string html = "<table>\n<tr>";
  for (const std::string& cell : header) {
    html += "<th>" + html_text(cell) + "</th>";
  }
  for (const Cells& row : rows) {
    html += "</tr>\n<tr>";
    for (const std::string& cell : row) {
      html += "<td>" + html_text(cell) + "</td>";
    }
  }
  return html + "</tr>\n</table>\n";
}

std::string settings_section(const Config& config, const DestinationConfig& destination,
                             const mapping::TracedPart& settings) {
  const mapping::Profile& profile = destination.profile;
  std::vector<Cells> rows{{"Profile", profile.name + ", version " + profile.version},
                          {"Interval", format_duration(destination.window)},
                          {"Time zone", profile.zone.value_or(config.site.zone).name()}};
  for (const mapping::TracedField& field : settings.fields) {
    if (field.address != "interval" && field.address != "timezone") {
      rows.push_back({field.address.find('-') == 3 ? field.address + " " + field.name : field.name, field.value});
    }
  }
  return "<h2>Settings</h2>\n" + html_table({"Setting", "Value"}, rows);
}

std::string rows_section(const mapping::Profile& profile, const mapping::Trace& outline) {
  const auto lines_of = [](const mapping::Coding& code) {
    return fmt::format("{} ({})\n{}", code.code, code.system, code.name);
  };
  std::vector<Cells> rows;
  for (std::size_t i = 0; i < profile.rows.size(); ++i) {
    const mapping::Row& row = profile.rows[i];
    const mapping::TracedPart& part = outline.at(i + 1);
    Cells notes;
    const std::size_t sent = profile.format == mapping::Format::fhir ? row.codes.size() : 2;
    for (std::size_t n = 1; n < std::min(sent, row.codes.size()); ++n) {
      notes.push_back("Also coded " + lines_of(row.codes[n]));
    }
    for (const auto& [text, code] : row.value_codes) {
      notes.push_back(fmt::format("{} is sent as {}", text, lines_of(code)));
    }
    if (row.flag_above_target) {
      notes.emplace_back("Flagged when above the patient's target volume");
    }
    const bool ucum = profile.format == mapping::Format::fhir || row.unit_code.code == row.unit;
    const mapping::Coding& code = row.codes.front();
    rows.push_back({code.code, code.name, code.system,
                    row.label.empty() ? std::string(row.quantity->description) : row.label, part.value_at("statistic"),
                    row.is_text() ? "text"
                    : ucum        ? row.unit
                                  : row.unit + "\n" + row.unit_code.code,
                    part.value_at("decimals"), fmt::format("{}", fmt::join(notes, "\n"))});
  }
  return "<h2>Rows</h2>\n" +
         html_table({"Code", "Name", "System", "Meaning", "Statistic", "Unit", "Decimals", "Notes"}, rows);
}

// Tabulates the outline's parts after the first, which holds the settings. They all have the same fields.
std::string parts_section(std::string_view title, const mapping::Trace& outline) {
  Cells header{"Name"};
  std::ranges::transform(outline.back().fields, std::back_inserter(header), &mapping::TracedField::name);
  std::vector<Cells> rows;
  for (const mapping::TracedPart& part : std::span(outline).subspan(1)) {
    std::ranges::transform(part.fields, std::back_inserter(rows.emplace_back(Cells{part.title})),
                           &mapping::TracedField::value);
  }
  return fmt::format("<h2>{}</h2>\n{}", title, html_table(header, rows));
}

std::string sample_section(const Sample& sample, const mapping::Profile& profile, const mapping::Message& message) {
  const auto block = [&](std::string_view title, const std::string& body) {
    std::string text = mapping::readable_body(profile, body);
    for (std::size_t at = 0; (at = text.find("{\"fullUrl\"", at)) != std::string::npos; at += 3) {
      text.insert(at, "\n\n");
    }
    return fmt::format("<h3>{}</h3>\n<pre>{}</pre>\n", title, html_text(text));
  };
  std::string html =
      "<h2>Samples</h2>\n<p>From the simulator, for a placeholder patient, so marked as test data.</p>\n" +
      block("A message", message.body);
  std::vector<Cells> fields;
  for (const mapping::TracedPart& part : sample.trace(profile)) {
    for (const mapping::TracedField& field : part.fields) {
      fields.push_back({field.address, field.name, field.value});
    }
    if (part.title.starts_with("row ")) {
      break;
    }
  }
  html += "<h3>Its fields, up to the first value</h3>\n" + html_table({"Field", "Name", "Sample"}, fields);
  if (!message.device_resources.empty()) {
    html += block("The devices and metrics, which are sent first", message.device_resources);
  }
  return html + block("Its withdrawal", mapping::withdraw_message(message, profile.format, sample.now).body);
}

}  // namespace

std::string write_specification(const Config& config, const DestinationConfig& destination, Instant now) {
  const mapping::Profile& profile = destination.profile;
  const mapping::Trace outline = mapping::outline_profile(profile);
  const std::string title =
      html_text(fmt::format("Interface specification: {} to {}", config.site.name, destination.id));
  std::string html = fmt::format("{0}<title>{1}</title>\n<h1>{1}</h1>\n", page_head, title);
  html += settings_section(config, destination, outline.front());
  if (profile.alerts) {
    html.append(alert_rules).append(parts_section("Alerts", outline));
  } else {
    html.append(profile.waveforms ? waveform_rules : common_rules)
        .append(profile.format == mapping::Format::fhir ? fhir_rules : hl7_rules);
    html += profile.waveforms ? parts_section("Signals", outline) : rows_section(profile, outline);
  }

  BedConfig bed = config.beds.front();
  bed.source = LiveSettings{.endpoint = adapters::SimulatorSettings{}, .poll = PollSettings{}};
  preview_windows(config, bed, destination, {.placeholder = true, .now = now}, [&](const Sample& sample) {
    const auto message = sample.message(profile);
    html += message ? sample_section(sample, profile, *message) : "";
    return !message;
  });
  return html + "</html>\n";
}

}  // namespace ventgate::gateway
