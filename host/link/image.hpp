// A linked program: its bytes, and where each section, entry, statement and symbol came to lie.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "asm/object/module.hpp"
#include "emu/code_cache.hpp"
#include "host/link/libraries.hpp"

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
    std::string source;  // the file or member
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
  // A part of an overlay program that shares its storage with others.
  struct Segment {
    std::uint8_t number = 0;
    Address table = 0;  // the program's SEGTAB
    Address address = 0;
    Bytes bytes;
    std::vector<Section> sections;
  };
  // An address constant that is zero for want of a definition.
  struct Unresolved {
    std::string name;
    Address constant = 0;
  };
  struct PseudoRegister {
    std::string name;
    std::uint32_t offset = 0;
    std::uint32_t length = 0;
  };

  Address origin = 0;
  Bytes bytes;
  Address start = 0;  // the first END operand, else the first section
  std::vector<Section> sections;
  std::map<std::string, Address> entries;
  std::vector<Line> lines;        // by address
  std::vector<Label> labels;      // in the order of the files
  std::vector<Assembly> sources;  // the files given, then library members; lines and labels point into these
  std::vector<Segment> segments;
  std::vector<Unresolved> unresolved;
  std::vector<PseudoRegister> pseudo_registers;
  std::vector<std::string> notes;                                  // for the user: names that hide others
  std::shared_ptr<const Libraries> libraries = Libraries::none();  // where LOAD looks
  const assembler::SystemRules* system = &assembler::os_rules;     // unless a file is for another

  [[nodiscard]] Address end() const { return origin + static_cast<Address>(bytes.size()); }
  [[nodiscard]] const Section* section_at(Address address) const;
  [[nodiscard]] const Line* line_at(Address address) const;
  [[nodiscard]] const Label* find_label(std::string_view name) const;

  // An entry, else any label, in any letter case. Throws an Error that offers the nearest name.
  [[nodiscard]] Address entry(std::string_view name) const;
  // Such as "LOOP" or "TABLE+12"; empty outside the program.
  [[nodiscard]] std::string name_of(Address address) const;
};

// For reports: `program`, with the sections, lines and labels of a module that it has loaded. They replace
// those of whatever lay there before. The bytes stay the program's.
std::shared_ptr<const Image> with_module(const Image& program, const Image& module);

}  // namespace s360::host
