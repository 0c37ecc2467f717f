#include <iostream>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <termios.h>
#include <unistd.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/console/access/accounts.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"

namespace ventgate::gateway {
namespace {

struct UserFlags {
  std::string config;
  std::string action = "list";
  std::string name;
  std::string role;
  std::string expires;
};

Secret read_hidden_line(std::string_view prompt) {
  termios usual{};
  const bool terminal = tcgetattr(STDIN_FILENO, &usual) == 0;
  if (terminal) {
    termios hidden = usual;
    hidden.c_lflag = (hidden.c_lflag & ~static_cast<tcflag_t>(ECHO)) | ECHONL;
    tcsetattr(STDIN_FILENO, TCSANOW, &hidden);
    fmt::print(stderr, "{}", prompt);
  }
  std::string line;
  std::getline(std::cin, line);
  if (terminal) {
    tcsetattr(STDIN_FILENO, TCSANOW, &usual);
  }
  return Secret(line.ends_with('\r') ? line.substr(0, line.size() - 1) : line);
}

Secret ask_for_password() {
  Secret password = read_hidden_line("Password: ");
  if (isatty(STDIN_FILENO) != 0 && read_hidden_line("Again: ") != password) {
    throw Error(ErrorKind::usage, "the two passwords differ; nothing was changed");
  }
  return password;
}

std::string list_accounts(Database& database) {
  Transaction transaction(database, Transaction::Mode::read);
  std::vector<std::vector<std::string>> rows{{"NAME", "ROLE", "KIND", "MADE", "EXPIRES"}};
  for (const Account& account : all_accounts(transaction)) {
    rows.push_back({account.name, std::string(spelling_of(account.role)), account.token ? "token" : "password",
                    format_iso(account.made, 0), account.expires ? format_iso(*account.expires, 0) : ""});
  }
  return rows.size() == 1 ? "No users.\n" : draw_columns(rows);
}

Instant token_expiry(const std::string& written, Instant now) {
  const auto life = written.empty() ? std::optional<Duration>{std::chrono::days{90}} : parse_duration(written);
  if (!life || *life <= Duration{} || *life > std::chrono::days{3650}) {
    throw Error(ErrorKind::usage, "--expires: expected a time of at most ten years, such as 12h or 90d");
  }
  return now + *life;
}

// Returns what to print.
std::string change_account(Database& database, const UserFlags& flags, Instant now) {
  check_account_name(flags.name);
  const bool removes = flags.action == "remove";
  if (flags.role.empty() != removes) {
    throw Error(ErrorKind::usage, removes ? "remove takes no --role" : "give --role viewer or --role analyst");
  }
  Account account{flags.name, parse_spelling<ConsoleRole>(flags.role).value_or(ConsoleRole::viewer),
                  flags.action == "token", "", now};
  const Secret token = random_token();
  if (account.token) {
    account.credential = hash_token(token);
    account.expires = token_expiry(flags.expires, now);
  } else if (!removes) {
    account.credential = hash_password(ask_for_password());
  }
  Transaction transaction(database, Transaction::Mode::write);
  const bool known = remove_account(transaction, flags.name);
  if (removes && !known) {
    throw Error(ErrorKind::usage, "there is no user " + quote(flags.name));
  }
  std::string what = "removed the account " + flags.name;
  if (!removes) {
    add_account(transaction, account);
    what = fmt::format("{} the {} account {}", known ? "replaced" : "made", flags.role, flags.name);
  }
  add_access_record(transaction, {AuditEvent::Kind::operated, now, fmt::format("uid {}", getuid()), "", what});
  transaction.commit();
  fmt::print(stderr, "{}{}\n", what, account.token ? "; its token is shown only this once" : "");
  return account.token ? token.reveal() + "\n" : "";
}

}  // namespace

Action define_user(CLI::App& command) {
  auto flags = std::make_shared<UserFlags>();
  command.add_option("CONFIG", flags->config, "The configuration file, or its state folder")->required();
  command.add_option("ACTION", flags->action, "One of those below")
      ->check(CLI::IsMember({"list", "add", "token", "remove"}));
  command.add_option("NAME", flags->name, "Letters, digits and . _ - @");
  command.add_option("--role", flags->role, "A viewer looks; an analyst may also change things")
      ->check(CLI::IsMember({"viewer", "analyst"}));
  command.add_option("--expires", flags->expires, "A token's life; the default is 90d");
  list_actions(command, {{"list", "Every user and token (the default)"},
                         {"add", "Make or replace a user. The password is asked for, or read from standard input"},
                         {"token", "Make or replace a token for a program, and print it"},
                         {"remove", "End a user's or a token's access at once"}});
  return [flags] {
    if (!flags->expires.empty() && flags->action != "token") {
      throw Error(ErrorKind::usage, "--expires belongs to token");
    }
    const auto database = open_console_database(find_state_dir(flags->config));
    write_standard_output(flags->action == "list" ? list_accounts(*database)
                                                  : change_account(*database, *flags, host_clock().wall));
    return 0;
  };
}

}  // namespace ventgate::gateway
