#include "tests/oracles/hercules.hpp"

#include <algorithm>
#include <stdexcept>

#include "tests/oracles/hercules_process.hpp"

namespace s360::oracles {
namespace {

using emu::Address;
using emu::load_big_endian;
using emu::store_big_endian;
using Reason = emu::Stop::Reason;

constexpr std::string_view driver_source = R"(
DRIVER   START 0
         USING DRIVER,0
         USING FRAME,1
         DC    A(0,NEXT)           restart PSW
         ORG   DRIVER+X'20'
SVCOLD   DS    D
CHECKOLD DS    D
         ORG   DRIVER+X'60'
         DC    A(0,SVCSTOP)        supervisor-call PSW
         DC    A(0,CHECKED)        program PSW
         ORG   DRIVER+X'200'
CURRENT  DS    A                   the frames' bounds, set by the host
LAST     DS    A
WAIT     DC    X'0002000000000000'
GOPSW    DS    D
KEPT     DS    16F
*
NEXT     L     1,CURRENT
         C     1,LAST
         BL    START
         LPSW  WAIT
START    LM    2,3,WINDOW
         LA    4,BYTES
         LR    5,3
         MVCL  2,4
         LD    0,FPRS
         LD    2,FPRS+8
         LD    4,FPRS+16
         LD    6,FPRS+24
         MVC   GOPSW,PSW
         LM    0,15,GPRS
         LPSW  GOPSW
*
SVCSTOP  MVC   CHECKOLD,SVCOLD
         MVI   CHECKOLD,X'FF'      marks a supervisor call
CHECKED  STM   0,15,KEPT
         L     1,CURRENT
         MVC   GPRS(64),KEPT
         MVC   PSW,CHECKOLD
         STD   0,FPRS
         STD   2,FPRS+8
         STD   4,FPRS+16
         STD   6,FPRS+24
         LM    2,3,WINDOW
         LA    4,BYTES
         LR    5,3
         MVCL  4,2
         LA    4,7(,4)             the next frame is on a doubleword
         SRL   4,3
         SLL   4,3
         ST    4,CURRENT
         B     NEXT
*
FRAME    DSECT
GPRS     DS    16F
FPRS     DS    4D
PSW      DS    D
WINDOW   DS    A,F                 address and length
BYTES    DS    0X
         END
)";

// Offsets in the driver and in its FRAME.
constexpr Address bounds_at = 0x200;
constexpr std::size_t fprs_at = 64;
constexpr std::size_t psw_at = 96;
constexpr std::size_t window_at = 104;
constexpr std::size_t bytes_at = 112;

constexpr std::size_t frames_end = emu::Storage::size - 4096;

constexpr std::size_t padded(std::size_t length) { return (length + 7) / 8 * 8; }
std::size_t frame_size(const Trial& trial) { return bytes_at + padded(trial.bytes.size()); }

void write_frame(std::uint8_t* frame, const Trial& trial) {
  constexpr std::uint32_t problem_state = 0x0001'0000;
  const auto& registers = trial.registers;
  for (std::size_t r = 0; r < 16; ++r) store_big_endian(frame + (4 * r), registers.gpr[r]);
  for (std::size_t r = 0; r < 4; ++r) store_big_endian(frame + fprs_at + (8 * r), registers.fpr[r]);
  store_big_endian(frame + psw_at, problem_state);
  store_big_endian(frame + psw_at + 4, registers.address);
  frame[psw_at + 4] = static_cast<std::uint8_t>((registers.cc << 4) | registers.mask);
  store_big_endian(frame + window_at, trial.window);
  store_big_endian(frame + window_at + 4, static_cast<std::uint32_t>(trial.bytes.size()));
  std::copy(trial.bytes.begin(), trial.bytes.end(), frame + bytes_at);
}

void read_frame(const std::uint8_t* frame, Trial& trial) {
  auto& registers = trial.registers;
  for (std::size_t r = 0; r < 16; ++r) registers.gpr[r] = load_big_endian<std::uint32_t>(frame + (4 * r));
  for (std::size_t r = 0; r < 4; ++r)
    registers.fpr[r] = load_big_endian<std::uint64_t>(frame + fprs_at + (8 * r));
  const auto* psw = frame + psw_at;
  registers.address = load_big_endian<std::uint32_t>(psw + 4) & emu::address_mask;
  registers.cc = (psw[4] >> 4) & 3;
  registers.mask = psw[4] & 15;
  trial.stop = {psw[0] == 0xFF ? Reason::supervisor_call : Reason::program_check, psw[3],
                static_cast<std::uint8_t>(2 * (psw[4] >> 6))};
  std::copy_n(frame + bytes_at, trial.bytes.size(), trial.bytes.begin());
}

// Runs as many of the trials as fit in storage, and returns how many that was.
std::size_t run_batch(Bytes image, std::span<Trial> trials) {
  const std::size_t first = image.size();
  image.reserve(frames_end);
  std::size_t count = 0;
  for (; count < trials.size() && image.size() + frame_size(trials[count]) <= frames_end; ++count) {
    const std::size_t at = image.size();
    image.resize(at + frame_size(trials[count]));
    write_frame(&image[at], trials[count]);
  }
  if (count == 0) throw std::runtime_error("a trial is too large for Hercules' storage");
  store_big_endian(&image[bounds_at], static_cast<Address>(first));
  store_big_endian(&image[bounds_at + 4], static_cast<Address>(image.size()));

  image = run_image_on_hercules(image);
  std::size_t at = first;
  for (auto& trial : trials.first(count)) {
    read_frame(&image[at], trial);
    at += frame_size(trial);
  }
  return count;
}

// A call's window: the return point, a save area, the parameter list and the arguments.
constexpr std::uint16_t return_svc = 0x0AFF;
constexpr std::size_t save_area_at = 8;
constexpr std::size_t list_at = save_area_at + 72;

std::size_t arguments_at(const Call& call) { return list_at + padded(4 * call.arguments.size()); }

Trial trial_of(const Call& call, Address entry, Address window) {
  Trial trial{call.registers, window, Bytes(arguments_at(call))};
  store_big_endian(trial.bytes.data(), return_svc);
  for (std::size_t n = 0; n < call.arguments.size(); ++n) {
    const Address last = n + 1 == call.arguments.size() ? 0x8000'0000 : 0;
    store_big_endian(&trial.bytes[list_at + (4 * n)],
                     last | static_cast<Address>(window + trial.bytes.size()));
    trial.bytes.insert(trial.bytes.end(), call.arguments[n].begin(), call.arguments[n].end());
    trial.bytes.resize(padded(trial.bytes.size()));
  }
  auto& gpr = trial.registers.gpr;
  gpr[1] = call.arguments.empty() ? 0 : window + static_cast<Address>(list_at);
  gpr[13] = window + save_area_at;
  gpr[14] = window;
  gpr[15] = trial.registers.address = entry;
  return trial;
}

void take_results(const Trial& trial, Call& call) {
  std::size_t at = arguments_at(call);
  for (auto& argument : call.arguments) {
    std::copy_n(trial.bytes.data() + at, argument.size(), argument.begin());
    at += padded(argument.size());
  }
  call.registers = trial.registers;
  call.stop = trial.registers.address == trial.window + 2 ? emu::Stop{Reason::exit} : trial.stop;
}

}  // namespace

