#include "asm/syntax/operations.hpp"

#include <array>
#include <unordered_map>

#include "asm/syntax/assist.hpp"
#include "emu/instructions.hpp"

namespace s360::assembler {
namespace {

struct NamedDirective {
  std::string_view name;
  Directive directive;
};

constexpr auto named_directives() {
  using enum Directive;
  // clang-format off
  return std::to_array<NamedDirective>({
    {"ACTR", actr},   {"AGO", ago},     {"AGOB", ago},    {"AIF", aif},     {"AIFB", aif},    {"ANOP", anop},
    {"CCW", ccw},     {"CCW0", ccw},    {"CNOP", cnop},   {"COM", com},     {"COPY", copy},   {"CSECT", csect},
    {"CXD", cxd},     {"DC", dc},       {"DROP", drop},   {"DS", ds},       {"DSECT", dsect}, {"DXD", dxd},
    {"EJECT", eject}, {"END", end},     {"ENTRY", entry}, {"EQU", equ},     {"EXTRN", extrn}, {"GBLA", gbla},
    {"GBLB", gblb},   {"GBLC", gblc},   {"LCLA", lcla},   {"LCLB", lclb},   {"LCLC", lclc},   {"LOCTR", loctr},
    {"LTORG", ltorg}, {"MACRO", macro}, {"MEND", mend},   {"MEXIT", mexit}, {"MNOTE", mnote}, {"OPSYN", opsyn},
    {"ORG", org},     {"POP", pop},     {"PRINT", print}, {"PUSH", push},   {"RSECT", csect}, {"SETA", seta},
    {"SETB", setb},   {"SETC", setc},   {"SPACE", space}, {"START", start}, {"TITLE", title}, {"USING", using_},
    {"WXTRN", wxtrn}, {"AREAD", aread},
    // These concern the card reader, the punch or a later loader.
    {"AMODE", ignored}, {"ICTL", ignored}, {"ISEQ", ignored}, {"PUNCH", ignored}, {"REPRO", ignored},
    {"RMODE", ignored}, {"AEJECT", ignored}, {"ASPACE", ignored}, {"CEJECT", ignored},
  });
  // clang-format on
}

// clang-format off
constexpr auto controls = std::to_array<ControlInstruction>({
  {"SIOF",  0x9C01, "D2(B2)",              "Start I/O Fast Release"},
  {"CLRIO", 0x9D01, "D2(B2)",              "Clear I/O"},
  {"HDV",   0x9E01, "D2(B2)",              "Halt Device"},
  {"RIO",   0x9C02, "D2(B2)",              "Resume I/O"},
  {"CLRCH", 0x9F01, "D2(B2)",              "Clear Channel"},
  {"CONCS", 0xB200, "D2(B2)",              "Connect Channel Set"},
  {"DISCS", 0xB201, "D2(B2)",              "Disconnect Channel Set"},
  {"PC",    0xB218, "D2(B2)",              "Program Call"},
  {"SAC",   0xB219, "D2(B2)",              "Set Address Space Control"},
  {"IPTE",  0xB221, "R1,R2",               "Invalidate Page Table Entry"},
  {"IVSK",  0xB223, "R1,R2",               "Insert Virtual Storage Key"},
  {"IAC",   0xB224, "R1",                  "Insert Address Space Control"},
  {"SSAR",  0xB225, "R1",                  "Set Secondary ASN"},
  {"EPAR",  0xB226, "R1",                  "Extract Primary ASN"},
  {"ESAR",  0xB227, "R1",                  "Extract Secondary ASN"},
  {"PT",    0xB228, "R1,R2",               "Program Transfer"},
  {"ISKE",  0xB229, "R1,R2",               "Insert Storage Key Extended"},
  {"RRBE",  0xB22A, "R1,R2",               "Reset Reference Bit Extended"},
  {"SSKE",  0xB22B, "R1,R2",               "Set Storage Key Extended"},
  {"TB",    0xB22C, "R1,R2",               "Test Block"},
  {"MVCK",  0xD9,   "D1(R1,B1),D2(B2),R3", "Move with Key"},
  {"MVCP",  0xDA,   "D1(R1,B1),D2(B2),R3", "Move to Primary"},
  {"MVCS",  0xDB,   "D1(R1,B1),D2(B2),R3", "Move to Secondary"},
  {"LASP",  0xE500, "D1(B1),D2(B2)",       "Load Address Space Parameters"},
  {"TPROT", 0xE501, "D1(B1),D2(B2)",       "Test Protection"},
});
// clang-format on
constexpr std::size_t controls_in_xf = 3;

const std::unordered_map<std::string, Operation>& operations() {
  static const auto table = [] {
    std::unordered_map<std::string, Operation> all;
    for (const auto& [name, directive] : named_directives()) all.emplace(name, Operation{directive});
    for (const auto& row : emu::instructions)
      all.emplace(row.mnemonic, Operation{.directive = Directive::instruction, .instruction = &row});
    for (const auto& branch : emu::extended_mnemonics()) {
      const std::string name{branch.mnemonic};
      all.emplace(name, Operation{Directive::instruction, branch.mask, false, 0, 0, &emu::row(emu::Op::BC)});
      all.emplace(name + "R",
                  Operation{Directive::instruction, branch.mask, false, 0, 0, &emu::row(emu::Op::BCR)});
    }
    for (std::uint8_t count = 0; const auto& row : controls) {
      ++count;
      all.emplace(row.mnemonic, Operation{Directive::instruction, {}, count > controls_in_xf, count});
    }
    for (std::uint8_t count = 0; const auto& row : assist_instructions())
      all.emplace(row.mnemonic,
                  Operation{.directive = Directive::instruction, .yields = true, .assist = ++count});
    for (const auto* name : {"AEJECT", "AMODE", "AREAD", "ASPACE", "BAS", "BASR", "CCW0", "CEJECT", "DIAG",
                             "LOCTR", "MVCIN", "RMODE", "RSECT"})
      all.at(name).yields = true;
    return all;
  }();
  return table;
}

}  // namespace

std::span<const ControlInstruction> control_instructions() { return controls; }

std::uint32_t Operation::instruction_length() const {
  if (assist != 0) return emu::instruction_length(assist_instructions()[assist - 1U].opcode);
  if (control == 0) return instruction->length();
  const auto opcode = controls[control - 1U].opcode;
  return emu::instruction_length(static_cast<std::uint8_t>(opcode > 0xFF ? opcode >> 8 : opcode));
}

std::optional<Operation> find_operation(std::string_view name) {
  const auto found = operations().find(std::string{name});
  if (found == operations().end()) return std::nullopt;
  return found->second;
}

std::vector<std::string> operation_names() {
  std::vector<std::string> names;
  for (const auto& entry : operations()) names.push_back(entry.first);
  return names;
}

}  // namespace s360::assembler
