// Writing on a drive.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"
#include "host/supervisor/files/drive.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

bool has_carriage_control(const RecordLayout& layout) {
  return (layout.recfm & (RecordLayout::asa | RecordLayout::machine)) != 0;
}

std::int64_t signed_size(std::size_t size) { return static_cast<std::int64_t>(size); }

}  // namespace

void Drive::start_writing() {
  streams_ = standard();
  if (streams_) return;
  if (echo_ != Echo::no && echo_ != Echo::yes && has_carriage_control(layout_)) {
    echo_ = Echo::yes;
    data_sets_.warn_of_printing(name_);
  }
  File& target = file();
  if (usage_.library || !member().empty()) {
    if (!target.data.partitioned && (!target.content.empty() || !target.data.blocks.empty()))
      throw Abend{"S013", fmt::format("{0} is opened as a library, so it needs --dd {0}=FOLDER", name_)};
    target.data.partitioned = target.cut = true;
    target.data.layout = merged(target.data.layout, layout_);
    target.data.layout.blksize = std::max(target.data.layout.blksize, layout_.blksize);
    position_ = first_ = blocks().size();
    wrote_last_ = true;
    return;
  }
  if (target.data.partitioned)
    throw Abend{"S013", fmt::format("{} is a library, so writing it needs the name of a member", name_)};

  if (usage_.access == Access::write) {
    cut_off_at(0);
    data_sets_.hold(-signed_size(target.content.size()));
    target.content.clear();
    target.cut = false;
  }
  target.written = wrote_last_ = true;
  const bool lists = target.kind == File::Kind::text && has_carriage_control(layout_);
  const bool spans = target.kind == File::Kind::binary && is_spanned(layout_);
  streams_ = !has_blocks() && !spans && (!usage_.by_block || (lists && !usage_.reads_back));
  if (blocks().empty()) target.data.layout = streams_ && lists ? RecordLayout{} : layout_;
  if (streams_) {
    if (target.kind == File::Kind::text && !target.content.empty() && !target.content.ends_with('\n'))
      append("\n");
    return;
  }
  position_ = size();
  target.data.layout.blksize = std::max(target.data.layout.blksize, layout_.blksize);
}

void Drive::append(std::string_view text) {
  if (printer()) {
    if (data_sets_.devices.print) data_sets_.devices.print(text);
    return;
  }
  if (has_blocks())
    throw Abend{"S013", fmt::format("{} is being written both as lines and as blocks", name_)};
  data_sets_.hold(signed_size(text.size()));
  if (file().kind == File::Kind::binary) {
    file().content += text;
  } else {
    append_printed(file().content, text);
  }
}

void Drive::write_line(Record record) {
  ++records_written_;
  if (printer()) return append(printed_line(layout_, record));
  if (file().kind == File::Kind::binary) {
    Bytes raw;
    if (layout_.kind() == RecordLayout::variable) append_described(raw, record);
    return append(raw.empty() ? std::string(record.begin(), record.end())
                              : std::string(raw.begin(), raw.end()));
  }
  if (const auto line = text_line(layout_, record)) return append(*line);
  throw Abend{
      "S002",
      fmt::format("record {0} of {1} holds a line end, so it is not text; --binary {1} keeps its bytes",
                  records_written_, name_)};
}

void Drive::put(Record record, std::uint8_t segment_flags) {
  if (dummy()) return;
  if (streams_ || printer()) write_line(record);
  if (!streams_) blocker_->put(record, segment_flags);
}

void Drive::write(Bytes block) {
  if (dummy()) return;
  std::vector<Bytes> records;
  try {
    if (streams_ || printer() || echo_ == Echo::if_text) {
      for_each_record(layout_, {&block, 1},
                      [&](Record data) { records.emplace_back(data.begin(), data.end()); });
    }
  } catch (const RecordError& error) {
    if (echo_ != Echo::if_text) throw Abend{"S002", fmt::format("{}: {}", name_, error.what())};
    echo_ = Echo::no;
  }
  if (echo_ == Echo::if_text) {
    echo_ = std::all_of(records.begin(), records.end(), is_text) ? Echo::yes : Echo::no;
    if (echo_ == Echo::yes) data_sets_.warn_of_printing(name_);
  }
  if (streams_ || printer()) {
    for (const Bytes& record : records) write_line(record);
  }
  last_ = position_++;
  if (!streams_ && !standard()) store(*last_, std::move(block));
}