std::vector<Trial> try_on_hercules(std::span<const std::uint8_t> storage, std::vector<Trial> trials) {
  static const Bytes driver = assemble(driver_source, "driver").output().modules[0].sections[0].text;
  Bytes image(storage.begin(), storage.end());
  image.resize(std::max<std::size_t>(padded(image.size()), trial_floor));
  std::copy(driver.begin(), driver.end(), image.begin());
  for (std::span left{trials}; !left.empty();) left = left.subspan(run_batch(image, left));
  return trials;
}

std::vector<std::optional<Trial>> try_past_crashes(std::span<const std::uint8_t> storage,
                                                   std::span<const Trial> trials) try {
  auto results = try_on_hercules(storage, {trials.begin(), trials.end()});
  return {std::move_iterator{results.begin()}, std::move_iterator{results.end()}};
} catch (const HerculesCrashed&) {
  if (trials.size() == 1) return {std::nullopt};
  auto results = try_past_crashes(storage, trials.first(trials.size() / 2));
  for (auto& result : try_past_crashes(storage, trials.subspan(trials.size() / 2)))
    results.push_back(std::move(result));
  return results;
}

std::vector<Call> call_on_hercules(const host::Image& image, std::string_view entry,
                                   std::vector<Call> calls) {
  if (image.origin < trial_floor) throw std::runtime_error("the image overlaps Hercules' low storage");
  Bytes storage(image.origin);
  storage.insert(storage.end(), image.bytes.begin(), image.bytes.end());
  const auto window = static_cast<Address>(padded(storage.size()));

  std::vector<Trial> trials;
  for (const auto& call : calls) {
    trials.push_back(trial_of(call, image.entry(entry), window));
    storage.resize(std::max(storage.size(), window + trials.back().bytes.size()));
  }
  trials = try_on_hercules(storage, std::move(trials));
  for (std::size_t n = 0; n < calls.size(); ++n) take_results(trials[n], calls[n]);
  return calls;
}

}  // namespace s360::oracles
