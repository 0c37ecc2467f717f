#include "ventgate/gateway/app/commands/commands.hpp"

int main(int argc, char** argv) { return ventgate::gateway::run_command_line(argc, argv); }
