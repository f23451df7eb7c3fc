#include "host/link/load_module.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/object/format.hpp"
#include "emu/storage.hpp"

namespace s360::host {
namespace {

namespace object = assembler::object;
using object::Field;
using object::number;

namespace member_entry {  // the user data of a member's entry
constexpr std::size_t shortest = 21;
constexpr Field attributes{8, 1};
constexpr Field entry_point{15, 3};
constexpr std::uint32_t reentrant = 0x80;
constexpr std::uint32_t reusable = 0x40;
constexpr std::uint32_t overlay = 0x20;
}  // namespace member_entry

namespace record {
// The first byte. Other kinds, such as SYM and IDR, are of no use in running the module.
constexpr std::uint32_t symbols = 0x20;
constexpr std::uint32_t other_kinds = 0xF0;
constexpr std::uint32_t text_follows = 0x01;
constexpr std::uint32_t last = 0x08;

constexpr Field first_id{4, 2};
constexpr Field count{6, 2};  // of the bytes of symbols or relocations
constexpr Field text_address{9, 3};
constexpr std::size_t symbols_at = 8;
constexpr std::size_t relocations_at = 16;
constexpr std::uint32_t never_call = 0x06;  // the last byte of an external's symbol
}  // namespace record

std::string_view chars_of(const Bytes& bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

std::string_view part_of(std::string_view block, std::size_t at, std::size_t length) {
  if (at + length > block.size()) throw Error("a record is shorter than its counts say");
  return block.substr(at, length);
}

class LoadModuleReader {
 public:
  explicit LoadModuleReader(bool overlay) : overlay_(overlay) {}

  assembler::Module read(const DataSet& library, const Member& member) {
    for (auto next = member.first_block; next < member.end_block;) {
      const auto block = chars_of(library.blocks[next++]);
      const auto kind = number(part_of(block, 0, 1), {0, 1});
      if ((kind & record::other_kinds) == record::symbols) keep_symbols(block);
      if ((kind & record::other_kinds) != 0) continue;
      if (!defined_) define_symbols();
      const auto head = part_of(block, 0, record::relocations_at);
      const auto& items = relocations_.emplace_back(part_of(block, head.size(), number(head, record::count)));
      if ((kind & record::text_follows) != 0) {
        if (next == member.end_block) break;
        const auto id = number(part_of(block, head.size() + items.size(), 2), {0, 2});
        store_text(id, number(head, record::text_address), library.blocks[next++]);
      }
      if ((kind & record::last) == 0) continue;
      for (const auto each : relocations_) relocate(each);
      return std::move(module_);
    }
    throw Error("it ends before its last record");
  }

 private:
  struct Symbol {
    std::string name;
    std::uint32_t type = object::null_symbol;
    std::uint32_t address = 0;
    std::uint32_t flags = 0;           // a section's segment; a pseudo-register's alignment
    std::uint32_t length = 0;          // a label's section
    std::optional<std::size_t> index;  // in the module's list of its kind; a label's is among the externals

    [[nodiscard]] bool is_section() const {
      return type == object::section_definition || type == object::private_code ||
             type == object::common_area;
    }
  };

  void keep_symbols(std::string_view block) {
    if (defined_) throw Error("it has symbols after its text");
    const auto head = part_of(block, 0, record::symbols_at);
    auto id = number(head, record::first_id);
    for (auto items = part_of(block, head.size(), number(head, record::count));
         items.size() >= object::symbol_size; items.remove_prefix(object::symbol_size)) {
      symbols_[id++] = {items.front() == 0 ? "" : object::text(items, object::symbol_name),
                        number(items, object::symbol_type) & 0x0F, number(items, object::symbol_address),
                        number(items, object::symbol_flags), number(items, object::symbol_length)};
    }
  }

  void define_symbols() {
    defined_ = true;
    std::vector<Symbol*> sections;
    for (auto& [id, symbol] : symbols_) {
      if (symbol.is_section()) {
        sections.push_back(&symbol);
      } else if (symbol.type == object::pseudo_register) {
        symbol.index = module_.pseudo_registers.size();
        module_.pseudo_registers.push_back({symbol.name, symbol.length, (symbol.flags & 7) + 1});
      } else if (symbol.type == object::external_reference || symbol.type == object::weak_reference) {
        symbol.index = module_.externals.size();
        module_.externals.push_back({symbol.name, symbol.type == object::weak_reference ||
                                                      (symbol.length & 0xFF) == record::never_call});
      }
    }
    std::stable_sort(sections.begin(), sections.end(),
                     [](const Symbol* a, const Symbol* b) { return a->address < b->address; });
    std::uint64_t total = 0;
    for (Symbol* symbol : sections) {
      total += symbol->length;
      if (total > emu::Storage::size) throw Error("it is larger than the 16 MiB of storage");
      symbol->index = module_.sections.size();
      module_.sections.push_back({symbol->name, symbol->type == object::common_area && !overlay_,
                                  symbol->address, Bytes(symbol->length),
                                  static_cast<std::uint8_t>(overlay_ ? std::max(symbol->flags, 1U) : 0)});
    }
    for (const auto& [id, symbol] : symbols_) {
      if (symbol.type == object::label_reference)
        module_.entries.push_back({symbol.name, place(symbol.length & 0xFFFF, symbol.address, 0)});
    }
  }

  Symbol& symbol_of(std::uint32_t id) {
    const auto found = symbols_.find(id);
    if (found == symbols_.end()) throw Error(fmt::format("no symbol has the identifier {}", id));
    return found->second;
  }

  std::size_t section_of(std::uint32_t id) {
    const Symbol& symbol = symbol_of(id);
    if (!symbol.is_section()) throw Error(fmt::format("the identifier {} is not that of a section", id));
    return symbol.index.value_or(0);
  }

  assembler::Place place(std::uint32_t id, std::uint32_t address, std::uint32_t length) {
    const auto index = section_of(id);
    const auto& section = module_.sections[index];
    // A label may lie beyond its section; a constant may not.
    if (length > 0 && (address < section.origin || address - section.origin + length > section.text.size()))
      throw Error(fmt::format("the address {:06X} is outside section {}", address, section.name));
    return {index, address - section.origin};
  }

  // A record may hold several sections, beginning with `first_id`, and all of one segment.
  void store_text(std::uint32_t first_id, std::size_t address, const Bytes& text) {
    const auto segment = module_.sections[section_of(first_id)].segment;
    for (auto& section : module_.sections) {
      if (section.origin >= address + text.size()) break;
      const auto from = std::max<std::size_t>(address, section.origin);
      const auto to = std::min(address + text.size(), section.origin + section.text.size());
      if (section.segment == segment && from < to)
        std::copy_n(&text[from - address], to - from, &section.text[from - section.origin]);
    }
  }

  void relocate(std::string_view items) {
    for (std::string_view ids; !items.empty(); items.remove_prefix(4)) {
      if (ids.empty()) {
        ids = part_of(items, 0, 4);
        items.remove_prefix(4);
      }
      const auto flags = number(part_of(items, 0, 4), {0, 1});
      auto relocation = object::relocation_of(flags);
      relocation.place = place(number(ids, {2, 2}), number(items, {1, 3}), relocation.length);
      // The constants of an overlay's tables name no symbol, and move with their own section.
      const auto target = number(ids, {0, 2}) != 0 ? number(ids, {0, 2}) : number(ids, {2, 2});
      if (relocation.kind == assembler::Relocation::Kind::total_length || aim(relocation, symbol_of(target)))
        module_.relocations.push_back(relocation);
      if ((flags & object::same_identifiers_next) == 0) ids = {};
    }
  }

  // Returns whether the constant has anything to follow.
  bool aim(assembler::Relocation& relocation, Symbol& target) {
    if (target.type == object::null_symbol) return false;
    if ((target.type == object::pseudo_register) !=
        (relocation.kind == assembler::Relocation::Kind::pseudo_register))
      throw Error("a pseudo-register needs a Q-type constant, and a Q-type constant needs one");
    if (target.type == object::label_reference && overlay_) {
      // The constant may lead to an entry table instead, and all of the program moves together.
      relocation.target = section_of(target.length & 0xFFFF);
      return true;
    }
    if (target.type == object::label_reference) refer_by_name(relocation, target);
    if (!target.index)
      throw Error(fmt::format("{} is of the unknown type X'{:02X}'", target.name, target.type));
    relocation.target = *target.index;
    relocation.external = !target.is_section() && target.type != object::pseudo_register;
    return true;
  }

  // The label's section may be replaced by one in which it has another offset.
  void refer_by_name(const assembler::Relocation& relocation, Symbol& label) {
    if (!label.index) {
      label.index = module_.externals.size();
      module_.externals.push_back({label.name});
    }
    object::add_to_constant(&module_.sections[relocation.place.section].text[relocation.place.offset],
                            relocation, -std::int64_t{label.address});
  }

  bool overlay_;
  bool defined_ = false;
  std::map<std::uint32_t, Symbol> symbols_;
  std::vector<std::string_view> relocations_;
  assembler::Module module_;
};

assembler::Place entry_place(const assembler::Module& module, std::uint32_t address) {
  for (auto index = module.sections.size(); index-- > 0;) {
    const auto& section = module.sections[index];
    if (section.segment <= 1 && section.origin <= address && !section.text.empty())
      return {index, address - section.origin};
  }
  throw Error("its entry point is in no section");
}

}  // namespace

bool is_load_module(const DataSet& library, const Member& member) {
  if (library.layout.kind() != RecordLayout::undefined || member.user_data.size() < member_entry::shortest)
    return false;
  if (member.first_block >= member.end_block || library.blocks[member.first_block].empty()) return false;
  constexpr std::uint8_t test_symbols = 0x40;
  const auto kind = library.blocks[member.first_block].front() & record::other_kinds;
  return kind == record::symbols || kind == test_symbols;
}

LibraryMember read_load_module(const DataSet& library, const Member& member) {
  const auto own = std::find_if(library.members.begin(), library.members.end(), [&](const Member& other) {
    return !other.alias && other.first_block == member.first_block;
  });
  const std::string& name = own == library.members.end() ? member.name : own->name;
  const std::string source = fmt::format("{}({})", library.name, name);
  const auto entry = chars_of(member.user_data);
  const auto attributes = number(entry, member_entry::attributes);
  try {
    assembler::Output output{
        {{source}}, {LoadModuleReader{(attributes & member_entry::overlay) != 0}.read(library, member)}};
    const auto start = entry_place(output.modules.front(), number(entry, member_entry::entry_point));
    return {.name = name,
            .files = {Assembly{std::make_shared<const assembler::Output>(std::move(output))}},
            .entry = start,
            .edited = true,
            .reusable = (attributes & (member_entry::reusable | member_entry::reentrant)) != 0,
            .reentrant = (attributes & member_entry::reentrant) != 0,
            .user_data = member.user_data};
  } catch (const Error& error) {
    throw Error(fmt::format("the load module {} is damaged: {}", source, error.what()));
  }
}

}  // namespace s360::host
