#include "ventgate/gateway/console/views/report.hpp"

#include <fmt/format.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/console/views/survey.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"
#include "ventgate/mapping/base/escape.hpp"
#include "ventgate/mapping/base/to_vector.hpp"

namespace ventgate::gateway {
namespace {

std::string page_text(std::string_view foreign) { return mapping::html_text(printable(foreign, 1000)); }

// Joins the files into one text. Their modules then share a scope, so their imports are dropped.
std::string inlined_files(std::initializer_list<const char*> files) {
  std::string joined;
  for (const char* file : files) {
    const std::string text = read_text_file(shipped_folder() / file);
    for (const std::string_view line : split(text, '\n')) {
      if (!line.starts_with("import ") && line.find("# sourceMappingURL=") == std::string_view::npos) {
        joined.append(line) += '\n';
      }
    }
  }
  return joined;
}

std::string headline_figures(const EventCounts& counts) {
  const Tally& tally = counts.tally;
  const auto figure = [](std::string_view label, std::optional<double> value, int decimals, std::string_view unit) {
    return fmt::format("<div><dt>{}</dt><dd>{}<small>{}</small></dd></div>", label,
                       value ? format_fixed(*value, decimals) : "–", value ? unit : "");
  };
  const std::string triples = figure("Triple triggers", static_cast<double>(tally.triple_triggers), 0, "") +
                              figure("Their mean volume", tally.mean_triple_ml(), 0, " mL");
  return "<dl class=\"figures\">" + figure("Length", to_seconds(counts.length) / 60, 1, " min") +
         figure("Effective breaths", static_cast<double>(tally.breaths), 0, "") +
         figure("Double triggers", static_cast<double>(tally.plain_double_triggers()), 0, "") +
         figure("Mean fused volume", tally.mean_double_ml(), 0, " mL") + (tally.triple_triggers > 0 ? triples : "") +
         (tally.corrected > 0 ? figure("Mean leak", tally.mean_leak_l_min(), 1, " L/min") : "") +
         figure("Asynchrony index", tally.asynchrony_index_percent(), 1, " %") + "</dl>";
}

std::string counts_table(const EventCounts& counts, const EngineSettings& engine) {
  const auto cell = [](const std::string& text) { return R"(<td class="number">)" + text + "</td>"; };
  std::string html =
      R"(<section class="card"><h3>Counts and rates</h3><table class="counts"><thead><tr><th>Event</th>)";
  for (const char* heading : {"Count", "Share", "An hour", "Episodes"}) {
    html += fmt::format(R"(<th class="number">{}</th>)", heading);
  }
  html += "</tr></thead><tbody>";
  for (std::size_t i = 0; i < counts.events.size(); ++i) {
    const ReportedEvent& event = reported_events()[i];
    if ((event.of == ReportedEvent::Of::graded_breaths && !counts.tally.has_volume_classes()) ||
        (!event.published && !engine.judges_inflations())) {
      continue;
    }
    const bool of_frames = event.of == ReportedEvent::Of::frames;
    const auto count = static_cast<double>(counts.events[i]);
    const auto whole = of_frames ? counts.frames : counts.tally.breaths;
    html += fmt::format(R"(<tr><th scope="row">{}</th>)", event.label) + cell(std::to_string(counts.events[i])) +
            cell(whole > 0 ? format_fixed(100 * count / static_cast<double>(whole), 1) + " %" : "–") +
            cell(counts.length > Duration{} ? format_fixed(count * 3600 / to_seconds(counts.length), 1) : "–") +
            cell(of_frames ? std::to_string(counts.episodes[i]) : "") + "</tr>";
  }
  return html +
         fmt::format(R"(</tbody></table><p class="hint">Shares are of the {} effective breaths, in which a fused )"
                     "breath counts once. The rows with episodes are artifacts, and their shares are of all {} "
                     "frames.{}</p></section>",
                     counts.tally.breaths, counts.frames,
                     counts.tally.has_volume_classes() ? "" : " Volume classes need a predicted body weight.");
}

Json report_trends(const RecordingSurvey& survey) {
  return Json::array_of(survey.minutes, [](const Window& minute) {
    return Json()
        .set("from", Json::integer(epoch_ms(minute.period.start)))
        .set("until", Json::integer(epoch_ms(minute.period.end)))
        .set("values", trend_values(minute));
  });
}

// This JSON holds no text from the recording, so nothing in it can close the script element around it.
std::string report_data(const RecordingSurvey& survey, const EngineSettings& engine) {
  VolumeSeries volumes;
  for (const Window& minute : survey.minutes) {
    for (const Breath& breath : minute.breaths) {
      volumes.add(breath.start->time, breath.measured.tvi_ml, breath.dta == DoubleTrigger::first, breath.bsa);
    }
  }
  std::vector<Json> examples;
  for (std::size_t i = 0; i < survey.examples.size(); ++i) {
    if (survey.examples[i]) {
      examples.push_back(Json().set("label", reported_events()[i].label).set("waveform", survey.examples[i]));
    }
  }
  return fmt::format(
      R"({{"breaths":{},"clock":{},"from":{},"until":{},"limits":{},"manual":{},"quantities":{},"trends":{},)"
      R"("examples":{}}})",
      volumes.json(), survey.start.has_value(), epoch_ms(survey.span.start), epoch_ms(survey.span.end),
      volume_limits_json(engine.pbw_kg, engine.volume_classes).write(),
      manual_entries_json(survey.manual_entries).write(), trend_legend().write(), report_trends(survey).write(),
      Json::array(std::move(examples)).write());
}

std::string recording_section(const RecordingSurvey& survey, const EngineSettings& engine) {
  std::string notes;
  for (const std::string& note : survey.notes) {
    notes += "<p class=\"notice\">Note: " + page_text(note) + "</p>";
  }
  return fmt::format(
      R"(<article><h2>{}{}</h2><p class="hint">{} · {}</p>{}{}
<section class="card"><h3>Inspired volume of each breath</h3><div data-plot="volumes"></div></section>{}
<section class="card long"><h3>Trends, by the minute</h3><div data-plot="trends"></div></section>
<section class="card long"><h3>The first of each event</h3><div data-plot="examples" class="examples"></div></section>
<script type="application/json">{}</script></article>
)",
      page_text(survey.name), survey.simulated ? R"( <span class="badge">Simulated</span>)" : "",
      survey.device.empty() ? "Unnamed ventilator" : page_text(survey.device),
      survey.start ? "from " + format_iso(*survey.start, 0) : "times count from the first sample", notes,
      headline_figures(survey.counts), counts_table(survey.counts, engine), report_data(survey, engine));
}

}  // namespace

