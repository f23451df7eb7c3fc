// The second half of linking: an address for every section, and a value for every address constant.
#include "host/link/link.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "asm/object/format.hpp"
#include "asm/text/alignment.hpp"
#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"
#include "emu/storage.hpp"
#include "host/link/library.hpp"
#include "host/link/selection.hpp"

namespace s360::host {
namespace {

class Placement {
 public:
  Placement(Selection& selection, const LinkOptions& options, Address origin,
            const assembler::SystemRules& system = assembler::os_rules)
      : selection_(&selection), options_(&options), addresses_(selection.parts.size()) {
    image_.origin = image_.start = origin;
    image_.libraries = options.libraries;
    image_.system = &system;
  }

  std::shared_ptr<const Image> finish(std::optional<Selection::Definition> start) {
    const auto count = selection_->parts.size();
    measure_common_areas();
    for (std::size_t part = 0; part < count; ++part) place_sections(part);
    for (const auto& [name, definition] : selection_->definitions)
      image_.entries[name] = address_of(definition);
    place_common_areas();
    place_pseudo_registers();
    for (std::size_t part = 0; part < count; ++part) {
      relocate(part);
      record_lines_and_labels(part);
    }
    if (!selection_->faults.empty()) throw AssemblyError(selection_->faults);

    for (const auto& [name, definition] : selection_->wanted) image_.entries[name] = address_of(definition);
    if (start) image_.start = address_of(*start);
    std::stable_sort(image_.lines.begin(), image_.lines.end(),
                     [](const auto& a, const auto& b) { return a.address < b.address; });
    image_.sources = selection_->sources;
    image_.notes = selection_->notes;
    return std::make_shared<const Image>(std::move(image_));
  }

 private:
  [[nodiscard]] const assembler::Module& module_of(std::size_t part) const {
    return *selection_->parts[part].module;
  }
  [[nodiscard]] Address address_of(const Selection::Definition& where) const {
    return addresses_[where.part][where.place.section] + where.place.offset;
  }

  void extend_to(std::uint64_t end) {
    if (end > emu::Storage::size) throw Error("the linked program is larger than the 16 MiB of storage");
    if (end > image_.end()) image_.bytes.resize(end - image_.origin, image_.system->fill);
  }

  // Areas of one name share the storage of the longest, or of a control section which gives initial values.
  void measure_common_areas() {
    for (const auto& part : selection_->parts) {
      for (const auto& section : part.module->sections) {
        if (!section.common) continue;
        const auto*& area = commons_[section.name];
        if (area == nullptr || area->text.size() < section.text.size()) area = &section;
      }
    }
  }

  void place(const assembler::Section& section, Image::Section placed) {
    const auto area =
        section.name.empty() || section.segment != 0 ? commons_.end() : commons_.find(section.name);
    placed.length = static_cast<std::uint32_t>(
        std::max(section.text.size(), area == commons_.end() ? 0 : area->second->text.size()));
    extend_to(std::uint64_t{placed.address} + placed.length);
    if (section.segment > 1) return place_in_segment(section, std::move(placed));
    std::copy(section.text.begin(), section.text.end(),
              image_.bytes.begin() + (placed.address - image_.origin));
    image_.sections.push_back(std::move(placed));
  }

  // A section that starts off a doubleword keeps the alignment with which it was assembled.
  [[nodiscard]] Address next_address(std::uint32_t origin) const {
    return static_cast<Address>(round_up(image_.end(), 8)) + (origin % 8);
  }

  void place_sections(std::size_t number) {
    const auto& part = selection_->parts[number];
    // An overlay program keeps its layout.
    const Address base = tables_.emplace_back(next_address(0));
    for (const auto& section : part.module->sections) {
      Address address = section.segment != 0 ? base + section.origin : next_address(section.origin);
      if (part.replaced[addresses_[number].size()]) {
        const auto& earlier = selection_->definitions.at(section.name);
        if (earlier.part < number) address = address_of(earlier);
      } else if (!section.common) {
        place(section, {section.name, address, 0, false, part.from_library, part.output->files.front().name});
      }
      addresses_[number].push_back(address);
    }
  }

