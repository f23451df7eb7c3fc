// Records into blocks and out again, in every record format. A record here is its data alone, with no
// descriptor word. Both ways take a block at a time, so a data set need not be in memory.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "host/media/data_set.hpp"
#include "s360/assembler.hpp"

namespace s360::host {

using Record = std::span<const std::uint8_t>;

inline constexpr std::uint32_t card_size = 80;
inline constexpr std::uint32_t longest_block = 32'760;
// A variable block, record or segment starts with its own length in a halfword, and two bytes more.
inline constexpr std::uint32_t descriptor_size = 4;
// The third byte of a segment's descriptor.
enum SegmentFlags : std::uint8_t { more_follows = 1, continues = 2 };

struct RecordError : Error {
  using Error::Error;
};

// "VBS" and the like. Throws Error for anything else.
std::uint8_t parse_recfm(std::string_view letters);
std::string recfm_letters(std::uint8_t recfm);
// RECFM,LRECL,BLKSIZE, of which any may be left out.
RecordLayout parse_layout(std::string_view text);
// `layout`, with what it lacks taken from `other`.
RecordLayout merged(RecordLayout layout, const RecordLayout& other);
// With no zeros left. Records are cards, or print lines if they have carriage control.
RecordLayout completed(RecordLayout layout);
inline bool is_spanned(const RecordLayout& layout) {
  return layout.kind() == RecordLayout::variable && (layout.recfm & RecordLayout::spanned) != 0;
}

void append_described(Bytes& bytes, Record data, std::uint8_t segment_flags = 0);

// feed(block), then next() until there is none. A record is valid until the next call, and a block must last
// until its records are taken. Throws RecordError, and then goes on with the next block.
class Deblocker {
 public:
  explicit Deblocker(const RecordLayout& layout) : layout_(layout) {}

  void feed(Record block);
  std::optional<Record> next();
  // In place of `next`: a record, or a segment of one, as it lies in the block with any descriptor word.
  std::optional<Record> next_segment();
  // At the end of the data. Throws if that is within a spanned record.
  void finish();

 private:
  [[noreturn]] void refuse(const std::string& fault);

  RecordLayout layout_;
  Record rest_;
  bool fresh_ = false;
  bool within_record_ = false;
  Bytes joined_;
};

// The layout must be complete. A record that is too long for a block is spanned, or else gets a longer block.
class Blocker {
 public:
  Blocker(const RecordLayout& layout, std::function<void(Bytes)> emit)
      : layout_(layout), emit_(std::move(emit)) {}

  void put(Record record, std::uint8_t segment_flags = 0);
  // Ends the block, if one is begun.
  void flush();

 private:
  void put_variable(Record record, std::uint8_t segment_flags);

  RecordLayout layout_;
  std::function<void(Bytes)> emit_;
  Bytes block_;
};

void for_each_record(const RecordLayout& layout, std::span<const Bytes> blocks,
                     const std::function<void(Record)>& visit);

}  // namespace s360::host
