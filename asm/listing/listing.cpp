#include "asm/listing/listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "asm/object/deck.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

constexpr std::size_t references_per_line = 12;

// Sections have the first identifiers, then externals, as in the object deck.
void print_external_symbols(const Module& module, Pages& pages) {
  pages.begin_part("EXTERNAL SYMBOL DICTIONARY", "SYMBOL   TYPE  ID   ADDR  LENGTH LD ID");
  std::size_t id = 0;
  for (const auto& section : module.sections) {
    const auto* type = section.name.empty() ? "PC" : "SD";
    pages.print(fmt::format("{:8}  {}  {:04X} {:06X} {:06X}", section.name, section.common ? "CM" : type,
                            ++id, section.origin, section.text.size()));
  }
  for (const auto& [name, place] : module.entries) {
    pages.print(fmt::format("{:8}  LD       {:06X}        {:04X}", name,
                            (module.sections[place.section].origin + place.offset) & 0xFFFFFF,
                            place.section + 1));
  }
  for (const auto& external : module.externals)
    pages.print(fmt::format("{:8}  {}  {:04X}", external.name, external.weak ? "WX" : "ER", ++id));
}

void print_relocations(const Module& module, Pages& pages) {
  pages.begin_part("RELOCATION DICTIONARY", "POS.ID REL.ID FLAGS ADDRESS");
  for (const auto& relocation : module.relocations) {
    const auto item = relocation_item(module, relocation);
    pages.print(fmt::format(" {:04X}   {:04X}    {:02X}   {:06X}", item.position_id, item.target_id,
                            item.flags, item.address));
  }
}

void print_references(Pages& pages, const std::string& name, std::uint32_t length, std::int32_t value,
                      std::string_view defined, const std::vector<int>& references) {
  // A long name has a line to itself.
  if (name.size() > 8) pages.print(name);
  auto line = fmt::format("{:8} {:5} {:08X} {:>6} ", name.size() > 8 ? "" : name, length,
                          static_cast<std::uint32_t>(value), defined);
  for (std::size_t i = 0; i < references.size(); ++i) {
    if (i > 0 && i % references_per_line == 0) pages.print(std::exchange(line, std::string(31, ' ')));
    line += fmt::format(" {:5}", references[i]);
  }
  pages.print(line);
}

void print_cross_reference(const Unit& unit, Pages& pages) {
  pages.begin_part("CROSS-REFERENCE", "SYMBOL     LEN    VALUE   DEFN  REFERENCES");
  std::map<std::string, const Definition*> sorted;
  for (const auto& [name, definition] : unit.symbols) {
    if (!definition.faulty) sorted.emplace(name, &definition);
  }
  for (const auto& [name, definition] : sorted) {
    auto references = definition->references;
    std::sort(references.begin(), references.end());
    references.erase(std::unique(references.begin(), references.end()), references.end());
    print_references(pages, name, definition->attributes.length, unit.address(definition->value),
                     std::to_string(definition->item->number), references);
  }
  for (const auto& pool : unit.pools) {
    for (const auto& literal : pool.literals) {
      if (pool.section >= 0)
        print_references(pages, latin1_to_utf8(literal.text), literal.length,
                         unit.address(Value::at(pool.section, literal.offset)), "", literal.references);
    }
  }
}

void print_diagnostics(std::span<const Reporter::Report> reports, Pages& pages) {
  if (reports.empty()) {
    pages.space(1);
    return pages.print("NO STATEMENTS FLAGGED IN THIS ASSEMBLY");
  }
  pages.begin_part("DIAGNOSTICS", "  STMT  MESSAGE");
  std::multimap<int, const Diagnostic*> sorted;
  for (const auto& report : reports) sorted.emplace(report.item, &report.diagnostic);
  for (const auto& [number, diagnostic] : sorted) {
    pages.print(fmt::format("{:>6}  {} at {}:{}: {}", number > 0 ? std::to_string(number) : "",
                            upper(severity_name(diagnostic->severity)), diagnostic->file, diagnostic->line,
                            diagnostic->message));
  }
}

}  // namespace

std::string print_listing(const ListedModule& listed) {
  Pages pages;
  print_external_symbols(listed.module, pages);
  print_statements(listed, pages);
  print_relocations(listed.module, pages);
  print_cross_reference(listed.unit, pages);
  print_diagnostics(listed.reports, pages);
  return pages.take();
}

}  // namespace s360::assembler
