// A data set is a list of blocks with attributes. Its forms on the host are converted at the edge.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace s360::host {

using Bytes = std::vector<std::uint8_t>;

// As in a DCB, where zero means not given.
struct RecordLayout {
  // The bits of RECFM.
  static constexpr std::uint8_t fixed = 0x80;
  static constexpr std::uint8_t variable = 0x40;
  static constexpr std::uint8_t undefined = 0xC0;
  static constexpr std::uint8_t blocked = 0x10;
  static constexpr std::uint8_t spanned = 0x08;  // or standard, if fixed
  static constexpr std::uint8_t asa = 0x04;
  static constexpr std::uint8_t machine = 0x02;

  std::uint8_t recfm = 0;
  std::uint32_t lrecl = 0;
  std::uint32_t blksize = 0;

  [[nodiscard]] std::uint8_t kind() const { return recfm & undefined; }
};

// An entry in the directory of a partitioned data set.
struct Member {
  std::string name;
  std::size_t first_block = 0;
  std::size_t end_block = 0;
  bool alias = false;
  Bytes user_data;
};

struct DataSet {
  std::string name;
  RecordLayout layout;
  std::vector<Bytes> blocks;  // variable ones have their descriptor words
  bool partitioned = false;
  std::vector<Member> members;
};

}  // namespace s360::host
