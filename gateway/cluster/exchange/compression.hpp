#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct z_stream_s;

// Payloads, in the zlib format, whose checksum finds damage.
namespace ventgate::gateway {

class Deflater {
 public:
  Deflater();
  ~Deflater();

  void add(std::string_view text);
  std::string finish();

 private:
  void run(std::string_view text, int flush);

  std::unique_ptr<z_stream_s> stream_;
  std::string out_;
};

// Hands the text over a block at a time. Throws an input Error if it is damaged, cut or longer than `longest`.
void inflate_blocks(std::string_view packed, std::size_t longest, const std::function<void(std::string_view)>& take);

}  // namespace ventgate::gateway
