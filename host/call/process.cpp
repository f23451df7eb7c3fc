#include "host/call/process.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/alignment.hpp"
#include "host/abend/confinement.hpp"
#include "host/abend/fortran.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

constexpr std::uint32_t last_argument_flag = 0x80000000;
constexpr auto confined_return = static_cast<std::uint32_t>(-100'000);

// Distinct, so that a failure to restore one shows; and aimed at protected storage, so that a stray store
// does.
constexpr std::uint32_t filler_for_register(std::uint32_t number) { return 0xF4000000 + (number * 0x110); }

Frame lay_out_frame(const Image& image, std::span<const Bytes> arguments) {
  Frame frame;
  // The gap keeps a program that runs a little past its last field from spoiling the save area.
  frame.save_area = static_cast<Address>(round_up(image.end(), 0x1000) + 0x1000);
  frame.list = frame.save_area + save_area_length;
  std::uint64_t next = round_up(frame.list + (4 * arguments.size()), 8);
  for (const auto& argument : arguments) {
    frame.arguments.push_back(static_cast<Address>(next));
    next = round_up(next + argument.size(), 8);
  }
  if (next > emu::Storage::size)
    throw Error(
        fmt::format("the program and its arguments need {} bytes, more than the 16 MiB of storage", next));
  frame.end = static_cast<Address>(next);
  return frame;
}

}  // namespace

Process::Process(std::shared_ptr<const Image> image, const MachineOptions& options, Devices devices)
    : image_(std::move(image)),
      options_(options),
      supervisor_(cpu_, *image_, options, suited_to_fortran(*image_, std::move(devices))) {
  cpu_.architecture = options.architecture;
  cpu_.exit_address = image_->system->confines ? confined_return & emu::address_mask : return_address;
  if (options.max_steps == MachineOptions{}.max_steps)
    options_.max_steps = std::min(options.max_steps, image_->system->step_limit);
  cpu_.clock = [this](std::uint64_t steps) { return supervisor_.now(steps) << 12; };
  cpu_.storage.write(image_->origin, image_->bytes);
  if (image_->system->confines) {
    const Area area = area_of(*image_);
    if (area.end > cpu_.exit_address) throw Error("the program is too large for ASSIST");
    cpu_.storage.write(image_->end(), Bytes(area.end - image_->end(), image_->system->fill));
    cpu_.storage.store(area.save_area + 4, std::uint32_t{0});
  } else {
    cpu_.storage.protect(0, Image::load_origin);
  }
  for (const auto& section : image_->sections) {
    if (options.read_only && !section.common) cpu_.storage.protect(section.address, section.length);
  }
  mark();
}

Frame Process::begin_call(Address entry, std::span<const Bytes> arguments) {
  if (image_->system->confines) return begin_confined(entry);
  Frame frame = lay_out_frame(*image_, arguments);
  supervisor_.begin_call(frame.end);
  for (std::uint32_t n = 0; n < arguments.size(); ++n) {
    cpu_.storage.store(frame.list + (4 * n),
                       frame.arguments[n] | (n + 1 == arguments.size() ? last_argument_flag : 0));
    cpu_.storage.write(frame.arguments[n], arguments[n]);
  }

  static_cast<emu::Registers&>(cpu_) = {};
  for (std::uint32_t number = 2; number <= 12; ++number) cpu_.gpr[number] = filler_for_register(number);
  cpu_.gpr[1] = arguments.empty() ? 0 : frame.list;
  cpu_.gpr[13] = frame.save_area;
  cpu_.gpr[14] = return_address;
  cpu_.gpr[15] = cpu_.address = entry;
  cpu_.branches.clear();
  first_step_ = cpu_.steps;
  return frame;
}

// There are no arguments, and all but the linkage registers hold a mark that stands out in a dump.
Frame Process::begin_confined(Address entry) {
  const Area area = area_of(*image_);
  const std::uint32_t fill = image_->system->register_fill;
  static_cast<emu::Registers&>(cpu_) = {};
  std::fill_n(cpu_.gpr.begin(), 13, fill);
  cpu_.fpr.fill((std::uint64_t{fill} << 32) | fill);
  cpu_.gpr[13] = area.save_area;
  cpu_.gpr[14] = confined_return;
  cpu_.gpr[15] = cpu_.address = entry;
  cpu_.branches.clear();
  first_step_ = cpu_.steps;
  return {.save_area = area.save_area, .end = area.end};
}

Outcome Process::run(std::uint64_t steps) {
  if (this->steps() == 0) at_entry_ = cpu_;
  const std::uint64_t last = this->steps() + std::min(steps, options_.max_steps - this->steps());
  for (;;) {
    emu::Stop stop = supervisor_.run(last - this->steps());
    const bool paused = stop.reason == emu::Stop::Reason::limit;
    if (paused) stop.address = cpu_.address;
    if (!paused || supervisor_.wants_a_look()) {
      if (Outcome outcome = supervisor_.serve(stop); !outcome.running()) return outcome;
    }
    if (!paused || this->steps() < last) continue;
    if (last < options_.max_steps) return {};
    return supervisor_.end(abnormal_end(
        std::string{image_->system->step_limit_code},
        fmt::format("the limit of {} instructions was reached; --max-steps raises it", last), stop));
  }
}

std::vector<int> Process::unrestored_registers() const {
  std::vector<int> changed;
  for (std::size_t number = 2; number <= 13; ++number) {
    if (cpu_.gpr[number] != at_entry_.gpr[number]) changed.push_back(static_cast<int>(number));
  }
  return changed;
}

void Process::mark() {
  cpu_.storage.checkpoint();
  at_mark_ = cpu_;
}

void Process::rewind() {
  cpu_.storage.roll_back();
  static_cast<emu::Registers&>(cpu_) = at_mark_;
  cpu_.branches.clear();
  cpu_.steps = first_step_ = 0;
  supervisor_.reset();
}

}  // namespace s360::host
