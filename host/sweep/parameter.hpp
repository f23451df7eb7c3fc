// The parts of a call. A call is held as a record: its arguments as they lie in the caller's frame, each on a
// doubleword; then the returned value, what is set, and what is compared.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>

#include "host/sweep/range.hpp"
#include "host/values/argument.hpp"

namespace s360::host {

// Where a value lies in the machine.
struct Place {
  enum class Kind : std::uint8_t { frame, in_register, condition_code, storage };

  Kind kind = Kind::frame;
  RegisterName name;         // of the register
  emu::Address address = 0;  // in storage

  bool operator==(const Place&) const = default;
};

// Values of one type, side by side.
struct Parameter {
  enum class Role : std::uint8_t { argument, result, setting, compared };

  Role role = Role::argument;
  std::string name;  // arg1, returns, FR0, TOTAL; arg1.2 for a field of a record
  std::string text;  // as it was written, less NAME=
  Constant value;    // zeros where it is swept
  std::size_t offset = 0;
  Place place;
  bool swept = false;
  bool valueless = false;  // only its type was given, as for a result
  bool holds_address = false;
  std::size_t field = 0;  // its position in a record, the same in each copy

  [[nodiscard]] ByteView in(const std::uint8_t* record) const {
    return {record + offset, value.bytes.size()};
  }
  [[nodiscard]] Element element() const { return {value.type, value.element_length}; }
  [[nodiscard]] std::size_t elements() const {
    return value.bytes.size() / std::max(value.element_length, 1U);
  }
  // Such as arg4(2).
  [[nodiscard]] std::string element_name(std::size_t index) const {
    return elements() == 1 ? name : name + "(" + std::to_string(index + 1) + ")";
  }
};

// What A:ARG2, A:LABEL or V:NAME addresses.
struct Pointee {
  enum class Kind : std::uint8_t { argument, label, routine };

  Kind kind = Kind::argument;
  std::string name;
  std::size_t slot = 0;      // of the argument
  std::uint32_t offset = 0;  // the 8 of A:ARG2+8
  emu::Address address = 0;  // in the guest, with the offset
};

// One argument, --set or --compare: what a port receives by reference. A field that is both set and compared
// has two slots with one offset.
struct Slot {
  Parameter::Role role = Parameter::Role::argument;
  std::string name;
  std::string text;
  std::size_t offset = 0;
  std::size_t size = 0;
  std::size_t first = 0;  // its parameters: one, or the fields of a record with no padding between them
  std::size_t count = 0;
  bool record = false;
  std::optional<Pointee> pointee;
};

// One element that changes from call to call.
struct Variable {
  std::string name;
  Element element;
  std::size_t offset = 0;
  std::size_t parameter = 0;
  std::shared_ptr<const Range> range;  // null for a column
  std::size_t column = 0;
  std::uint64_t period = 1;  // how many calls pass before a grid or a column moves on
  double low = 0;
  double high = 0;

  [[nodiscard]] bool random() const { return range && range->points() == 0; }
  // Among choices, its value is the choice's position.
  [[nodiscard]] double in(const std::uint8_t* record) const {
    return range ? range->load(record + offset) : element.load(record + offset);
  }
  void set(std::uint8_t* record, double value) const { range->store(value, record + offset); }
};

}  // namespace s360::host
