#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "asm/object/deck.hpp"
#include "asm/object/format.hpp"
#include "asm/syntax/limits.hpp"
#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {

std::string object::text(std::string_view record, Field field) {
  std::string result;
  for (const unsigned char code : record.substr(field.at, field.length))
    append_utf8(result, code < object::blank ? U'?' : from_ebcdic(code));
  return upper(trim_right(result));
}

Relocation object::relocation_of(std::uint32_t flags) {
  Relocation relocation{.length = ((flags >> length_shift) & 3) + 1,
                        .negative = (flags & subtract) != 0,
                        .branch = (flags & type_bits) == branch_type};
  if ((flags & type_bits) == pseudo_register_type) relocation.kind = Relocation::Kind::pseudo_register;
  if ((flags & type_bits) == total_length_type) relocation.kind = Relocation::Kind::total_length;
  return relocation;
}

namespace {

using object::number;
using object::text;

constexpr std::uint32_t blank_id = 0x4040;

class ModuleReader {
 public:
  explicit ModuleReader(std::uint64_t& storage_used) : storage_used_(&storage_used) {}

  // Returns whether the card ends the module.
  bool read(std::string_view card) {
    const auto kind = text(card, object::kind);
    if (card.front() != object::card_mark)
      throw Error("it does not begin with X'02'; linkage-editor control cards must be taken out");
    if (kind == "ESD") {
      symbols(card);
    } else if (kind == "TXT") {
      texts_.push_back(card);
      check_text(card);
    } else if (kind == "RLD") {
      relocations(card);
    } else if (kind == "END") {
      end(card);
    } else if (kind != "SYM") {
      throw Error(fmt::format("cards of the kind '{}' are not supported", kind));
    }
    return kind == "END";
  }

  Module take() { return std::move(module_); }

 private:
  struct Identified {
    bool external;
    std::size_t index;
    bool pseudo_register = false;
  };

  static std::string_view data(std::string_view card) {
    const auto count = number(card, object::count);
    if (count > object::data.length)
      throw Error(fmt::format("it claims {} bytes of data, and a card holds 56", count));
    return card.substr(object::data.at, count);
  }

  [[nodiscard]] Identified identified(std::uint32_t id) const {
    const auto found = ids_.find(id);
    if (found == ids_.end()) throw Error(fmt::format("no ESD item has the identifier {}", id));
    return found->second;
  }

  // Until its END card, a section whose ESD item gave no length may be of any.
  [[nodiscard]] std::size_t control_section(std::uint32_t id) const {
    const auto [external, index, pseudo_register] = identified(id);
    if (external || pseudo_register || module_.sections[index].common)
      throw Error(fmt::format("the identifier {} is not that of a control section", id));
    return index;
  }

  // Addresses have 24 bits, so an entry far beyond its section is one before it.
  [[nodiscard]] Place entry_place(std::uint32_t id, std::uint32_t address) const {
    const auto index = control_section(id);
    const auto& section = module_.sections[index];
    const auto offset = (address - section.origin) % 0x1000000;
    return {index, offset > section.text.size() && offset >= 0x800000 ? offset - 0x1000000 : offset};
  }

  [[nodiscard]] Place place(std::uint32_t id, std::uint32_t address, std::size_t length) const {
    const auto index = control_section(id);
    const auto& section = module_.sections[index];
    const bool open = section.text.empty() && !ended_;
    if (address < section.origin || (!open && address - section.origin + length > section.text.size())) {
      throw Error(fmt::format("the address {:06X} is outside section {}", address, section.name));
    }
    return {index, address - section.origin};
  }

  void symbols(std::string_view card) {
    auto id = number(card, object::id);
    // Some assemblers do not count the blank end of a card's last item.
    const auto count = std::min(data(card).size(), 3 * object::symbol_size);
    for (std::size_t at = 0; at < count; at += object::symbol_size) {
      const auto item = card.substr(object::data.at + at, object::symbol_size);
      const auto type = number(item, object::symbol_type);
      if (type == object::label_definition || type == object::label_reference) {
        labels_.push_back(item);
      } else if (!ids_.emplace(id++, symbol(item)).second) {
        throw Error(fmt::format("the identifier {} is given twice", id - 1));
      }
    }
  }

  Identified symbol(std::string_view item) {
    const auto type = number(item, object::symbol_type);
    const auto name = text(item, object::symbol_name);
    if (type == object::external_reference || type == object::weak_reference) {
      module_.externals.push_back({name, type == object::weak_reference});
      return {true, module_.externals.size() - 1};
    }
    if (type == object::pseudo_register) {
      module_.pseudo_registers.push_back(
          {name, number(item, object::symbol_length), (number(item, object::symbol_flags) & 7) + 1});
      return {false, module_.pseudo_registers.size() - 1, true};
    }
    if (type != object::section_definition && type != object::private_code && type != object::common_area) {
      throw Error(fmt::format("{} is of the ESD type X'{:02X}', which is not supported", name, type));
    }
    auto& section = module_.sections.emplace_back(
        Section{name, type == object::common_area, number(item, object::symbol_address)});
    set_length(section, number(item, object::symbol_length));
    return {false, module_.sections.size() - 1};
  }

