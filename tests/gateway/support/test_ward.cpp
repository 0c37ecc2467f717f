#include "support/test_ward.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include <fmt/format.h>

#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"
#include "ventgate/mapping/chart/chart.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

int second_of(Instant time) { return static_cast<int>((time - at_second(0)) / 1s); }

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
  [[nodiscard]] std::optional<double> progress() const override { return std::nullopt; }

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
  [[nodiscard]] std::optional<Error> failure() const override { return std::nullopt; }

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

// Joins neighbours that have the same label.
class Spans {
 public:
  void add(const std::string& label, int start, int end) {
    if (spans_.empty() || std::get<0>(spans_.back()) != label || std::get<2>(spans_.back()) != start) {
      spans_.emplace_back(label, start, end);
    }
    std::get<2>(spans_.back()) = end;
  }
  [[nodiscard]] std::string text() const {
    std::string all;
    for (const auto& [label, start, end] : spans_) {
      all += fmt::format("{}{} {}-{}", all.empty() ? "" : ", ", label, start, end);
    }
    return all;
  }

 private:
  std::vector<std::tuple<std::string, int, int>> spans_;
};

}  // namespace

Instant at_second(int second) { return *from_civil({2030, 1, 5, 10}) + std::chrono::seconds{second}; }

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
}

void TestWard::settle() {
  lose_next_answer = false;
  run_until(seconds);
  deliver();
}

Outcome TestWard::send(const mapping::Message& message) {
  const mapping::Hl7Message parsed = mapping::parse_hl7(message.body).value();
  const auto time = [&](int field) {
    return second_of(mapping::parse_hl7_time(parsed.find("OBR")->text(field))->time);
  };
  const auto tvi = std::ranges::find(parsed.segments, "152660", [](const auto& segment) { return segment.text(3); });
  if (tvi->text(11) == "W") {
    const auto original =
        std::ranges::find(received_, message.id, [](const auto& known) { return mapping::withdrawal_id(known.first); });
    if (original == received_.end()) {
      throw std::logic_error("a message is withdrawn that never came");
    }
    withdrawals += original->second ? 1 : 0;
    original->second.reset();
  } else {
    // A control id that has been seen is a repeat, even if its values were withdrawn since.
    received_.try_emplace(message.id, ChartEntry{std::stoi(parsed.find("PV1")->text(3, 2)), parsed.find("PID")->text(3),
                                                 time(7), time(8), std::stod(tvi->text(5))});
  }
  return {std::exchange(lose_next_answer, false) ? Outcome::Kind::retry : Outcome::Kind::confirmed, "no answer"};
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

std::vector<ChartEntry> TestWard::entries() const {
  std::vector<ChartEntry> standing;
  for (const auto& [id, entry] : received_) {
    if (entry) {
      standing.push_back(*entry);
    }
  }
  std::ranges::sort(standing, {}, &ChartEntry::start);
  return standing;
}

std::string TestWard::charted(int bed) const {
  Spans spans;
  for (const ChartEntry& entry : entries()) {
    if (entry.bed == bed) {
      spans.add(entry.patient, entry.start, entry.end);
    }
  }
  return spans.text();
}

std::int64_t TestWard::count(const std::string& table_and_condition) {
  return Transaction(database, Transaction::Mode::read).integer("SELECT count(*) FROM " + table_and_condition).value();
}

}  // namespace ventgate::gateway
