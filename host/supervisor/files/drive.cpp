// Opening a drive, reading it, and moving about.
#include "host/supervisor/files/drive.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "asm/text/ebcdic.hpp"
#include "host/supervisor/files/disk.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

// A library's TTRs need not fit any disk, so their first four bits say which of a concatenation it is. A
// member with no blocks is given the last track.
constexpr std::size_t library_blocks_per_track = 255;
constexpr std::size_t no_block = 0xFFF * library_blocks_per_track;
constexpr std::size_t most_libraries = 16;

template <class Action> auto refusing_bad_records(Action action) {
  try {
    return action();
  } catch (const RecordError& error) {
    throw Abend{"S002", error.what()};
  }
}

// Blocks of 256 bytes, each of which starts with how many are used. The last entry's name is all ones.
std::vector<Bytes> directory_blocks(std::vector<Bytes> entries, bool keyed) {
  constexpr std::size_t block_size = 256;
  entries.push_back({0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0, 0, 0, 0});
  std::vector<Bytes> blocks;
  for (auto entry = entries.begin(); entry != entries.end();) {
    Bytes block(2);
    for (; entry != entries.end() && block.size() + entry->size() <= block_size; ++entry)
      block.insert(block.end(), entry->begin(), entry->end());
    emu::store_big_endian(block.data(), static_cast<std::uint16_t>(block.size()));
    block.resize(block_size);
    if (keyed) block.insert(block.begin(), (entry - 1)->begin(), (entry - 1)->begin() + 8);
    blocks.push_back(std::move(block));
  }
  return blocks;
}

}  // namespace

Bytes entry_in_directory(const Member& member, std::uint32_t ttr) {
  const std::size_t halfwords = std::min<std::size_t>(member.user_data.size() / 2, 31);
  Bytes entry = utf8_to_ebcdic(member.name);
  entry.resize(8, ebcdic_blank);
  entry.resize(12 + (2 * halfwords));
  emu::store_big_endian(&entry[8],
                        static_cast<std::uint32_t>((ttr << 8) | (member.alias ? 0x80 : 0) | halfwords));
  std::copy_n(member.user_data.begin(), 2 * halfwords, entry.begin() + 12);
  return entry;
}

Drive::Drive(DataSets& data_sets, std::string name, Allocation dd, Usage usage, Echo echo)
    : data_sets_(data_sets), name_(std::move(name)), dd_(std::move(dd)), usage_(usage), echo_(echo) {
  if (dummy()) return;
  if (usage_.access == Access::write && dd_.extend) usage_.access = Access::extend;
  if (usage_.access == Access::write || usage_.access == Access::extend) {
    announce(usage_.library || !member().empty() ? Access::extend : usage_.access);
    return;
  }
  if (usage_.library && dd_.parts.size() > most_libraries)
    throw Abend{"S013", fmt::format("{} joins more than the limit of {} libraries", name_, most_libraries)};
  for (part_ = dd_.parts.size(); part_ > 0;) {
    --part_;
    announce(usage_.access == Access::read ? Access::read : Access::inspect);
    if (usage_.library && !file().data.partitioned && (!has_blocks() || !blocks().empty()))
      throw Abend{"S013", fmt::format("{0} is opened as a library, so it needs --dd {0}=FOLDER", name_)};
  }
}

void Drive::announce(Access access) const {
  if (file().before_open) file().before_open(file(), access);
}

RecordLayout Drive::merge_into(const RecordLayout& dcb) const {
  const RecordLayout asked = merged(dcb, dd_.dcb);
  if (dummy()) return asked;
  // Text and bytes can be cut anew, so an earlier DCB's layout serves only one that has none.
  const bool states_any = asked.recfm != 0 || asked.lrecl != 0 || asked.blksize != 0;
  const bool replaced = usage_.access == Access::write && !usage_.library && member().empty();
  if ((!has_blocks() && states_any) || (replaced && (states_any || file().kind != File::Kind::blocks)))
    return asked;
  if (file().data.partitioned && !usage_.library && member().empty())
    return merged(asked, {RecordLayout::fixed, 256, 256});
  RecordLayout label = file().data.layout;
  // OS/360 wants the largest blocks first; here any order will do.
  for (const auto& part : dd_.parts) {
    if (part.file->data.layout.kind() == label.kind())
      label.blksize = std::max(label.blksize, part.file->data.layout.blksize);
  }
  return merged(asked, label);
}

