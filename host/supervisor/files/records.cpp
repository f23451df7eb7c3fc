#include "host/supervisor/files/records.hpp"

#include <fmt/core.h>

#include "asm/text/ebcdic.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

using Kind = RecordFormat::Kind;

[[noreturn]] void refuse(const RecordFormat& format, std::size_t number, std::string_view fault) {
  throw Abend{"S002", fmt::format("record {} of {} {}", number, format.dd_name, fault)};
}

std::optional<Bytes> read_text(Input& input, const RecordFormat& format, std::size_t number) {
  auto record = input.line(format.length);
  if (!record) return record;
  if (format.kind == Kind::variable) record->insert(record->begin(), descriptor_size, 0);
  if (format.leading_columns) record->resize(format.length, ebcdic_blank);
  while (record->size() > format.length && record->back() == ebcdic_blank) record->pop_back();
  if (record->size() > format.length) {
    refuse(format, number, fmt::format("has {} bytes, but the DCB allows {}", record->size(), format.length));
  }
  if (format.kind == Kind::fixed) record->resize(format.length, ebcdic_blank);
  if (format.kind == Kind::variable)
    emu::store_big_endian(record->data(), static_cast<std::uint16_t>(record->size()));
  return record;
}

std::optional<Bytes> read_binary(Input& input, const RecordFormat& format, std::size_t number) {
  std::size_t length = format.kind == Kind::variable ? descriptor_size : format.length;
  Bytes record = input.bytes(length);
  if (record.empty()) return std::nullopt;
  if (format.kind == Kind::variable && record.size() == length) {
    length = emu::load_big_endian<std::uint16_t>(record.data());
    if (length < descriptor_size || length > format.length)
      refuse(format, number, "has an impossible length");
    const Bytes data = input.bytes(length - descriptor_size);
    record.insert(record.end(), data.begin(), data.end());
  }
  if (format.kind != Kind::undefined && record.size() != length) refuse(format, number, "is cut short");
  return record;
}

}  // namespace

std::optional<Bytes> read_record(Input& input, const RecordFormat& format, std::size_t number) {
  return input.binary() ? read_binary(input, format, number) : read_text(input, format, number);
}

void write_record(const Output& output, const RecordFormat& format, std::size_t number, Record record) {
  const std::size_t data_at = format.kind == Kind::variable ? descriptor_size : 0;
  if (record.size() < data_at || record.size() > format.length) {
    refuse(format, number,
           fmt::format("has a length of {}, but the DCB allows {} to {}", record.size(), data_at,
                       format.length));
  }
  if (output.binary()) return output.write(std::string(record.begin(), record.end()));

  record = record.subspan(data_at);
  if (format.control == RecordFormat::Control::asa) return output.write(asa_line(record));
  if (format.control == RecordFormat::Control::machine) return output.write(machine_line(record));
  if (output.printer()) return output.write(plain_line(record));

  const auto text = format.kind == Kind::fixed ? trimmed_text(record) : ebcdic_to_utf8(record);
  if (text.find_first_of("\r\n") != std::string::npos) {
    refuse(format, number,
           fmt::format("holds a line end, so it is not text; --binary {} keeps its bytes", format.dd_name));
  }
  output.write(text + '\n');
}

}  // namespace s360::host
