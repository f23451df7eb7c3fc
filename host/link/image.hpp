// A linked program: its bytes, and where each section, entry, statement and symbol came to lie.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "asm/object/module.hpp"
#include "emu/code_cache.hpp"

namespace s360::host {

using assembler::Bytes;
using emu::Address;

struct Image {
  // Where programs run. Storage below it is protected, which catches a store through a base register of zero.
  static constexpr Address load_origin = 0x1000;

  struct Section {
    std::string name;
    Address address = 0;
    std::uint32_t length = 0;
    bool common = false;
    bool from_library = false;
  };
  struct Line {
    Address address = 0;
    const assembler::Statement* statement = nullptr;
    const assembler::SourceFile* file = nullptr;
    bool from_library = false;
  };
  struct Label {
    std::uint32_t value = 0;  // an address, unless the symbol is absolute
    const assembler::Symbol* symbol = nullptr;
  };

  Address origin = 0;
  Bytes bytes;
  Address start = 0;  // the first END operand, else the first section
  std::vector<Section> sections;
  std::map<std::string, Address> entries;
  std::vector<Line> lines;        // by address
  std::vector<Label> labels;      // in the order of the files
  std::vector<Assembly> sources;  // the files given, then library members; lines and labels point into these

  [[nodiscard]] Address end() const { return origin + static_cast<Address>(bytes.size()); }
  [[nodiscard]] const Section* section_at(Address address) const;
  [[nodiscard]] const Line* line_at(Address address) const;
  [[nodiscard]] const Label* find_label(std::string_view name) const;

  // An entry, else any label, in any letter case. Throws an Error that offers the nearest name.
  [[nodiscard]] Address entry(std::string_view name) const;
  // Such as "LOOP" or "TABLE+12"; empty outside the program.
  [[nodiscard]] std::string name_of(Address address) const;
};

}  // namespace s360::host
