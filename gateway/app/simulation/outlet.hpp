#pragma once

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
  virtual ~Outlet() = default;

  // The path or TCP address that a reader opens.
  [[nodiscard]] virtual std::string address() const = 0;
  // Notices a reader who has come or gone, and returns some of what was sent to the port. Call it often.
  virtual std::string receive() = 0;
  [[nodiscard]] virtual bool has_reader() const = 0;
  // True if closing now would take bytes from a reader.
  [[nodiscard]] bool is_reader_behind() const { return has_reader() && (!unsent_.empty() || holds_unread()); }

  // With no reader the bytes go nowhere. Returns false if the reader is so slow that they were all dropped.
  bool send(std::string_view bytes);

 protected:
  // Returns how many bytes were taken.
  virtual std::size_t write_some(std::string_view bytes) = 0;
  // True if closing would discard bytes that `write_some` has taken.
  [[nodiscard]] virtual bool holds_unread() const { return false; }
  void forget_unsent() { unsent_.clear(); }

 private:
  std::string unsent_;
};

// Where to open an outlet. At most one of the two is set.
struct OutletPlace {
  std::string pty_link;  // a symbolic link to a raw pseudo-terminal, which is removed with the outlet
  std::string listen;    // [HOST:]PORT on loopback; a new connection replaces the last, as on a serial server

  [[nodiscard]] bool given() const { return !pty_link.empty() || !listen.empty(); }
};

std::unique_ptr<Outlet> open_outlet(boost::asio::io_context& io, const OutletPlace& place);

}  // namespace ventgate::gateway
