#include "support/test_ward.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

class SineBreaths final : public adapters::Recording {
 public:
  explicit SineBreaths(WaveformSink sink) : sink_(std::move(sink)) { sink_(StreamStart{{"Example", "One"}, 50}); }

  bool read_some() override {
    std::vector<double> flow(100, 0.0);
    std::vector<double> pressure(100, 5.0);
    // Half a sine of 0.8 s each way.
    const double peak_l_min = TestWard::tvi_ml_at(second_) * 60 / 1000 / 0.8 * std::numbers::pi / 2;
    for (int i = 0; i < 80; ++i) {
      flow[i] = peak_l_min * std::sin(std::numbers::pi * i / 40);
    }
    std::fill_n(pressure.begin(), 42, 20.0);
    sink_(ClockMark{{at_second(second_) + 500ms, true}});
    sink_(BreathStart{});
    sink_(Samples{flow, pressure});
    sink_(BreathEnd{});
    second_ += 2;
    if (second_ == TestWard::seconds) {
      sink_(StreamEnd{});
    }
    return second_ < TestWard::seconds;
  }

 private:
  WaveformSink sink_;
  int second_ = 0;
};

class SineBed final : public Bed {
 public:
  SineBed(const ChartingContext& ward, Origin origin) : ward_(ward), origin_(std::move(origin)) {}

  void resume(Now /*now*/) override {}
  bool work(Now now) override {
    static const std::vector<ClosedWindow> windows = [&] {
      std::vector<ClosedWindow> all;
      Pipeline pipeline(ward_.config.engine, ward_.config.window_lengths(),
                        [&](ClosedWindow closed) { all.push_back(std::move(closed)); });
      for (SineBreaths breaths([&](const WaveformEvent& event) { pipeline.push(event); }); breaths.read_some();) {
      }
      return all;
    }();
    for (; next_ < windows.size() && windows[next_].window.period.end <= now.wall; ++next_) {
      ward_.builder.submit(origin_, MessageBuilder::Part::past_checkpoint, windows[next_]);
    }
    return false;
  }
  [[nodiscard]] std::unique_ptr<adapters::Recording> read_again(Instant /*from*/, WaveformSink sink) const override {
    return std::make_unique<SineBreaths>(std::move(sink));
  }
  [[nodiscard]] const Origin& origin() const override { return origin_; }
  [[nodiscard]] SourceStatus status() const override { return {}; }
  [[nodiscard]] bool replaying() const override { return false; }

 private:
  ChartingContext ward_;
  Origin origin_;
  std::size_t next_ = 0;
};

const Config& two_beds() {
  static const Config config = load_config(support::ScratchFolder().write("site.yaml", R"(
state_dir: state
timezone: America/Los_Angeles
gateway: {name: VENTGATE, facility: GENERAL, eui64: "0200000000000001"}
window: 10s
beds:
  - {id: "1", location: {unit: MICU, room: "1", bed: A}, device: {eui64: "0200000000000101"},
     source: {type: simulator, duration: 1min}}
  - {id: "2", location: {unit: MICU, room: "2", bed: A}, device: {eui64: "0200000000000102"},
     source: {type: simulator, duration: 1min}}
destinations: [{id: engine, type: mllp, host: 127.0.0.1, port: 1, profile: ihe-pcd}]
adt: {listen: "127.0.0.1:0"}
)"),
                                           support::project_path("profiles"));
  return config;
}

}  // namespace

double TestWard::tvi_ml_at(int second) { return 400 + 3 * second; }

TestWard::TestWard() : config(two_beds()) {
  migrate(database, store_migrations());
  restart();
}

void TestWard::restart() {
  backfill_.emplace(ward_);
  beds_.clear();
  Transaction transaction(database, Transaction::Mode::write);
  register_destination(transaction, "engine", mapping::Format::hl7v2);
  for (const BedConfig& bed : config.beds) {
    const StreamId id = open_stream(transaction, bed.id, "sines", {}).id;
    place_stream(transaction, id, Instant::min(), bed.placement);
    beds_.push_back(std::make_unique<SineBed>(ward_, Origin{bed.id, id}));
  }
  transaction.commit();
  record_configuration(config, database, at_second(seconds / 2));
}

void TestWard::configure_patient(int bed, const std::string& id) {
  config.beds.at(bed - 1).placement.patient = {.identifier = {id, "GENERAL"}, .sex = Sex::male, .height_cm = 180};
  restart();
}

void TestWard::receive(const std::string& message) {
  const mapping::FeedReading reading = mapping::read_feed_message(message, config.adt->feed, config.site);
  if (reading.error) {
    throw std::runtime_error(reading.error->text);
  }
  record_events(config, database, reading.events, at_second(seconds));
}

void TestWard::run_until(int second) {
  for (const auto& bed : beds_) {
    bed->work({at_second(second)});
  }
  backfill_->request_changed(beds_);
  while (backfill_->work()) {
  }
  builder_.commit(at_second(second));
}

void TestWard::deliver() {
  Sender sender("engine", {}, database, *this, [] { return Now{at_second(seconds)}; });
  while (sender.step()) {
  }
  if (needless_withdrawals > 0) {
    throw std::logic_error("a message is withdrawn that never came");
  }
}

void TestWard::settle() {
  lose_next_answer = false;
  run_until(seconds);
  deliver();
}

std::string TestWard::occupants(int bed) {
  Transaction transaction(database, Transaction::Mode::read);
  Spans spans;
  for (const Attribution& part : attribute(transaction, stream(bed), {at_second(0), at_second(seconds)})) {
    const auto& patient = part.placement.patient;
    spans.add(patient ? patient->identifier.id : std::string{part.why_held}, second_of(part.period.start),
              second_of(part.period.end));
  }
  return spans.text();
}

mapping::Patient TestWard::patient_at(int bed, int second) {
  Transaction transaction(database, Transaction::Mode::read);
  return occupant_of(transaction, stream(bed), at_second(second)).patient.value_or(mapping::Patient{});
}

std::int64_t TestWard::count(const std::string& table_and_condition) {
  return Transaction(database, Transaction::Mode::read).integer("SELECT count(*) FROM " + table_and_condition).value();
}

}  // namespace ventgate::gateway
