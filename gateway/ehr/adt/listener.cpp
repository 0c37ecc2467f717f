#include "ventgate/gateway/ehr/adt/listener.hpp"

#include <array>
#include <list>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/ehr/adt/allow_list.hpp"
#include "ventgate/gateway/platform/net/keep_alive.hpp"
#include "ventgate/gateway/platform/net/tls_context.hpp"
#include "ventgate/gateway/platform/net/tls_diagnostics.hpp"

namespace ventgate::gateway {
namespace {

namespace ssl = boost::asio::ssl;
using boost::asio::ip::tcp;
using boost::system::error_code;

// One connection. It lives as long as an operation on its socket is under way.
class AdtSession : public std::enable_shared_from_this<AdtSession> {
 public:
  // It is told why a TLS handshake failed.
  using RefusalReporter = std::function<void(const std::string&)>;

  AdtSession(tcp::socket socket, AdtConversation conversation, Duration idle_timeout)
      : socket_(std::move(socket)),
        conversation_(std::move(conversation)),
        idle_timeout_(idle_timeout),
        deadline_(socket_.get_executor()) {}

  void start() {
    close_after(idle_timeout_);
    read();
  }

  void start_securely(ssl::context& context, RefusalReporter report) {
    // Until it has shown who it is, a peer may not keep one of the few connections for long.
    constexpr Duration longest_handshake = std::chrono::seconds{10};
    close_after(std::min(idle_timeout_, longest_handshake));
    secured_.emplace(socket_, context);
    diagnostics_.watch(secured_->native_handle());
    secured_->async_handshake(ssl::stream_base::server,
                              [self = shared_from_this(), report = std::move(report)](error_code failed) {
                                if (failed) {
                                  report(self->explain(failed));
                                } else {
                                  self->start();
                                }
                              });
  }

  void close() {
    error_code ignored;
    socket_.close(ignored);
  }

 private:
  [[nodiscard]] std::string explain(error_code failure) const {
    const bool hung_up = failure == boost::asio::error::eof || failure == ssl::error::stream_truncated;
    const std::string cause = hung_up ? "it closed the connection" : failure.message();
    return diagnostics_.explain(timed_out_ ? "it did not finish the TLS handshake in time" : cause, timed_out_);
  }

  void close_after(Duration limit) {
    deadline_.expires_after(limit);
    deadline_.async_wait([weak = weak_from_this()](error_code cancelled) {
      if (const auto self = weak.lock(); self && !cancelled) {
        self->timed_out_ = true;
        self->close();
      }
    });
  }

  // The conversation must not hear more once the socket is closed, since the gateway that it records to may be gone.
  [[nodiscard]] bool goes_on(error_code failed) const {
    if (timed_out_) {
      log(LogLevel::info, conversation_.subject(), "the connection is closed, after adt.idle_timeout with no message");
    }
    return !failed && socket_.is_open();
  }

  void read() {
    const auto done = [self = shared_from_this()](error_code failed, std::size_t count) {
      if (self->goes_on(failed)) {
        self->answer(count);
      }
    };
    if (secured_) {
      secured_->async_read_some(boost::asio::buffer(received_), done);
    } else {
      socket_.async_read_some(boost::asio::buffer(received_), done);
    }
  }

  void answer(std::size_t count) {
    response_ = conversation_.receive({received_.data(), count});
    // Only a whole message counts, so the limit also ends a peer that trickles bytes or reads no answer.
    if (response_.heard_message) {
      close_after(idle_timeout_);
    }
    const auto done = [self = shared_from_this()](error_code failed, std::size_t) {
      if (self->goes_on(failed)) {
        self->read();
      }
    };
    if (secured_) {
      boost::asio::async_write(*secured_, boost::asio::buffer(response_.replies), done);
    } else {
      boost::asio::async_write(socket_, boost::asio::buffer(response_.replies), done);
    }
  }

  tcp::socket socket_;
  TlsDiagnostics diagnostics_;
  std::optional<ssl::stream<tcp::socket&>> secured_;
  AdtConversation conversation_;
  Duration idle_timeout_;
  boost::asio::steady_timer deadline_;
  bool timed_out_ = false;
  std::array<char, 4096> received_{};
  AdtConversation::Response response_;
};

}  // namespace

class AdtListener::Server : public std::enable_shared_from_this<Server> {
 public:
  Server(boost::asio::io_context& io, const AdtSettings& settings, const mapping::Site& site, EventRecorder record,
         AdtAudit audit, Clock clock)
      : settings_(settings),
        site_(site),
        record_(std::move(record)),
        audit_(std::move(audit)),
        clock_(std::move(clock)),
        acceptor_(io),
        retry_timer_(io) {
    if (settings.tls) {
      load_certificates();
    }
    const Address& address = settings.listen;
    try {
      acceptor_ = tcp::acceptor(
          io, tcp::endpoint(boost::asio::ip::make_address(address.host), static_cast<unsigned short>(address.port)));
    } catch (const boost::system::system_error& failure) {
      throw Error(ErrorKind::network, fmt::format("adt: cannot listen on {}: {}; free that port, or change adt.listen",
                                                  to_string(address), failure.code().message()));
    }
    log(LogLevel::info, "adt",
        fmt::format("listening on {} {}", to_string({address.host, acceptor_.local_endpoint().port()}),
                    settings.tls ? "with TLS" : "in plain text"));
  }