void Drive::start(const RecordLayout& layout) {
  layout_ = layout;
  position_ = first_ = 0;
  end_ = last_ = std::nullopt;
  cutter_.reset();
  own_blocks_.reset();
  blocker_.emplace(layout_, [this](Bytes block) { store(position_++, std::move(block)); });
  if (dummy()) return;
  if (usage_.access == Access::write || usage_.access == Access::extend) return start_writing();
  start_reading();
}

void Drive::start_reading() {
  if (standard()) {
    // Records are taken one at a time, since someone may be typing them, or another DCB may want the rest.
    RecordLayout cut = layout_;
    if (!usage_.by_block) cut.recfm &= static_cast<std::uint8_t>(~RecordLayout::blocked);
    if (usage_.by_block) own_blocks_.emplace();
    cutter_.emplace(LineReader{data_sets_.devices.read_card}, cut, name_);
  } else if (!member().empty()) {
    const Member* found = refusing_bad_records([&] { return find_member(file(), member(), layout_); });
    if (found == nullptr) throw Abend{"S013", fmt::format("{} has no member {}", name_, member())};
    move_to_member(part_, *found);
  } else if (usage_.library) {
    end_ = 0;
    before_directory_ = usage_.access == Access::read;
  } else if (file().data.partitioned) {
    read_directory();
  } else if (!has_blocks()) {
    cutter_.emplace(file(), layout_, name_);
  }
}

void Drive::read_directory() {
  end_.reset();
  while (!file().unread_members.empty()) {
    const std::string next = file().unread_members.begin()->first;
    refusing_bad_records([&] { return find_member(file(), next, dd_.dcb); });
  }
  std::vector<Bytes> entries;
  for (const Member& entry : file().data.members)
    entries.push_back(entry_in_directory(entry, ttr_of(entry, 0)));
  own_blocks_ = directory_blocks(std::move(entries), usage_.keylen != 0);
}

bool Drive::next_part() {
  if (usage_.library || part_ + 1 >= dd_.parts.size()) return false;
  ++part_;
  return true;
}

std::optional<CutBlock> Drive::read() {
  if (dummy()) return std::nullopt;
  if (!std::exchange(has_read_, true)) {
    data_sets_.unread.erase(name_);
    if (usage_.access == Access::update && !file().written) announce(Access::read);
  }
  if (std::exchange(before_directory_, false)) read_directory();
  wrote_last_ = false;
  last_ = position_;
  if (has_blocks()) cutter_.reset();
  if (position_ < std::min(end_.value_or(SIZE_MAX), blocks().size()))
    return CutBlock{blocks()[position_++], {}};
  std::optional<CutBlock> block = cutter_ ? cutter_->next() : std::nullopt;
  if (!block) return block;
  if (own_blocks_) {
    data_sets_.hold(static_cast<std::int64_t>(footprint(block->bytes)));
    own_blocks_->push_back(block->bytes);
  }
  ++position_;
  return block;
}

std::optional<Bytes> Drive::read_card(std::size_t room) {
  for (; !dummy(); lines_.reset(), cards_.reset()) {
    if (!lines_ && !cards_) start_cards();
    auto card = lines_ ? lines_->next(room) : refusing_bad_records([&] { return next_record(); });
    if (card || !next_part()) return card;
  }
  return std::nullopt;
}

void Drive::start_cards() {
  if (standard()) {
    lines_.emplace(data_sets_.devices.read_card);
  } else if (file().kind == File::Kind::text && !has_blocks()) {
    lines_.emplace(&file().content);
  } else {
    start(completed(merge_into({})));
    cards_.emplace(layout_);
  }
}

