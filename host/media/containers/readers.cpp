#include "host/media/containers/readers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/media/forms.hpp"

#ifndef __EMSCRIPTEN__
#include <bzlib.h>
#include <zlib.h>
#endif

namespace s360::host::containers {

void Room::take(std::size_t bytes) {
  taken_ += bytes;
  if (taken_ > File::size_limit)
    throw Error(fmt::format("its contents pass the limit of {} MiB", File::size_limit >> 20));
}

void Room::add(std::vector<Bytes>& blocks, Bytes block) {
  take(footprint(block));
  block.shrink_to_fit();
  blocks.push_back(std::move(block));
}

void Room::give_back(const std::vector<Bytes>& blocks) {
  for (const auto& block : blocks) taken_ -= std::min(taken_, footprint(block));
}

Record field(Record record, std::size_t at, std::size_t length) {
  if (at > record.size() || length > record.size() - at) throw Error("it is shorter than its own counts say");
  return record.subspan(at, length);
}

std::uint32_t number_at(Record record, std::size_t at, std::size_t length) {
  std::uint32_t value = 0;
  for (const auto byte : field(record, at, length)) value = (value << 8) | byte;
  return value;
}

std::string text_at(Record record, std::size_t at, std::size_t length) {
  return printable_text(field(record, at, length));
}

RecordLayout guessed_layout(const std::vector<Bytes>& blocks) {
  if (blocks.empty()) return {};
  std::uint32_t longest = 0;
  for (const auto& block : blocks) longest = std::max(longest, static_cast<std::uint32_t>(block.size()));
  const auto all = [&](const auto& holds) { return std::all_of(blocks.begin(), blocks.end(), holds); };
  if (all([](const Bytes& block) {
        return block.size() >= 8 && number_at(block, 0, 2) == block.size() && has_block_descriptors(block);
      })) {
    const bool whole = all([](const Bytes& block) { return block[6] == 0; });
    return {parse_recfm(whole ? "VB" : "VBS"),
            whole ? longest - descriptor_size : longest_block - descriptor_size, longest};
  }
  if (all([](const Bytes& block) { return block.size() % card_size == 0; }))
    return {parse_recfm("FB"), card_size, longest};
  if (all([&](const Bytes& block) { return block.size() == longest; }))
    return {RecordLayout::fixed, longest, longest};
  return {RecordLayout::undefined, 0, longest};
}

Bytes decompressed(Compression method, Bytes block) {
  if (method == Compression::none) return block;
#ifdef __EMSCRIPTEN__
  throw Error("a compressed tape cannot be read here; hetupd -d makes an AWS tape of it");
#else
  constexpr unsigned longest = 65'535;  // in a HET tape
  Bytes result(longest);
  uLongf zlib_size = longest;
  unsigned bzip2_size = longest;
  const bool good = method == Compression::zlib
                        ? uncompress(result.data(), &zlib_size, block.data(), block.size()) == Z_OK
                        : BZ2_bzBuffToBuffDecompress(reinterpret_cast<char*>(result.data()), &bzip2_size,
                                                     reinterpret_cast<char*>(block.data()),
                                                     static_cast<unsigned>(block.size()), 0, 0) == BZ_OK;
  if (!good) throw Error("its compressed data is damaged");
  result.resize(std::min<std::size_t>(zlib_size, bzip2_size));
  return result;
#endif
}

}  // namespace s360::host::containers
