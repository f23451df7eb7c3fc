// The reader of each format. They throw Error with the place and the cause.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "host/media/containers/container.hpp"
#include "host/media/records.hpp"

namespace s360::host::containers {

// The memory that unpacking may still take.
class Room {
 public:
  void take(std::size_t bytes);
  void add(std::vector<Bytes>& blocks, Bytes block);
  // For blocks that are about to be unpacked, and then dropped.
  void give_back(const std::vector<Bytes>& blocks);

 private:
  std::size_t taken_ = 0;
};

inline Record bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}
// These check that the record is long enough.
Record field(Record record, std::size_t at, std::size_t length);
std::uint32_t number_at(Record record, std::size_t at, std::size_t length);
std::string text_at(Record record, std::size_t at, std::size_t length);

// What blocks with no label appear to be.
RecordLayout guessed_layout(const std::vector<Bytes>& blocks);

enum class Compression : std::uint8_t { none, zlib, bzip2 };
Bytes decompressed(Compression method, Bytes block);

bool is_tape(Record bytes);
std::vector<Contained> read_tape(Record bytes, Room& room);

bool is_transmission(Record bytes);
std::vector<Contained> read_transmission(Record bytes, Room& room);

// Records here have no descriptor words.
bool is_unload_header(Record record);
DataSet read_unload(std::vector<Bytes> records, Room& room);

bool is_moved_header(Record block);
DataSet read_moved(std::vector<Bytes> blocks, Room& room);

// ./label function operands. Any other card has no function, and is a member's own.
struct UpdateCard {
  [[nodiscard]] std::string operand(const std::string& key) const;

  std::string function;
  std::string operands;
};
UpdateCard parse_update_card(std::string_view card);
bool begins_update_stream(std::string_view card);
DataSet read_update_stream(std::vector<Bytes> cards, Room& room);

}  // namespace s360::host::containers
