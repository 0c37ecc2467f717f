#include <condition_variable>
#include <map>
#include <set>
#include <thread>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/platform/base/backoff.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/platform/nats/bus.hpp"
#include "ventgate/gateway/platform/nats/session.hpp"

namespace ventgate::gateway {
namespace {

// Shared with libnats's callbacks, which may outlive the bus.
struct BusState : std::enable_shared_from_this<BusState> {
  struct Listener {
    std::string subject;
    std::shared_ptr<Mailbox> mailbox;  // none for an inbox, whose messages go to their calls
  };

  BusState(NatsSettings its_settings, Clock its_clock)
      : settings(std::move(its_settings)), clock(std::move(its_clock)) {}

  void run() {
    using namespace std::chrono_literals;
    Backoff backoff({.first = 100ms, .longest = 2s});
    std::vector<std::string> failures(settings.servers.size());
    // Each process starts at a server of its own choice, so that they share the load.
    for (std::size_t turn = std::random_device{}();; ++turn) {
      const std::size_t index = turn % settings.servers.size();
      const std::string server = to_string(settings.servers[index]);
      try {
        NatsSession session(settings, settings.servers[index]);
        logged = Condition{"nats"};
        log(LogLevel::info, "nats", "connected to " + server);
        failures.assign(failures.size(), "");
        backoff.reset();
        serve(session);
      } catch (const Error& error) {
        failures[index] = fmt::format("{}: {}", server, error.what());
      }
      std::unique_lock lock(mutex);
      connected = false;
      outgoing.clear();
      if (std::ranges::count(failures, "") == 0) {
        trouble = fmt::format("no connection to NATS: {}", fmt::join(failures, "; "));
        logged.report(trouble);
      }
      if (work_due.wait_for(lock, backoff.next(), [&] { return stopping; })) {
        return;
      }
    }
  }

  void serve(NatsSession& session) {
    std::size_t subscribed = 0;
    std::unique_lock lock(mutex);
    ++connections;
    connected = true;
    for (bool last = false; !last;) {
      last = stopping;
      const std::vector<Listener> fresh(listeners.begin() + static_cast<std::ptrdiff_t>(subscribed), listeners.end());
      subscribed = listeners.size();
      const std::vector<Outgoing> batch = std::exchange(outgoing, {});
      lock.unlock();
      const std::string complaint = session.complaint();
      if (!session.is_open()) {
        log(LogLevel::warning, "nats", "the connection is lost");
        throw Error(ErrorKind::network, complaint);
      }
      for (const Listener& listener : fresh) {
        session.subscribe(listener.subject, [self = shared_from_this(), mailbox = listener.mailbox](Incoming message) {
          self->deliver(mailbox, std::move(message));
        });
      }
      for (const Outgoing& message : batch) {
        session.publish(message);
      }
      lock.lock();
      trouble = complaint.empty() ? "" : "NATS says: " + complaint;
      if (!trouble.empty()) {
        logged.report(trouble);
      }
      work_due.wait_for(lock, std::chrono::milliseconds{250},
                        [&] { return stopping || !outgoing.empty() || subscribed < listeners.size(); });
    }
  }

  void deliver(std::shared_ptr<Mailbox> mailbox, Incoming message) {
    message.arrived = clock();
    const std::scoped_lock lock(mutex);
    if (auto call = calls.extract(message.subject); call && !mailbox) {
      mailbox = call.mapped().lock();
    }
    if (mailbox) {
      mailbox->put(std::move(message));
      has_mail = true;
      mail_came.notify_all();
    }
  }

  // With the lock held.
  void queue(Outgoing message) {
    if (connected) {
      outgoing.push_back(std::move(message));
    }
    work_due.notify_one();
  }

  const NatsSettings settings;
  const Clock clock;
  Condition logged{"nats"};
  std::thread thread;

  std::mutex mutex;
  std::condition_variable work_due;
  std::condition_variable mail_came;
  std::vector<Listener> listeners;
  std::set<std::string> inboxes;
  std::map<std::string, std::weak_ptr<Mailbox>> calls;  // by the subject of the reply
  std::uint64_t calls_made = 0;
  std::vector<Outgoing> outgoing;
  std::uint64_t connections = 0;
  std::string trouble = "no connection to NATS yet";
  bool connected = false;
  bool has_mail = false;
  bool stopping = false;
};

class NatsBus final : public Bus {
 public:
  NatsBus(NatsSettings settings, Clock clock)
      : state_(std::make_shared<BusState>(std::move(settings), std::move(clock))) {
    state_->thread = std::thread([state = state_.get()] { state->run(); });
  }

  ~NatsBus() override {
    {
      const std::scoped_lock lock(state_->mutex);
      state_->stopping = true;
      state_->work_due.notify_one();
    }
    state_->thread.join();
    close_nats_library();
  }

  std::shared_ptr<Mailbox> listen(const std::string& subject) override {
    const std::scoped_lock lock(state_->mutex);
    state_->listeners.push_back({subject, std::make_shared<Mailbox>()});
    state_->work_due.notify_one();
    return state_->listeners.back().mailbox;
  }

  void publish(Outgoing message) override {
    const std::scoped_lock lock(state_->mutex);
    state_->queue(std::move(message));
  }

  Call call(const std::string& inbox, Outgoing request, Now now) override {
    constexpr std::uint64_t sweep_every = 1024;
    auto mailbox = std::make_shared<Mailbox>();
    const std::scoped_lock lock(state_->mutex);
    if (!state_->connected) {
      return {mailbox, now.steady};
    }
    if (state_->inboxes.insert(inbox).second) {
      state_->listeners.push_back({inbox + ".*", nullptr});
    }
    if (++state_->calls_made % sweep_every == 0) {
      std::erase_if(state_->calls, [](const auto& unanswered) { return unanswered.second.expired(); });
    }
    request.reply = fmt::format("{}.{}", inbox, state_->calls_made);
    state_->calls[request.reply] = mailbox;
    state_->queue(std::move(request));
    return {mailbox, now.steady + call_timeout};
  }

  void wait(Duration longest) override {
    std::unique_lock lock(state_->mutex);
    state_->mail_came.wait_for(lock, longest, [&] { return state_->has_mail; });
    state_->has_mail = false;
  }

  [[nodiscard]] std::uint64_t connection() const override {
    const std::scoped_lock lock(state_->mutex);
    return state_->connected ? state_->connections : 0;
  }

  [[nodiscard]] std::string trouble() const override {
    const std::scoped_lock lock(state_->mutex);
    return state_->trouble;
  }

 private:
  std::shared_ptr<BusState> state_;
};

}  // namespace

std::unique_ptr<Bus> connect_to_nats(NatsSettings settings, Clock clock) {
  return std::make_unique<NatsBus>(std::move(settings), std::move(clock));
}

}  // namespace ventgate::gateway
