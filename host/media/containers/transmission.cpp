// TSO's TRANSMIT files (NETDATA). Records are cut into segments, each with its length and flags in two bytes.
// Control records describe each file in text units: a key, a count, and that many items with their lengths.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "host/media/containers/readers.hpp"
#include "host/media/forms.hpp"

namespace s360::host::containers {
namespace {

enum TransmissionFlags : std::uint8_t { control_record = 0x20, last_segment = 0x40, first_segment = 0x80 };
enum TextUnit : std::uint16_t {
  dsname = 0x0002,
  message = 0x0028,
  blksize = 0x0030,
  lrecl = 0x0042,
  recfm = 0x0049
};
constexpr std::size_t control_name_size = 6;

DataSet described_by(Record units) {
  DataSet described;
  for (std::size_t at = 0; at < units.size();) {
    const auto key = number_at(units, at, 2);
    auto count = number_at(units, at + 2, 2);
    if (key == message) described.name = "MESSAGE";
    for (at += 4; count > 0; --count) {
      const Record item = field(units, at + 2, number_at(units, at, 2));
      at += 2 + item.size();
      if (key == dsname) described.name += (described.name.empty() ? "" : ".") + printable_text(item);
      if (key == blksize) described.layout.blksize = std::min(number_at(item, 0, item.size()), longest_block);
      if (key == lrecl) described.layout.lrecl = std::min(number_at(item, 0, item.size()), longest_block);
      if (key == recfm) described.layout.recfm = static_cast<std::uint8_t>(number_at(item, 0, 1));
    }
  }
  return described;
}

class TransmissionReader {
 public:
  TransmissionReader(Record bytes, Room& room) : bytes_(bytes), room_(&room) {}

  std::vector<Contained> read() {
    for (std::size_t count = 1;; ++count) {
      const std::size_t start = at_;
      try {
        if (!read_record()) return std::move(found_);
      } catch (const Error& error) {
        throw Error(fmt::format("record {} of the transmission, at byte {}: {}", count, start, error.what()));
      }
    }
  }

 private:
  // Returns whether more follow.
  bool read_record() {
    Bytes record;
    std::uint8_t flags = 0;
    for (bool first = true; (flags & last_segment) == 0; first = false) {
      if (bytes_.size() - at_ < 2 || bytes_.size() - at_ < bytes_[at_]) throw Error("the file is cut short");
      if (bytes_[at_] < 2 || ((bytes_[at_ + 1] & first_segment) != 0) != first)
        throw Error("a segment's header is damaged");
      flags |= bytes_[at_ + 1];
      const Record data = bytes_.subspan(at_ + 2, bytes_[at_] - 2U);
      record.insert(record.end(), data.begin(), data.end());
      at_ += bytes_[at_];
    }
    if ((flags & control_record) != 0) return control(record);
    if (!within_file_) throw Error("it is data that belongs to no file");
    room_->add(records_, std::move(record));
    return true;
  }

  bool control(Record record) {
    const std::string kind = text_at(record, 0, control_name_size);
    if (kind == "INMR02") {
      room_->take(sizeof(Contained) * 2);
      // A file has one for each utility that it went through; the first tells what it is in the end.
      described_.emplace(number_at(record, control_name_size, 4),
                         described_by(record.subspan(control_name_size + 4)));
    } else if (kind == "INMR03" || kind == "INMR06") {
      if (std::exchange(within_file_, true)) end_file();
    }
    return kind != "INMR06";
  }

  void end_file() {
    const auto described = described_.find(static_cast<std::uint32_t>(found_.size() + 1));
    if (described == described_.end())
      throw Error(fmt::format("no INMR02 record describes file {}", found_.size() + 1));
    Contained file{described->second, found_.size() + 1};
    auto records = std::exchange(records_, {});
    if (!records.empty() && is_unload_header(records.front())) {
      file.data = read_unload(std::move(records), *room_);
      file.data.name = described->second.name;
      file.form = "IEBCOPY";
    } else {
      block_records(std::move(records), file.data);
    }
    found_.push_back(std::move(file));
  }

  void block_records(std::vector<Bytes> records, DataSet& data_set) {
    room_->give_back(records);
    const auto layout = data_set.layout = completed(data_set.layout);
    Blocker blocker{layout, [&](Bytes block) { room_->add(data_set.blocks, std::move(block)); }};
    for (auto& each : records) {
      Bytes record = std::move(each);
      if (layout.kind() != RecordLayout::fixed) {
        if (record.size() > longest_block && !is_spanned(layout))
          throw Error("the file has a record longer than any block");
        blocker.put(record);
        continue;
      }
      // Some senders put a whole block in a record.
      record.resize(
          std::max<std::size_t>(1, (record.size() + layout.lrecl - 1) / layout.lrecl) * layout.lrecl,
          ebcdic_blank);
      for (std::size_t at = 0; at < record.size(); at += layout.lrecl)
        blocker.put(field(record, at, layout.lrecl));
    }
    blocker.flush();
  }

  Record bytes_;
  Room* room_;
  std::size_t at_ = 0;
  std::map<std::uint32_t, DataSet> described_;
  bool within_file_ = false;
  std::vector<Bytes> records_;
  std::vector<Contained> found_;
};

}  // namespace

bool is_transmission(Record bytes) {
  return bytes.size() >= 8 && text_at(bytes, 2, control_name_size) == "INMR01";
}

std::vector<Contained> read_transmission(Record bytes, Room& room) {
  return TransmissionReader{bytes, room}.read();
}

}  // namespace s360::host::containers
