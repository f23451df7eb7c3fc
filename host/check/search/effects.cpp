#include "host/check/search/effects.hpp"

#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace s360::host {
namespace {

constexpr std::size_t most_names_listed = 12;

std::string listed(std::vector<std::string> names) {
  if (names.size() > most_names_listed) {
    const std::size_t more = names.size() - most_names_listed;
    names.resize(most_names_listed);
    names.push_back(fmt::format("and {} more", more));
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

class Effects {
 public:
  Effects(const Tracer& tracer, const Plan& plan)
      : tracer_(tracer), image_(tracer.image()), footprint_(tracer.footprint()), plan_(plan) {}

  std::vector<std::string> find(bool keep_state) {
    const Habits& habits = tracer_.habits();
    if (!habits.returned)
      return {"its effects are not known, since none of the calls that were traced returned"};
    for (const auto& section : image_.sections) add_section(section);
    if (!keep_state) add("storage that a later call would read: {} (--keep-state)", kept_);
    add("what it stores and never reads: {} (--compare)", left_);
    add_arguments();
    add_registers(habits);
    if (habits.printed) effects_.emplace_back("what it prints");
    if (habits.read_cards) effects_.emplace_back("its reading of cards, of which it was given none");
    if (habits.outran_the_trace)
      effects_.emplace_back("what it reads late in a long call, which was not traced");
    return effects_;
  }

 private:
  void add(std::string_view phrase, const std::vector<std::string>& names) {
    if (!names.empty()) effects_.push_back(fmt::format(fmt::runtime(phrase), listed(names)));
  }

  [[nodiscard]] bool is_compared(const Place& place) const {
    return std::any_of(plan_.parameters().begin(), plan_.parameters().end(), [&](const Parameter& parameter) {
      if (parameter.role != Parameter::Role::compared) return false;
      if (place.kind != Place::Kind::storage || parameter.place.kind != place.kind)
        return parameter.place == place;
      return place.address - parameter.place.address < parameter.value.bytes.size();
    });
  }

  // The last label at each address; a field lasts until the next.
  [[nodiscard]] std::map<Address, std::string> fields_of(const Image::Section& section) const {
    std::map<Address, std::string> fields{
        {section.address, section.name.empty() && section.common ? "//" : section.name}};
    for (const auto& [address, symbol] : image_.labels) {
      if (symbol->section && !symbol->hidden() && address - section.address < section.length)
        fields[address] = symbol->name;
    }
    return fields;
  }

  void add_section(const Image::Section& section) {
    if (footprint_.count(section.address, section.length, Footprint::stored) == 0) return;
    const auto fields = fields_of(section);
    std::vector<std::string> in_common;
    for (auto field = fields.begin(); field != fields.end(); ++field) {
      const auto& [first, name] = *field;
      const Address end =
          std::next(field) == fields.end() ? section.address + section.length : std::next(field)->first;
      std::optional<Address> stored;
      bool read_first = false;
      for (Address at = first; at < end; ++at) {
        if (footprint_.count(at, 1, Footprint::stored) == 0 || is_compared({Place::Kind::storage, {}, at}))
          continue;
        stored = stored.value_or(at);
        read_first |= footprint_.count(at, 1, Footprint::read_first | Footprint::changed) != 0;
      }
      if (!stored) continue;
      const std::string place =
          *stored - first < 8 && !name.empty() ? name : fmt::format("{}+{}", name, *stored - first);
      if (section.common) {
        in_common.push_back(place);
      } else if (read_first) {
        kept_.push_back(place);
      } else if (footprint_.count(first, end - first, Footprint::read) == 0 && !section.from_library) {
        left_.push_back(place);
      }
    }
    if (!in_common.empty())
      effects_.push_back(fmt::format("COMMON /{}/: {} (--compare)", section.name, listed(in_common)));
  }

  void add_arguments() {
    const Linkage& linkage = tracer_.linkage();
    std::vector<std::string> overrun;
    std::vector<std::string> addresses;
    for (const auto& slot : plan_.slots()) {
      if (slot.role != Parameter::Role::argument) continue;
      const Address first = linkage.arguments() + static_cast<Address>(slot.offset);
      const Address end = first + static_cast<Address>(slot.size);
      Address next = (end + 7) / 8 * 8;
      // A service may have given it the storage after the last.
      if (next == linkage.frame().end && !tracer_.habits().used_services) next = footprint_.end();
      if (footprint_.count(end, next - end, Footprint::stored) != 0) overrun.push_back(slot.name);
      if (slot.pointee && footprint_.count(first, slot.size, Footprint::changed) != 0)
        addresses.push_back(slot.name);
    }
    add("what it stores beyond the end of {}", overrun);
    add("the address that it leaves in {}", addresses);
  }

  void add_registers(const Habits& habits) {
    const Parameter* result = plan_.result();
    std::vector<std::string> others;
    for (std::size_t n = 0; n < habits.answers.size(); ++n) {
      const bool floating = n >= Habits::first_float;
      const Place place =
          n == Habits::condition_code
              ? Place{Place::Kind::condition_code}
              : Place{Place::Kind::in_register, {floating, floating ? 2 * (n - Habits::first_float) : n}};
      const bool holds_value = place.kind == Place::Kind::in_register && place.name.number == 0;
      const auto& values = habits.answers[n];
      if (values.empty() || is_compared(place) ||
          (holds_value && result != nullptr && is_float(result->value.type) == floating))
        continue;
      if (n == 15 || n == Habits::condition_code) {
        add_code(n == 15 ? "R15" : "CC", values);
      } else {
        others.push_back(place.name.text());
      }
    }
    add(result != nullptr ? "what it leaves in {} (--compare)"
                          : "what it leaves in {} (--returns, --compare)",
        others);
  }

  void add_code(std::string_view name, const std::set<std::uint64_t>& values) {
    const bool few = values.size() < Habits::values_kept && *values.rbegin() <= Habits::largest_code;
    effects_.push_back(fmt::format("{0}, which it {1} (--compare {0})", name,
                                   few ? fmt::format("leaves as {}", fmt::join(values, " or ")) : "changes"));
  }

  const Tracer& tracer_;
  const Image& image_;
  const Footprint& footprint_;
  const Plan& plan_;
  std::vector<std::string> effects_;
  std::vector<std::string> kept_;
  std::vector<std::string> left_;
};

}  // namespace

std::vector<std::string> uncompared_effects(const Tracer& tracer, const Plan& plan, bool keep_state) {
  return Effects(tracer, plan).find(keep_state);
}

bool stores_into_arguments(const Tracer& tracer, const Plan& plan) {
  return std::any_of(plan.slots().begin(), plan.slots().end(), [&](const Slot& slot) {
    const Address first = tracer.linkage().arguments() + static_cast<Address>(slot.offset);
    return slot.role == Parameter::Role::argument && !slot.pointee &&
           tracer.footprint().count(first, slot.size, Footprint::stored) != 0;
  });
}

}  // namespace s360::host