  Image::Segment& segment(Address table, std::uint8_t number, Address address) {
    for (auto& known : image_.segments) {
      if (known.table == table && known.number == number) return known;
    }
    return image_.segments.emplace_back(Image::Segment{number, table, address});
  }

  // A load module's sections come in the order of their addresses.
  void place_in_segment(const assembler::Section& section, Image::Section placed) {
    auto& into = segment(tables_.back(), section.segment, placed.address);
    const std::size_t offset = placed.address - into.address;
    const std::size_t size = std::max(into.bytes.size(), offset + placed.length);
    segment_bytes_ += size - into.bytes.size();
    if (segment_bytes_ > emu::Storage::size)
      throw Error("the overlay segments are larger than 16 MiB in all");
    into.bytes.resize(size);
    std::copy(section.text.begin(), section.text.end(),
              into.bytes.begin() + static_cast<std::ptrdiff_t>(offset));
    into.sections.push_back(std::move(placed));
  }

  void place_common_areas() {
    std::map<std::string, Address> areas;
    for (const auto& [name, section] : commons_) {
      const auto known = image_.entries.find(name);
      areas[name] = known != image_.entries.end() ? known->second : next_address(section->origin);
      if (known == image_.entries.end()) place(*section, {name, areas[name], 0, true});
      if (!name.empty()) image_.entries.emplace(name, areas[name]);
    }
    for (std::size_t part = 0; part < addresses_.size(); ++part) {
      for (std::size_t n = 0; n < addresses_[part].size(); ++n) {
        if (const auto& section = module_of(part).sections[n]; section.common)
          addresses_[part][n] = areas[section.name];
      }
    }
  }

  // Those of one name are one, with the greatest length and the strictest alignment.
  void place_pseudo_registers() {
    std::vector<assembler::PseudoRegister> merged;
    for (const auto& part : selection_->parts) {
      for (const auto& field : part.module->pseudo_registers) {
        const auto [known, added] = pseudo_registers_.emplace(field.name, merged.size());
        auto& one = added ? merged.emplace_back(field) : merged[known->second];
        one.length = std::max(one.length, field.length);
        one.alignment = std::max(one.alignment, field.alignment);
      }
    }
    for (const auto& field : merged) {
      const auto offset = static_cast<std::uint32_t>(round_up(total_length_, field.alignment));
      image_.pseudo_registers.push_back({field.name, offset, field.length});
      total_length_ = offset + field.length;
    }
  }

  Address resolve(std::size_t number, const assembler::External& external, Address constant) {
    if (const auto found = image_.entries.find(external.name); found != image_.entries.end())
      return found->second;
    image_.unresolved.push_back({external.name, constant});
    const auto& part = selection_->parts[number];
    if (!external.weak && !part.edited && !options_->let && reported_.insert(&external).second) {
      selection_->fault(
          part, external.line,
          fmt::format("no file defines the external {}{}", external.name, advice(external.name)));
    }
    return 0;
  }

  [[nodiscard]] std::string advice(const std::string& name) const {
    if (name == "IBCOM#") return "; it is in FORTRAN's library, so name the compilers' tape with --lib";
    for (const auto& part : selection_->parts) {
      for (const auto& symbol : part.module->symbols) {
        if (symbol.name != name || !symbol.section) continue;
        return fmt::format("; {} has that label, but no ENTRY for it", part.output->files.front().name);
      }
    }
    auto known = library_entries();
    for (const auto& entry : image_.entries) known.push_back(entry.first);
    for (auto& member : options_->libraries->names()) known.push_back(std::move(member));
    return did_you_mean(name, known);
  }

  std::uint8_t* bytes_at(std::size_t part, assembler::Place place) {
    const Address address = address_of({part, place});
    const auto number = module_of(part).sections[place.section].segment;
    if (number <= 1) return &image_.bytes.at(address - image_.origin);
    auto& holder = segment(tables_[part], number, address);
    return &holder.bytes.at(address - holder.address);
  }

