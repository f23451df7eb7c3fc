#include <fmt/core.h>

#include <algorithm>

#include "asm/object/deck.hpp"
#include "asm/object/format.hpp"
#include "asm/text/ebcdic.hpp"

namespace s360::assembler {
namespace {

using object::Field;

constexpr std::size_t most_identifiers = 0x7FFF;

void put(std::string& record, Field field, std::size_t number) {
  for (auto at = field.at + field.length; at-- > field.at; number >>= 8)
    record[at] = static_cast<char>(number);
}

void put_text(std::string& record, Field field, std::string_view text) {
  const auto codes = utf8_to_ebcdic(text);
  std::copy_n(codes.begin(), std::min(codes.size(), field.length),
              record.begin() + static_cast<std::ptrdiff_t>(field.at));
}

std::string symbol(const std::string& name, object::SymbolType type) {
  if (utf8_to_ebcdic(name).size() > object::symbol_name.length) {
    throw Error(
        fmt::format("an object deck holds external names of up to 8 characters, and {} is longer", name));
  }
  std::string item(object::symbol_size, object::blank);
  put_text(item, object::symbol_name, name);
  put(item, object::symbol_type, type);
  put(item, object::symbol_address, 0);
  return item;
}

class Punch {
 public:
  void module(const Module& module) {
    if (module.sections.size() + module.externals.size() + module.pseudo_registers.size() >
        most_identifiers) {
      throw Error(fmt::format("an object deck holds at most {} sections and externals in a module",
                              most_identifiers));
    }
    symbols(module);
    for (std::size_t index = 0; index < module.sections.size(); ++index)
      text(module.sections[index], index + 1);
    relocations(module);
    auto end = card("END");
    if (module.start) {
      put(end, object::address, module.sections[module.start->section].origin + module.start->offset);
      put(end, object::id, module.start->section + 1);
    } else {
      put_text(end, object::start_name, module.start_name);
    }
    punch(end);
  }

  std::string take() { return std::move(deck_); }

 private:
  static std::string card(std::string_view kind, std::string_view data = {}) {
    std::string record(object::card_size, object::blank);
    record.front() = object::card_mark;
    put_text(record, object::kind, kind);
    if (!data.empty()) put(record, object::count, data.size());
    return record.replace(object::data.at, data.size(), data);
  }

  void punch(std::string& record) {
    put_text(record, object::sequence, fmt::format("{:08}", (deck_.size() / object::card_size) + 1));
    deck_ += record;
  }

  // Three items go on a card. Labels have no identifiers, so they follow on cards of their own.
  void symbol_cards(std::string_view items, bool identified) {
    constexpr auto per_card = 3 * object::symbol_size;
    for (std::size_t at = 0; at < items.size(); at += per_card) {
      auto record = card("ESD", items.substr(at, per_card));
      if (identified) put(record, object::id, (at / object::symbol_size) + 1);
      punch(record);
    }
  }

  void symbols(const Module& module) {
    std::string items;
    for (const auto& section : module.sections) {
      if (section.text.size() > 0xFFFFFF)
        throw Error("an object deck cannot hold a section of a full 16 MiB");
      const auto type = section.name.empty() ? object::private_code : object::section_definition;
      auto item = symbol(section.name, section.common ? object::common_area : type);
      put(item, object::symbol_address, section.origin);
      put(item, object::symbol_flags, 0);
      put(item, object::symbol_length, section.text.size());
      items += item;
    }
    for (const auto& external : module.externals)
      items += symbol(external.name, external.weak ? object::weak_reference : object::external_reference);
    for (const auto& field : module.pseudo_registers) {
      auto item = symbol(field.name, object::pseudo_register);
      put(item, object::symbol_flags, field.alignment - 1);
      put(item, object::symbol_length, field.length);
      items += item;
    }
    symbol_cards(items, true);

    items.clear();
    for (const auto& entry : module.entries) {
      auto item = symbol(entry.name, object::label_definition);
      put(item, object::symbol_address, module.sections[entry.place.section].origin + entry.place.offset);
      put(item, object::symbol_length, entry.place.section + 1);
      items += item;
    }
    symbol_cards(items, false);
  }

  void text(const Section& section, std::size_t id) {
    const std::string bytes(section.text.begin(), section.text.end());
    for (std::size_t at = 0; at < bytes.size() && !section.common; at += object::data.length) {
      auto record = card("TXT", std::string_view{bytes}.substr(at, object::data.length));
      put(record, object::address, section.origin + at);
      put(record, object::id, id);
      punch(record);
    }
  }

  void relocations(const Module& module) {
    std::string items;
    for (const auto& relocation : module.relocations) {
      const auto fields = relocation_item(module, relocation);
      std::string item(object::relocation_size, '\0');
      put(item, {0, 2}, fields.target_id);
      put(item, {2, 2}, fields.position_id);
      put(item, {4, 1}, fields.flags);
      put(item, {5, 3}, fields.address);
      items += item;
    }
    for (std::size_t at = 0; at < items.size(); at += object::data.length) {
      auto record = card("RLD", std::string_view{items}.substr(at, object::data.length));
      punch(record);
    }
  }

  std::string deck_;
};

}  // namespace

RelocationItem relocation_item(const Module& module, const Relocation& relocation) {
  const auto& place = relocation.place;
  auto id = 1 + relocation.target + (relocation.external ? module.sections.size() : 0);
  auto type = relocation.branch ? object::branch_type : 0;
  if (relocation.kind == Relocation::Kind::pseudo_register) {
    id = 1 + relocation.target + module.sections.size() + module.externals.size();
    type = object::pseudo_register_type;
  } else if (relocation.kind == Relocation::Kind::total_length) {
    id = 0;
    type = object::total_length_type;
  }
  return {
      static_cast<std::uint32_t>(id), static_cast<std::uint32_t>(place.section + 1),
      type | ((relocation.length - 1) << object::length_shift) | (relocation.negative ? object::subtract : 0),
      module.sections[place.section].origin + place.offset};
}

std::string write_object_deck(const std::vector<Module>& modules) {
  Punch punch;
  for (const auto& module : modules) punch.module(module);
  return punch.take();
}

}  // namespace s360::assembler
