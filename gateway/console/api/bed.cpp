#include <algorithm>

#include <fmt/format.h>

#include "ventgate/gateway/console/api/routes.hpp"
#include "ventgate/gateway/console/data/bed_data.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/records/breaths/breath_log.hpp"
#include "ventgate/gateway/records/status/reports.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

// The part of a bed's period that belongs to one patient.
struct BedView {
  const BedConfig& bed;
  Stream stream;
  Period period;
  OwnPeriods own;

  [[nodiscard]] mapping::PatientId patient() const { return id_of(own.occupant.patient); }

  [[nodiscard]] EngineSettings engine(const Config& config) const {
    EngineSettings settings = config.engine;
    settings.pbw_kg = own.occupant.weight.pbw_kg;
    return settings;
  }

  // The reply shows only that part of the excerpt which lies in the same stay as `moment`.
  [[nodiscard]] WebReply waveform_reply(const Excerpt& excerpt, Instant moment, Instant now) const {
    const auto stay = std::ranges::find_if(own.periods, [&](Period each) { return each.contains(moment); });
    return json_reply(excerpt.json(stay == own.periods.end() ? Period{} : *stay)
                          .set("now", Json::integer(epoch_ms(now)))
                          .set("patient", patient_json(own.occupant.patient)));
  }
};

Stream stream_of_bed(Transaction& transaction, const BedConfig& bed) {
  const auto stream = reported_stream(transaction, bed.id);
  if (!stream) {
    throw WebError(503, "the gateway has not reported on this bed yet");
  }
  return *stream;
}

// Also writes the view to the access log.
BedView view_bed(const ApiCall& call, Period period, Instant moment) {
  const BedConfig& bed = call.bed(call.id);
  Transaction transaction(call.store(), Transaction::Mode::read);
  const Stream stream = stream_of_bed(transaction, bed);
  BedView view{bed, stream, period, own_periods(transaction, stream.id, period, moment)};
  transaction.commit();
  call.audit_views("bed " + bed.id, {view.patient()});
  return view;
}

// With no `until`, a live bed is seen up to now and a recording up to its last breath.
BedView view_requested_period(const ApiCall& call) {
  const BedConfig& bed = call.bed(call.id);
  const auto last = parse_duration(call.parameter("last").value_or("4h"));
  if (!last || *last > 48h) {
    throw WebError(400, "last: expected a length of at most 48h, such as 15min or 4h");
  }
  std::optional<Instant> until = call.time_parameter("until");
  if (!until && std::holds_alternative<ReplaySettings>(bed.source)) {
    Transaction transaction(call.store(), Transaction::Mode::read);
    until = last_logged_breath(transaction, stream_of_bed(transaction, bed).id).value_or(call.now.wall) + 1ms;
  }
  const Instant end = until.value_or(call.now.wall);
  const Period period{call.time_parameter("from").value_or(end - *last), end};
  if (period.start >= period.end || period.end - period.start > 48h) {
    throw WebError(400, "the period must end after it starts, and span 48 hours at most");
  }
  return view_bed(call, period, period.end - Duration{1});
}

}  // namespace

WebReply api::breaths(const ApiCall& call) {
  const BedView view = view_requested_period(call);
  Transaction transaction(call.store(), Transaction::Mode::read);
  const std::vector<LoggedBreath> logged = logged_breaths(transaction, view.stream.id, view.period);
  const std::vector<LoggedWindow> windows = logged_windows(transaction, view.stream.id, view.period);
  transaction.commit();

  VolumeSeries volumes;
  std::int64_t left_out = 0;
  for (const LoggedBreath& breath : logged) {
    if (view.own.contain({breath.start, breath.start + Duration{1}})) {
      volumes.add(breath.start, breath.tvi_ml, breath.fused, breath.stacking);
    } else {
      ++left_out;
    }
  }
  std::vector<std::string> trends;
  for (const LoggedWindow& window : windows) {
    if (view.own.contain(window.breaths)) {
      trends.push_back(fmt::format(R"({{"from":{},"until":{},"values":{}}})", epoch_ms(window.period.start),
                                   epoch_ms(window.period.end), window.values));
    }
  }
  const Occupant& occupant = view.own.occupant;
  // The breaths and the trends are JSON text already, and too long to parse into a tree.
  return {200, fmt::format(R"({{"breaths":{},"trends":[{}],"from":{},"until":{},"live":{},"test_data":{},"patient":{},)"
                           R"("why_no_patient":{},"limits":{},"why_no_limits":{},"left_out":{},"quantities":{}}})",
                           volumes.json(), fmt::join(trends, ","), epoch_ms(view.period.start),
                           epoch_ms(view.period.end), !std::holds_alternative<ReplaySettings>(view.bed.source),
                           std::ranges::any_of(windows, &LoggedWindow::test_data),
                           patient_json(occupant.patient).write(), text_or_null(occupant.why_nobody).write(),
                           volume_limits_json(occupant.weight.pbw_kg, call.config.engine.volume_classes).write(),
                           text_or_null(occupant.weight.why_not).write(), left_out, trend_legend().write())};
}

WebReply api::manual_entries(const ApiCall& call) {
  const BedView view = view_requested_period(call);
  const ManualEntries found = view.own.occupant.patient
                                  ? search_manual_entries(call.config, view.patient(), view.period, call.now.wall)
                                  : ManualEntries{};
  return json_reply(Json()
                        .set("patient", patient_json(view.own.occupant.patient))
                        .set("entries", manual_entries_json(found.entries))
                        .set("problem", text_or_null(found.problem)));
}

WebReply api::waveform(const ApiCall& call) {
  const Instant at = required(call.time_parameter("at"), "at");
  // Plots give times to the millisecond, and the breath starts within it.
  const Instant moment = at + 999us;
  const BedView view = view_bed(call, {at - 6s, at + 10s}, moment);
  const auto turn = ApiCall::lock_or_refuse(call.context.reading);
  return view.waveform_reply(
      read_excerpt(call.config, view.bed, view.stream, view.engine(call.config), view.period, call.context.stopping),
      moment, call.now.wall);
}

WebReply api::live(const ApiCall& call) {
  const Instant now = call.now.wall;
  const BedView view = view_bed(call, {now - 20s, now + 5s}, now);
  const bool journalled = !std::holds_alternative<ReplaySettings>(view.bed.source);
  return view.waveform_reply(
      journalled ? read_journal_end(call.config, view.bed, view.engine(call.config), view.period) : Excerpt{}, now,
      now);
}

}  // namespace ventgate::gateway
