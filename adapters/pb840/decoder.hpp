#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "ventgate/adapters/pb840/line.hpp"
#include "ventgate/adapters/pb840/line_splitter.hpp"
#include "ventgate/adapters/rate/link_event.hpp"
#include "ventgate/core/waveform/waveform.hpp"

namespace ventgate::adapters {

DeviceModel pb840_model();

// The Puritan Bennett 840 waveform stream, from the wire or a capture file, as waveform events. It does no I/O.
class Pb840Decoder {
 public:
  explicit Pb840Decoder(WaveformSink sink, LinkSink link_sink = {});

  // Throws an input Error at a journal of a newer format.
  void feed(std::string_view bytes);
  void finish();
  [[nodiscard]] std::uint64_t lines_read() const { return line_number_; }

 private:
  class Outlet;
  // The form that a capture's samples have had so far.
  enum class Form { none, wire, other };
  // The first sample of a capture that is not as the wire has it. If nothing follows, the capture was cut inside it.
  struct OddSample {
    Pb840Line line;
    std::uint64_t line_number = 0;
  };

  void begin();
  std::string_view take_wire_samples(std::string_view bytes, Outlet& out);
  void take_line(std::string_view text, Outlet& out);
  void take_sample(const Pb840Line& line, std::string_view text, Outlet& out);
  void take_note(std::string_view note, Outlet& out);
  void send_link_event(const LinkEvent& event, Outlet& out);
  void take_damage(Outlet& out);
  void start_breath(const Pb840Line& line, Outlet& out);

  WaveformSink sink_;
  LinkSink link_sink_;
  LineSplitter lines_;
  std::uint64_t line_number_ = 0;
  std::optional<std::uint32_t> last_breath_;
  Form form_ = Form::none;
  std::optional<OddSample> odd_sample_;
  bool begun_ = false;
  bool in_breath_ = false;
  bool after_damage_ = false;
  bool simulated_ = false;
  bool in_journal_ = false;
};

}  // namespace ventgate::adapters
