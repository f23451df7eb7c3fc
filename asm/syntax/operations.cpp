#include "asm/syntax/operations.hpp"

#include <unordered_map>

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
    {"WXTRN", wxtrn},
    // These concern the card reader, the punch or a later loader.
    {"AMODE", ignored}, {"ICTL", ignored}, {"ISEQ", ignored}, {"PUNCH", ignored}, {"REPRO", ignored},
    {"RMODE", ignored},
  });
  // clang-format on
}

const std::unordered_map<std::string, Operation>& operations() {
  static const auto table = [] {
    std::unordered_map<std::string, Operation> all;
    for (const auto& [name, directive] : named_directives()) all.emplace(name, Operation{directive});
    for (const auto& row : emu::instructions)
      all.emplace(row.mnemonic, Operation{Directive::instruction, {}, &row});
    for (const auto& branch : emu::extended_mnemonics()) {
      const std::string name{branch.mnemonic};
      all.emplace(name, Operation{Directive::instruction, branch.mask, &emu::row(emu::Op::BC)});
      all.emplace(name + "R", Operation{Directive::instruction, branch.mask, &emu::row(emu::Op::BCR)});
    }
    return all;
  }();
  return table;
}

}  // namespace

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
