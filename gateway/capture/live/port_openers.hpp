#pragma once

#include "ventgate/gateway/capture/live/port_keeper.hpp"
#include "ventgate/gateway/capture/live/settings.hpp"

namespace ventgate::gateway {

struct PortOpeners {
  PortOpener waveform;
  PortOpener settings;  // empty if there is no second port
};

PortOpeners port_openers(boost::asio::io_context& io, const LiveSettings& settings, const Clock& clock);

}  // namespace ventgate::gateway
