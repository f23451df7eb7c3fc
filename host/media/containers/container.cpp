#include "host/media/containers/container.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <utility>

#include "asm/text/files.hpp"
#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"
#include "host/media/containers/readers.hpp"
#include "host/media/forms.hpp"

namespace s360::host {
namespace containers {
namespace {

constexpr int deepest_nesting = 8;
constexpr std::size_t label_name_size = 17;  // a tape label keeps only the end of a longer name

// How many descriptor words come before an unload's first record: a transfer keeps the records', or the
// blocks' too.
std::size_t unload_descriptors(Record bytes) {
  for (const std::size_t count : {1U, 2U}) {
    if (bytes.size() > count * descriptor_size && is_unload_header(bytes.subspan(count * descriptor_size)))
      return count;
  }
  return 0;
}

bool is_binary_container(Record bytes) {
  return is_transmission(bytes) || unload_descriptors(bytes) != 0 || is_moved_header(bytes) || is_tape(bytes);
}

bool is_stream_text(std::string_view content) {
  const std::string start = as_lines(content.substr(0, std::size_t{4} * card_size));
  const auto first = std::min(start.find_first_not_of(" \r\n"), start.size());
  return begins_update_stream(start.substr(first, start.find('\n', first) - first));
}

bool is_stream(const DataSet& data) {
  if (data.partitioned || data.blocks.empty()) return false;
  const Record block = data.blocks.front();
  const std::size_t skipped = std::min<std::size_t>(
      block.size(), data.layout.kind() == RecordLayout::variable ? 2 * descriptor_size : 0);
  return begins_update_stream(
      text_at(block, skipped, std::min<std::size_t>(block.size() - skipped, card_size)));
}

std::string title(const Contained& file) {
  return file.data.name.empty() ? std::to_string(file.number) : file.data.name;
}

std::string titles(const std::vector<Contained>& files) {
  constexpr std::size_t most = 12;
  std::vector<std::string> all;
  for (std::size_t n = 0; n < std::min(files.size(), most); ++n) all.push_back(title(files[n]));
  return fmt::format("{}{}", fmt::join(all, ", "), files.size() > most ? " and more" : "");
}

// What a path has led to so far.
class Opener {
 public:
  void open(std::string content) {
    const Record bytes = bytes_of(content);
    if (is_transmission(bytes)) {
      found_ = read_transmission(bytes, room_);
    } else if (unload_descriptors(bytes) != 0) {
      found_.assign(1, {});
      only().data = described_blocks(bytes);
    } else if (is_moved_header(bytes)) {
      found_.assign(1, {});
      room_.add(only().data.blocks, {bytes.begin(), bytes.end()});
    } else if (is_tape(bytes)) {
      found_ = read_tape(bytes, room_);
    } else if (is_stream_text(content)) {
      found_.assign(1, {.form = "IEBUPDTE"});
      content = as_lines(content);
      only().data = read_update_stream(cards_of(content), room_);
    } else {
      throw Error(
          "it is not a tape, a transmission file, an IEBCOPY or IEHMOVE unload or an IEBUPDTE stream");
    }
    std::string{}.swap(content);
    chosen_ = false;
  }

  void follow(std::string_view steps) {
    while (!steps.empty()) {
      const bool member = steps.front() == '(';
      const auto end = member ? steps.find(')') : std::min(steps.find_first_of(":(", 1), steps.size());
      if (end == std::string_view::npos || (!member && steps.front() != ':'))
        throw Error("after the file's name come only :DATASET and (MEMBER)");
      const std::string name = upper(steps.substr(1, end - 1));
      steps.remove_prefix(member ? end + 1 : end);
      if (member) {
        choose_member(name);
      } else {
        choose_data_set(name);
      }
    }
  }

  std::vector<Contained> take(bool streams_too) {
    for (auto& file : found_) unpack(file, streams_too);
    return std::move(found_);
  }