void Drive::print(std::string_view text) {
  if (dummy()) return;
  if (streams_ || printer()) return append(text);
  const std::size_t room = layout_.kind() == RecordLayout::undefined ? layout_.blksize : layout_.lrecl;
  for (std::string line : split_lines(text)) {
    const bool new_page = line.starts_with('\f');
    line.replace(0, new_page ? 1 : 0, (layout_.recfm & RecordLayout::asa) == 0 ? "" : (new_page ? "1" : " "));
    Bytes record = utf8_to_ebcdic(line);
    if (record.size() + (layout_.kind() == RecordLayout::variable ? descriptor_size : 0) > room)
      throw Abend{"S002", fmt::format("a line has {} bytes, but {} allows {}", record.size(), name_, room)};
    if (layout_.kind() == RecordLayout::fixed) record.resize(room, ebcdic_blank);
    blocker_->put(record);
  }
}

// As on a disk, the blocks after it stay until the data set is ended.
void Drive::store(std::size_t place, Bytes block) {
  if (streams_) return;
  if (!std::exchange(has_changed_, true) && usage_.access == Access::update) announce(Access::update);
  need_blocks();
  auto& all = file().data.blocks;
  if (all.empty() && !file().data.partitioned) file().data.layout = layout_;
  // A folder's members are read in at the end too, so a new member may have to move past them.
  if (file().data.partitioned && usage_.access != Access::update && !unstowed_) {
    unstowed_ = place = all.size();
    position_ = place + 1;
    last_ = place;
  }
  if (place >= all.size()) {
    data_sets_.hold(signed_size((place + 1 - all.size()) * footprint({})));
    all.resize(place + 1);
  }
  data_sets_.hold(signed_size(block.size()) - signed_size(all[place].size()));
  stored_size_ += footprint(block);
  all[place] = std::move(block);
  file().written = wrote_last_ = true;
  if (echo_ == Echo::yes && stored_size_ > File::size_limit / 4) stop_keeping();
}

// A program may print for ever.
void Drive::stop_keeping() {
  cut_off_at(0);
  streams_ = true;
  data_sets_.only_printed.insert(name_);
}

void Drive::rewrite_last(Bytes block) {
  if (dummy()) return;
  if (standard() || own_blocks_ || !last_ || *last_ >= size())
    throw Abend{"S001", fmt::format("{} has no block here that can be rewritten", name_)};
  store(*last_, std::move(block));
  wrote_last_ = false;
  for (const Member& entry : file().data.members) {
    if (entry.first_block <= *last_ && *last_ < entry.end_block) file().changed_members.insert(entry.name);
  }
}

void Drive::cut_off_at(std::size_t place) {
  auto& all = file().data.blocks;
  for (; all.size() > place; all.pop_back()) data_sets_.hold(-signed_size(footprint(all.back())));
}

void Drive::end_block() {
  if (blocker_) blocker_->flush();
}

void Drive::end_data() {
  end_block();
  if (!std::exchange(wrote_last_, false) || streams_) return;
  if (!file().data.partitioned) return cut_off_at(last_ && usage_.by_block ? *last_ + 1 : position_);
  if (!member().empty() && usage_.access != Access::update) put_member(file(), take_written_member(member()));
}

Member Drive::take_written_member(std::string member_name) {
  end_block();
  wrote_last_ = false;
  first_ = unstowed_.value_or(position_);
  unstowed_.reset();
  return {std::move(member_name), first_, std::max(first_, position_), false, {}};
}

}  // namespace s360::host
