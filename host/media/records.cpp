#include "host/media/records.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "asm/text/text.hpp"

namespace s360::host {
namespace {

struct RecfmLetter {
  char letter;
  std::uint8_t mask;
  std::uint8_t bits;
};
constexpr std::array<RecfmLetter, 8> recfm_table{{{'F', 0xC0, RecordLayout::fixed},
                                                  {'V', 0xC0, RecordLayout::variable},
                                                  {'U', 0xC0, RecordLayout::undefined},
                                                  {'B', 0x10, RecordLayout::blocked},
                                                  {'S', 0x08, RecordLayout::spanned},
                                                  {'T', 0x20, 0x20},
                                                  {'A', 0x06, RecordLayout::asa},
                                                  {'M', 0x06, RecordLayout::machine}}};

// A longer one is more likely a flag that is never turned off.
constexpr std::size_t longest_spanned_record = 16 << 20;

std::uint32_t parse_layout_length(std::string_view name, std::string_view digits) {
  std::uint32_t length = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), length);
  if (!digits.empty() &&
      (error != std::errc{} || end != digits.data() + digits.size() || length > longest_block))
    throw Error(fmt::format("{} is a number up to {}, not \"{}\"", name, longest_block, digits));
  return length;
}

std::size_t described_length(Record bytes) { return (std::size_t{bytes[0]} << 8) | bytes[1]; }

void set_described_length(std::uint8_t* descriptor, std::size_t length) {
  descriptor[0] = static_cast<std::uint8_t>(length >> 8);
  descriptor[1] = static_cast<std::uint8_t>(length);
}

}  // namespace

std::uint8_t parse_recfm(std::string_view letters) {
  std::uint8_t recfm = 0;
  for (const char letter : upper(letters)) {
    const auto row = std::find_if(recfm_table.begin(), recfm_table.end(),
                                  [&](const RecfmLetter& known) { return known.letter == letter; });
    if (row == recfm_table.end() || (recfm & row->mask) != 0)
      throw Error(fmt::format("RECFM is F, V or U, with any of B, S, and A or M; not \"{}\"", letters));
    recfm |= row->bits;
  }
  return recfm;
}

std::string recfm_letters(std::uint8_t recfm) {
  std::string letters;
  for (const auto& row : recfm_table) {
    if ((recfm & row.mask) == row.bits) letters += row.letter;
  }
  return letters;
}

RecordLayout parse_layout(std::string_view text) {
  const auto field = [&] {
    const auto taken = text.substr(0, text.find(','));
    text.remove_prefix(std::min(text.size(), taken.size() + 1));
    return taken;
  };
  RecordLayout layout;
  layout.recfm = parse_recfm(field());
  layout.lrecl = parse_layout_length("LRECL", field());
  layout.blksize = parse_layout_length("BLKSIZE", text);
  return layout;
}

RecordLayout merged(RecordLayout layout, const RecordLayout& other) {
  if (layout.recfm == 0) layout.recfm = other.recfm;
  if (layout.lrecl == 0) layout.lrecl = other.lrecl;
  if (layout.blksize == 0) layout.blksize = other.blksize;
  return layout;
}

RecordLayout completed(RecordLayout layout) {
  auto& [recfm, lrecl, blksize] = layout;
  if (layout.kind() == 0) recfm |= RecordLayout::fixed;
  if (layout.kind() == RecordLayout::fixed) {
    if (lrecl == 0 && (recfm & RecordLayout::blocked) == 0) lrecl = blksize;
    if (lrecl == 0) lrecl = (recfm & (RecordLayout::asa | RecordLayout::machine)) != 0 ? 133 : card_size;
    blksize = std::max(blksize, lrecl);
  } else if (layout.kind() == RecordLayout::variable) {
    const bool sized = blksize > 2 * descriptor_size;
    if (lrecl == 0) lrecl = (sized && !is_spanned(layout) ? blksize : longest_block) - descriptor_size;
    if (!is_spanned(layout)) blksize = std::max(blksize, lrecl + descriptor_size);
    if (is_spanned(layout) && !sized) blksize = std::min(lrecl + descriptor_size + 1, longest_block);
  } else if (blksize == 0) {
    blksize = longest_block;
  }
  return layout;
}

void append_described(Bytes& bytes, Record data, std::uint8_t segment_flags) {
  bytes.insert(bytes.end(), {0, 0, segment_flags, 0});
  set_described_length(&bytes[bytes.size() - descriptor_size], data.size() + descriptor_size);
  bytes.insert(bytes.end(), data.begin(), data.end());
}

