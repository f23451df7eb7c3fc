#include "host/supervisor/files/data_sets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "asm/text/ebcdic.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

Bytes from_line(std::string_view line) {
  if (line.ends_with('\r')) line.remove_suffix(1);
  return utf8_to_ebcdic(line);
}

}  // namespace

std::optional<Bytes> Input::line(std::size_t room) {
  if (read_ahead_.empty()) {
    auto text = next_line();
    const bool first = !std::exchange(begun_, true);
    if (!text || !first || room > card_size || text->size() <= card_size || text->size() % card_size != 0)
      return text;
    if (auto second = next_line()) {
      read_ahead_.push_back(std::move(*second));
      return text;
    }
    for (auto card = text->begin(); card != text->end(); card += card_size)
      read_ahead_.emplace_back(card, card + card_size);
  }
  Bytes card = std::move(read_ahead_.front());
  read_ahead_.pop_front();
  return card;
}

std::optional<Bytes> Input::next_line() {
  if (file_ == nullptr) {
    const auto card = devices_->read_card ? devices_->read_card() : std::nullopt;
    return card ? std::optional{from_line(*card)} : std::nullopt;
  }
  if (position_ >= file_->content.size()) return std::nullopt;
  if (binary()) return bytes(card_size);
  const auto rest = std::string_view{file_->content}.substr(position_);
  const auto text = rest.substr(0, rest.find('\n'));
  position_ += text.size() + 1;
  return from_line(text);
}

Bytes Input::bytes(std::size_t count) {
  const auto part =
      std::string_view{file_->content}.substr(std::min(position_, file_->content.size()), count);
  position_ += part.size();
  return {part.begin(), part.end()};
}

void Output::write(std::string_view text) const {
  if (printer()) {
    if (devices_->print) devices_->print(text);
  } else if (file_->content.size() + text.size() > File::size_limit) {
    throw Abend{"SB37", fmt::format("a data set reached the limit of {} MiB", File::size_limit >> 20)};
  } else if (binary()) {
    file_->content += text;
  } else {
    append_printed(file_->content, text);
  }
}

DataSets::DataSets(const Image& image, const Devices& devices) : devices_(&devices) {
  for (const auto& source : image.sources) {
    for (const auto& data : source.output().data) {
      auto& content = in_stream_[data.name].content;
      for (const auto& card : data.cards) content += card + '\n';
    }
  }
}

File* DataSets::lent(const std::string& name, Access access) const {
  return devices_->find_file ? devices_->find_file(name, access) : nullptr;
}

std::optional<Input> DataSets::input(const std::string& name) {
  if (const File* file = lent(name, Access::read)) {
    return Input{*devices_, file->kind == File::Kind::standard ? nullptr : file};
  }
  if (printed_.contains(name)) return std::nullopt;
  // Cards after END have no name of their own, so they serve any.
  for (const auto& candidate : {name, std::string{"SYSIN"}}) {
    if (const auto data = in_stream_.find(candidate); data != in_stream_.end())
      return Input{*devices_, &data->second};
  }
  return name == "SYSIN" ? std::optional{Input{*devices_, nullptr}} : std::nullopt;
}

Input DataSets::cards() {
  const auto open = [&](const std::string& name) { return input(name).value_or(Input{*devices_, nullptr}); };
  const auto readers = {"SYSIN", "FT05F001"};
  for (const char* name : readers) {
    if (lent(name, Access::read) != nullptr) return open(name);
  }
  for (const char* name : readers) {
    if (in_stream_.contains(name)) return open(name);
  }
  return open(in_stream_.size() == 1 ? in_stream_.begin()->first : "SYSIN");
}

Output DataSets::output(const std::string& name, Access access) {
  File* file = lent(name, access);
  if (file == nullptr) printed_.insert(name);
  if (file == nullptr && !name.starts_with("SYS")) {
    warn(fmt::format("no --dd {}=PATH was given, so its records are printed", name));
  }
  if (file == nullptr || file->kind == File::Kind::standard) return {*devices_, nullptr};
  if (access == Access::write) file->content.clear();
  const bool unended =
      file->kind == File::Kind::text && !file->content.empty() && !file->content.ends_with('\n');
  if (unended) file->content += '\n';
  file->written = true;
  return {*devices_, file};
}

void DataSets::warn(std::string_view message) const {
  if (devices_->warn) devices_->warn(message);
}

}  // namespace s360::host