std::string write_report(const ReportRequest& request) {
  EventCounts total;
  auto surveys = mapping::to_vector<RecordingSurvey>(request.files, [&](const std::string& file) {
    return survey_recording(file, request.reading, request.engine, total);
  });
  std::string body;
  if (const int left_out = request.manual_entries.empty() ? 0 : add_manual_entries(request.manual_entries, surveys)) {
    const std::string note =
        fmt::format("Manual entries left out, being over an hour from any recording: {}", left_out);
    fmt::print(stderr, "{}\n", note);
    body += "<p class=\"notice\">" + note + "</p>";
  }
  if (surveys.size() > 1) {
    body += fmt::format("<article><h2>All {} recordings</h2>{}{}</article>", surveys.size(), headline_figures(total),
                        counts_table(total, request.engine));
  }
  for (const RecordingSurvey& survey : surveys) {
    body += recording_section(survey, request.engine);
  }
  return fmt::format(
      R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<title>Ventilation report</title><link rel="icon" href="data:,"><style>{}</style></head>
<body class="report"><main><h1>Ventilation report</h1>
<p class="hint">Unvalidated device data, from ventgate {}, which is not a certified medical device.{}</p>
<noscript><p class="notice">The plots need JavaScript.</p></noscript>
{}</main><script>{}</script><script type="module">{}</script></body></html>
)",
      inlined_files({"web/shared/style.css"}), VENTGATE_VERSION,
      request.engine.guards ? "" : " Only the published rules were applied.", body,
      inlined_files({"dygraphs/dygraph.min.js"}),
      inlined_files({"web/shared/dom.js", "web/shared/time.js", "web/shared/graph.js", "web/shared/volumes.js",
                     "web/shared/waveform.js", "web/shared/trends.js", "web/report/report.js"}));
}

}  // namespace ventgate::gateway
