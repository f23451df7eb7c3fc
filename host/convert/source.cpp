#include "host/convert/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <iostream>
#include <system_error>
#include <utility>

#include "asm/text/text.hpp"
#include "host/convert/sas.hpp"
#include "host/media/containers/container.hpp"
#include "host/media/forms.hpp"

namespace s360::host::convert {
namespace {

// Small enough to stay in the processor's cache, with what it is converted to.
constexpr std::size_t batch_size = 256 << 10;

// Numbers can begin as a tape does. A damaged tape is told from them only by its name.
std::optional<DataSet> data_set_at(const std::string& path) try {
  return read_contained(path);
} catch (const Error&) {
  const std::string extension = lower(std::filesystem::path{path}.extension().string());
  if (container_file(path) != path || extension == ".aws" || extension == ".het" ||
      extension.starts_with(".xmi"))
    throw;
  return std::nullopt;
}

}  // namespace

RecordSource::RecordSource(const std::string& path, Options& options)
    : options_(options), name_(path == "-" ? "standard input" : path), blocking_(options.blocking) {
  if (path != "-") data_set_ = data_set_at(path);
  if (data_set_) {
    if (data_set_->partitioned)
      throw Error(fmt::format("{0} is a library; name a member, as in {0}(NAME)", path));
    if (blocking_.recfm == 0 && data_set_->layout.kind() != RecordLayout::undefined)
      blocking_ = data_set_->layout;
    for (const auto& block : data_set_->blocks) size_ += block.size();
  } else if (path == "-") {
    stream_ = &std::cin;
  } else {
    std::error_code error;
    if (std::filesystem::is_directory(path, error))
      throw Error(fmt::format("cannot read {}: it is a folder", path));
    file_.open(path, std::ios::binary);
    if (!file_) throw Error(fmt::format("cannot read {}: {}", path, std::generic_category().message(errno)));
    stream_ = &file_;
    if (std::filesystem::is_regular_file(path, error)) size_ = std::filesystem::file_size(path);
  }
  begin();
}

RecordSource::RecordSource(std::istream& stream, std::string name, Options& options)
    : options_(options), name_(std::move(name)), blocking_(options.blocking), stream_(&stream) {
  begin();
}

void RecordSource::begin() {
  while (passed_ < options_.skip_bytes) {
    const std::size_t there = look(1).size();
    if (there == 0)
      throw Error(fmt::format("{} has only {} bytes, and --skip is {}", name_, passed_, options_.skip_bytes));
    pass(static_cast<std::size_t>(std::min<std::uint64_t>(there, options_.skip_bytes - passed_)));
  }
  if (options_.fields.all.empty()) take_sas_headers();
  const std::size_t size = options_.fields.size;
  if (blocking_.kind() == RecordLayout::undefined && !data_set_)
    throw Error("records of format U can be told apart only on a tape");
  if ((blocking_.recfm & RecordLayout::variable) != 0) {
    deblocker_.emplace(blocking_);
  } else if (options_.ragged) {
    throw Error("--ragged is for variable records");
  } else if (!options_.sas && blocking_.lrecl != 0 && blocking_.lrecl % size != 0 &&
             size % blocking_.lrecl != 0) {
    throw Error(
        fmt::format("the records of {} have {} bytes, and the layout has {}; fill it out with _=XLn, or "
                    "give --recfm F to read on regardless",
                    name_, blocking_.lrecl, size));
  }
}

void RecordSource::take_sas_headers() try {
  in_cards_ = passed_ % card_size == 0;
  options_.fields = read_sas_headers([this](std::size_t wanted) {
    const Record bytes = look(wanted);
    const std::size_t count = std::min(wanted, bytes.size());
    pass(count);
    return bytes.first(count);
  });
} catch (const Error& error) {
  throw Error(fmt::format("{}: {}", name_, error.what()));
}

Record RecordSource::within_member(Record bytes) {
  for (std::size_t at = (card_size - (passed_ % card_size)) % card_size; at < bytes.size(); at += card_size) {
    if (!is_member_header(bytes.subspan(at))) continue;
    next_member_ = passed_ + at;
    return bytes.first(at);
  }
  return bytes;
}

// What has not been passed: at least `wanted` bytes, if the input has them. A tape's come in whole blocks.
Record RecordSource::look(std::size_t wanted) {
  if (end_ - start_ < wanted) {
    if (start_ != 0) std::copy(buffer_.data() + start_, buffer_.data() + end_, buffer_.data());
    end_ -= std::exchange(start_, 0);
    while (data_set_ && end_ < wanted && blocks_taken_ < data_set_->blocks.size()) {
      const Bytes& block = data_set_->blocks[blocks_taken_++];
      buffer_.resize(end_);
      buffer_.insert(buffer_.end(), block.begin(), block.end());
      end_ = buffer_.size();
    }
    if (stream_ != nullptr) {
      buffer_.resize(std::max(buffer_.size(), wanted + batch_size));
      stream_->read(reinterpret_cast<char*>(buffer_.data() + end_),
                    static_cast<std::streamsize>(std::max(wanted - end_, batch_size)));
      if (stream_->bad()) throw Error(fmt::format("cannot read {}", name_));
      end_ += static_cast<std::size_t>(stream_->gcount());
    }
  }
  return Record{buffer_}.subspan(start_, end_ - start_);
}

void RecordSource::pass(std::size_t count) {
  start_ += count;
  passed_ += count;
  if (passed_ < next_progress_ || !options_.progress) return;
  next_progress_ = passed_ + batch_size;
  options_.progress(passed_, size_);
}

std::optional<Batch> RecordSource::next() {
  const std::uint64_t skipped = options_.skip_records;
  for (;;) {
    const std::uint64_t given = records_ - std::min(records_, skipped);
    if (options_.records == given) return std::nullopt;
    Batch batch = deblocker_ ? next_variable() : next_fixed();
    if (batch.count == 0 && (options_.records || records_ < skipped))
      throw Error(fmt::format("{} has only {} records", name_, records_));
    if (batch.count == 0) return std::nullopt;
    batch.first = records_ + 1;
    records_ += batch.count;
    if (batch.first <= skipped) continue;
    check_length(batch);
    return batch;
  }
}

// A batch stops where the records to be skipped end, and where those that are wanted do.
Batch RecordSource::next_fixed() {
  const std::size_t size = options_.fields.size;
  // SAS fills the last card with blanks, which may be longer than a record. A header may follow that card.
  const std::size_t held_back = options_.sas ? 2 * card_size : 0;
  Record bytes = look(size + held_back);
  if (options_.sas) bytes = within_member(bytes);
  const bool near_end = bytes.size() < size + held_back;
  const auto is_blank = [](std::uint8_t byte) { return byte == ' '; };
  if (bytes.empty() || (options_.sas && bytes.size() < card_size && std::ranges::all_of(bytes, is_blank))) {
    if (in_cards_ && (passed_ + bytes.size()) % card_size != 0)
      fail(records_ + 1, "the input ends within one of SAS's cards of 80 bytes, so it is cut short");
    return {};
  }
  if (bytes.size() < size)
    fail(records_ + 1, fmt::format("the input ends after {} of its {} bytes", bytes.size(), size));

  std::uint64_t count = near_end ? 1 : (bytes.size() - held_back) / size;
  if (records_ < options_.skip_records) {
    count = std::min(count, options_.skip_records - records_);
  } else if (options_.records) {
    count = std::min(count, *options_.records - (records_ - options_.skip_records));
  }
  pass(count * size);
  return {bytes.first(count * size), count};
}

Batch RecordSource::next_variable() try {
  for (;;) {
    if (const auto record = deblocker_->next()) return {*record, 1};
    const auto block = next_block();
    if (!block) break;
    deblocker_->feed(*block);
  }
  deblocker_->finish();
  return {};
} catch (const RecordError& error) {
  fail(records_ + 1, error.what());
}

std::optional<Record> RecordSource::next_block() {
  if (data_set_) {
    const Record block = look(1);
    pass(block.size());
    return block.empty() ? std::nullopt : std::optional{block};
  }
  const auto described = next_described();
  if (!described) return std::nullopt;
  if (!has_blocks_) {
    // A record can look like a block, so one that fits the layout is a record.
    const bool fits = described->size() == options_.fields.size + descriptor_size && !is_spanned(blocking_);
    has_blocks_ = !fits && has_block_descriptors(*described);
  }
  if (*has_blocks_) return described;
  made_block_.clear();
  append_described(made_block_, *described);
  return made_block_;
}

std::optional<Record> RecordSource::next_described() {
  const Record head = look(descriptor_size);
  if (head.empty()) return std::nullopt;
  if (head.size() < descriptor_size) throw RecordError("the input ends within a descriptor word");
  const std::size_t length = (std::size_t{head[0]} << 8) | head[1];
  if (length < descriptor_size || head[2] > (more_follows | continues) || head[3] != 0) {
    throw RecordError(fmt::format("X'{}' at offset {} is no descriptor word",
                                  to_hex(head.first(descriptor_size)), passed_));
  }
  const Record bytes = look(length);
  if (bytes.size() < length) {
    throw RecordError(
        fmt::format("the input ends after {} of the {} bytes that the descriptor at offset {} gives",
                    bytes.size(), length, passed_));
  }
  pass(length);
  return bytes.first(length);
}

void RecordSource::check_length(const Batch& batch) const {
  const std::size_t length = batch.length();
  const std::size_t size = options_.fields.size;
  if (length == size || (length < size && options_.ragged)) return;
  fail(batch.first, fmt::format("it has {} bytes, and the layout has {}{}", length, size,
                                length < size ? "; --ragged allows shorter records" : ""));
}

void RecordSource::fail(std::uint64_t record, std::string_view why) const {
  throw Error(fmt::format("{}, record {}: {}", name_, record, why));
}

void RecordSource::fail(std::uint64_t record, const Field& field, std::size_t index, Record bytes,
                        std::string_view why) const {
  const std::size_t offset = field.offset + (index * field.length);
  const auto number = &field - options_.fields.all.data() + 1;
  const std::string name = options_.fields.named || field.count > 1 ? ", " + field.heading(index) : "";
  throw Error(fmt::format("{}, record {}, field {} ({}L{} at offset {}{}): X'{}' {}", name_, record, number,
                          field.type, field.length, offset, name, to_hex(bytes), why));
}

}  // namespace s360::host::convert
