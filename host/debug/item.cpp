#include "host/debug/item.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/values/argument.hpp"

namespace s360::host {

Bytes Item::read(const emu::Cpu& cpu) const {
  if (kind == Kind::storage) return cpu.storage.read(where, length * count);
  if (kind == Kind::condition_code) return {cpu.cc};
  Bytes bytes(8);
  if (kind == Kind::fpr) {
    emu::store_big_endian(bytes.data(), cpu.fpr[where / 2]);
  } else {
    emu::store_big_endian(bytes.data(), kind == Kind::gpr ? cpu.gpr[where] : where);
  }
  bytes.resize(std::min(length, kind == Kind::fpr ? 8U : 4U));
  return bytes;
}

void Item::write(emu::Cpu& cpu, std::string_view value) const {
  if (kind == Kind::constant) throw Error(fmt::format("{} is a constant", name));
  const bool typed = value.find_first_of(":'") != std::string_view::npos && !value.starts_with('\'');
  const std::string shape = fmt::format("{}L{}{}", type, length, value.starts_with('\'') ? "" : ":");
  const Constant constant = parse_argument(fmt::format("{}{}", typed ? "" : shape, value));
  if (kind == Kind::condition_code) {
    if (unsigned_value(constant.bytes) > 3) throw Error("a condition code is 0 to 3");
    cpu.cc = constant.bytes.back();
  } else if (kind == Kind::storage) {
    if (constant.bytes.size() > std::size_t{length} * count)
      throw Error(fmt::format("that is longer than {}", name));
    cpu.storage.write(where, constant.bytes);
  } else {
    const RegisterName target{kind == Kind::fpr, where};
    check_fits(target, constant);
    set_register(cpu, target, constant.type, constant.bytes);
  }
}

Address Item::address(const emu::Cpu& cpu) const {
  if (kind == Kind::fpr || kind == Kind::condition_code)
    throw Error(fmt::format("{} holds no address", name));
  return kind == Kind::gpr ? cpu.gpr[where] : where;
}

std::string Item::text(ByteView bytes, std::uint32_t most) const {
  if (count == 1) return value_text(type, bytes);
  std::string list;
  for (std::size_t n = 0; n < std::min(count, most); ++n) {
    list += (n == 0 ? "" : ", ") + value_text(type, bytes.subspan(n * length, length));
  }
  return fmt::format("{{{}{}}}", list, count > most ? ", ..." : "");
}

}  // namespace s360::host
