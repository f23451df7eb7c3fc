// An open DD name: a place among the blocks of its data sets. Every access method is a view of this.
//
// Text and bytes are cut into blocks as they are read, and made from records as they are written. They become
// blocks in memory only when the program goes back in them or changes them.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/media/forms.hpp"
#include "host/supervisor/files/data_sets.hpp"

namespace s360::host {

// How a DCB is going to use its data set.
struct Usage {
  Access access = Access::read;  // `update` is either way, with what is there kept
  bool by_block = false;         // it may go back, and its blocks matter
  bool library = false;
  bool reads_back = false;
  std::uint8_t keylen = 0;
};

class Drive {
 public:
  // Whether a work file's records are printed too. Those with carriage control are a listing.
  enum class Echo : std::uint8_t { no, if_listing, if_text, yes };

  Drive(DataSets& data_sets, std::string name, Allocation dd, Usage usage, Echo echo = Echo::no);
  Drive(const Drive&) = delete;
  Drive& operator=(const Drive&) = delete;
  ~Drive() = default;

  // What the DD statement and the data set's label add to a DCB's layout.
  [[nodiscard]] RecordLayout merge_into(const RecordLayout& dcb) const;
  // Moves to the start of the present data set, or to its end to extend it.
  void start(const RecordLayout& layout);
  // To the next of a concatenation, which is then to be started. False if there is none.
  bool next_part();

  // None at the end of the data set or member.
  std::optional<CutBlock> read();
  // A line as it is, or else a record, from any part of the concatenation.
  std::optional<Bytes> read_card(std::size_t room);
  void write(Bytes block);
  void rewrite_last(Bytes block);
  // Makes an earlier block the last one read, without moving.
  void recall(std::size_t block) { last_ = block; }
  void put(Record record, std::uint8_t segment_flags = 0);
  // Whole lines, with their paper movement already in them.
  void print(std::string_view text);
  void end_block();
  // If the last thing done was to write, the data set or member ends here.
  void end_data();

  // Places are TTRs, as on a 2314 disk.
  [[nodiscard]] std::uint32_t ttr_of(std::size_t block, std::size_t part) const;
  [[nodiscard]] std::uint32_t ttr_of(const Member& entry, std::size_t part) const;
  [[nodiscard]] std::size_t block_at(std::uint32_t ttr) const;
  [[nodiscard]] std::uint32_t note() const { return last_ ? ttr_of(*last_, part_) : 0; }
  void point(std::uint32_t ttr, bool after = false);
  void move_to(std::size_t block);
  void rewind();
  void move_to_end();
  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] bool at_start() const { return position_ <= first_; }
  // How many blocks there are. It brings them all into memory.
  std::size_t size();

  // The first of the libraries that has the member, and its entry there.
  std::pair<std::size_t, const Member*> look_up(const std::string& wanted);
  void move_to_member(std::size_t part, const Member& entry);
  // What has been written since the last one.
  Member take_written_member(std::string member_name);

  // Lets whoever lent the file read it in, or refuse.
  void announce(Access access) const;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Allocation& allocation() const { return dd_; }
  [[nodiscard]] bool dummy() const { return dd_.parts.empty(); }
  [[nodiscard]] bool standard() const { return !dummy() && file().kind == File::Kind::standard; }
  [[nodiscard]] bool printer() const { return standard() || echo_ == Echo::yes; }
  [[nodiscard]] bool has_blocks() const { return !dummy() && file().in_blocks(); }
  [[nodiscard]] File& file() const { return *dd_.parts[part_].file; }

 private:
  [[nodiscard]] const std::string& member() const { return dd_.parts[part_].member; }
  [[nodiscard]] const std::vector<Bytes>& blocks() const {
    return own_blocks_ ? *own_blocks_ : file().data.blocks;
  }
  [[nodiscard]] std::size_t blocks_per_track() const;
  void start_reading();
  void read_directory();
  void leave_directory(std::size_t part);
  void start_writing();
  void start_cards();
  std::optional<Bytes> next_record();
  void need_blocks();
  void store(std::size_t place, Bytes block);
  void stop_keeping();
  void cut_off_at(std::size_t place);
  void write_line(Record record);
  void append(std::string_view text);

  DataSets& data_sets_;
  std::string name_;
  Allocation dd_;
  Usage usage_;
  Echo echo_;
  RecordLayout layout_;
  std::size_t part_ = 0;

  std::size_t position_ = 0;
  std::size_t first_ = 0;                // of the member
  std::optional<std::size_t> unstowed_;  // the first block written since the last member ended
  std::optional<std::size_t> end_;       // of the member
  std::optional<std::size_t> last_;
  std::size_t records_written_ = 0;
  std::size_t stored_size_ = 0;
  bool wrote_last_ = false;
  bool before_directory_ = false;  // as a library is opened; few read it, so it is made only then
  bool has_read_ = false;
  bool has_changed_ = false;
  bool streams_ = false;  // what is written goes out as text or bytes at once

  std::optional<Cutter> cutter_;
  std::optional<Blocker> blocker_;
  std::optional<std::vector<Bytes>> own_blocks_;  // a directory, or what the card reader has given
  std::optional<LineReader> lines_;               // for `read_card`
  std::optional<Deblocker> cards_;
  Bytes card_block_;
};

// A library's directory entry: name, TTR, flags and user data.
Bytes entry_in_directory(const Member& member, std::uint32_t ttr);

}  // namespace s360::host
