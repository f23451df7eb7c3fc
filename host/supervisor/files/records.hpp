// Records of each format, to and from the lines or bytes of a file.
#pragma once

#include <optional>
#include <string>

#include "host/supervisor/files/carriage.hpp"
#include "host/supervisor/files/data_sets.hpp"

namespace s360::host {

struct RecordFormat {
  enum class Kind : std::uint8_t { fixed, variable, undefined };
  enum class Control : std::uint8_t { none, asa, machine };
  // A variable record starts with its length in a halfword, and two zeros.
  static constexpr std::uint32_t descriptor_size = 4;

  std::string dd_name;
  Kind kind = Kind::fixed;
  Control control = Control::none;
  std::uint32_t length = 80;     // of every record, or of the longest
  bool leading_columns = false;  // DOS reads as much of a card as it is asked for
};

// `number` counts records from 1, for messages. What does not fit ends the program, so that nothing is lost.
std::optional<Bytes> read_record(Input& input, const RecordFormat& format, std::size_t number);
void write_record(const Output& output, const RecordFormat& format, std::size_t number, Record record);

}  // namespace s360::host
