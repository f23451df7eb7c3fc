// A data set's forms on the host, to blocks and back. Text has a line for each record. Raw bytes are the
// records one after another, variable ones with their descriptor words, and spanned ones in their blocks.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "host/media/allocation.hpp"
#include "host/media/lines.hpp"
#include "host/media/records.hpp"

namespace s360::host {

struct CutBlock {
  Bytes bytes;
  std::string fault;  // why it is not what the file holds; it is then cut or padded to fit
};

// Makes blocks of text or bytes, as they are asked for. The layout must be complete; `name` is for messages.
class Cutter {
 public:
  Cutter(LineReader lines, const RecordLayout& layout, std::string name);
  // The file must outlive this.
  Cutter(const File& file, const RecordLayout& layout, std::string name);
  Cutter(const Cutter&) = delete;
  Cutter& operator=(const Cutter&) = delete;
  ~Cutter() = default;

  std::optional<CutBlock> next();

 private:
  std::optional<CutBlock> text_record();
  std::optional<CutBlock> raw_record();
  Bytes take(std::size_t count);

  LineReader lines_;
  const std::string* raw_ = nullptr;
  std::size_t position_ = 0;
  bool raw_blocks_ = false;
  RecordLayout layout_;
  std::string name_;
  std::size_t records_ = 0;
  std::deque<CutBlock> ready_;
  Blocker blocker_;
};

// Whether the bytes are wholly variable blocks, each wholly records or segments.
bool has_block_descriptors(Record bytes);

// What a block takes in memory, which is what the limits count.
inline std::size_t footprint(const Bytes& block) { return block.size() + 64; }

// These turn what is still text or bytes into blocks. The file's own layout comes first, then `layout`.
// They throw RecordError for a record that does not fit.
void cut_into_blocks(File& file, const RecordLayout& layout, const std::string& name);
const Member* find_member(File& file, const std::string& member, const RecordLayout& layout);

// The blocks of a file that is in blocks, or of its member.
std::span<const Bytes> blocks_of(const DataSet& data_set, const Member* member = nullptr);

std::string as_raw(const RecordLayout& layout, std::span<const Bytes> blocks);
// None if the records are not text. Carriage control becomes line feeds and form feeds.
std::optional<std::string> as_text(const RecordLayout& layout, std::span<const Bytes> blocks);

// For steps that are not guests: every record of a DD name, and new records for it.
// They throw Error for a member that is missing, or a library where no member is named.
void read_records(const Allocation& dd, const std::string& name, const RecordLayout& layout,
                  const std::function<void(Record)>& visit);
// `dd` is not SYSOUT. It keeps its own layout, if it has one.
void write_records(const Allocation& dd, const RecordLayout& layout, std::span<const Bytes> records);

// Enters a member in the directory, which is in EBCDIC's order, in place of any of its name.
void put_member(File& file, Member member);
bool remove_member(File& file, const std::string& name);

}  // namespace s360::host