void Deblocker::refuse(const std::string& fault) {
  rest_ = {};
  within_record_ = false;
  throw RecordError(fault);
}

void Deblocker::feed(Record block) {
  rest_ = block;
  fresh_ = true;
  if (layout_.kind() != RecordLayout::variable || block.empty()) return;
  // A tape pads a short block, so the descriptor may say less than there is.
  if (block.size() < descriptor_size || described_length(block) < descriptor_size ||
      described_length(block) > block.size())
    refuse(fmt::format("a block of {} bytes has an impossible length in its descriptor", block.size()));
  rest_ = block.first(described_length(block)).subspan(descriptor_size);
}

std::optional<Record> Deblocker::next_segment() {
  const bool fresh = std::exchange(fresh_, false);
  if (rest_.empty() && (!fresh || layout_.kind() != RecordLayout::undefined)) return std::nullopt;
  std::size_t length = rest_.size();
  if (layout_.kind() == RecordLayout::variable) {
    length = rest_.size() < descriptor_size ? 0 : described_length(rest_);
    if (length < descriptor_size || length > rest_.size())
      refuse("a record has an impossible length in its descriptor");
  } else if (layout_.kind() == RecordLayout::fixed && layout_.lrecl != 0) {
    if (length < layout_.lrecl)
      refuse(fmt::format("a block ends with {} bytes of a record of {}", length, layout_.lrecl));
    length = layout_.lrecl;
  }
  const Record segment = rest_.first(length);
  rest_ = rest_.subspan(length);
  return segment;
}

std::optional<Record> Deblocker::next() {
  if (layout_.kind() != RecordLayout::variable) return next_segment();
  while (const auto segment = next_segment()) {
    const std::uint8_t flags = (*segment)[2] & (more_follows | continues);
    const Record data = segment->subspan(descriptor_size);
    if (((flags & continues) != 0) != within_record_) refuse("a spanned record's segments are out of order");
    if (flags == 0) return data;
    if (!within_record_) joined_.clear();
    if (joined_.size() + data.size() > longest_spanned_record)
      refuse(fmt::format("a spanned record passes the limit of {} MiB", longest_spanned_record >> 20));
    joined_.insert(joined_.end(), data.begin(), data.end());
    within_record_ = (flags & more_follows) != 0;
    if (!within_record_) return joined_;
  }
  return std::nullopt;
}

void Deblocker::finish() {
  if (within_record_) refuse("the data end within a spanned record");
}

void Blocker::put(Record record, std::uint8_t segment_flags) {
  if (layout_.kind() == RecordLayout::undefined) return emit_({record.begin(), record.end()});
  std::size_t shortest = layout_.lrecl;
  if (layout_.kind() == RecordLayout::variable) {
    put_variable(record, segment_flags);
    shortest = descriptor_size;
  } else {
    block_.insert(block_.end(), record.begin(), record.end());
  }
  if ((layout_.recfm & RecordLayout::blocked) == 0 || block_.size() + shortest > layout_.blksize) flush();
}

void Blocker::put_variable(Record record, std::uint8_t segment_flags) {
  const bool spans = is_spanned(layout_) && layout_.blksize > 2 * descriptor_size;
  for (;;) {
    const std::size_t used = std::max<std::size_t>(block_.size(), descriptor_size) + descriptor_size;
    const bool fits = used + record.size() <= layout_.blksize;
    if (!fits && !block_.empty() && (!spans || used >= layout_.blksize)) {
      flush();
      continue;
    }
    if (block_.empty()) block_.resize(descriptor_size);
    if (fits || !spans) return append_described(block_, record, segment_flags);
    const std::size_t room = layout_.blksize - used;
    append_described(block_, record.first(room), segment_flags | more_follows);
    record = record.subspan(room);
    segment_flags |= continues;
    flush();
  }
}

void Blocker::flush() {
  if (block_.empty()) return;
  if (layout_.kind() == RecordLayout::variable) set_described_length(block_.data(), block_.size());
  Bytes block = block_;  // a copy has no spare capacity
  block_.clear();
  emit_(std::move(block));
}

void for_each_record(const RecordLayout& layout, std::span<const Bytes> blocks,
                     const std::function<void(Record)>& visit) {
  Deblocker deblocker{layout};
  for (const Bytes& block : blocks) {
    deblocker.feed(block);
    while (const auto record = deblocker.next()) visit(*record);
  }
  deblocker.finish();
}

}  // namespace s360::host
