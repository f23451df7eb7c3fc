#include "host/sweep/places.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <map>

#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"

namespace s360::host {
namespace {

struct NameAndOffset {
  std::string name;
  std::uint32_t offset = 0;
};

NameAndOffset split_offset(std::string_view text) {
  const auto plus = text.find('+');
  NameAndOffset parts{upper(text.substr(0, plus))};
  if (plus == std::string_view::npos) return parts;
  const auto [end, error] = std::from_chars(text.data() + plus + 1, text.data() + text.size(), parts.offset);
  if (error != std::errc{} || end != text.data() + text.size() || parts.offset >= emu::Storage::size)
    throw Error(fmt::format("in {}, a number of bytes comes after the +", text));
  return parts;
}

const Image::Section* section_named(const Image& image, std::string_view name) {
  const auto found = std::find_if(image.sections.begin(), image.sections.end(), [&](const auto& section) {
    return section.name.empty() ? section.common && name == "//" : section.name == name;
  });
  return found == image.sections.end() ? nullptr : &*found;
}

Address address_named(const Image& image, const std::string& name) {
  if (const Image::Section* section = section_named(image, name)) return section->address;
  if (const Image::Label* label = image.find_label(name); label != nullptr && label->symbol->section)
    return label->value;
  if (const auto entry = image.entries.find(name); entry != image.entries.end()) return entry->second;
  std::vector<std::string> known;
  known.reserve(image.labels.size());
  for (const auto& label : image.labels) {
    if (label.symbol->section) known.push_back(label.symbol->name);
  }
  const auto nearest = nearest_name(name, known);
  throw Error(fmt::format("{} is no register (R0 to R15, FR0, FR2, FR4, FR6), label or common area{}", name,
                          nearest ? fmt::format("; did you mean {}?", *nearest) : ""));
}

bool declares_data(const assembler::Symbol& symbol) {
  return symbol.section && std::string_view{"ABCDEFHLPSVXYZ"}.find(symbol.type) != std::string_view::npos;
}

std::string declared_type(const assembler::Symbol& symbol) {
  const bool kept = Element{symbol.type}.numeric() || symbol.type == 'C';
  return fmt::format("{}{}L{}", std::max(symbol.count, 1U), kept ? symbol.type : 'X', symbol.length);
}

std::vector<DeclaredField> section_fields(const Image& image, const Image::Section& section) {
  // Of two labels at one address, the later names a part of the earlier.
  std::map<Address, const assembler::Symbol*> symbols;
  for (const auto& [address, symbol] : image.labels) {
    if (declares_data(*symbol) && address - section.address < section.length) symbols[address] = symbol;
  }
  std::vector<DeclaredField> fields;
  Address next = section.address;
  const auto fill_to = [&](Address end) {
    if (next < end)
      fields.push_back(
          {fmt::format("{}+{}", section.name, next - section.address), fmt::format("{}X", end - next)});
  };
  for (const auto& [address, symbol] : symbols) {
    const Address end = address + (symbol->length * std::max(symbol->count, 1U));
    if (address < next || end > section.address + section.length) continue;
    fill_to(address);
    fields.push_back({symbol->name, declared_type(*symbol)});
    next = end;
  }
  fill_to(section.address + section.length);
  return fields;
}

}  // namespace

Place find_place(const Image* image, std::string_view name) {
  if (const auto named = parse_register(name)) return {Place::Kind::in_register, *named};
  if (upper(name) == "CC") return {Place::Kind::condition_code};
  const auto [label, offset] = split_offset(name);
  return {Place::Kind::storage, {}, address_named(image != nullptr ? *image : Image{}, label) + offset};
}

void check_room(const Image& image, std::string_view name, Address address, std::size_t size) {
  const Image::Section* section = image.section_at(address);
  const std::size_t room = section != nullptr ? section->address + section->length - address : 0;
  if (size > room)
    throw Error(fmt::format("{} is {} bytes from the end of its section, too few for {}", name, room, size));
}

std::vector<DeclaredField> declared_fields(const Image& image, std::string_view name, const Place& place) {
  const std::string wanted = upper(name);
  if (const Image::Section* section = section_named(image, wanted)) return section_fields(image, *section);
  const Image::Label* label = image.find_label(wanted);
  if (label == nullptr || label->value != place.address || !declares_data(*label->symbol))
    throw Error(fmt::format("the program declares no type for {0}; give one, as in {0}=3D", wanted));
  return {{wanted, declared_type(*label->symbol)}};
}

std::optional<Pointee> parse_pointee(std::string_view text) {
  const std::string head = upper(text.substr(0, 2));
  if ((head != "A:" && head != "V:") || text.size() == 2) return std::nullopt;
  // A:12, A:X'C' and the like are numbers.
  const bool named = std::isalpha(static_cast<unsigned char>(text[2])) != 0 ||
                     std::string_view{"$#/"}.find(text[2]) != std::string_view::npos;
  if (!named || text.find('\'') != std::string_view::npos) return std::nullopt;
  const auto [name, offset] = split_offset(text.substr(2));
  Pointee pointee{head == "V:" ? Pointee::Kind::routine : Pointee::Kind::label, name, 0, offset};
  if (pointee.kind == Pointee::Kind::label && name.starts_with("ARG")) {
    const auto [end, error] = std::from_chars(name.data() + 3, name.data() + name.size(), pointee.slot);
    if (error == std::errc{} && end == name.data() + name.size()) {
      pointee.kind = Pointee::Kind::argument;
      --pointee.slot;
    }
  }
  return pointee;
}

}  // namespace s360::host
