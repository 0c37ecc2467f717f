#include "ventgate/mapping/waveforms/blocks.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "ventgate/mapping/chart/chart.hpp"
#include "ventgate/mapping/fhir/observations.hpp"
#include "ventgate/mapping/hl7/writing/composer.hpp"

namespace ventgate::mapping {
namespace {

using SentSignal = WaveformOptions::Signal;

std::string counts(const Strip& strip, const SentSignal& signal, char separator) {
  std::string text;
  for (const double sample : strip.*signal.samples) {
    const fmt::format_int count(std::llround(sample * signal.row.factor / signal.resolution));
    text.append(count.data(), count.size()) += separator;
  }
  text.pop_back();
  return text;
}

std::string period_ms(const Strip& strip) { return fmt::to_string(1000 / strip.rate_hz); }

// One OBR a strip. Its samples divide the time from OBR-7 to OBR-8 evenly.
class BlockWriter {
 public:
  explicit BlockWriter(const Heading& heading) : heading_(heading), options_(*heading.profile.waveforms) {
    write_header(out_, heading, "R01");
  }

  void write(const Strip& strip) {
    const Site& site = heading_.context.site;
    out_.segment("OBR").raw(1, std::to_string(++blocks_));
    for (const int field : {2, 3}) {
      out_.components(field, {fmt::format("{}-{}", heading_.id, blocks_), site.name, site.eui64, "EUI-64"});
    }
    write_code(out_, 4, options_.hl7.block);
    write_time(out_, 7, heading_, strip.start);
    write_time(out_, 8, heading_, strip.end());
    const std::string channel = write_device_rows();
    int metric = 0;
    for (const SentSignal& signal : options_.signals) {
      write_signal(strip, signal, fmt::format("{}.{}", channel, ++metric));
    }
  }

  std::string finish() && { return finish_message(std::move(out_), heading_); }

 private:
  // Gives the channel's path.
  std::string write_device_rows() {
    const DeviceTree& device = heading_.profile.device;
    const std::size_t index = options_.signals.front().row.channel;
    const std::size_t vmd = device.channels[index].vmd;
    const auto first = std::ranges::find(device.channels, vmd, &DeviceTree::Channel::vmd) - device.channels.begin();
    std::string path = fmt::format("1.{}.{}", vmd + 1, index - first + 1);
    const std::string& eui64 = heading_.context.bed.device_eui64;
    start("", device.mds, "1.0.0.0").raw(11, "X").components(18, {eui64, "", eui64, "EUI-64"});
    start("", device.vmds[vmd].code, fmt::format("1.{}.0.0", vmd + 1)).raw(11, "X");
    start("", device.channels[index].code, path + ".0").raw(11, "X");
    return path;
  }

  void write_signal(const Strip& strip, const SentSignal& signal, const std::string& path) {
    const WaveformOptions::Attributes& codes = options_.hl7;
    int facet = 0;
    const auto write_attribute = [&](const Coding& code, const std::string& value, const Coding& unit) {
      write_value(start("NM", code, fmt::format("{}.{}", path, ++facet)), value, unit);
    };
    write_value(start("NA", signal.row.codes.front(), path), counts(strip, signal, '^'), signal.row.unit_code);
    if (codes.sample_rate) {
      write_attribute(*codes.sample_rate, fmt::to_string(strip.rate_hz), codes.rate_unit);
    }
    if (codes.sample_period) {
      write_attribute(*codes.sample_period, period_ms(strip), codes.period_unit);
    }
    write_attribute(codes.resolution, fmt::to_string(signal.resolution), signal.row.unit_code);
  }

  void write_value(Hl7Writer& row, const std::string& value, const Coding& unit) const {
    write_code(row.raw(5, value), 6, unit)
        .raw(8, heading_.test_data ? "TEST" : "")
        .raw(11, heading_.profile.hl7.status);
  }

  Hl7Writer& start(std::string_view type, const Coding& code, const std::string& path) {
    out_.segment("OBX").raw(1, std::to_string(++rows_)).raw(2, type);
    return write_code(out_, 3, code).raw(4, path);
  }

  const Heading& heading_;
  const WaveformOptions& options_;
  Hl7Writer out_;
  int blocks_ = 0;
  int rows_ = 0;
};

void write_sampled_data(TransactionWriter& out, const Strip& strip, const SentSignal& signal) {
  out.object("valueSampledData", [&] {
    out.object("origin", [&] {
      out.decimal("value", "0");
      out.text("unit", signal.row.unit);
      out.text("system", ucum_system);
      out.text("code", signal.row.unit);
    });
    out.decimal("period", period_ms(strip));
    out.decimal("factor", fmt::to_string(signal.resolution));
    out.decimal("dimensions", "1");
    out.text("data", counts(strip, signal, ' '));
  });
}

std::string write_sample_arrays(const Chart& chart, const Window& window, const std::string& id) {
  TransactionWriter out;
  int block = 0;
  for (const Strip& strip : window.strips) {
    ++block;
    for (const SentSignal& signal : chart.profile.waveforms->signals) {
      const std::string uuid = Digest().add(id).add(block).add(signal.row.name).uuid();
      begin_observation(out, chart, signal.row, uuid, "SampleArrayObservation");
      const Heading heading{chart.profile, chart.context, uuid, chart.period};
      out.object("effectivePeriod", [&] {
        out.time("start", strip.start, heading.offset_at(strip.start));
        out.time("end", strip.end(), heading.offset_at(strip.end()));
      });
      write_sampled_data(out, strip, signal);
      end_observation(out, chart, signal.row);
    }
  }
  return out.finish();
}

}  // namespace

std::optional<Message> build_waveforms(const Profile& profile, const Context& context, const Window& window) {
  if (window.strips.empty()) {
    return std::nullopt;
  }
  const Chart chart{profile, context, window.period, context.test_data || window.simulated()};
  const std::string id = identity_of(chart, profile.waveforms->snippets ? "snippets" : "waveform")
                             .add(window.period.start)
                             .add(window.period.end)
                             .code();
  if (profile.format == Format::fhir) {
    return Message{id, write_sample_arrays(chart, window, id)};
  }
  const Heading heading{profile, context, id, window.period, chart.test_data};
  BlockWriter blocks(heading);
  for (const Strip& strip : window.strips) {
    blocks.write(strip);
  }
  return Message{id, std::move(blocks).finish()};
}

}  // namespace ventgate::mapping
