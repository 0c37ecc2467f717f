#include "ventgate/gateway/cluster/exchange/compression.hpp"

#include <array>
#include <new>

#include <fmt/format.h>
#include <zlib.h>

#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {
namespace {

using ZlibBlock = std::array<char, 1 << 14>;

void set_zlib_input(z_stream& stream, std::string_view bytes) {
  stream.next_in = static_cast<const Bytef*>(static_cast<const void*>(bytes.data()));
  stream.avail_in = static_cast<uInt>(bytes.size());
}

void set_zlib_output(z_stream& stream, ZlibBlock& block) {
  stream.next_out = static_cast<Bytef*>(static_cast<void*>(block.data()));
  stream.avail_out = static_cast<uInt>(block.size());
}

}  // namespace

Deflater::Deflater() : stream_(std::make_unique<z_stream>()) {
  if (deflateInit(stream_.get(), Z_DEFAULT_COMPRESSION) != Z_OK) {
    throw std::bad_alloc();
  }
}

Deflater::~Deflater() { deflateEnd(stream_.get()); }

void Deflater::add(std::string_view text) { run(text, Z_NO_FLUSH); }

std::string Deflater::finish() {
  run({}, Z_FINISH);
  return std::move(out_);
}

void Deflater::run(std::string_view text, int flush) {
  set_zlib_input(*stream_, text);
  ZlibBlock block;
  do {
    set_zlib_output(*stream_, block);
    deflate(stream_.get(), flush);
    out_.append(block.data(), block.size() - stream_->avail_out);
  } while (stream_->avail_out == 0);
}

void inflate_blocks(std::string_view packed, std::size_t longest, const std::function<void(std::string_view)>& take) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, inflateEnd);
  set_zlib_input(stream, packed);
  ZlibBlock block;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    set_zlib_output(stream, block);
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && (status != Z_STREAM_END || stream.avail_in != 0)) {
      throw Error(ErrorKind::input, "it is malformed: its payload is damaged or cut");
    }
    if (stream.total_out > longest) {
      throw Error(ErrorKind::input, fmt::format("it is too large: its payload unpacks to over {} bytes", longest));
    }
    take({block.data(), block.size() - stream.avail_out});
  }
}

}  // namespace ventgate::gateway