std::optional<Bytes> Drive::next_record() {
  for (;;) {
    if (const auto record = cards_->next()) return Bytes(record->begin(), record->end());
    auto block = read();
    if (!block) return std::nullopt;
    card_block_ = std::move(block->bytes);
    cards_->feed(card_block_);
  }
}

void Drive::need_blocks() {
  if (dummy() || standard() || has_blocks()) return;
  refusing_bad_records([&] { cut_into_blocks(file(), file().data.layout = layout_, name_); });
  std::size_t size = 0;
  for (const Bytes& block : blocks()) size += footprint(block);
  data_sets_.hold(static_cast<std::int64_t>(size));
  if (std::exchange(streams_, false)) position_ = blocks().size();
}

std::size_t Drive::size() {
  need_blocks();
  return dummy() ? 0 : blocks().size();
}

std::size_t Drive::blocks_per_track() const {
  if (!dummy() && file().data.partitioned) return library_blocks_per_track;
  const bool labelled = has_blocks() && file().data.layout.blksize != 0;
  return BlockSpace{usage_.keylen, (labelled ? file().data.layout : layout_).blksize}.on_a_track();
}

// Past the last track that TT can name, R goes on counting.
std::uint32_t Drive::ttr_of(std::size_t block, std::size_t part) const {
  const std::size_t each = blocks_per_track();
  const std::size_t track = block / each;
  const std::size_t library = usage_.library ? part << 20 : 0;
  return static_cast<std::uint32_t>(library | ((track & 0xFFFF) << 8) |
                                    ((block % each) + 1 + (each * (track >> 16))));
}

std::size_t Drive::block_at(std::uint32_t ttr) const {
  const std::size_t each = blocks_per_track();
  const std::size_t track = (ttr >> 8) & (usage_.library ? 0xFFF : 0xFFFF);
  const std::size_t record = std::max<std::size_t>(ttr & 0xFF, 1) - 1;
  const std::size_t far = ((track + ((record / each) << 16)) * each) + (record % each);
  return !dummy() && far <= blocks().size() ? far : (track * each) + record;
}

void Drive::point(std::uint32_t ttr, bool after) {
  if (dummy()) return;
  need_blocks();
  if (usage_.library) leave_directory(std::min<std::size_t>(ttr >> 20, dd_.parts.size() - 1));
  const std::size_t block = block_at(ttr);
  move_to(block + (after && (ttr & 0xFF) != 0 ? 1 : 0));
  if (!file().data.partitioned || (!usage_.library && member().empty() && own_blocks_)) return;
  end_ = blocks().size();
  for (const Member& entry : file().data.members) {
    if (entry.end_block > block) end_ = std::min(*end_, entry.end_block);
  }
}

void Drive::move_to(std::size_t block) {
  need_blocks();
  position_ = block;
}

void Drive::rewind() {
  if (!streams_) move_to(first_);
}

void Drive::move_to_end() {
  if (!streams_ && !standard()) move_to(std::min(size(), end_.value_or(SIZE_MAX)));
}

std::pair<std::size_t, const Member*> Drive::look_up(const std::string& wanted) {
  for (std::size_t part = 0; part < dd_.parts.size(); ++part) {
    File& library = *dd_.parts[part].file;
    const std::size_t before = library.data.blocks.size();
    const Member* found = refusing_bad_records([&] { return find_member(library, wanted, layout_); });
    for (std::size_t n = before; n < library.data.blocks.size(); ++n)
      data_sets_.hold(static_cast<std::int64_t>(footprint(library.data.blocks[n])));
    if (found != nullptr) return {part, found};
  }
  return {0, nullptr};
}

std::uint32_t Drive::ttr_of(const Member& entry, std::size_t part) const {
  return ttr_of(entry.first_block == entry.end_block ? no_block : entry.first_block, part);
}

void Drive::leave_directory(std::size_t part) {
  own_blocks_.reset();
  before_directory_ = false;
  part_ = part;
}

void Drive::move_to_member(std::size_t part, const Member& entry) {
  leave_directory(part);
  position_ = first_ = entry.first_block;
  end_ = entry.end_block;
}

}  // namespace s360::host
