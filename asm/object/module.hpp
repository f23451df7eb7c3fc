// What the assembler hands to the linker: relocatable modules, and what a debugger wants to know of them.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "asm/syntax/source_file.hpp"
#include "s360/assembler.hpp"

namespace s360::assembler {

using Bytes = std::vector<std::uint8_t>;

struct Section {
  std::string name;          // empty for private code and blank common
  bool common = false;       // COM: storage shared by name, with no text
  std::uint32_t origin = 0;  // the address at which it was assembled
  Bytes text;                // as long as the section; DS leaves zeros
  std::uint8_t segment = 0;  // in an overlay program, from 1 for the root
};

struct Place {
  std::size_t section = 0;
  std::uint32_t offset = 0;
};

struct Entry {
  std::string name;
  Place place;
};

struct External {
  std::string name;
  bool weak = false;
  int line = 0;  // of its first mention, or 0
};

// An address constant. The linker adds an external's address to it, or how far a section has moved from its
// origin.
struct Relocation {
  enum class Kind : std::uint8_t {
    address,
    pseudo_register,  // Q-type: the offset of `pseudo_registers[target]`
    total_length      // CXD: the length of all the pseudo-registers
  };

  Place place;
  std::uint32_t length = 4;
  bool negative = false;
  bool external = false;
  std::size_t target = 0;  // index into `externals` or `sections`
  bool branch = false;     // a V-type constant, which only an object deck tells apart
  Kind kind = Kind::address;
};

// An external dummy section: a field of an area that the linker lays out, and the program obtains.
struct PseudoRegister {
  std::string name;
  std::uint32_t length = 0;
  std::uint32_t alignment = 1;
};

// A statement that occupies storage.
struct Statement {
  Place place;
  std::uint32_t length = 0;
  bool instruction = false;
  bool generated = false;  // by a macro; `line` is then that of the outermost call
  std::size_t file = 0;    // index into `Output::files`
  int line = 0;
  std::string text;  // after substitution
};

// The built-in macros make labels such as ENDDO#0012. This gives the ENDDO, and nothing for any other name.
inline std::string_view macro_label_stem(std::string_view name) {
  const auto mark = name.find_last_not_of("0123456789");
  const bool made = mark != std::string_view::npos && name[mark] == '#' && name.size() - mark > 4;
  return name.substr(0, made ? mark : 0);
}

struct Symbol {
  std::string name;
  std::optional<std::size_t> section;  // none for an absolute value; symbols of dummy sections are left out
  std::uint32_t value = 0;             // the offset in the section, or the absolute value
  char type = 'U';                     // the DC type letter, 'I' for an instruction, else 'U'
  std::uint32_t length = 1;            // the length attribute
  std::uint32_t count = 1;             // how many elements its DC or DS operand has
  bool generated = false;              // defined inside a macro

  // A macro made it for itself, so the user has never seen it.
  [[nodiscard]] bool hidden() const { return generated && !macro_label_stem(name).empty(); }
};

// A symbol of a dummy section. Its value is its offset there.
struct DummyField {
  int dummy = 0;
  Symbol symbol;
  int scale = 0;  // the scale attribute
  int line = 0;
};

struct DummySection {
  std::string name;
  std::uint32_t size = 0;
};

// A register that a USING has laid a dummy section over.
struct DummyBase {
  int dummy = 0;
  std::uint32_t base = 0;
  std::int32_t offset = 0;  // in the section, of what the register addresses
};

// Everything up to one END statement.
struct Module {
  std::vector<Section> sections;
  std::vector<Entry> entries;  // ENTRY names; a control section's name is an entry without being listed
  std::vector<External> externals;
  std::vector<Relocation> relocations;
  std::optional<Place> start;  // the operand of END
  std::vector<Statement> statements;
  std::vector<Symbol> symbols;
  std::vector<DummyField> dummy_fields;
  std::map<int, DummySection> dummy_sections;                 // those that have symbols
  std::map<std::size_t, std::vector<DummyBase>> dummy_bases;  // in force from this index of `statements` on
  std::vector<PseudoRegister> pseudo_registers;
  std::string start_name;  // an operand of END that another module defines
};

// Cards that came with the source and are input to the program.
struct DataSet {
  std::string name;  // the DD name; SYSIN for cards after END
  std::vector<std::string> cards;
};

struct Output {
  std::vector<SourceFile> files;  // the file given, then its COPY members
  std::vector<Module> modules;
  std::vector<Diagnostic> diagnostics;
  std::vector<DataSet> data;
  std::string listing;  // if it was asked for

  [[nodiscard]] bool failed() const;
};

enum class Listing : std::uint8_t { no, yes };

// As `s360::assemble`, but errors are returned with whatever could be assembled, for editors and listings.
Output translate(std::string_view content, std::string_view name, const AssemblyOptions& options,
                 Listing listing = Listing::no);

// One DC operand that refers to no symbol, such as 3D'1.5' or CL8'NAME'. Without a value it is zeros, as DS.
// Throws Error.
struct Constant {
  char type = 'X';
  std::uint32_t element_length = 1;
  Bytes bytes;
};
Constant assemble_constant(std::string_view operand);

}  // namespace s360::assembler
