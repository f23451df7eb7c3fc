// The records of a file, a pipe or a data set on a tape, some at a time.
#pragma once

#include <cstdint>
#include <fstream>
#include <istream>
#include <optional>
#include <string>

#include "host/convert/conversion.hpp"
#include "host/media/records.hpp"

namespace s360::host::convert {

// Records of one length, end to end.
struct Batch {
  Record bytes;
  std::size_t count = 0;
  std::uint64_t first = 0;  // its number in the input, from 1

  [[nodiscard]] std::size_t length() const { return bytes.size() / count; }
  [[nodiscard]] Record record(std::size_t n) const { return bytes.subspan(n * length(), length()); }
};

class RecordSource {
 public:
  // The path "-" is standard input. If the options have no fields, they get those of a SAS file's headers.
  RecordSource(const std::string& path, Options& options);
  RecordSource(std::istream& stream, std::string name, Options& options);

  // A batch lasts until the next call. Unless records may be ragged, they are as long as the layout.
  std::optional<Batch> next();
  // Where a SAS file's next data set begins, if the records have ended there.
  [[nodiscard]] std::optional<std::uint64_t> next_member() const { return next_member_; }

  [[noreturn]] void fail(std::uint64_t record, const Field& field, std::size_t index, Record bytes,
                         std::string_view why) const;

 private:
  void begin();
  Record look(std::size_t wanted);
  void pass(std::size_t count);
  void take_sas_headers();
  Record within_member(Record bytes);
  Batch next_fixed();
  Batch next_variable();
  std::optional<Record> next_block();
  std::optional<Record> next_described();
  void check_length(const Batch& batch) const;
  [[noreturn]] void fail(std::uint64_t record, std::string_view why) const;

  Options& options_;
  std::string name_;
  RecordLayout blocking_;
  std::ifstream file_;
  std::istream* stream_ = nullptr;
  std::optional<DataSet> data_set_;
  std::size_t blocks_taken_ = 0;

  Bytes buffer_;
  std::size_t start_ = 0;  // of what has not been passed
  std::size_t end_ = 0;
  std::uint64_t passed_ = 0;
  std::uint64_t size_ = 0;  // 0 if it is not known
  std::uint64_t next_progress_ = 0;

  std::optional<Deblocker> deblocker_;
  std::optional<bool> has_blocks_;  // or else a file has records alone, each with its descriptor
  Bytes made_block_;
  std::uint64_t records_ = 0;
  bool in_cards_ = false;  // as a SAS transport file is, from its first byte to its last
  std::optional<std::uint64_t> next_member_;
};

}  // namespace s360::host::convert
