#include "ventgate/gateway/platform/net/connection.hpp"

#include <array>
#include <atomic>
#include <optional>
#include <utility>

#include <boost/asio/connect.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/platform/net/keep_alive.hpp"
#include "ventgate/gateway/platform/net/tls_context.hpp"
#include "ventgate/gateway/platform/net/tls_diagnostics.hpp"

namespace ventgate::gateway {

namespace asio = boost::asio;
using asio::ip::tcp;

class Connection::Socket {
 public:
  Socket(Address address, std::optional<TlsSettings> tls) : address_(std::move(address)), tls_(std::move(tls)) {}

  [[nodiscard]] bool is_open() const { return socket_.is_open(); }

  void open(Deadline deadline) {
    diagnostics_.forget();
    // TLS is prepared first, so that a file that cannot be read leaves no connection open.
    if (tls_) {
      prepare_tls();
    }
    const auto found = await<tcp::resolver::results_type>("cannot find", deadline, [&](auto done) {
      resolver_.async_resolve(address_.host, std::to_string(address_.port), tcp::resolver::numeric_service, done);
    });
    await<tcp::endpoint>("cannot connect to", deadline, [&](auto done) { asio::async_connect(socket_, found, done); });
    boost::system::error_code ignored;
    socket_.set_option(tcp::no_delay(true), ignored);
    enable_keep_alive(socket_.native_handle());
    if (tls_) {
      await<bool>("no secure connection to", deadline, [&](auto done) {
        secured_->async_handshake(asio::ssl::stream_base::client,
                                  [done](const boost::system::error_code& error) { done(error, true); });
      });
    }
  }

  void write(std::string_view bytes, Deadline deadline) {
    await<std::size_t>("cannot send to", deadline, [&](auto done) {
      if (tls_) {
        asio::async_write(*secured_, asio::buffer(bytes), done);
      } else {
        asio::async_write(socket_, asio::buffer(bytes), done);
      }
    });
  }

  std::string_view read(Deadline deadline) {
    return {buffer_.data(), await<std::size_t>("no reply from", deadline, [&](auto done) { start_read(done); })};
  }

  void finish(std::chrono::milliseconds time_to_object, Deadline deadline) {
    asio::steady_timer quiet(io_, time_to_object);
    await<std::size_t>("records were not taken by", deadline, [&](auto done) {
      quiet.async_wait([this](boost::system::error_code ended) {
        if (!ended) {
          socket_.cancel(ended);
        }
      });
      const auto heard = [done](const boost::system::error_code& error, std::size_t count) {
        const boost::system::error_code failure = error ? error : make_error_code(boost::system::errc::protocol_error);
        done(error == asio::error::operation_aborted ? boost::system::error_code{} : failure, count);
      };
      start_read(heard);
    });
    await<bool>("no orderly close from", deadline, [&](auto done) {
      const auto closed = [done](const boost::system::error_code& error, auto... /*count*/) {
        done(error == asio::error::eof ? boost::system::error_code{} : error, true);
      };
      if (tls_) {
        secured_->async_shutdown(closed);
      } else {
        boost::system::error_code shown_by_the_read;
        socket_.shutdown(tcp::socket::shutdown_send, shown_by_the_read);
        start_read(closed);
      }
    });
    close();
  }

  void cancel() {
    cancelled_ = true;
    asio::post(io_, [] {});
  }

 private:
  template <class Handler>
  void start_read(Handler done) {
    if (tls_) {
      secured_->async_read_some(asio::buffer(buffer_), done);
    } else {
      socket_.async_read_some(asio::buffer(buffer_), done);
    }
  }

  void close() {
    boost::system::error_code ignored;
    resolver_.cancel();
    socket_.close(ignored);
  }

  void prepare_tls() {
    secured_.emplace(socket_, context_.get(*tls_, [&] {
      asio::ssl::context context(asio::ssl::context::tls_client);
      set_up_tls_client(context.native_handle(), *tls_, address_.host);
      return context;
    }));
    diagnostics_.watch(secured_->native_handle());
    if (const std::string name = indicated_name(*tls_, address_.host); !name.empty()) {
      SSL_set_tlsext_host_name(secured_->native_handle(), name.c_str());
    }
  }

  static std::string describe(const boost::system::error_code& error) {
    const bool closed = error == asio::error::eof || error == asio::ssl::error::stream_truncated;
    return closed ? "it closed the connection" : error.message();
  }

  // The outcome is shared with the handler, which outlives this call when the deadline passes.
  template <class Result, class Start>
  Result await(std::string_view failure, Deadline deadline, Start start) {
    const auto outcome = std::make_shared<std::optional<std::pair<boost::system::error_code, Result>>>();
    io_.restart();
    if (!cancelled_) {
      start(
          [outcome](const boost::system::error_code& error, const Result& result) { outcome->emplace(error, result); });
    }
    while (!*outcome && !cancelled_ && io_.run_one_until(deadline) > 0) {
    }
    if (*outcome && !(*outcome)->first) {
      return (*outcome)->second;
    }
    const std::string cause = cancelled_ ? "the gateway is stopping"
                              : *outcome ? diagnostics_.explain(describe((*outcome)->first), false)
                                         : diagnostics_.explain("timed out", true);
    close();
    io_.restart();
    io_.poll();
    throw Error(ErrorKind::network, fmt::format("{} {}: {}", failure, to_string(address_), cause));
  }

  Address address_;
  std::optional<TlsSettings> tls_;
  RenewedContext<asio::ssl::context> context_;
  TlsDiagnostics diagnostics_;
  asio::io_context io_;
  tcp::resolver resolver_{io_};
  tcp::socket socket_{io_};
  std::optional<asio::ssl::stream<tcp::socket&>> secured_;
  std::array<char, 1 << 14> buffer_{};
  std::atomic<bool> cancelled_ = false;
};

Connection::Connection(Address address, std::optional<TlsSettings> tls)
    : socket_(std::make_unique<Socket>(std::move(address), std::move(tls))) {}
Connection::~Connection() = default;

bool Connection::is_open() const { return socket_->is_open(); }
void Connection::open(Deadline deadline) { socket_->open(deadline); }
void Connection::write(std::string_view bytes, Deadline deadline) { socket_->write(bytes, deadline); }
std::string_view Connection::read(Deadline deadline) { return socket_->read(deadline); }
void Connection::finish(std::chrono::milliseconds time_to_object, Deadline deadline) {
  socket_->finish(time_to_object, deadline);
}
void Connection::cancel() { socket_->cancel(); }

}  // namespace ventgate::gateway
