#include "ventgate/gateway/app/simulation/outlet.hpp"

#include <array>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include "ventgate/adapters/pb840/line.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/platform/net/address.hpp"

namespace ventgate::gateway {
namespace {

namespace asio = boost::asio;
namespace fs = std::filesystem;
using asio::ip::tcp;

// About 100 s of waveform.
constexpr int most_unsent_bytes = 64 * 1024;

template <class Stream>
std::string read_available(Stream& stream) {
  std::array<char, 256> bytes{};
  boost::system::error_code nothing_there;
  return {bytes.data(), stream.read_some(asio::buffer(bytes), nothing_there)};
}

class PtyOutlet final : public Outlet {
 public:
  PtyOutlet(asio::io_context& io, fs::path link) : master_(io), link_(std::move(link)) {
    open_terminal();
    std::error_code error;
    // Only a link that a killed simulator left behind is replaced.
    if (fs::read_symlink(link_, error).parent_path() == terminal_.parent_path()) {
      fs::remove(link_, error);
    }
    fs::create_symlink(terminal_, link_, error);
    if (error) {
      throw Error(ErrorKind::storage, fmt::format("{}: cannot make the link: {}", link_.string(), error.message()));
    }
  }

  ~PtyOutlet() override {
    std::error_code ignored;
    if (fs::read_symlink(link_, ignored) == terminal_) {
      fs::remove(link_, ignored);
    }
  }

  [[nodiscard]] std::string address() const override { return link_.string(); }
  [[nodiscard]] bool has_reader() const override { return has_reader_; }

  std::string receive() override {
    // Reading comes first, so that the sender of a request counts as a reader when the answer is sent.
    std::string bytes = read_available(master_);
    pollfd state{.fd = master_.native_handle()};
    has_reader_ = ::poll(&state, 1, 0) < 0 ? has_reader_ : (state.revents & POLLHUP) == 0;
    return bytes;
  }

 private:
  void open_terminal() {
    const auto require = [](bool succeeded) {
      if (!succeeded) {
        throw Error(ErrorKind::storage, "cannot open a pseudo-terminal: " + std::generic_category().message(errno));
      }
    };
    const int master = ::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    require(master >= 0);
    master_.assign(master);
    master_.non_blocking(true);
    std::array<char, 128> name{};
    termios mode{};
    require(::grantpt(master) == 0 && ::unlockpt(master) == 0 && ::ptsname_r(master, name.data(), name.size()) == 0 &&
            ::tcgetattr(master, &mode) == 0);
    ::cfmakeraw(&mode);
    require(::tcsetattr(master, TCSANOW, &mode) == 0);
    terminal_ = name.data();
    // The master reports that nobody is there only after the other end has been closed once.
    const int other_end = ::open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC);
    require(other_end >= 0);
    ::close(other_end);
  }

  std::size_t write_some(std::string_view bytes) override {
    boost::system::error_code full;
    return master_.write_some(asio::buffer(bytes), full);
  }

  // Unread bytes can be seen only from the reader's end of the terminal.
  [[nodiscard]] bool holds_unread() const override {
    const int other_end = ::open(terminal_.c_str(), O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (other_end < 0) {
      return false;
    }
    pollfd state{.fd = other_end, .events = POLLIN};
    const bool unread = ::poll(&state, 1, 0) > 0;
    ::close(other_end);
    return unread;
  }

  asio::posix::stream_descriptor master_;
  fs::path link_;
  fs::path terminal_;
  bool has_reader_ = false;
};

tcp::endpoint loopback_endpoint(std::string_view address) {
  const std::size_t colon = address.rfind(':');
  std::string host(colon == std::string_view::npos ? "localhost" : address.substr(0, colon));
  std::erase_if(host, [](char c) { return c == '[' || c == ']'; });
  boost::system::error_code bad_host;
  const auto ip = asio::ip::make_address(host == "localhost" ? "127.0.0.1" : host, bad_host);
  const auto port = adapters::parse_integer<std::uint16_t>(address.substr(colon + 1));
  if (bad_host || !ip.is_loopback() || !port) {
    throw Error(ErrorKind::usage,
                fmt::format("cannot listen on {}: give a port, or a loopback address and a port as in 127.0.0.1:4001",
                            quote(address)));
  }
  return {ip, *port};
}

class TcpOutlet final : public Outlet {
 public:
  TcpOutlet(asio::io_context& io, const tcp::endpoint& endpoint) : acceptor_(io, endpoint), socket_(io) {
    acceptor_.non_blocking(true);
  }

  [[nodiscard]] std::string address() const override {
    const tcp::endpoint at = acceptor_.local_endpoint();
    return to_string(Address{at.address().to_string(), at.port()});
  }

  [[nodiscard]] bool has_reader() const override { return socket_.is_open(); }

  std::string receive() override {
    boost::system::error_code error;
    if (tcp::socket caller = acceptor_.accept(error); !error) {
      socket_ = std::move(caller);
      socket_.non_blocking(true);
      socket_.set_option(tcp::no_delay(true), error);
      socket_.set_option(tcp::socket::send_buffer_size(most_unsent_bytes), error);
      forget_unsent();
    }
    // The end of a reader's input is no hang-up: it may still be listening.
    return has_reader() ? read_available(socket_) : std::string{};
  }

 private:
  std::size_t write_some(std::string_view bytes) override {
    boost::system::error_code error;
    const std::size_t written = socket_.write_some(asio::buffer(bytes), error);
    if (error && error != asio::error::would_block) {
      socket_.close(error);
    }
    return written;
  }

  tcp::acceptor acceptor_;
  tcp::socket socket_;
};

}  // namespace

bool Outlet::send(std::string_view bytes) {
  if (!has_reader()) {
    forget_unsent();
    return true;
  }
  const bool fits = unsent_.size() < most_unsent_bytes;
  if (fits) {
    unsent_ += bytes;
  }
  if (!unsent_.empty()) {
    unsent_.erase(0, write_some(unsent_));
  }
  return fits;
}

std::unique_ptr<Outlet> open_outlet(asio::io_context& io, const OutletPlace& place) {
  if (place.listen.empty()) {
    return std::make_unique<PtyOutlet>(io, place.pty_link);
  }
  try {
    return std::make_unique<TcpOutlet>(io, loopback_endpoint(place.listen));
  } catch (const boost::system::system_error& error) {
    throw Error(ErrorKind::network,
                fmt::format("cannot listen on {}: {}", quote(place.listen), error.code().message()));
  }
}

}  // namespace ventgate::gateway
