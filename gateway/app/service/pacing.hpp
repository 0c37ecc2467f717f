#pragma once

#include <cstddef>

#include "ventgate/core/base/time.hpp"

namespace boost::asio {
class io_context;
}

// Runs the event loop between turns of other work. `ports` is how many ventilator ports are on it.
namespace ventgate::gateway {

// Handles what has arrived. It ends even if more keeps coming, but not before every port has had its turn.
void sweep(boost::asio::io_context& io, std::size_t ports);

// Handles events for that long, and ends with a sweep. A few hundred ports are read as their bytes arrive. More are
// read in rounds, some samples at a time, because a read costs the same for one sample as for five.
void serve_for(boost::asio::io_context& io, std::size_t ports, Duration length);

}  // namespace ventgate::gateway
