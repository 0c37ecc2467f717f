#pragma once

#include <functional>
#include <string_view>
#include <vector>

namespace CLI {
class App;
}

namespace ventgate::gateway {

// Returns the exit status.
int run_command_line(int argc, const char* const* argv);

// A command declares its flags and returns what to do once they are parsed. The action returns the exit status, or
// throws an Error.
using Action = std::function<int()>;

struct ActionHelp {
  std::string_view name;
  std::string_view summary;
};
// For a command whose argument ACTION is one of these. Its help then ends with a list of them.
void list_actions(CLI::App& command, std::vector<ActionHelp> actions);

Action define_analyze(CLI::App& command);
Action define_effort(CLI::App& command);
Action define_report(CLI::App& command);
Action define_run(CLI::App& command);
Action define_collect(CLI::App& command);
Action define_check(CLI::App& command);
Action define_status(CLI::App& command);
Action define_queue(CLI::App& command);
Action define_user(CLI::App& command);
Action define_quantities(CLI::App& command);
Action define_ports(CLI::App& command);
Action define_simulate(CLI::App& command);
Action define_test_ehr(CLI::App& command);
Action define_preview(CLI::App& command);
Action define_spec(CLI::App& command);
Action define_export_rows(CLI::App& command);
Action define_schema(CLI::App& command);
Action define_jwks(CLI::App& command);
Action define_man_page(CLI::App& command);
Action define_completion(CLI::App& command);

}  // namespace ventgate::gateway
