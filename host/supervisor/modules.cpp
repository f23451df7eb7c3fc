#include "host/supervisor/modules.hpp"

#include <algorithm>

#include "host/link/link.hpp"
#include "host/link/overlay.hpp"
#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

bool holds(const Image& image, Address address) { return address - image.origin < image.bytes.size(); }

std::uint32_t size_of(const Image& image) { return static_cast<std::uint32_t>(image.bytes.size()); }

// A copy that is not reusable runs once, and one that is not reentrant for one caller at a time.
bool is_fit(const Modules::Copy& copy, const std::string& name, Modules::Use use) {
  if (copy.entry(name) == 0) return false;
  if (copy.reentrant || copy.identified.contains(name)) return true;
  if (use == Modules::Use::load) return copy.loads > 0 || copy.reusable;
  return copy.reusable ? copy.runs == 0 : !copy.used;
}

}  // namespace

Address Modules::Copy::entry(const std::string& name) const {
  for (const auto* names : {&entries, &identified}) {
    if (const auto found = names->find(name); found != names->end()) return found->second;
  }
  return 0;
}

Address Modules::given_entry(const std::string& name, bool from_library) const {
  const auto found = task_.image.entries.find(name);
  if (found == task_.image.entries.end()) return 0;
  const auto* section = task_.image.section_at(found->second);
  return section != nullptr && !section->common && section->from_library == from_library ? found->second : 0;
}

Modules::Copy* Modules::resident(const std::string& name, Address entry) {
  return entry == 0 ? nullptr : &copies_.emplace_back(Copy{nullptr, {{name, entry}}});
}

Modules::Copy* Modules::fetch(const Libraries& libraries, const std::string& name) {
  auto image = load_member(libraries, name,
                           [&](std::uint32_t size) { return task_.heap.obtain(size, Heap::module_subpool); });
  if (!image) return nullptr;
  task_.cpu.storage.write(image->origin, image->bytes);
  view_ = nullptr;
  Copy& copy = copies_.emplace_back(Copy{image, {{name, image->start}}});
  if (const auto* member = libraries.find(name)) {
    copy.reentrant = member->reentrant;
    copy.reusable = member->reusable;
  }
  return &copy;
}

// The DCB's library, the given files, the libraries, the built-in routines, and last what came along with
// those that the program was linked with.
Modules::Copy* Modules::fetch_anywhere(const std::string& name, Address dcb) {
  if (dcb != 0) {
    Libraries own;
    for (const auto& library : libraries_of(task_, dcb, name)) own.add(library);
    if (own.find(name) != nullptr) {
      own.add(*task_.image.libraries);
      return fetch(own, name);
    }
  }
  Copy* copy = resident(name, first_.entry(name));
  if (copy == nullptr) copy = resident(name, given_entry(name, false));
  if (copy == nullptr) copy = resident(name, resident_routine(task_, name));
  if (copy == nullptr) copy = fetch(*task_.image.libraries, name);
  return copy != nullptr ? copy : resident(name, given_entry(name, true));
}

Modules::Copy* Modules::acquire(const std::string& name, Address dcb, Use use) {
  const auto fit =
      std::find_if(copies_.begin(), copies_.end(), [&](const Copy& copy) { return is_fit(copy, name, use); });
  Copy* copy = fit != copies_.end() ? &*fit : fetch_anywhere(name, dcb);
  if (copy == nullptr) return nullptr;
  ++(use == Use::load ? copy->loads : copy->runs);
  copy->used |= use == Use::run;
  return copy;
}

void Modules::release(Copy* copy, Use use) {
  --(use == Use::load ? copy->loads : copy->runs);
  if (copy->loads + copy->runs > 0) return;
  if (copy->image) {
    task_.heap.give_back(copy->image->origin, size_of(*copy->image));
    view_ = nullptr;
  }
  copies_.remove_if([&](const Copy& other) { return &other == copy; });
}

Modules::Copy* Modules::loaded(const std::string& name) {
  const auto found = std::find_if(copies_.begin(), copies_.end(),
                                  [&](const Copy& copy) { return copy.loads > 0 && copy.entry(name) != 0; });
  return found == copies_.end() ? nullptr : &*found;
}

Modules::Copy* Modules::holding(Address address) {
  if (holds(task_.image, address)) return &first_;
  const auto found = std::find_if(copies_.begin(), copies_.end(), [&](const Copy& copy) {
    return copy.image && holds(*copy.image, address);
  });
  return found == copies_.end() ? nullptr : &*found;
}

std::uint32_t Modules::identify(const std::string& name, Address entry) {
  enum Code : std::uint8_t { done = 0, known = 4, names_a_module = 8, in_no_module = 12, names_another = 20 };
  if (const Address other = first_.entry(name); other != 0) return other == entry ? known : names_another;
  for (const Copy& copy : copies_) {
    if (copy.entry(name) == entry) return known;
    if (copy.entry(name) != 0) return copy.identified.contains(name) ? names_another : names_a_module;
  }
  Copy* copy = holding(entry);
  if (copy == nullptr) return in_no_module;
  copy->identified[name] = entry;
  return done;
}

bool Modules::overlay(Address entry) {
  const Copy* copy = holding(entry);
  view_ = nullptr;
  return copy != nullptr && enter_overlay(copy->image ? *copy->image : task_.image, task_.cpu.storage, entry);
}

const Image& Modules::view() {
  if (view_ != nullptr) return *view_;
  std::vector<const Image*> images{&task_.image};
  std::vector<std::pair<Address, std::string>> key;
  for (const Copy& copy : copies_) {
    if (!copy.image) continue;
    images.push_back(copy.image.get());
    key.emplace_back(copy.image->origin, copy.entries.begin()->first);
  }
  Image overlaid;
  for (const Image* image : images) {
    for (const auto& segment : image->segments) {
      for (const auto& section : segment.sections) {
        if (overlaid_section(*image, task_.cpu.storage, section.address) != &section) continue;
        overlaid.sections.push_back(section);
        key.emplace_back(section.address, section.name);
      }
    }
  }
  if (key.empty()) return *(view_ = &task_.image);

  auto& view = views_[key];
  if (!view) {
    images.push_back(&overlaid);
    for (std::size_t n = 1; n < images.size(); ++n)
      view = with_module(view ? *view : task_.image, *images[n]);
  }
  return *(view_ = view.get());
}

}  // namespace s360::host
