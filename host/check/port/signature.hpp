// What a port is given, whatever its language.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "host/sweep/plan.hpp"

namespace s360::host {

struct PortField {
  std::size_t offset = 0;  // in a call's record
  std::size_t size = 0;
  // As Python's array module names types: d, f, Q, I, i or h; B for bytes.
  char code = 'B';
};

struct PortArgument {
  enum class Kind : std::uint8_t { data, same_storage, address, callback };

  Kind kind = Kind::data;
  std::string name;
  std::size_t offset = 0;
  std::size_t size = 0;
  std::vector<PortField> fields;
  bool text = false;
  std::size_t element_length = 0;

  std::optional<std::size_t> target;  // the argument whose storage it shares, or to which it points
  std::int64_t displacement = 0;
  std::string routine;
};

struct Signature {
  static constexpr std::size_t most_arguments = 32;

  // Throws Error.
  Signature(const Plan& plan, bool port_bits);

  std::vector<PortArgument> arguments;
  std::optional<PortField> result;
  std::size_t record_size;
  std::vector<std::string> notes;
};

}  // namespace s360::host
