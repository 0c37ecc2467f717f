#include <algorithm>

#include "ventgate/core/summary/statistic.hpp"
#include "ventgate/gateway/console/api/routes.hpp"
#include "ventgate/gateway/console/data/bed_data.hpp"
#include "ventgate/gateway/console/operation/status.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/records/breaths/breath_log.hpp"

namespace ventgate::gateway {
namespace {

constexpr Duration recent_span = std::chrono::minutes{5};

Json recent_breaths_json(const std::vector<LoggedBreath>& breaths, std::optional<double> pbw_kg, bool corrected) {
  if (breaths.empty()) {
    return {};
  }
  std::vector<double> volumes;
  Tally tally;
  for (const LoggedBreath& logged : breaths) {
    volumes.push_back(logged.tvi_ml);
    tally.add({.dta = logged.fused ? DoubleTrigger::first : DoubleTrigger::none,
               .bsa = logged.stacking,
               .tvi_fused_ml = logged.fused ? std::optional{logged.tvi_ml} : std::nullopt});
  }
  const double median = reduce(volumes, Statistic::median);
  return Json()
      .set("until", time_or_null(breaths.back().start))
      .set("tvi_ml", json_number(median, 0))
      .set("tvi_ml_kg", json_number(pbw_kg ? std::optional{median / *pbw_kg} : std::nullopt, 1))
      .set("corrected", Json::boolean(corrected))
      .set("largest_tvi_ml", json_number(std::ranges::max(volumes), 0))
      .set("double_triggers", Json::integer(static_cast<std::int64_t>(tally.double_triggers)))
      .set("asynchrony_index", json_number(tally.asynchrony_index_percent(), 1));
}

Json unit_bed_json(const ApiCall& call, Transaction& transaction, const BedStatus& bed,
                   std::set<mapping::PatientId>& seen) {
  const bool recorded = bed.source == "replay";
  const Instant moment = recorded ? bed.last_breath.value_or(call.now.wall) : call.now.wall;
  const Instant last = last_logged_breath(transaction, bed.stream).value_or(moment);
  const Period period{last - recent_span, last + Duration{1}};
  const OwnPeriods own = own_periods(transaction, bed.stream, period, moment);
  if (own.occupant.patient) {
    seen.insert(own.occupant.patient->identifier);
  }
  std::vector<LoggedBreath> breaths;
  // Once a window is overdue, the last one no longer says how the patient is.
  if (recorded || moment - last < call.config.window_lengths().front() + std::chrono::minutes{1}) {
    breaths = logged_breaths(transaction, bed.stream, period);
    std::erase_if(breaths, [&](const auto& breath) {
      return !own.contain({breath.start, breath.start + Duration{1}});
    });
  }
  const std::vector<LoggedWindow> windows = logged_windows(transaction, bed.stream, period);
  const bool test_data = bed.source == "simulator" || std::ranges::any_of(windows, &LoggedWindow::test_data);
  const bool corrected = std::ranges::any_of(windows, [&](const LoggedWindow& window) {
    return own.contain(window.breaths) && Json::parse(window.values).value_or(Json{})["leak_l_min"];
  });
  return Json()
      .set("id", bed.id)
      .set("source", bed.source)
      .set("state", spelling_of(bed.state))
      .set("relay", route_json(bed.route))
      .set("test_data", Json::boolean(test_data))
      .set("last_breath", time_or_null(bed.last_breath))
      .set("patient", patient_json(own.occupant.patient))
      .set("why_no_patient", text_or_null(own.occupant.why_nobody))
      .set("limits", volume_limits_json(own.occupant.weight.pbw_kg, call.config.engine.volume_classes))
      .set("recent", recent_breaths_json(breaths, own.occupant.weight.pbw_kg, corrected))
      .set("attention", Json::array_of(bed_attention(bed), Json::string));
}

}  // namespace

WebReply api::beds(const ApiCall& call) {
  SiteStatus status = read_status(call.context.store, call.now.wall);
  std::set<mapping::PatientId> seen;
  Transaction transaction(call.store(), Transaction::Mode::read);
  // The beds are taken out of the status, so that their lines of attention stand only in their own rows.
  Json rows = Json::array_of(std::exchange(status.beds, {}),
                             [&](const BedStatus& bed) { return unit_bed_json(call, transaction, bed, seen); });
  transaction.commit();
  call.audit_views("the unit", seen);
  return json_reply(Json()
                        .set("time", time_or_null(call.now.wall))
                        .set("attention", Json::array_of(needs_attention(status, usual_longest_wait), Json::string))
                        .set("hubs", Json::array_of(status.hubs, hub_json))
                        .set("beds", std::move(rows)));
}

}  // namespace ventgate::gateway
