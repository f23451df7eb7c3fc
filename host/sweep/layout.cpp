#include "host/sweep/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "asm/text/text.hpp"
#include "host/call/process.hpp"
#include "host/sweep/notation.hpp"
#include "host/sweep/places.hpp"

namespace s360::host {
namespace {

using Role = Parameter::Role;

class LayoutBuilder {
 public:
  LayoutBuilder(bool ieee_exact, std::shared_ptr<const Image> image)
      : ieee_exact_(ieee_exact), image_(std::move(image)) {}

  Layout build(const Sweep& sweep) {
    for (const auto& text : sweep.arguments)
      add_slot({Role::argument, fmt::format("arg{}", layout_.slots.size() + 1), text}, {});
    layout_.arguments_size = layout_.blank.size();
    if (!sweep.returns.empty()) {
      add_parameter({Role::result, "returns", std::string{parse_return_type(sweep.returns).type}});
      end_slot();
    }
    for (const auto& text : sweep.registers) add_setting(text);
    for (const auto& text : sweep.compared) add_compared(text);
    resolve_addresses(sweep.arguments.size());
    // Any field can then be read as whole doublewords.
    const auto is_record = [](const Slot& slot) { return slot.record; };
    if (layout_.blank.empty() || std::any_of(layout_.slots.begin(), layout_.slots.end(), is_record))
      layout_.blank.resize(layout_.blank.size() + 8);
    return std::move(layout_);
  }

 private:
  static std::string name_of(const Place& place, std::string_view written) {
    return place.kind == Place::Kind::in_register ? place.name.text() : upper(written);
  }

  void add_setting(const std::string& text) {
    const auto equals = text.find('=');
    const std::string name = text.substr(0, equals);
    if (equals == std::string::npos || upper(name) == "CC") {
      throw Error(
          fmt::format("--set {}: write a register or a label, then = and a value, as in FR0=D:1.5", text));
    }
    const Place place = find_place(image_.get(), name);
    add_slot({Role::setting, name_of(place, name), text.substr(equals + 1)}, place);
  }

  void add_compared(const std::string& text) {
    const auto equals = text.find('=');
    const std::string name = text.substr(0, equals);
    const Place place = find_place(image_.get(), name);
    Slot slot{Role::compared, name_of(place, name), place.name.floating ? "D" : "F"};
    std::vector<DeclaredField> declared;
    if (equals != std::string::npos) {
      slot.text = text.substr(equals + 1);
    } else if (place.kind == Place::Kind::storage) {
      declared = declared_fields(*image_, name, place);
    }
    add_slot(std::move(slot), place, declared);

    for (auto& parameter : parameters_of(layout_.slots.back())) {
      if (!parameter.valueless)
        throw Error(fmt::format("--compare {} takes a type and no value; --set gives the value", text));
      if (place.kind != Place::Kind::storage) continue;
      const auto loaded = ByteView{image_->bytes}.subspan(parameter.place.address - image_->origin,
                                                          parameter.value.bytes.size());
      std::copy(loaded.begin(), loaded.end(), parameter.value.bytes.begin());
      std::copy(loaded.begin(), loaded.end(), layout_.blank.data() + parameter.offset);
    }
    for (const Slot& setting : layout_.slots) {
      if (setting.role == Role::setting && !setting.pointee) share(setting, layout_.slots.back());
    }
  }

  // What is compared starts with whatever was set there.
  void share(const Slot& setting, Slot& compared) {
    const auto set = parameters_of(setting);
    const auto got = parameters_of(compared);
    const auto same = [](const Parameter& a, const Parameter& b) {
      return a.place == b.place && a.element() == b.element() && a.elements() == b.elements();
    };
    if (std::equal(set.begin(), set.end(), got.begin(), got.end(), same)) {
      compared.offset = setting.offset;
      for (std::size_t n = 0; n < got.size(); ++n) {
        got[n].offset = set[n].offset;
        got[n].valueless = false;
      }
      return;
    }
    if (set[0].place.kind != Place::Kind::storage || got[0].place.kind != Place::Kind::storage) return;
    for (auto& parameter : got) {
      const std::size_t start = set[0].place.address;
      const std::size_t address = parameter.place.address;
      const std::size_t first = std::max(start, address);
      const std::size_t end = std::min(start + setting.size, address + parameter.value.bytes.size());
      if (first >= end) continue;
      layout_.overlaps.push_back(
          {setting.offset + first - start, parameter.offset + first - address, end - first});
      parameter.valueless = false;
    }
  }

  std::span<Parameter> parameters_of(const Slot& slot) {
    return std::span{layout_.parameters}.subspan(slot.first, slot.count);
  }

