#include "asm/generation/module_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "asm/text/text.hpp"

namespace s360::assembler {

ModuleBuilder::ModuleBuilder(Unit& unit, const std::vector<SourceFile>& files)
    : unit_(&unit), files_(&files) {
  add_new_sections();
  module_.statements.reserve(unit.items.size());
}

void ModuleBuilder::add_new_sections() {
  while (indexes_.size() < unit_->sections.size()) {
    const auto& section = unit_->sections[indexes_.size()];
    if (section.is_external()) {
      indexes_.push_back(module_.externals.size());
      module_.externals.push_back(
          {section.name, section.kind == UnitSection::Kind::weak_external, section.line});
    } else if (section.occupies_storage() && (section.size > 0 || section.labelled)) {
      indexes_.push_back(module_.sections.size());
      module_.sections.push_back({section.name, section.kind == UnitSection::Kind::common, section.origin,
                                  Bytes(section.size, unit_->system->fill)});
    } else {
      if (section.alignment != 0) pseudo_register(static_cast<int>(indexes_.size()));
      indexes_.push_back(left_out);
    }
  }
}

bool ModuleBuilder::has_text(int section) const {
  return section >= 0 && unit_->section(section).kind == UnitSection::Kind::control &&
         index_of(section) != left_out;
}

void ModuleBuilder::store(int section, std::uint32_t offset, const Bytes& bytes) {
  if (bytes.empty() || !has_text(section)) return;
  std::copy(bytes.begin(), bytes.end(), module_.sections[index_of(section)].text.begin() + offset);
}

void ModuleBuilder::relocate(int section, std::uint32_t offset, std::uint32_t length, const Value& value,
                             bool branch) {
  if (!has_text(section)) return;
  for (const auto& term : value.terms) {
    if (index_of(term.section) == left_out) continue;
    const Relocation relocation{
        {index_of(section), offset}, length, term.count < 0, unit_->section(term.section).is_external(),
        index_of(term.section),      branch};
    for (int i = 0; i < std::abs(term.count); ++i) {
      unit_->budget->step(sizeof(Relocation));
      module_.relocations.push_back(relocation);
    }
  }
}

std::size_t ModuleBuilder::pseudo_register(int dummy) {
  const auto [entry, is_new] = pseudo_registers_.try_emplace(dummy, module_.pseudo_registers.size());
  const auto& section = unit_->section(dummy);
  if (is_new)
    module_.pseudo_registers.push_back(
        {section.name, section.size, section.alignment != 0 ? section.alignment : 8});
  return entry->second;
}

void ModuleBuilder::relocate_pseudo_register(int section, std::uint32_t offset, std::uint32_t length,
                                             std::optional<int> dummy) {
  if (!has_text(section)) return;
  const auto target = dummy ? pseudo_register(*dummy) : 0;
  unit_->budget->step(sizeof(Relocation));
  module_.relocations.push_back(
      {.place = {index_of(section), offset},
       .length = length,
       .target = target,
       .kind = dummy ? Relocation::Kind::pseudo_register : Relocation::Kind::total_length});
}

Value ModuleBuilder::external(const std::string& name, const Item& item) {
  const int number = unit_->section_named(name, UnitSection::Kind::external, item);
  add_new_sections();
  return Value::at(number, 0);
}

Place ModuleBuilder::place_of(const Expression& address, std::string_view what) const {
  const auto& value = address.value;
  if (!value.relocatable() || !has_text(value.section())) {
    throw Problem(fmt::format("{} must lie in a control section of this module", what), address.at);
  }
  return {index_of(value.section()), static_cast<std::uint32_t>(value.number)};
}

void ModuleBuilder::add_entry(const std::string& name, const Expression& address) {
  const auto place = place_of(address, "an entry point");
  if (module_.sections[place.section].name != name && entry_names_.insert(name).second)
    module_.entries.push_back({name, place});
}

void ModuleBuilder::set_start(const Expression& address) {
  const auto place = place_of(address, "the start address");
  if (place.offset > module_.sections[place.section].text.size())
    throw Problem("the start address lies outside its section", address.at);
  module_.start = place;
}

void ModuleBuilder::add_statement(const Item& item, CodeBase base) {
  if (item.length == 0 || !has_text(item.section)) return;
  const auto& own = *item.statement;
  const auto& outermost = item.outermost();
  const bool generated = item.caller != nullptr;
  const bool as_written = !generated && !own.substituted && own.continuations.empty();
  const auto text = as_written
                        ? utf8_to_latin1((*files_)[own.file].lines[static_cast<std::size_t>(own.line - 1)])
                        : own.text();
  module_.statements.push_back(
      {{index_of(item.section), item.offset},
       item.length,
       item.operation.directive == Directive::instruction,
       generated,
       outermost.file,
       outermost.line,
       latin1_to_utf8(trim_right(std::string_view{text}.substr(0, as_written ? 72 : text.size()))),
       false,
       base});
}

void ModuleBuilder::add_literal(int section, const Literal& literal) {
  if (!has_text(section)) return;
  const auto& user = literal.user->outermost();
  module_.statements.push_back({{index_of(section), literal.offset},
                                literal.length,
                                false,
                                literal.user->caller != nullptr,
                                user.file,
                                user.line,
                                latin1_to_utf8(literal.text)});
}

Module ModuleBuilder::finish() {
  auto& symbols = module_.symbols;
  symbols.reserve(unit_->symbols.size());
  for (const auto& [name, definition] : unit_->symbols) {
    const auto& value = definition.value;
    const bool placed = value.relocatable() && index_of(value.section()) != left_out &&
                        !unit_->section(value.section()).is_external();
    if (definition.faulty) continue;
    const auto& attributes = definition.attributes;
    Symbol symbol{name,
                  placed ? std::optional{index_of(value.section())} : std::nullopt,
                  static_cast<std::uint32_t>(value.number),
                  attributes.constant_type,
                  attributes.length,
                  attributes.count,
                  definition.item->caller != nullptr};
    if (placed || value.absolute()) {
      symbols.push_back(std::move(symbol));
    } else if (unit_->in_dummy_section(value)) {
      module_.dummy_fields.push_back(
          {value.section(), std::move(symbol), attributes.scale, definition.item->outermost().line});
      const auto& dummy = unit_->section(value.section());
      module_.dummy_sections.try_emplace(value.section(), DummySection{dummy.name, dummy.size});
    }
  }
  std::sort(symbols.begin(), symbols.end(), [](const auto& a, const auto& b) { return a.name < b.name; });
  return std::move(module_);
}

}  // namespace s360::assembler
