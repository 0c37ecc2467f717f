#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace boost::asio {
class io_context;
}

namespace ventgate::gateway {

// One of the simulated ventilator's ports. Like a real one, it never waits for its reader.
class Outlet {
 public:
  Outlet() = default;
  Outlet(const Outlet&) = delete;
  Outlet& operator=(const Outlet&) = delete;
  virtual ~Outlet() = default;

  // Where a reader finds it.
  [[nodiscard]] virtual std::string address() const = 0;
  // Notices a reader who has come or gone, and returns some of what was sent to the port. Call it often.
  virtual std::string receive() = 0;
  [[nodiscard]] virtual bool has_reader() const = 0;
  // True if closing now would take bytes from a reader.
  [[nodiscard]] bool is_reader_behind() const { return has_reader() && (!unsent_.empty() || holds_unread()); }

  // With no reader the bytes go nowhere. Returns false if they were dropped, all of them, because it is too slow.
  bool send(std::string_view bytes);

 protected:
  // Returns how many bytes were taken.
  virtual std::size_t write_some(std::string_view bytes) = 0;
  // Of those that were taken, and that closing would discard.
  [[nodiscard]] virtual bool holds_unread() const { return false; }
  void forget_unsent() { unsent_.clear(); }

 private:
  std::string unsent_;
};

// A raw pseudo-terminal behind a symbolic link, which goes when the outlet does.
std::unique_ptr<Outlet> open_pty_outlet(boost::asio::io_context& io, const std::filesystem::path& link);
// Listens at [HOST:]PORT on loopback. A new connection replaces the last, as on a serial-to-network server.
std::unique_ptr<Outlet> open_tcp_outlet(boost::asio::io_context& io, std::string_view address);

}  // namespace ventgate::gateway