  void add_slot(Slot slot, Place place, const std::vector<DeclaredField>& declared = {}) {
    slot.offset = layout_.blank.size();
    slot.first = layout_.parameters.size();
    const auto add = [&](std::string name, std::string text, std::size_t field) {
      Place at = place;
      at.address += static_cast<Address>(layout_.blank.size() - slot.offset);
      add_parameter(
          {.role = slot.role, .name = std::move(name), .text = std::move(text), .place = at, .field = field});
    };
    if (!declared.empty()) {
      for (std::size_t n = 0; n < declared.size(); ++n) add(declared[n].name, declared[n].type, n);
      slot.record = declared.size() > 1;
    } else if (const auto record = parse_record(slot.text)) {
      for (std::size_t copy = 1; copy <= record->copies; ++copy) {
        const std::string name = record->copies == 1 ? slot.name : fmt::format("{}({})", slot.name, copy);
        for (std::size_t n = 0; n < record->fields.size(); ++n)
          add(fmt::format("{}.{}", name, n + 1), record->fields[n], n);
      }
      slot.record = true;
    } else {
      add(slot.name, slot.text, 0);
      slot.pointee = parse_pointee(slot.text);
    }
    slot.size = layout_.blank.size() - slot.offset;
    slot.count = layout_.parameters.size() - slot.first;
    check_place(slot, place);
    end_slot();
    layout_.slots.push_back(std::move(slot));
  }

  void check_place(const Slot& slot, const Place& place) const {
    if (place.kind == Place::Kind::frame) return;
    if (place.kind == Place::Kind::storage) return check_room(*image_, slot.name, place.address, slot.size);
    if (slot.record) throw Error(fmt::format("{} holds one value, not a record", slot.name));
    if (place.kind == Place::Kind::condition_code && upper(slot.text) != "F") throw Error("CC is an F");
    check_fits(place.name, layout_.parameters.back().value);
  }

  void end_slot() { layout_.blank.resize((layout_.blank.size() + 7) / 8 * 8); }

  void add_parameter(Parameter parameter) {
    parameter.offset = layout_.blank.size();
    parameter.valueless = parameter.text.find_first_of(":'(~=") == std::string::npos;
    parameter.holds_address = parse_pointee(parameter.text).has_value();
    if (parameter.holds_address) {
      parameter.value = parse_argument("A");
    } else {
      ParsedField parsed = parse_field(parameter, ieee_exact_, layout_.columns);
      parameter.value = std::move(parsed.value);
      parameter.swept = !parsed.variables.empty();
      for (auto& variable : parsed.variables) {
        variable.parameter = layout_.parameters.size();
        layout_.variables.push_back(std::move(variable));
      }
    }
    layout_.blank.insert(layout_.blank.end(), parameter.value.bytes.begin(), parameter.value.bytes.end());
    if (layout_.blank.size() > emu::Storage::size)
      throw Error("the arguments are larger than the 16 MiB of storage");
    layout_.parameters.push_back(std::move(parameter));
  }

  Address address_of(const Pointee& pointee, std::size_t arguments) {
    if (!image_) throw Error(fmt::format("the address of {} needs a program", pointee.name));
    if (pointee.kind == Pointee::Kind::routine) return image_->entry(pointee.name);
    if (pointee.kind == Pointee::Kind::label) return find_place(image_.get(), pointee.name + "+0").address;
    if (pointee.slot >= arguments)
      throw Error(fmt::format("A:{} names no argument; there are {}", pointee.name, arguments));
    if (pointee.offset > layout_.slots[pointee.slot].size)
      throw Error(fmt::format("A:{}+{} is beyond that argument", pointee.name, pointee.offset));
    if (frame_.empty()) {
      std::vector<Bytes> room(arguments);
      for (std::size_t n = 0; n < arguments; ++n) room[n].resize(layout_.slots[n].size);
      frame_ = Process(image_).begin_call(image_->start, room).arguments;
    }
    return frame_[pointee.slot];
  }

  void resolve_addresses(std::size_t arguments) {
    for (auto& slot : layout_.slots) {
      for (auto& parameter : parameters_of(slot)) {
        auto pointee = parse_pointee(parameter.text);
        if (!pointee) continue;
        pointee->address = address_of(*pointee, arguments) + pointee->offset;
        emu::store_big_endian(parameter.value.bytes.data(), pointee->address);
        emu::store_big_endian(&layout_.blank[parameter.offset], pointee->address);
        if (slot.pointee) slot.pointee = pointee;
      }
    }
  }

  bool ieee_exact_;
  std::shared_ptr<const Image> image_;
  std::vector<Address> frame_;
  Layout layout_;
};

std::string_view value_of_setting(std::string_view setting) {
  return setting.substr(std::min(setting.find('='), setting.size() - 1) + 1);
}

std::vector<std::string> fields_of(std::string_view text) {
  const auto record = parse_record(text);
  return record ? record->fields : std::vector{std::string{text}};
}

}  // namespace

Layout lay_out(const Sweep& sweep, bool ieee_exact, const std::shared_ptr<const Image>& image) {
  return LayoutBuilder(ieee_exact, image).build(sweep);
}

bool is_sweep(std::string_view argument) {
  const auto fields = fields_of(argument);
  return std::any_of(fields.begin(), fields.end(), field_varies);
}

bool is_swept_setting(std::string_view setting) { return is_sweep(value_of_setting(setting)); }

std::vector<std::string> routines_named(const Sweep& sweep) {
  std::vector<std::string> names;
  const auto look_in = [&](std::string_view text) {
    for (const auto& field : fields_of(text)) {
      const auto pointee = parse_pointee(field);
      if (pointee && pointee->kind == Pointee::Kind::routine) names.push_back(pointee->name);
    }
  };
  for (const auto& text : sweep.arguments) look_in(text);
  for (const auto& text : sweep.registers) look_in(value_of_setting(text));
  return names;
}

}  // namespace s360::host
