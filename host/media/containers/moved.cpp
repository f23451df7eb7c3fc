// A library as IEHMOVE unloads it: numbered cards that carry one stream of records. The first is a greeting,
// the second the data set's label, and then each member's directory entry comes before its blocks.
#include <fmt/core.h>

#include <map>
#include <tuple>
#include <utility>

#include "host/media/containers/readers.hpp"

namespace s360::host::containers {
namespace {

constexpr std::size_t card_number_size = 2;

// A record begins with its length, and a byte of these.
enum MovedFlag : std::uint8_t {
  has_ttr = 0x80,
  member_block = 0x20,
  directory_entry = 0x08,
  last_record = 0x01
};

Bytes joined_cards(std::vector<Bytes> blocks) {
  Bytes stream;
  std::size_t number = 0;
  for (auto& each : blocks) {
    const Bytes block = std::move(each);
    for (std::size_t at = 0; at < block.size(); at += card_size) {
      const Record card = field(block, at, card_size);
      if (number_at(card, 0, card_number_size) != (++number & 0xFFFF)) return stream;
      stream.insert(stream.end(), card.begin() + card_number_size, card.end());
    }
  }
  return stream;
}

// From the disk's own label, a DSCB.
DataSet library_labelled(Record label) {
  constexpr std::uint8_t partitioned = 0x02;
  if ((number_at(label, 82, 1) & partitioned) == 0)
    throw Error("of IEHMOVE's unloads, only libraries are read");
  const RecordLayout layout{static_cast<std::uint8_t>(number_at(label, 84, 1)), number_at(label, 88, 2),
                            number_at(label, 86, 2)};
  return {.name = text_at(label, 0, 44), .layout = layout, .partitioned = true};
}

}  // namespace

bool is_moved_header(Record block) {
  constexpr std::string_view greeting = "THIS IS AN UNLOADED DATA SET PRODUCED BY";
  return block.size() >= card_size && number_at(block, 0, card_number_size) == 1 &&
         text_at(block, 5, greeting.size()) == greeting;
}

DataSet read_moved(std::vector<Bytes> blocks, Room& room) {
  room.give_back(blocks);
  const Bytes stream = joined_cards(std::move(blocks));
  Record rest = stream;
  std::size_t count = 0;
  const auto next = [&]() -> std::pair<std::uint32_t, Record> {
    ++count;
    const std::uint32_t flags = rest.size() < 3 ? 0 : rest[2];
    if ((flags & last_record) != 0) return {flags, {}};
    const std::size_t heading = (flags & has_ttr) != 0 ? 6 : 3;
    if (rest.size() < heading || rest.size() - heading < number_at(rest, 0, 2))
      throw Error(fmt::format("the unloaded library is cut short or lacks a card in record {}", count));
    const Record record = rest.subspan(heading, number_at(rest, 0, 2));
    rest = rest.subspan(heading + record.size());
    return {flags, record};
  };
  next();
  DataSet library = library_labelled(next().second);

  // A member's blocks come once, and its aliases have the same TTR.
  std::map<Bytes, std::pair<Member, std::uint32_t>> directory;  // in EBCDIC's order
  std::map<std::uint32_t, std::pair<std::size_t, std::size_t>> extents;
  std::uint32_t ttr = 0;
  while (true) {
    const auto [flags, record] = next();
    if ((flags & last_record) != 0) break;
    if ((flags & directory_entry) != 0) {
      const std::size_t marks = number_at(record, 11, 1);
      const Record user_data = field(record, 12, 2 * (marks & 0x1F));
      room.take((4 * sizeof(Member)) + user_data.size());
      ttr = number_at(record, 8, 3);
      directory[{record.begin(), record.begin() + 8}] = {
          {text_at(record, 0, 8), 0, 0, (marks & 0x80) != 0, {user_data.begin(), user_data.end()}}, ttr};
    } else if ((flags & member_block) != 0 && !record.empty()) {
      auto& [first, end] = extents[ttr];
      if (end != library.blocks.size()) first = library.blocks.size();
      room.add(library.blocks, {record.begin(), record.end()});
      end = library.blocks.size();
    }
  }
  for (auto& [name, entry] : directory) {
    std::tie(entry.first.first_block, entry.first.end_block) = extents[entry.second];
    library.members.push_back(std::move(entry.first));
  }
  return library;
}

}  // namespace s360::host::containers