  // An external that is declared and never used needs no definition.
  void relocate(std::size_t part) {
    using Kind = assembler::Relocation::Kind;
    const auto& module = module_of(part);
    for (const auto& relocation : module.relocations) {
      if (selection_->parts[part].replaced[relocation.place.section] ||
          module.sections[relocation.place.section].common)
        continue;
      const std::size_t target = relocation.target;
      std::uint8_t* constant = bytes_at(part, relocation.place);
      std::int64_t amount = total_length_;
      if (relocation.kind != Kind::address) std::fill_n(constant, relocation.length, 0);
      if (relocation.kind == Kind::pseudo_register) {
        amount = image_.pseudo_registers[pseudo_registers_.at(module.pseudo_registers[target].name)].offset;
      } else if (relocation.kind == Kind::address && relocation.external) {
        amount = resolve(part, module.externals[target], address_of({part, relocation.place}));
      } else if (relocation.kind == Kind::address) {
        amount = std::int64_t{addresses_[part][target]} - module.sections[target].origin;
      }
      assembler::object::add_to_constant(constant, relocation, amount);
    }
  }

  void record_lines_and_labels(std::size_t number) {
    const auto& part = selection_->parts[number];
    for (const auto& statement : part.module->statements) {
      if (statement.length == 0 || part.replaced[statement.place.section]) continue;
      image_.lines.push_back({address_of({number, statement.place}), &statement,
                              &part.output->files[statement.file], part.from_library});
    }
    for (const auto& symbol : part.module->symbols) {
      if (symbol.section && part.replaced[*symbol.section]) continue;
      image_.labels.push_back(
          {symbol.section ? address_of({number, {*symbol.section, symbol.value}}) : symbol.value, &symbol});
    }
  }

  Selection* selection_;
  const LinkOptions* options_;
  Image image_;
  std::vector<std::vector<Address>> addresses_;  // of each part's sections
  std::vector<Address> tables_;  // where each part begins, as an overlay program's SEGTAB does
  std::size_t segment_bytes_ = 0;
  std::map<std::string, const assembler::Section*> commons_;
  std::map<std::string, std::size_t> pseudo_registers_;
  std::uint32_t total_length_ = 0;
  std::set<const assembler::External*> reported_;
};

}  // namespace

std::shared_ptr<const Image> link_image(const std::vector<Assembly>& files,
                                        const std::vector<std::string>& wanted, Address origin,
                                        const LinkOptions& options) {
  Selection selection{*options.libraries, options};
  for (const auto& file : files) selection.add_file(file);
  for (const auto& name : wanted) selection.want(upper(name));
  if (options.automatic_call) selection.call_externals();
  const auto other = std::find_if(files.begin(), files.end(), [](const Assembly& file) {
    return file.output().system != &assembler::os_rules;
  });
  const auto& system = other == files.end() ? assembler::os_rules : *other->output().system;
  if (system.loads_as_listed && !selection.parts.empty()) {
    const auto& sections = selection.parts.front().module->sections;
    origin = sections.empty() ? 0 : sections.front().origin / 8 * 8;
  }
  return Placement{selection, options, origin, system}.finish(selection.start());
}

std::shared_ptr<const Image> load_member(const Libraries& libraries, const std::string& name,
                                         const std::function<Address(std::uint32_t size)>& allocate) {
  const auto* found = libraries.find(name);
  const auto member = found != nullptr ? std::optional{*found} : built_in_member(name);
  if (!member) return nullptr;
  const LinkOptions options{std::make_shared<const Libraries>(libraries), false, true};
  Selection selection{libraries, options};
  const auto start = selection.add_member(*member, found == nullptr);
  if (!member->edited) selection.call_externals();
  const auto size = Placement{selection, options, 0}.finish(start)->bytes.size();
  return Placement{selection, options, allocate(static_cast<std::uint32_t>(size))}.finish(start);
}

}  // namespace s360::host
