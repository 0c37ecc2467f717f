#include <fmt/format.h>
#include <unistd.h>

#include "ventgate/adapters/ports/serial_ports.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"

namespace ventgate::gateway {

Action define_ports(CLI::App& /*command*/) {
  return [] {
    const std::vector<adapters::SerialPortInfo> ports = adapters::list_serial_ports();
    for (const adapters::SerialPortInfo& port : ports) {
      const bool identifiable = port.usb && !port.usb->serial.empty();
      fmt::print("{}  {}\n  source: {{type: serial, {}}}\n", port.name, printable(port.description),
                 identifiable ? "usb: " + to_string(*port.usb) : "port: " + port.name);
      if (port.usb && !identifiable) {
        fmt::print("  This adapter has no serial number and may change its name: use its /dev/serial/by-path link.\n");
      }
      if (access(port.name.c_str(), R_OK | W_OK) != 0) {
        fmt::print("  You may not open it: join its group, usually dialout.\n");
      }
    }
    if (ports.empty()) {
      fmt::print(stderr, "No serial port was found.\n");
    }
    return 0;
  };
}

}  // namespace ventgate::gateway
