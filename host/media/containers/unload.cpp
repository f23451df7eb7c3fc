// A library as IEBCOPY unloads it: a record of its attributes, one of its extents, and then its blocks as
// they lay on the disk, the directory's first. Each has a count field with its address there; a length of
// zero ends a member.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "host/media/containers/readers.hpp"

namespace s360::host::containers {
namespace {

constexpr std::uint32_t unload_mark = 0xCA6D0F;
constexpr std::uint8_t note_list = 0x80;  // in the first byte of a count field
constexpr std::size_t count_field_size = 12;
constexpr std::size_t directory_block_size = 256;
constexpr std::size_t extent_size = 16;
constexpr std::size_t most_extents = 16;

class UnloadReader {
 public:
  explicit UnloadReader(Room& room) : room_(&room) { library_.partitioned = true; }

  DataSet read(std::vector<Bytes> records) {
    room_->give_back(records);
    for (std::size_t n = 0; n < records.size(); ++n) {
      const Bytes record = std::move(records[n]);
      try {
        read_record(n, record);
      } catch (const Error& error) {
        throw Error(fmt::format("record {} of the unloaded library: {}", n + 1, error.what()));
      }
    }
    if (!directory_ended_ || library_.blocks.size() > (ends_.empty() ? 0 : ends_.back()))
      throw Error(fmt::format("the unloaded library is cut short after record {}", records.size()));
    place_members();
    return std::move(library_);
  }

 private:
  void read_record(std::size_t number, Record record) {
    if (number == 0) {
      library_.layout = {static_cast<std::uint8_t>(number_at(record, 10, 1)), number_at(record, 8, 2),
                         number_at(record, 6, 2)};
      tracks_per_cylinder_ = number_at(record, 26, 2);
    } else if (number == 1) {
      const Record extents = field(record, extent_size, most_extents * extent_size);
      extents_.assign(extents.begin(), extents.end());
    } else {
      read_blocks(record);
    }
  }

  void read_blocks(Record record) {
    while (!record.empty()) {
      const std::size_t key = number_at(record, 9, 1);
      const Record data = field(record, count_field_size + key, number_at(record, 10, 2));
      if (!directory_ended_) {
        read_directory(data);
      } else if (number_at(record, 8, 1) != 0 && (record.front() & note_list) == 0) {
        // What is left of the directory has no address, and a note list is no part of its member.
        room_->take(sizeof(Member));
        addresses_.emplace(relative_address(record), Position{library_.blocks.size(), ends_.size()});
        if (data.empty()) ends_.push_back(library_.blocks.size());
        if (!data.empty()) room_->add(library_.blocks, {data.begin(), data.end()});
      }
      record = record.subspan(count_field_size + key + data.size());
    }
  }

  // An entry is a name, a TTR, a byte with the alias bit and the halfwords of user data, and that data.
  void read_directory(Record block) {
    if (block.size() != directory_block_size) throw Error("a directory block is not 256 bytes long");
    const Record entries = field(block, 0, number_at(block, 0, 2));
    for (std::size_t at = 2; at < entries.size();) {
      directory_ended_ = number_at(entries, at, 4) == 0xFFFFFFFF;
      if (directory_ended_) return;
      const std::size_t flags = number_at(entries, at + 11, 1);
      const Record user_data = field(entries, at + 12, 2 * (flags & 0x1F));
      room_->take((2 * sizeof(Member)) + user_data.size());
      library_.members.push_back(
          {text_at(entries, at, 8), 0, 0, (flags & 0x80) != 0, {user_data.begin(), user_data.end()}});
      starts_.push_back(number_at(entries, at + 8, 3));
      at += 12 + user_data.size();
    }
  }

  // From MBBCCHHR to the TTR that the directory uses.
  [[nodiscard]] std::uint32_t relative_address(Record count) const {
    const std::size_t extent = number_at(count, 1, 1);
    if (extent >= most_extents) throw Error("a block's count field is damaged");
    std::uint32_t track = 0;
    for (std::size_t n = 0; n < extent; ++n) track += number_at(extents_, (n * extent_size) + 14, 2);
    track +=
        (number_at(count, 4, 2) - number_at(extents_, (extent * extent_size) + 6, 2)) * tracks_per_cylinder_;
    track += number_at(count, 6, 2) - number_at(extents_, (extent * extent_size) + 8, 2);
    return ((track << 8) | number_at(count, 8, 1)) & 0xFFFFFF;
  }

  void place_members() {
    for (std::size_t n = 0; n < starts_.size(); ++n) {
      Member& member = library_.members[n];
      const auto found = addresses_.find(starts_[n]);
      if (found == addresses_.end())
        throw Error(fmt::format("the unloaded library is cut short or damaged: it lacks the blocks of {}",
                                member.name));
      member.first_block = found->second.block;
      member.end_block = ends_[found->second.end];
    }
  }

  struct Position {
    std::size_t block;
    std::size_t end;  // index into `ends_`
  };

  Room* room_;
  DataSet library_;
  std::uint32_t tracks_per_cylinder_ = 0;
  Bytes extents_;
  bool directory_ended_ = false;
  std::vector<std::uint32_t> starts_;  // each member's TTR
  std::map<std::uint32_t, Position> addresses_;
  std::vector<std::size_t> ends_;
};

}  // namespace

bool is_unload_header(Record record) { return record.size() >= 4 && number_at(record, 1, 3) == unload_mark; }

DataSet read_unload(std::vector<Bytes> records, Room& room) {
  return UnloadReader{room}.read(std::move(records));
}

}  // namespace s360::host::containers
