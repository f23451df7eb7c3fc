#include "host/debug/scope.hpp"

#include <algorithm>
#include <functional>

namespace s360::host {
namespace {

Item field_at(const assembler::Symbol& symbol, Address address) {
  const std::uint32_t length = std::clamp(symbol.length, 1U, emu::Storage::size);
  const std::uint32_t count = std::clamp(symbol.count, 1U, emu::Storage::size / length);
  return {symbol.name, Item::Kind::storage, address & emu::address_mask, symbol.type, length,
          count,       symbol.extents};
}

Item item_of(const Image::Label& label, const emu::Cpu& cpu) {
  if (label.symbol->indirect) return field_at(*label.symbol, cpu.storage.load<Address>(label.value));
  if (label.symbol->section) return field_at(*label.symbol, label.value);
  return {label.symbol->name, Item::Kind::constant, label.value};
}

template <class Part> bool is_among(const Part* part, const std::vector<Part>& parts) {
  return !std::less{}(part, parts.data()) && std::less{}(part, parts.data() + parts.size());
}

const assembler::Module* module_of(const Image& image, const Image::Line* line) {
  for (const auto& source : image.sources) {
    for (const auto& module : source.output().modules) {
      if (line != nullptr && is_among(line->statement, module.statements)) return &module;
    }
  }
  return nullptr;
}

// Each FORTRAN routine has its own names, for what lies in COMMON too. Outside them, all are in sight.
auto hidden_from(const Scope& scope) {
  const auto* line = scope.image.line_at(scope.cpu.address);
  const auto* routine = line != nullptr && line->statement->compiled ? module_of(scope.image, line) : nullptr;
  return [routine](const Image::Label& label) {
    return routine != nullptr && !is_among(label.symbol, routine->symbols);
  };
}

// The fields that the USING statements in force at the next instruction lay over storage.
std::vector<Item> mapped_fields(const Scope& scope) {
  const auto* line = scope.image.line_at(scope.cpu.address);
  const auto* module = module_of(scope.image, line);
  if (module == nullptr) return {};
  const auto later =
      module->dummy_bases.upper_bound(static_cast<std::size_t>(line->statement - module->statements.data()));
  if (later == module->dummy_bases.begin()) return {};
  const auto& bases = std::prev(later)->second;

  std::vector<Item> fields;
  for (const auto& field : module->dummy_fields) {
    const auto base = std::find_if(bases.rbegin(), bases.rend(), [&](const auto& b) {
      return b.dummy == field.dummy && b.offset <= static_cast<std::int32_t>(field.symbol.value);
    });
    if (base == bases.rend()) continue;
    fields.push_back(field_at(
        field.symbol, scope.cpu.gpr[base->base] + field.symbol.value - static_cast<Address>(base->offset)));
  }
  return fields;
}

void sort_by_address(std::span<Item> items) {
  std::stable_sort(items.begin(), items.end(),
                   [](const Item& a, const Item& b) { return a.where < b.where; });
}

}  // namespace

std::optional<Item> Scope::find(std::string_view name) const {
  for (const auto& field : mapped_fields(*this)) {
    if (field.name == name) return field;
  }
  const auto* running = image.section_at(cpu.address);
  for (const auto& label : image.labels) {
    if (label.symbol->name == name && label.symbol->section && image.section_at(label.value) == running)
      return item_of(label, cpu);
  }
  const auto hidden = hidden_from(*this);
  for (const auto& label : image.labels) {
    if (label.symbol->name == name && !hidden(label)) return item_of(label, cpu);
  }
  if (const auto* label = image.find_label(name)) return item_of(*label, cpu);
  if (const auto entry = image.entries.find(std::string{name}); entry != image.entries.end()) {
    return Item{entry->first, Item::Kind::storage, entry->second, 'X'};
  }
  for (const auto& argument : arguments) {
    if (argument.name == name) return argument;
  }
  return std::nullopt;
}

std::vector<std::string> Scope::names() const {
  std::vector<std::string> known;
  for (const auto& field : mapped_fields(*this)) known.push_back(field.name);
  for (const auto& label : image.labels) known.push_back(label.symbol->name);
  for (const auto& argument : arguments) known.push_back(argument.name);
  std::sort(known.begin(), known.end());
  known.erase(std::unique(known.begin(), known.end()), known.end());
  return known;
}

std::vector<Item> Scope::variables() const {
  std::vector<Item> items = mapped_fields(*this);
  sort_by_address(items);
  const std::size_t mapped = items.size();
  const auto* running = image.section_at(cpu.address);
  const auto hidden = hidden_from(*this);
  for (const auto& label : image.labels) {
    const auto* section = label.symbol->section ? image.section_at(label.value) : nullptr;
    if (section == nullptr || hidden(label) || (section->from_library && section != running)) continue;
    // Labels such as LOOP DS 0H, and those that macros make for themselves, are no variables.
    const auto* line = image.line_at(label.value);
    if (!label.symbol->hidden() && (line == nullptr || !line->statement->instruction))
      items.push_back(item_of(label, cpu));
  }
  sort_by_address(std::span{items}.subspan(mapped));
  std::erase_if(items, [](const Item& item) { return item.type == 'U' || item.type == 'I'; });
  return items;
}

}  // namespace s360::host