  void accept() {
    acceptor_.async_accept([weak = weak_from_this()](error_code failed, tcp::socket socket) {
      const auto self = weak.lock();
      if (self && failed) {
        self->retry_after(failed);
      } else if (self) {
        self->admit(std::move(socket));
        self->accept();
      }
    });
  }

  void close_sessions() {
    for (const auto& weak : sessions_) {
      if (const auto session = weak.lock()) {
        session->close();
      }
    }
  }

 private:
  void load_certificates() {
    context_.get(*settings_.tls, [&] {
      ssl::context context(ssl::context::tls_server);
      set_up_tls_server(context.native_handle(), *settings_.tls);
      return context;
    });
  }

  // A certificate and its key are not replaced in one step, and the feed should not stop in between.
  ssl::context& current_context() {
    try {
      load_certificates();
      renewal_.clear("the renewed TLS files are in use");
    } catch (const Error& error) {
      renewal_.report(fmt::format("{}; the TLS files that were last read stay in use", error.what()));
    }
    return context_.last();
  }

  void refuse(const std::string& peer, std::string_view why) {
    refusal_.report(fmt::format("a connection from {} is refused, because {}", peer, why));
  }

  // If the process is out of descriptors, trying again at once would only fail again.
  void retry_after(error_code failure) {
    refusal_.report("cannot take a connection: " + failure.message());
    retry_timer_.expires_after(std::chrono::seconds{1});
    retry_timer_.async_wait([weak = weak_from_this()](error_code) {
      if (const auto self = weak.lock()) {
        self->accept();
      }
    });
  }

  void admit(tcp::socket socket) {
    error_code gone;
    const std::string peer = socket.remote_endpoint(gone).address().to_string();
    sessions_.remove_if([](const auto& session) { return session.expired(); });
    if (gone) {
      return;
    }
    if (!is_allowed(peer, settings_.allow)) {
      refuse(peer, "adt.allow does not list it");
      audit_.refused(peer, "adt.allow does not list it");
    } else if (std::ssize(sessions_) >= settings_.max_connections) {
      refuse(peer, fmt::format("adt.max_connections ({}) are open", settings_.max_connections));
    } else {
      enable_keep_alive(socket.native_handle());
      socket.set_option(tcp::no_delay(true), gone);
      const auto record = [this, peer](std::span<const mapping::PatientEvent> events) {
        record_(events);
        audit_.heard(peer, events);
      };
      const auto session = std::make_shared<AdtSession>(
          std::move(socket), AdtConversation(settings_, site_, record, clock_, peer), settings_.idle_timeout);
      sessions_.push_back(session);
      start(*session, peer);
    }
  }

  void start(AdtSession& session, const std::string& peer) {
    if (!settings_.tls) {
      session.start();
      return;
    }
    session.start_securely(current_context(), [weak = weak_from_this(), peer](const std::string& why) {
      if (const auto self = weak.lock()) {
        self->refuse(peer, why);
        self->audit_.refused(peer, why);
      }
    });
  }

  const AdtSettings& settings_;
  const mapping::Site& site_;
  EventRecorder record_;
  AdtAudit audit_;
  Clock clock_;
  tcp::acceptor acceptor_;
  boost::asio::steady_timer retry_timer_;
  std::list<std::weak_ptr<AdtSession>> sessions_;
  RenewedContext<ssl::context> context_;
  Condition refusal_{"adt"};
  Condition renewal_{"adt", LogLevel::error};
};

AdtListener::AdtListener(boost::asio::io_context& io, const AdtSettings& settings, const mapping::Site& site,
                         EventRecorder record, AdtAudit audit, Clock clock)
    : server_(std::make_shared<Server>(io, settings, site, std::move(record), std::move(audit), std::move(clock))) {
  server_->accept();
}

AdtListener::~AdtListener() { server_->close_sessions(); }

}  // namespace ventgate::gateway
