#include <array>
#include <charconv>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/sections/sections.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

int read_usb_number(const Setting& setting) {
  const std::string written = lower_case(trim(setting.text().value_or("0000")));
  const std::string_view digits = std::string_view(written).substr(written.starts_with("0x") ? 2 : 0);
  int number = 0;
  if (digits.size() != 4 || digits.find_first_not_of("0123456789abcdef") != std::string_view::npos) {
    setting.fault("expected four hexadecimal digits, as `ventgate ports` prints them");
  }
  std::from_chars(digits.data(), digits.data() + digits.size(), number, 16);
  return number;
}

adapters::SerialEndpoint read_serial(const Setting& source, int default_baud) {
  constexpr auto speeds =
      std::to_array<std::string_view>({"1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200"});
  adapters::SerialEndpoint endpoint{.baud = default_baud};
  if (const Setting usb = source["usb"]) {
    usb.allow({"vendor", "product", "serial"});
    // Without the serial number, two adapters of one make could change beds.
    endpoint.port =
        adapters::UsbIdentity{read_usb_number(usb.required("vendor")), read_usb_number(usb.required("product")),
                              usb.required("serial").text().value_or("")};
    if (source["port"]) {
      usb.fault("use either this or `port`");
    }
  } else {
    endpoint.port = source.required("port").path().value_or("").string();
  }
  if (const auto speed = source["baud"].index_among(speeds)) {
    endpoint.baud = std::stoi(std::string(speeds.at(*speed)));
  }
  assign(endpoint.hardware_flow_control, source["flow_control"].choice<bool>({{"none", false}, {"hardware", true}}));
  return endpoint;
}

// Reads a serial or TCP endpoint. `keys` are those that the caller reads from the same section.
Endpoint read_cable(const Setting& source, std::vector<std::string_view> keys, int default_baud) {
  const auto serial = source.required("type").choice<bool>({{"serial", true}, {"tcp", false}});
  if (!serial) {
    return {};
  }
  keys.insert(keys.end(), {"type", "port"});
  if (*serial) {
    keys.insert(keys.end(), {"usb", "baud", "flow_control"});
    source.allow(keys);
    return read_serial(source, default_baud);
  }
  keys.emplace_back("host");
  source.allow(keys);
  const Address address = read_host_and_port(source);
  return adapters::TcpEndpoint{address.host, address.port};
}

}  // namespace

std::optional<std::uint64_t> read_size(const Setting& setting) {
  const auto written = setting.text();
  if (!written) {
    return std::nullopt;
  }
  const std::string text = lower_case(trim(*written));
  for (const auto& [unit, bytes] : {std::pair{"kb", 1e3}, {"mb", 1e6}, {"gb", 1e9}, {"tb", 1e12}}) {
    const auto count = text.ends_with(unit) ? parse_number(trim(text.substr(0, text.size() - 2))) : std::nullopt;
    if (count > 0 && count < 1e6) {
      return static_cast<std::uint64_t>(*count * bytes);
    }
  }
  setting.fault(quote(*written) + " is not a size; write a number and kB, MB, GB or TB");
  return std::nullopt;
}

SourceSettings read_cable_source(const Setting& source) {
  LiveSettings live{.endpoint = read_cable(source, {"silence", "settings"}, 38'400)};
  assign(live.silence, source["silence"].duration(200ms, 1min));
  if (const Setting second = source["settings"]) {
    using enum adapters::SettingsCommand;
    PollSettings& poll = live.poll.emplace(PollSettings{.endpoint = read_cable(second, {"command", "interval"}, 9600)});
    assign(poll.command, second["command"].choice<adapters::SettingsCommand>({{"SNDF", sndf}, {"SNDA", snda}}));
    assign(poll.interval, second["interval"].duration(200ms, 1h));
  }
  return live;
}

JournalSettings read_journal(const Setting& journal) {
  journal.allow({"sync", "keep", "keep_size"});
  JournalSettings settings;
  assign(settings.sync, journal["sync"].duration(100ms, 10min));
  assign(settings.keep, journal["keep"].duration(1h, std::chrono::days{3650}));
  assign(settings.keep_bytes, read_size(journal["keep_size"]));
  return settings;
}

}  // namespace ventgate::gateway