  void set_length(Section& section, std::uint32_t length) {
    *storage_used_ += length;
    if (*storage_used_ > limits::storage) throw Error("the program passes the storage limit of 16 MiB");
    section.text.resize(length);
  }

  Place check_text(std::string_view card) const {
    return place(number(card, object::id), number(card, object::address), data(card).size());
  }

  void relocations(std::string_view card) {
    std::string_view ids;
    for (auto items = data(card); !items.empty(); items.remove_prefix(4)) {
      if (items.size() < (ids.empty() ? object::relocation_size : 4))
        throw Error("its last item is cut short");
      if (ids.empty()) {
        ids = items.substr(0, 4);
        items.remove_prefix(4);
      }
      const auto flags = number(items, {0, 1});
      if ((flags & object::other_types) != 0)
        throw Error("only constants of the types A, V, Q and CXD can be relocated");
      auto relocation = object::relocation_of(flags);
      relocation.place = place(number(ids, {2, 2}), number(items, {1, 3}), relocation.length);
      if (relocation.kind != Relocation::Kind::total_length) {
        const auto target = identified(number(ids, {0, 2}));
        if (target.pseudo_register != (relocation.kind == Relocation::Kind::pseudo_register))
          throw Error("a pseudo-register needs a Q-type constant, and a Q-type constant needs one");
        relocation.external = target.external;
        relocation.target = target.index;
      }
      module_.relocations.push_back(relocation);
      if ((flags & object::same_identifiers_next) == 0) ids = {};
    }
  }

  void end(std::string_view card) {
    const auto open = std::find_if(module_.sections.begin(), module_.sections.end(),
                                   [](const auto& s) { return s.text.empty() && !s.common; });
    if (open != module_.sections.end() && card[object::late_length.at] == 0)
      set_length(*open, number(card, object::late_length));
    ended_ = true;
    for (const auto text_card : texts_) {
      const auto [section, offset] = check_text(text_card);
      const auto bytes = data(text_card);
      std::copy(bytes.begin(), bytes.end(), module_.sections[section].text.begin() + offset);
    }
    for (const auto& relocation : module_.relocations) {
      if (relocation.place.offset + relocation.length >
          module_.sections[relocation.place.section].text.size())
        throw Error("an address constant lies outside its section");
    }
    for (const auto item : labels_) {
      const auto id = number(item, object::symbol_length) & 0xFFFF;
      module_.entries.push_back(
          {text(item, object::symbol_name), entry_place(id, number(item, object::symbol_address))});
    }
    start(card);
  }

  // The start is given by its address or by its name.
  void start(std::string_view card) {
    const auto id = number(card, object::id);
    if (id != blank_id && id != 0) {
      if (const auto named = identified(id); named.external) {
        module_.start_name = module_.externals[named.index].name;
      } else {
        module_.start = place(id, number(card, object::address), 0);
      }
      return;
    }
    const auto name = text(card, object::start_name);
    for (std::size_t index = 0; index < module_.sections.size() && !name.empty(); ++index) {
      if (module_.sections[index].name == name) module_.start = Place{index, 0};
    }
    for (const auto& entry : module_.entries) {
      if (entry.name == name) module_.start = entry.place;
    }
    if (!module_.start) module_.start_name = name;
  }

  std::uint64_t* storage_used_;
  Module module_;
  std::map<std::uint32_t, Identified> ids_;
  std::vector<std::string_view> texts_;
  std::vector<std::string_view> labels_;
  bool ended_ = false;
};

}  // namespace

bool is_object_deck(std::string_view content) {
  if (content.size() < 4 || content.front() != object::card_mark) return false;
  const auto kind = text(content, object::kind);
  return kind == "ESD" || kind == "SYM" || kind == "TXT" || kind == "RLD" || kind == "END";
}

std::vector<Module> read_object_deck(std::string_view content) {
  std::vector<Module> modules;
  std::uint64_t storage_used = 0;
  ModuleReader reader{storage_used};
  bool complete = false;
  // A transfer may have padded the file, or ended it as text.
  for (std::size_t at = 0;
       content.find_first_not_of(std::string_view{"\x40\x1A\r\n\0", 5}, at) != std::string_view::npos;
       at += object::card_size) {
    try {
      if (content.size() - at < object::card_size) throw Error("it is cut short; a card is 80 bytes");
      complete = reader.read(content.substr(at, object::card_size));
    } catch (const Error& error) {
      throw Error(fmt::format("card {} of the object deck: {}", (at / object::card_size) + 1, error.what()));
    }
    if (complete) modules.push_back(std::exchange(reader, ModuleReader{storage_used}).take());
  }
  if (!complete) throw Error("the object deck has no END card");
  return modules;
}

}  // namespace s360::assembler
