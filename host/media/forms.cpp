#include "host/media/forms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "asm/text/ebcdic.hpp"

namespace s360::host {
namespace {

std::size_t length_field(Record bytes) {
  return bytes.size() < descriptor_size ? 0 : (std::size_t{bytes[0]} << 8) | bytes[1];
}

Record bytes_of_string(const std::string& text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

// Whether `bytes` are a chain of descriptor words and their data, and `holds` is true of each one's data.
template <class Holds> bool is_descriptor_chain(Record bytes, Holds holds) {
  while (!bytes.empty()) {
    const std::size_t length = length_field(bytes);
    if (length < descriptor_size || length > bytes.size() || bytes[3] != 0) return false;
    if (!holds(bytes.subspan(descriptor_size, length - descriptor_size))) return false;
    bytes = bytes.subspan(length);
  }
  return true;
}

std::size_t longest_data(const RecordLayout& layout) {
  if (layout.kind() == RecordLayout::undefined) return layout.blksize;
  if (layout.kind() == RecordLayout::fixed) return layout.lrecl;
  return std::max(layout.lrecl, descriptor_size) - descriptor_size;
}

void append_cut(DataSet& data_set, const File& source, const std::string& name) {
  Cutter cutter{source, data_set.layout, name};
  std::vector<Bytes> blocks;
  std::size_t size = 0;
  while (auto block = cutter.next()) {
    if (!block->fault.empty()) throw RecordError(block->fault);
    size += footprint(block->bytes);
    if (size > File::size_limit)
      throw RecordError(
          fmt::format("the blocks of {} pass the limit of {} MiB", name, File::size_limit >> 20));
    blocks.push_back(std::move(block->bytes));
  }
  std::move(blocks.begin(), blocks.end(), std::back_inserter(data_set.blocks));
}

std::vector<Member>::iterator member_named(File& file, const std::string& name) {
  return std::find_if(file.data.members.begin(), file.data.members.end(),
                      [&](const Member& member) { return member.name == name; });
}

const Member& enter_member(File& file, Member member) {
  auto& members = file.data.members;
  const auto place = std::lower_bound(
      members.begin(), members.end(), utf8_to_ebcdic(member.name),
      [](const Member& entry, const Bytes& key) { return utf8_to_ebcdic(entry.name) < key; });
  return *members.insert(place, std::move(member));
}

}  // namespace

bool has_block_descriptors(Record bytes) {
  return is_descriptor_chain(bytes, [](Record block) {
    return !block.empty() && is_descriptor_chain(block, [](Record) { return true; });
  });
}

Cutter::Cutter(LineReader lines, const RecordLayout& layout, std::string name)
    : lines_(std::move(lines)),
      layout_(layout),
      name_(std::move(name)),
      blocker_(layout, [this](Bytes block) {
        ready_.push_back({std::move(block), {}});
      }) {}

Cutter::Cutter(const File& file, const RecordLayout& layout, std::string name)
    : Cutter(LineReader{&file.content}, layout, std::move(name)) {
  if (file.kind != File::Kind::binary) return;
  raw_ = &file.content;
  // Records can look like blocks, so they are taken for records wherever they could be.
  const Record bytes = bytes_of_string(file.content);
  raw_blocks_ = layout.kind() == RecordLayout::variable && has_block_descriptors(bytes) &&
                (is_spanned(layout) || !is_descriptor_chain(bytes, [&](Record data) {
                   return data.size() <= longest_data(layout);
                 }));
}

std::optional<CutBlock> Cutter::next() {
  if (raw_blocks_) {
    Bytes block = take(length_field(bytes_of_string(*raw_).subspan(std::min(position_, raw_->size()))));
    return block.empty() ? std::nullopt : std::optional{CutBlock{std::move(block), {}}};
  }
  while (ready_.empty()) {
    ++records_;
    const auto record = raw_ != nullptr ? raw_record() : text_record();
    if (!record || !record->fault.empty()) blocker_.flush();
    if (!record) break;
    blocker_.put(record->bytes);
    if (record->fault.empty()) continue;
    blocker_.flush();
    ready_.back().fault = fmt::format("record {} of {} {}", records_, name_, record->fault);
  }
  if (ready_.empty()) return std::nullopt;
  CutBlock block = std::move(ready_.front());
  ready_.pop_front();
  return block;
}

std::optional<CutBlock> Cutter::text_record() {
  const std::size_t room = longest_data(layout_);
  const std::size_t extra = layout_.kind() == RecordLayout::variable ? descriptor_size : 0;
  auto line = lines_.next(room + extra);
  if (!line) return std::nullopt;
  CutBlock record{std::move(*line), {}};
  Bytes& data = record.bytes;
  while (data.size() > room && data.back() == ebcdic_blank) data.pop_back();
  if (data.size() > room)
    record.fault = fmt::format("has {} bytes, but the DCB allows {}", data.size() + extra, room + extra);
  if (data.size() > room || layout_.kind() == RecordLayout::fixed) data.resize(room, ebcdic_blank);
  return record;
}

std::optional<CutBlock> Cutter::raw_record() {
  if (position_ >= raw_->size()) return std::nullopt;
  std::size_t length = longest_data(layout_);
  if (layout_.kind() == RecordLayout::variable) {
    const Bytes descriptor = take(descriptor_size);
    if (descriptor.size() < descriptor_size) return CutBlock{{}, "is cut short"};
    if (length_field(descriptor) < descriptor_size || length_field(descriptor) > length + descriptor_size) {
      position_ = raw_->size();
      return CutBlock{{}, "has an impossible length"};
    }
    length = length_field(descriptor) - descriptor_size;
  }
  CutBlock record{take(length), {}};
  if (layout_.kind() != RecordLayout::undefined && record.bytes.size() < length) {
    record.fault = "is cut short";
    record.bytes.resize(length);
  }
  return record;
}

Bytes Cutter::take(std::size_t count) {
  const auto part = std::string_view{*raw_}.substr(std::min(position_, raw_->size()), count);
  position_ += part.size();
  return {part.begin(), part.end()};
}

void cut_into_blocks(File& file, const RecordLayout& layout, const std::string& name) {
  if (file.in_blocks()) return;
  file.data.layout = completed(merged(file.data.layout, layout));
  append_cut(file.data, file, name);
  file.cut = true;
  std::string{}.swap(file.content);
}

const Member* find_member(File& file, const std::string& member, const RecordLayout& layout) {
  if (const auto known = member_named(file, member); known != file.data.members.end()) return &*known;
  const auto unread = file.unread_members.find(member);
  if (unread == file.unread_members.end()) return nullptr;
  file.data.layout = completed(merged(file.data.layout, layout));
  const std::size_t first = file.data.blocks.size();
  append_cut(file.data, unread->second(), "member " + member);
  const Member& entry = enter_member(file, {member, first, file.data.blocks.size(), false, {}});
  file.unread_members.erase(unread);
  return &entry;
}

std::span<const Bytes> blocks_of(const DataSet& data_set, const Member* member) {
  const std::span<const Bytes> all = data_set.blocks;
  if (member == nullptr) return all;
  const std::size_t end = std::min(member->end_block, all.size());
  return all.first(end).subspan(std::min(member->first_block, end));
}

std::string as_raw(const RecordLayout& layout, std::span<const Bytes> blocks) {
  const bool strips = layout.kind() == RecordLayout::variable && !is_spanned(layout);
  std::string raw;
  for (const Bytes& block : blocks) {
    const bool described = strips && length_field(block) == block.size() && !block.empty();
    raw.append(block.begin() + (described ? descriptor_size : 0), block.end());
  }
  return raw;
}

std::optional<std::string> as_text(const RecordLayout& layout, std::span<const Bytes> blocks) {
  std::string text;
  try {
    for_each_record(layout, blocks, [&](Record record) {
      const auto line = text_line(layout, record);
      if (!line || line->find('\0') != std::string::npos) throw RecordError("not text");
      append_printed(text, *line);
    });
  } catch (const RecordError&) {
    return std::nullopt;
  }
  return text;
}

void read_records(const Allocation& dd, const std::string& name, const RecordLayout& layout,
                  const std::function<void(Record)>& visit) {
  const RecordLayout given = merged(dd.dcb, layout);
  for (const auto& [file, member_name] : dd.parts) {
    if (file->before_open) file->before_open(*file, Access::read);
    const Member* member = member_name.empty() ? nullptr : find_member(*file, member_name, given);
    if (member == nullptr && !member_name.empty())
      throw Error(fmt::format("{} has no member {}", name, member_name));
    if (member == nullptr && file->data.partitioned)
      throw Error(fmt::format("{} is a library, so it needs the name of a member", name));
    if (file->in_blocks()) {
      for_each_record(completed(merged(file->data.layout, given)), blocks_of(file->data, member), visit);
      continue;
    }
    File copy{file->kind, file->content};
    cut_into_blocks(copy, given, name);
    for_each_record(copy.data.layout, copy.data.blocks, visit);
  }
}

void write_records(const Allocation& dd, const RecordLayout& layout, std::span<const Bytes> records) {
  if (dd.parts.empty()) return;
  File& file = *dd.parts.front().file;
  const std::string& member = dd.parts.front().member;
  if (member.empty() && file.data.partitioned)
    throw Error("a library cannot be written without the name of a member");
  const bool adds = dd.extend || !member.empty();
  if (file.before_open) file.before_open(file, adds ? Access::extend : Access::write);
  if (!adds) {
    file.content.clear();
    file.data.blocks.clear();
  }
  file.data.layout = completed(merged(merged(file.data.layout, dd.dcb), layout));
  cut_into_blocks(file, layout, file.data.name);

  const std::size_t first = file.data.blocks.size();
  Blocker blocker{file.data.layout, [&](Bytes block) { file.data.blocks.push_back(std::move(block)); }};
  const std::size_t room = longest_data(file.data.layout);
  for (Bytes record : records) {
    if (record.size() > room)
      throw RecordError(
          fmt::format("a record has {} bytes, but its data set allows {}", record.size(), room));
    if (file.data.layout.kind() == RecordLayout::fixed) record.resize(room, ebcdic_blank);
    blocker.put(record);
  }
  blocker.flush();
  file.written = true;
  if (!member.empty()) put_member(file, {member, first, file.data.blocks.size(), false, {}});
}

void put_member(File& file, Member member) {
  remove_member(file, member.name);
  file.changed_members.insert(member.name);
  file.written = file.data.partitioned = true;
  enter_member(file, std::move(member));
}

bool remove_member(File& file, const std::string& name) {
  const auto known = member_named(file, name);
  const bool found = known != file.data.members.end() || file.unread_members.erase(name) != 0;
  if (known != file.data.members.end()) file.data.members.erase(known);
  if (found) file.changed_members.insert(name);
  file.written = file.written || found;
  return found;
}

}  // namespace s360::host
