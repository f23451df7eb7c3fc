#include "asm/disassembly/reconstruction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "asm/disassembly/disassembler.hpp"
#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

using View = std::span<const std::uint8_t>;

constexpr std::size_t hex_per_line = 8;
constexpr std::size_t characters_per_line = 28;

bool is_plain_character(std::uint8_t code) {
  const auto character = from_ebcdic(code);
  return character >= ' ' && character <= '~' && character != '\'' && character != '&';
}

template <class Predicate> std::size_t run_of(View bytes, const Predicate& belongs) {
  return static_cast<std::size_t>(std::find_if_not(bytes.begin(), bytes.end(), belongs) - bytes.begin());
}

// What is known of one section, by offset.
struct Landmarks {
  std::map<std::uint32_t, std::set<std::string>> labels;
  using ByLength = std::map<std::uint32_t, std::vector<const Relocation*>>;
  std::map<std::uint32_t, ByLength> constants;
  std::map<std::uint32_t, std::uint32_t> data;  // where each data statement ends
  std::set<std::uint32_t> boundaries;           // only an address constant may straddle one

  [[nodiscard]] ByLength constants_at(std::uint32_t at) const {
    return constants.contains(at) ? constants.at(at) : ByLength{};
  }
};

struct Cursor {
  std::size_t section = 0;
  std::uint32_t at = 0;
  std::uint32_t reached =
      0;              // the location counter: beyond `at` if an address constant has covered a boundary
  std::string label;  // for the next statement to carry
};

// A statement, and how many bytes it stands for.
struct Piece {
  std::string statement;
  std::size_t length = 0;
};

class Reconstructor {
 public:
  Reconstructor(const Module& module, Architecture architecture)
      : module_(&module), architecture_(architecture), landmarks_(module.sections.size()) {}

  std::vector<DisassembledLine> run() {
    survey();
    for (std::size_t index = 0; index < module_->sections.size(); ++index) {
      begin_section(index);
      if (index == 0) declare_names();
      section(index);
    }
    add("", "END",
        module_->start ? fmt::format("{}+{}", base_name(module_->start->section), module_->start->offset)
                       : "");
    return std::move(lines_);
  }

 private:
  void survey() {
    for (const auto& section : module_->sections) defined_.insert(section.name);
    const auto label = [&](const std::string& name, Place place) {
      if (place.offset > module_->sections[place.section].text.size() || !defined_.insert(name).second)
        return;
      landmarks_[place.section].labels[place.offset].insert(name);
      landmarks_[place.section].boundaries.insert(place.offset);
    };
    for (const auto& entry : module_->entries) label(entry.name, entry.place);
    for (const auto& symbol : module_->symbols) {
      if (symbol.section) label(symbol.name, {*symbol.section, symbol.value});
    }
    for (std::size_t index = 0; index < landmarks_.size(); ++index) label(base_name(index), {index, 0});
    for (const auto& relocation : module_->relocations) {
      auto& landmarks = landmarks_[relocation.place.section];
      landmarks.constants[relocation.place.offset][relocation.length].push_back(&relocation);
      landmarks.boundaries.insert(relocation.place.offset);
    }
    for (const auto& statement : module_->statements) {
      auto& landmarks = landmarks_[statement.place.section];
      landmarks.boundaries.insert(statement.place.offset);
      if (!statement.instruction)
        landmarks.data[statement.place.offset] = statement.place.offset + statement.length;
    }
  }

  // An unnamed section needs a label for address constants to refer to.
  [[nodiscard]] std::string base_name(std::size_t index) const {
    const auto& name = module_->sections[index].name;
    return name.empty() ? fmt::format("$SECT{}", index + 1) : name;
  }

  void add(std::string label, std::string_view operation, std::string_view operands) {
    lines_.push_back({std::move(label), operands.empty() ? std::string{operation}
                                                         : fmt::format("{:5} {}", operation, operands)});
  }

  void begin_section(std::size_t index) {
    const auto& section = module_->sections[index];
    if (section.common) return add(section.name, "COM", "");
    const bool first = !std::exchange(has_code_, true);
    if (first && section.origin != 0)
      return add(section.name, "START", fmt::format("X'{:X}'", section.origin));
    add(section.name, "CSECT", "");
  }

  void declare_names() {
    for (const auto& [name, place] : module_->entries) {
      add("", "ENTRY", name);
      if (place.offset > module_->sections[place.section].text.size())
        add(name, "EQU", fmt::format("{}+X'{:X}'", base_name(place.section), place.offset));
    }
    for (const auto& external : module_->externals) {
      if (!defined_.contains(external.name)) add("", external.weak ? "WXTRN" : "EXTRN", external.name);
    }
  }

  // Address constants that ORG laid over each other are given the same way.
  void section(std::size_t index) {
    const auto& section = module_->sections[index];
    auto& landmarks = landmarks_[index];
    const auto size = static_cast<std::uint32_t>(section.text.size());
    landmarks.boundaries.insert(size);
    Cursor cursor{index};
    for (std::uint32_t data_until = 0; cursor.at < size;) {
      const auto at = cursor.at;
      const auto boundary = *landmarks.boundaries.upper_bound(at);
      const auto rest = View{section.text}.subspan(at);
      cursor.label = labels_at(landmarks, at, cursor.reached);
      if (landmarks.data.contains(at)) data_until = landmarks.data[at];
      for (const auto& [length, relocations] : landmarks.constants_at(at)) {
        emit(cursor, {address_constant(relocations, rest.first(length)), length});
      }
      const auto bytes = rest.first(boundary - at);
      if (cursor.reached == at)
        emit(cursor, section.common
                         ? reserved(bytes)
                         : next_statement(bytes, at % 2 == 0 && at >= data_until, at < data_until));
      cursor.at = std::min(cursor.reached, boundary);
    }
    if (auto label = labels_at(landmarks, size, size); !label.empty()) add(std::move(label), "EQU", "*");
  }