  // The only data set; or else the only one beside a transmission's message.
  Contained& only() {
    if (found_.size() == 2 && found_.front().data.name == "MESSAGE") found_.erase(found_.begin());
    if (found_.empty()) throw Error("it holds no data set");
    if (found_.size() > 1)
      throw Error(fmt::format("it holds several data sets; name one after a colon: {}", titles(found_)));
    return found_.front();
  }

 private:
  DataSet described_blocks(Record bytes) {
    DataSet data{.layout = parse_layout("VBS,32756,32760")};
    const bool has_blocks = unload_descriptors(bytes) == 2;
    while (!bytes.empty()) {
      const std::size_t length = bytes.size() < descriptor_size ? 0 : number_at(bytes, 0, 2);
      if (length < descriptor_size || length > bytes.size())
        throw Error(fmt::format("block {}: the file is cut short, or a descriptor word is damaged",
                                data.blocks.size() + 1));
      Bytes block;
      if (has_blocks) block.assign(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(length));
      if (!has_blocks) append_described(block, bytes.first(length));
      room_.add(data.blocks, std::move(block));
      bytes = bytes.subspan(length);
    }
    return data;
  }

  std::vector<Bytes> cards_of(const std::string& text) {
    std::vector<Bytes> cards;
    LineReader lines{&text};
    while (auto line = lines.next(card_size)) {
      while (!line->empty() && line->back() == ebcdic_blank) line->pop_back();
      room_.add(cards, std::move(*line));
    }
    return cards;
  }

  std::vector<Bytes> take_records(DataSet& data, const RecordLayout& layout) {
    room_.give_back(data.blocks);
    std::vector<Bytes> records;
    Deblocker deblocker{completed(layout)};
    std::size_t count = 0;
    try {
      for (auto& each : data.blocks) {
        ++count;
        const Bytes block = std::move(each);
        deblocker.feed(block);
        while (const auto record = deblocker.next()) room_.add(records, {record->begin(), record->end()});
      }
      deblocker.finish();
    } catch (const RecordError& error) {
      throw Error(fmt::format("block {}: {}", count, error.what()));
    }
    return records;
  }

  std::string take_bytes(DataSet& data) {
    room_.give_back(data.blocks);
    return as_raw(completed(data.layout), std::exchange(data.blocks, {}));
  }

  // A data set that is only another one's packing gives way to it.
  void unpack(Contained& file, bool streams_too) try {
    for (int depth = 0; !file.data.partitioned && !file.data.blocks.empty(); ++depth) {
      if (depth == deepest_nesting)
        throw Error(fmt::format("its containers are nested more than {} deep", depth));
      Contained inner;
      if (unload_descriptors(file.data.blocks.front()) == 2) {
        inner = {read_unload(take_records(file.data, parse_layout("VBS,32756,32760")), room_), 1, "IEBCOPY"};
      } else if (is_moved_header(file.data.blocks.front())) {
        inner = {read_moved(std::move(file.data.blocks), room_), 1, "IEHMOVE"};
      } else if (is_transmission(file.data.blocks.front())) {
        inner = transmitted(file.data);
      } else if (streams_too && is_stream(file.data)) {
        inner = {read_update_stream(take_records(file.data, file.data.layout), room_), 1, "IEBUPDTE"};
      }
      if (inner.form.empty()) return;
      if (!file.data.name.empty()) inner.data.name = file.data.name;
      file = {std::move(inner.data), file.number, file.form + (file.form.empty() ? "" : ", ") + inner.form};
    }
  } catch (const Error& error) {
    throw Error(fmt::format("data set {}: {}", title(file), error.what()));
  }

  // A transmission of several files stays whole, for a further step of the path to open.
  Contained transmitted(DataSet& data) {
    Room room = room_;
    room.give_back(data.blocks);
    auto files = read_transmission(bytes_of(as_raw(completed(data.layout), data.blocks)), room);
    if (files.size() != 1) return {};
    room_ = room;
    files.front().form = files.front().form.empty() ? "XMI" : "XMI, " + files.front().form;
    return std::move(files.front());
  }

