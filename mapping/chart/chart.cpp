#include "ventgate/mapping/chart/chart.hpp"

#include <cmath>
#include <utility>

#include "ventgate/core/base/text.hpp"

namespace ventgate::mapping {
namespace {

// Empty for what the row cannot state.
std::string spell(const Row& row, const ChartValue& charted) {
  if (const auto* text = std::get_if<std::string>(&charted.value)) {
    return std::string{row.is_text() ? trim(*text) : ""};
  }
  const double number = std::get<double>(charted.value) * row.factor;
  return row.is_text() || !std::isfinite(number) ? "" : format_fixed(number, row.decimals);
}

}  // namespace

std::string method_of(const EngineSettings& settings) {
  // Raise this with every release in which a recording gives other values, alerts or waveforms.
  constexpr int edition = 2;
  Digest digest;
  digest.add(edition)
      .add(settings.judges_inflations() ? "inflations" : "published")
      .add(settings.short_e_time.count())
      .add(format_fixed(settings.leak_trapped_ml, 3));
  for (const double limit : settings.volume_classes) {
    digest.add(format_fixed(limit, 3));
  }
  return digest.code();
}

Digest identity_of(const Chart& chart, std::string_view what) {
  const Context& context = chart.context;
  Digest digest;
  digest.add(what)
      .add(context.bed.device_eui64)
      .add(context.patient.identifier.authority)
      .add(context.patient.identifier.id)
      .add(chart.test_data ? "test" : "real")
      .add(context.revision);
  if (!context.site.method.empty()) {
    digest.add(context.site.method);
  }
  return digest;
}

Chart make_chart(const Profile& profile, const Context& context, const Window& window) {
  Chart chart{profile, context, window.period, context.test_data || window.simulated()};
  std::vector<Entry>& entries = chart.entries;
  entries.reserve(profile.rows.size());
  for (const Row& row : profile.rows) {
    for (const ChartValue& charted : chart_values(window, *row.quantity, row.statistic)) {
      Entry entry{&row, spell(row, charted), charted.time, row.flag_above_target && charted.above_target};
      if (entry.value.empty()) {
        continue;
      }
      entry.note = charted.corrected ? std::string_view{profile.leak_note} : std::string_view{};
      // Two reports of one instant would share an identity, so the later one stands.
      if (!entries.empty() && entries.back().row == &row && entries.back().time == entry.time) {
        entries.pop_back();
      }
      entries.push_back(std::move(entry));
    }
  }
  return chart;
}

const Coding* Entry::value_code() const {
  const auto found = row->value_codes.find(value);
  return found == row->value_codes.end() ? nullptr : &found->second;
}

std::optional<Instant> stated_time(const Profile& profile, const Period& period, const Entry& entry) {
  if (entry.time || profile.value_time == ValueTime::period) {
    return entry.time;
  }
  return profile.value_time == ValueTime::start ? period.start : period.end;
}

std::string message_id(const Chart& chart) {
  Digest digest = identity_of(chart, "message");
  digest.add(chart.period.start).add(chart.period.end);
  for (const Entry& entry : chart.entries) {
    digest.add(entry.row->name);
  }
  return digest.code();
}

std::string entry_uuid(const Chart& chart, const Entry& entry) {
  // A value with a time of its own keeps its identity wherever the period is cut.
  return identity_of(chart, "observation")
      .add(entry.time.value_or(chart.period.start))
      .add(entry.time.value_or(chart.period.end))
      .add(entry.row->name)
      .uuid();
}

std::string withdrawal_id(const std::string& sent_id) { return Digest().add("withdrawal").add(sent_id).code(); }

}  // namespace ventgate::mapping
