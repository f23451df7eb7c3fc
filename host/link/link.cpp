#include "host/link/link.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"
#include "emu/storage.hpp"
#include "host/link/library.hpp"

namespace s360::host {
namespace {

struct PlacedModule {
  const assembler::Output* output;
  const assembler::Module* module;
  bool from_library;
  std::vector<Address> addresses;  // of its sections

  [[nodiscard]] Address address_of(assembler::Place place) const {
    return addresses[place.section] + place.offset;
  }
};

class Linker {
 public:
  explicit Linker(Address origin) { image_.origin = image_.start = origin; }

  void add(const Assembly& file, bool from_library) {
    image_.sources.push_back(file);
    for (const auto& module : file.output().modules) {
      PlacedModule placed{&file.output(), &module, from_library, {}};
      for (const auto& section : module.sections) {
        placed.addresses.push_back(section.common ? 0 : place(section, from_library));
        if (!section.common && !section.name.empty()) define(placed, section.name, placed.addresses.back());
      }
      for (const auto& entry : module.entries) define(placed, entry.name, placed.address_of(entry.place));
      modules_.push_back(std::move(placed));
    }
  }

  void supply(const std::string& name) {
    const auto* member = image_.entries.contains(name) ? nullptr : library_member(name);
    if (member != nullptr) add(assemble(member->text, fmt::format("library/{}", member->name)), true);
  }

  Image finish() {
    // Members that are added here have externals too.
    for (std::size_t n = 0; n < modules_.size(); ++n) {  // NOLINT(modernize-loop-convert)
      for (const auto& external : modules_[n].module->externals) {
        if (!external.weak) supply(external.name);
      }
    }
    place_common_areas();
    for (const auto& placed : modules_) {
      relocate(placed);
      record_lines_and_labels(placed);
    }
    if (!faults_.empty()) throw AssemblyError(faults_);

    const auto first = std::find_if(modules_.begin(), modules_.end(),
                                    [](const auto& placed) { return placed.module->start; });
    if (first != modules_.end())
      image_.start = first->address_of(first->module->start.value_or(assembler::Place{}));
    std::stable_sort(image_.lines.begin(), image_.lines.end(),
                     [](const auto& a, const auto& b) { return a.address < b.address; });
    return std::move(image_);
  }

 private:
  Address place(const assembler::Section& section, bool from_library) {
    // A section that starts off a doubleword keeps the alignment with which it was assembled.
    const Address address = ((image_.end() + 7) & ~7U) + (section.origin % 8);
    if (address + section.text.size() > emu::Storage::size)
      throw Error("the linked program is larger than the 16 MiB of storage");
    image_.bytes.resize(address - image_.origin);
    image_.bytes.insert(image_.bytes.end(), section.text.begin(), section.text.end());
    image_.sections.push_back({section.name, address, static_cast<std::uint32_t>(section.text.size()),
                               section.common, from_library});
    return address;
  }

  // A library member gives way to an earlier definition, so a user's module of the same name wins.
  void define(const PlacedModule& placed, const std::string& name, Address address) {
    const auto [entry, added] = image_.entries.emplace(name, address);
    if (added) {
      defined_in_[name] = placed.output->files.front().name;
    } else if (!placed.from_library && entry->second != address) {
      fault(placed, 0,
            fmt::format("{} is defined twice; the first definition is in {}", name, defined_in_[name]));
    }
  }

  // Areas of one name share the longest's storage, or that of a control section which gives it initial
  // values.
  void place_common_areas() {
    std::map<std::string, const assembler::Section*> longest;
    for (const auto& placed : modules_) {
      for (const auto& section : placed.module->sections) {
        if (!section.common) continue;
        const auto*& area = longest[section.name];
        if (area == nullptr || area->text.size() < section.text.size()) area = &section;
      }
    }
    for (const auto& [name, section] : longest) {
      const auto known = image_.entries.find(name);
      const Address address = known != image_.entries.end() ? known->second : place(*section, false);
      if (!name.empty()) image_.entries.emplace(name, address);
      for (auto& placed : modules_) {
        for (std::size_t n = 0; n < placed.addresses.size(); ++n) {
          const auto& other = placed.module->sections[n];
          if (other.common && other.name == name) placed.addresses[n] = address;
        }
      }
    }
  }

  Address resolve(const PlacedModule& placed, const assembler::External& external) {
    if (const auto found = image_.entries.find(external.name); found != image_.entries.end())
      return found->second;
    if (!external.weak)
      fault(placed, external.line,
            fmt::format("no file defines the external {}{}", external.name, advice(external.name)));
    return 0;
  }

  [[nodiscard]] std::string advice(const std::string& name) const {
    for (const auto& placed : modules_) {
      for (const auto& symbol : placed.module->symbols) {
        if (symbol.name != name || !symbol.section) continue;
        return fmt::format("; {} has that label, but no ENTRY for it", placed.output->files.front().name);
      }
    }
    auto known = library_entries();
    for (const auto& entry : image_.entries) known.push_back(entry.first);
    const auto nearest = nearest_name(name, known);
    return nearest ? fmt::format("; did you mean {}?", *nearest) : "";
  }

  void relocate(const PlacedModule& placed) {
    // An external that is declared and never used needs no definition.
    std::map<std::size_t, Address> externals;
    for (const auto& relocation : placed.module->relocations) {
      const std::size_t target = relocation.target;
      if (relocation.external && !externals.contains(target))
        externals[target] = resolve(placed, placed.module->externals[target]);
      const std::int64_t distance = relocation.external ? externals[target]
                                                        : std::int64_t{placed.addresses[target]} -
                                                              placed.module->sections[target].origin;
      std::int64_t carry = relocation.negative ? -distance : distance;
      const std::size_t offset = placed.address_of(relocation.place) - image_.origin;
      for (std::size_t n = relocation.length; n-- > 0; carry >>= 8) {
        carry += image_.bytes.at(offset + n);
        image_.bytes[offset + n] = static_cast<std::uint8_t>(carry);
      }
    }
  }

  void record_lines_and_labels(const PlacedModule& placed) {
    for (const auto& statement : placed.module->statements) {
      if (statement.length == 0) continue;
      image_.lines.push_back({placed.address_of(statement.place), &statement,
                              &placed.output->files[statement.file], placed.from_library});
    }
    for (const auto& symbol : placed.module->symbols) {
      image_.labels.push_back(
          {symbol.section ? placed.address_of({*symbol.section, symbol.value}) : symbol.value, &symbol});
    }
  }

  void fault(const PlacedModule& placed, int line, std::string message) {
    const auto& file = placed.output->files.front();
    const auto index = static_cast<std::size_t>(line - 1);
    faults_.push_back({Diagnostic::Severity::error,
                       file.name,
                       line,
                       1,
                       std::move(message),
                       index < file.lines.size() ? file.lines[index] : "",
                       {}});
  }

  Image image_;
  std::vector<PlacedModule> modules_;
  std::map<std::string, std::string> defined_in_;
  std::vector<Diagnostic> faults_;
};

}  // namespace

std::shared_ptr<const Image> link_image(const std::vector<Assembly>& files,
                                        const std::vector<std::string>& wanted, Address origin) {
  Linker linker(origin);
  for (const auto& file : files) linker.add(file, false);
  for (const auto& name : wanted) linker.supply(upper(name));
  return std::make_shared<const Image>(linker.finish());
}

}  // namespace s360::host
