// Many published XPRNT programs multiply packed fields of equal length, which the emulator that they were
// written for allows and no real machine does. So that they run unedited, the supervisor finishes such an MP,
// and warns.
#pragma once

#include <set>

#include "emu/cpu.hpp"
#include "host/supervisor/task.hpp"

namespace s360::host {

class Leniency {
 public:
  // It applies only to a program that uses XPRNT, on a lenient system, and on devices that can warn and are
  // not strict.
  explicit Leniency(const Task& task);

  // After a specification exception at `address`. False if the exception stands.
  bool finish(emu::Cpu& cpu, Address address);

 private:
  const Image& image_;
  const Devices& devices_;
  bool applies_ = false;
  std::set<Address> warned_;
};

}  // namespace s360::host
