// AWS tapes, and HET tapes, which compress each block. Each piece of a block has a header of six bytes: its
// length and that of the piece before, low byte first, and then flags.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "host/media/containers/readers.hpp"

namespace s360::host::containers {
namespace {

constexpr std::size_t piece_header_size = 6;
enum PieceFlags : std::uint8_t {
  by_zlib = 0x01,
  by_bzip2 = 0x02,
  ends_block = 0x20,
  tape_mark = 0x40,
  begins_block = 0x80
};
constexpr std::uint8_t unknown_piece_flags = 0x1C;

using TapeFile = std::vector<Bytes>;

class TapeReader {
 public:
  TapeReader(Record bytes, Room& room) : rest_(bytes), room_(&room) {}

  std::vector<TapeFile> read() {
    try {
      while (!rest_.empty()) read_piece();
      if (within_block_) throw Error("the tape is cut short within it");
      if (!file_.empty()) throw Error("the tape is cut short there, with no tape mark");
    } catch (const Error& error) {
      throw Error(fmt::format("block {} of tape file {}, at byte {}: {}", file_.size() + 1, files_.size() + 1,
                              position_, error.what()));
    }
    while (!files_.empty() && files_.back().empty()) files_.pop_back();
    return std::move(files_);
  }

 private:
  void read_piece() {
    if (rest_.size() < piece_header_size) throw Error("the tape is cut short within its header");
    const std::size_t length = rest_[0] + (256U * rest_[1]);
    const std::size_t previous = rest_[2] + (256U * rest_[3]);
    const std::uint8_t flags = rest_[4];
    const bool mark = (flags & tape_mark) != 0;
    if ((flags & unknown_piece_flags) != 0 || (mark && length != 0) ||
        (mark || (flags & begins_block) != 0) == within_block_)
      throw Error(fmt::format("its header is damaged, with the flags X'{:02X}'", flags));
    // Some writers leave this length out.
    if (previous != 0 && previous_ != 0 && previous != previous_)
      throw Error(
          fmt::format("its header says that {} bytes came before it, but {} did", previous, previous_));
    if (length > rest_.size() - piece_header_size)
      throw Error(fmt::format("the tape is cut short, with {} of its {} bytes",
                              rest_.size() - piece_header_size, length));
    if (mark) {
      room_->take(sizeof(Contained) * 2);
      files_.push_back(std::exchange(file_, {}));
    } else {
      add_piece(rest_.subspan(piece_header_size, length), flags);
    }
    previous_ = length;
    position_ += piece_header_size + length;
    rest_ = rest_.subspan(piece_header_size + length);
  }

  void add_piece(Record piece, std::uint8_t flags) {
    block_.insert(block_.end(), piece.begin(), piece.end());
    within_block_ = (flags & ends_block) == 0;
    if (within_block_) return;
    Compression method = Compression::none;
    if ((flags & by_zlib) != 0) method = Compression::zlib;
    if ((flags & by_bzip2) != 0) method = Compression::bzip2;
    if (block_.empty()) throw Error("it is empty");
    room_->add(file_, decompressed(method, std::exchange(block_, {})));
  }

  Record rest_;
  Room* room_;
  std::size_t position_ = 0;
  std::size_t previous_ = 0;
  bool within_block_ = false;
  Bytes block_;
  TapeFile file_;
  std::vector<TapeFile> files_;
};

const Bytes* find_label(const TapeFile& file, std::string_view kind) {
  const auto found = std::find_if(file.begin(), file.end(), [&](const Bytes& block) {
    return block.size() == card_size && text_at(block, 0, 4) == kind;
  });
  return found == file.end() ? nullptr : &*found;
}

std::uint32_t label_number(const Bytes& label, std::size_t at, std::size_t length) {
  const std::string digits = text_at(label, at, length);
  std::uint32_t value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

RecordLayout labelled_layout(const TapeFile& labels, const TapeFile& blocks) {
  const Bytes* label = find_label(labels, "HDR2");
  std::string letters = label == nullptr ? "" : text_at(*label, 4, 1);
  if (letters != "F" && letters != "V" && letters != "U") return guessed_layout(blocks);
  const std::string attribute = text_at(*label, 38, 1);
  if (letters != "U" && (attribute == "B" || attribute == "S")) letters += attribute;
  if (letters != "U" && attribute == "R") letters += "BS";
  if (const auto control = text_at(*label, 36, 1); control == "A" || control == "M") letters += control;
  return {parse_recfm(letters), label_number(*label, 10, 5), label_number(*label, 5, 5)};
}

// Each data set is three tape files: its header labels, its blocks and its trailer labels.
std::vector<Contained> labelled_data_sets(std::vector<TapeFile> files) {
  std::vector<Contained> found;
  // What follows two tape marks is left from an earlier use of the tape.
  for (std::size_t n = 0; n < files.size() && !files[n].empty(); n += 3) {
    const Bytes* header = find_label(files[n], "HDR1");
    if (header == nullptr)
      throw Error(fmt::format("block 1 of tape file {}: the label HDR1 is missing", n + 1));
    const std::string name = text_at(*header, 4, 17);
    if (name == std::string(17, '0')) break;  // a tape that is only initialised
    if (n + 2 >= files.size())
      throw Error(fmt::format("block 1 of tape file {}: the tape is cut short before the end of {}",
                              files.size() + 1, name));
    const Bytes* trailer = find_label(files[n + 2], "EOF1");
    const auto refuse = [&](const std::string& cause) {
      return Error(fmt::format("block 1 of tape file {}: {}", n + 3, cause));
    };
    if (find_label(files[n + 2], "EOV1") != nullptr) throw refuse(name + " goes on in another volume");
    if (trailer == nullptr) throw refuse("the label EOF1 is missing");
    const auto count = label_number(*trailer, 54, 6);
    if (count != 0 && count != files[n + 1].size() % 1'000'000)
      throw refuse(
          fmt::format("the label counts {} blocks in {}, but it has {}", count, name, files[n + 1].size()));
    const auto layout = labelled_layout(files[n], files[n + 1]);
    found.push_back({{name, layout, std::move(files[n + 1])}, found.size() + 1});
  }
  return found;
}

}  // namespace

bool is_tape(Record bytes) {
  if (bytes.size() < piece_header_size || bytes[2] != 0 || bytes[3] != 0 || bytes[5] != 0) return false;
  const bool empty = bytes[0] == 0 && bytes[1] == 0;
  if (empty) return bytes[4] == tape_mark;
  return (bytes[4] & (begins_block | tape_mark | unknown_piece_flags)) == begins_block;
}

std::vector<Contained> read_tape(Record bytes, Room& room) {
  auto files = TapeReader{bytes, room}.read();
  if (!files.empty() && !files.front().empty() && find_label({files.front().front()}, "VOL1") != nullptr &&
      find_label(files.front(), "HDR1") != nullptr)
    return labelled_data_sets(std::move(files));
  std::vector<Contained> found;
  for (auto& file : files) {
    const auto layout = guessed_layout(file);
    found.push_back({{"", layout, std::move(file)}, found.size() + 1});
  }
  return found;
}

}  // namespace s360::host::containers