  void emit(Cursor& cursor, Piece piece) {
    const auto& section = module_->sections[cursor.section];
    if (cursor.reached != cursor.at)
      add("", "ORG", fmt::format("{}+{}", base_name(cursor.section), cursor.at));
    const auto bytes = View{section.text}.subspan(cursor.at, piece.length);
    lines_.push_back({std::exchange(cursor.label, {}),
                      std::move(piece.statement),
                      section.origin + cursor.at,
                      {bytes.begin(), bytes.end()}});
    cursor.reached = cursor.at + static_cast<std::uint32_t>(piece.length);
  }

  // Returns one short label for the next statement to carry, and equates the rest.
  std::string labels_at(const Landmarks& landmarks, std::uint32_t at, std::uint32_t reached) {
    std::string carried;
    const auto found = landmarks.labels.find(at);
    if (found == landmarks.labels.end()) return carried;
    for (const auto& name : found->second) {
      if (carried.empty() && name.size() <= 8 && at == reached) {
        carried = name;
      } else {
        add(name, "EQU", at == reached ? "*" : fmt::format("*-{}", reached - at));
      }
    }
    return carried;
  }

  [[nodiscard]] std::string address_constant(const std::vector<const Relocation*>& relocations,
                                             View bytes) const {
    std::uint32_t addend = 0;
    for (const auto byte : bytes) addend = (addend << 8) | byte;
    std::string sum;
    for (const auto* relocation : relocations) {
      sum += relocation->negative ? "-" : "+";
      sum +=
          relocation->external ? module_->externals[relocation->target].name : base_name(relocation->target);
      const auto origin = relocation->external ? 0 : module_->sections[relocation->target].origin;
      addend += relocation->negative ? origin : 0 - origin;
    }
    const auto& only = *relocations.front();
    const bool branch =
        relocations.size() == 1 && only.branch && only.external && !only.negative && addend == 0;
    if (addend != 0) sum += fmt::format("+X'{:X}'", addend);
    return fmt::format("DC    {}L{}({})", branch ? 'V' : 'A', bytes.size(),
                       sum.substr(sum.starts_with('+') ? 1 : 0));
  }

  static Piece reserved(View bytes) { return {fmt::format("DS    {}X", bytes.size()), bytes.size()}; }

  [[nodiscard]] std::optional<std::string> instruction_at(View bytes) const {
    const auto length = emu::instruction_length(bytes.front());
    if (length > bytes.size()) return std::nullopt;
    const auto* row = emu::find_instruction(bytes[0], bytes[1]);
    // Two bytes that the machine does not know are likelier to be data than ASSIST's XOPC.
    if (row == nullptr ? length == 2 : row->since > architecture_ || !row->is_well_specified(bytes[1]))
      return std::nullopt;
    emu::InstructionBytes code{};
    std::copy_n(bytes.begin(), length, code.begin());
    return instruction_text(code);
  }

  [[nodiscard]] Piece next_statement(View bytes, bool may_be_code, bool is_data) const {
    if (auto text = may_be_code ? instruction_at(bytes) : std::nullopt)
      return {std::move(*text), emu::instruction_length(bytes.front())};
    const auto repeats = run_of(bytes, [&](auto byte) { return byte == bytes.front(); });
    if (repeats > hex_per_line) return {fmt::format("DC    {}X'{:02X}'", repeats, bytes.front()), repeats};
    const auto line = bytes.first(std::min(bytes.size(), characters_per_line));
    if (const auto plain = run_of(line, is_plain_character);
        is_data && (plain == bytes.size() || plain > hex_per_line) && plain > 1) {
      return {fmt::format("DC    C'{}'", ebcdic_to_utf8(line.first(plain))), plain};
    }
    const auto most = std::min(bytes.size(), hex_per_line);
    std::size_t length = may_be_code ? 2 : 1;
    while (length < most && (is_data || !instruction_at(bytes.subspan(length)))) length += is_data ? 1 : 2;
    length = std::min(length, most);
    return {fmt::format("DC    X'{}'", to_hex(bytes.first(length))), length};
  }

  const Module* module_;
  Architecture architecture_;
  std::vector<Landmarks> landmarks_;
  std::set<std::string> defined_;
  std::vector<DisassembledLine> lines_;
  bool has_code_ = false;
};

}  // namespace

std::string DisassembledLine::card() const {
  auto text = fmt::format("{:8} {}", label, statement);
  if (!address || text.size() > 46) return text;
  return fmt::format("{:46} {:06X} {}", text, *address,
                     to_hex(View{bytes}.first(std::min(bytes.size(), hex_per_line))));
}

std::vector<DisassembledLine> reconstruct(const Module& module, Architecture architecture) {
  return Reconstructor{module, architecture}.run();
}

}  // namespace s360::assembler