  void choose_data_set(const std::string& name) {
    if (chosen_) {
      if (only().data.partitioned) throw Error("a library's member is named in parentheses");
      open(take_bytes(only().data));
    }
    const auto end_of_name = name.substr(name.size() - std::min(name.size(), label_name_size));
    const auto named = std::find_if(found_.begin(), found_.end(), [&](const Contained& file) {
      return std::to_string(file.number) == name ||
             (!name.empty() && (file.data.name == name || file.data.name == end_of_name));
    });
    if (named == found_.end())
      throw Error(fmt::format("it has no data set {}; it has {}", name, titles(found_)));
    Contained file = std::move(*named);
    for (const auto& other : found_) room_.give_back(other.data.blocks);
    found_.clear();
    found_.push_back(std::move(file));
    chosen_ = true;
  }

  void choose_member(const std::string& name) {
    unpack(only(), true);
    if (const auto& blocks = only().data.blocks;
        !only().data.partitioned && !blocks.empty() && is_binary_container(blocks.front())) {
      open(take_bytes(only().data));
      unpack(only(), true);
    }
    DataSet& library = only().data;
    if (!library.partitioned)
      throw Error(fmt::format("{} is not a library, so it has no members", title(only())));
    chosen_ = true;
    if (name.empty()) return;
    const auto member = std::find_if(library.members.begin(), library.members.end(),
                                     [&](const Member& each) { return each.name == name; });
    if (member == library.members.end()) {
      std::vector<std::string> names(library.members.size());
      std::transform(library.members.begin(), library.members.end(), names.begin(),
                     [](const Member& each) { return each.name; });
      throw Error(fmt::format("it has no member {}{}", name, did_you_mean(name, names)));
    }
    const auto blocks = blocks_of(library, &*member);
    only() = {{name, library.layout, {blocks.begin(), blocks.end()}}};
  }

  Room room_;
  std::vector<Contained> found_;
  bool chosen_ = false;
};

template <class Work> auto in_container(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", name, error.what()));
  }
}

Opener opened(const std::string& path) {
  const std::string file = container_file(path);
  if (std::error_code ignored; std::filesystem::is_directory(file, ignored))
    throw Error(file + " is a folder");
  std::string content = read_file(file, File::size_limit);
  return in_container(file, [&] {
    Opener opener;
    opener.open(std::move(content));
    opener.follow(std::string_view{path}.substr(file.size()));
    return opener;
  });
}

}  // namespace
}  // namespace containers

std::string container_file(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored)) return path;
  for (auto at = path.find_first_of(":("); at != std::string::npos; at = path.find_first_of(":(", at + 1)) {
    if (std::filesystem::is_regular_file(path.substr(0, at), ignored)) return path.substr(0, at);
  }
  return path;
}

bool is_container(std::string_view content) {
  return containers::is_binary_container(containers::bytes_of(content)) ||
         containers::is_stream_text(content);
}

std::optional<DataSet> read_contained(const std::string& path) {
  if (container_file(path) == path) {
    if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
    std::string start(card_size, '\0');
    start.resize(static_cast<std::size_t>(
        std::ifstream{path, std::ios::binary}.read(start.data(), card_size).gcount()));
    if (!containers::is_binary_container(containers::bytes_of(start))) return std::nullopt;
  }
  auto opener = containers::opened(path);
  return containers::in_container(path, [&] {
    opener.only();
    return std::move(opener.take(false).front().data);
  });
}

std::vector<Contained> open_container(const std::string& path) {
  auto opener = containers::opened(path);
  return containers::in_container(path, [&] { return opener.take(true); });
}

std::vector<Contained> open_container(const std::string& name, std::string content) {
  return containers::in_container(name, [&] {
    containers::Opener opener;
    opener.open(std::move(content));
    return opener.take(true);
  });
}

}  // namespace s360::host
