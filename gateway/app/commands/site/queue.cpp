#include <array>
#include <memory>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/console/operation/queue_output.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/platform/output/standard_output.hpp"
#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/gateway/records/patients/corrections.hpp"

namespace ventgate::gateway {
namespace {

struct QueueFlags {
  std::string config;
  std::string action = "list";
  Selection selection;
  std::optional<std::string> state;
  bool all = false;
  std::int64_t limit = 100;
  std::string format = "text";
  std::optional<std::string> until;
};

std::string list_queue(Transaction& transaction, const QueueFlags& flags, Instant now) {
  std::vector<QueuedMessage> messages = find_messages(transaction, flags.selection, flags.limit + 1);
  if (std::cmp_greater(messages.size(), flags.limit)) {
    messages.resize(flags.limit);
    fmt::print(stderr, "Only the oldest {} are listed; --limit gives more.\n", flags.limit);
  }
  if (flags.format == "text") {
    return messages.empty() ? "No messages.\n" : queue_text(messages, now);
  }
  std::string lines;
  for (const QueuedMessage& message : messages) {
    lines += message_json(message).write() + "\n";
  }
  return lines;
}

std::string show_messages(Transaction& transaction, const QueueFlags& flags, Instant now) {
  if (flags.selection.ids.empty()) {
    throw Error(ErrorKind::usage, "show needs a message's id, as `list` prints it");
  }
  std::string out;
  for (const QueuedMessage& message : find_messages(transaction, flags.selection, -1)) {
    out += (out.empty() ? "" : "\n") + message_text(message, load_message(transaction, message.seq).body, now);
  }
  return out;
}

std::string retry_queue(Transaction& transaction, const QueueFlags& flags, Instant /*now*/) {
  return counted(retry_messages(transaction, flags.selection), "message") + " will be sent again.\n";
}

std::string rebuild_queue(Transaction& transaction, const QueueFlags& flags, Instant now) {
  return counted(rebuild_messages(transaction, flags.selection, now), "message") + " will be rebuilt.\n";
}

std::string discard_queue(Transaction& transaction, const QueueFlags& flags, Instant now) {
  return counted(discard_messages(transaction, flags.selection, now), "message") + " discarded.\n";
}

// An action that ignored a flag would reach further than it was asked to.
void refuse_message_selection(const QueueFlags& flags, bool also_refused, std::string_view takes) {
  if (!flags.selection.ids.empty() || flags.selection.state || also_refused) {
    throw Error(ErrorKind::usage, fmt::format("{} takes only {}", flags.action, takes));
  }
}

std::string discard_held_data(Transaction& transaction, const QueueFlags& flags, Instant /*now*/) {
  refuse_message_selection(flags, false, "--bed, --destination, --until and --all");
  const auto until = flags.until ? parse_timestamp(*flags.until) : Timestamp{Instant::max(), true};
  if (!until || !until->zoned) {
    throw Error(ErrorKind::usage, "--until: expected a time with its offset, as in 2030-01-05T10:14:00Z");
  }
  return counted(discard_held(transaction, flags.selection, until->time), "held period") + " will not be charted.\n";
}

std::string approve_disputed(Transaction& transaction, const QueueFlags& flags, Instant now) {
  refuse_message_selection(flags, flags.selection.destination.has_value(), "--bed or --all");
  require_known(transaction, flags.selection);
  return counted(approve_corrections(transaction, flags.selection.bed, now), "message") + " will be withdrawn.\n";
}

template <bool Paused>
std::string pause_or_resume(Transaction& transaction, const QueueFlags& flags, Instant /*now*/) {
  const Selection& selection = flags.selection;
  if (selection.ids.size() + (selection.destination ? 1 : 0) != 1 || selection.bed || selection.state) {
    throw Error(ErrorKind::usage, flags.action + " takes one destination's id");
  }
  const std::string destination = selection.destination ? *selection.destination : selection.ids.front();
  set_paused(transaction, destination, Paused);
  return fmt::format("Destination {} is {}.\n", printable(destination), Paused ? "paused" : "resumed");
}

struct QueueAction {
  std::string_view name;
  std::string_view summary;
  std::string (*run)(Transaction&, const QueueFlags&, Instant now);
  bool writes = true;
};

constexpr auto queue_actions = std::to_array<QueueAction>({
    {"list", "Messages that wait, are set aside or are disputed (the default)", list_queue, false},
    {"show", "A message and the reply to it", show_messages, false},
    {"retry", "Send now, and put set-aside messages back in the queue", retry_queue},
    {"rebuild", "Make set-aside messages again, under the profile that the gateway has now", rebuild_queue},
    {"discard", "Never send these messages", discard_queue},
    {"discard-held", "Never chart a bed's held data", discard_held_data},
    {"approve", "Withdraw disputed values, and chart them for the right patient", approve_disputed},
    {"pause", "Stop sending to a destination; its messages wait", pause_or_resume<true>},
    {"resume", "Send to it again", pause_or_resume<false>},
});

const QueueAction& choose_action(QueueFlags& flags) {
  const auto find = [](const std::string& word) { return std::ranges::find(queue_actions, word, &QueueAction::name); };
  if (find(flags.config) != queue_actions.end() && find(flags.action) == queue_actions.end()) {
    std::swap(flags.config, flags.action);
  }
  const auto* const action = find(flags.action);
  if (action == queue_actions.end()) {
    const auto names = mapping::to_vector<std::string_view>(queue_actions, &QueueAction::name);
    throw Error(ErrorKind::usage, "unknown action " + quote(flags.action) + suggest(flags.action, names));
  }
  const Selection& selection = flags.selection;
  if (action->writes && !flags.all && selection.ids.empty() && !selection.bed && !selection.destination &&
      !selection.state) {
    throw Error(ErrorKind::usage, flags.action + ": say what, by an id, --bed, --destination, --state or --all");
  }
  if (flags.until && action->run != discard_held_data) {
    throw Error(ErrorKind::usage, "--until belongs to discard-held");
  }
  return *action;
}

}  // namespace

Action define_queue(CLI::App& command) {
  auto flags = std::make_shared<QueueFlags>();
  Selection& selection = flags->selection;
  command.add_option("CONFIG", flags->config, "The configuration file, or its state folder")->required();
  command.add_option("ACTION", flags->action, "One of those below");
  command.add_option("ID", selection.ids, "Messages, or the destination to pause or resume");
  command.add_option("--destination", selection.destination, "Only this destination's");
  command.add_option("--bed", selection.bed, "Only this bed's");
  const std::vector<std::string_view> states = state_filter_words();
  command.add_option("--state", flags->state, "Only messages in this state")
      ->check(CLI::IsMember(std::vector<std::string>(states.begin(), states.end())));
  command.add_flag("--all", flags->all, "Whatever the action applies to");
  command.add_option("--until", flags->until, "For discard-held: only what ended by this time");
  command.add_option("--limit", flags->limit, "The most to list; the default is 100")
      ->check(CLI::Range(1, 1'000'000'000));
  command.add_option("--format", flags->format, "For list: text (the default) or jsonl")
      ->check(CLI::IsMember({"text", "jsonl"}));
  const auto help_of = [](const QueueAction& action) { return ActionHelp{action.name, action.summary}; };
  list_actions(command, mapping::to_vector<ActionHelp>(queue_actions, help_of));
  return [flags] {
    flags->selection.state = parse_spelling<StateFilter>(flags->state.value_or(""));
    const QueueAction& action = choose_action(*flags);
    Store store(find_state_dir(flags->config), Store::Role::observer);
    Transaction transaction(store.database(), action.writes ? Transaction::Mode::write : Transaction::Mode::read);
    const std::string result = action.run(transaction, *flags, host_clock().wall);
    transaction.commit();
    write_standard_output(result);
    return 0;
  };
}

}  // namespace ventgate::gateway
