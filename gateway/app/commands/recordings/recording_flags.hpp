#pragma once

#include "ventgate/adapters/recording/options.hpp"

namespace CLI {
class App;
}

namespace ventgate::gateway {

// A flag for each row of recording_option_table(). `options` must outlive the parsing.
void add_recording_flags(CLI::App& command, adapters::RecordingOptions& options);

}  // namespace ventgate::gateway
