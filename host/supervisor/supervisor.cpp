#include "host/supervisor/supervisor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "asm/text/float_text.hpp"
#include "host/supervisor/assist.hpp"
#include "host/supervisor/dump.hpp"
#include "host/supervisor/guest.hpp"
#include "host/supervisor/leniency.hpp"
#include "host/supervisor/linkage_stack.hpp"
#include "host/supervisor/program_exit.hpp"
#include "host/supervisor/qsam.hpp"

namespace s360::host {
namespace {

// OS/360's numbers, but for the last three.
enum class Svc : std::uint8_t {
  exit = 3,
  storage_by_register = 10,
  time = 11,
  abend = 13,
  spie = 14,
  open = 19,
  close = 20,
  wto = 35,
  ttimer = 46,
  stimer = 47,
  snap = 51,
  storage_by_flags = 120,
  get = Qsam::get_svc,
  put = Qsam::put_svc,
  domain_error = 254,
};

Abend unsupported(int number) {
  static const std::map<int, std::string_view> names{{0, "EXCP"},
                                                     {1, "WAIT"},
                                                     {2, "POST"},
                                                     {4, "GETMAIN with a list"},
                                                     {5, "FREEMAIN with a list"},
                                                     {6, "LINK"},
                                                     {7, "XCTL"},
                                                     {8, "LOAD"},
                                                     {9, "DELETE"},
                                                     {18, "BLDL"},
                                                     {21, "STOW"},
                                                     {22, "OPEN TYPE=J"},
                                                     {23, "CLOSE TYPE=T"},
                                                     {24, "DEVTYPE"},
                                                     {26, "LOCATE"},
                                                     {31, "FEOV"},
                                                     {36, "WTL"},
                                                     {40, "EXTRACT"},
                                                     {41, "IDENTIFY"},
                                                     {42, "ATTACH"},
                                                     {44, "CHAP"},
                                                     {48, "DEQ"},
                                                     {56, "ENQ"},
                                                     {60, "STAE"},
                                                     {62, "DETACH"},
                                                     {63, "CHKPT"},
                                                     {64, "RDJFCB"},
                                                     {93, "TGET or TPUT"},
                                                     {99, "DYNALLOC"},
                                                     {107, "MODESET"}};
  const auto name = names.find(number);
  return {fmt::format("SF{:02X}", number),
          fmt::format("SVC {}{} is not supported", number,
                      name != names.end() ? fmt::format(" ({})", name->second) : "")};
}

// R1 holds a system code in twelve bits, and then a user code in twelve.
Abend requested_abend(const emu::Cpu& cpu) {
  const std::uint32_t system = (cpu.gpr[1] >> 12) & 0xFFF;
  return {system != 0 ? fmt::format("S{:03X}", system) : fmt::format("U{:04}", cpu.gpr[1] & 0xFFF),
          "the program issued ABEND"};
}

// R1 addresses the function's name. R0 counts the arguments in FR0 and FR2, plus 256 if they are short.
Abend outside_domain(const emu::Cpu& cpu) {
  const auto argument = [&](std::size_t n) {
    const hfp::Long value{cpu.fpr[n]};
    return (cpu.gpr[0] & 256) != 0 ? shortest_decimal(hfp::shorten(value)) : shortest_decimal(value);
  };
  const std::string arguments = (cpu.gpr[0] & 0xFF) == 2 ? argument(0) + ", " + argument(1) : argument(0);
  return {"U0240", fmt::format("{}({}) is outside the function's domain",
                               printable_text(cpu.storage.read(cpu.gpr[1], 8)), arguments)};
}

// R1 addresses a halfword length that counts itself, a halfword of flags, and the text. For TEXT=, R1 is zero
// and R0 addresses the text's own length, and the text.
void write_to_operator(emu::Cpu& cpu, const Output& console) {
  const bool list = address_in(cpu.gpr[1]) != 0;
  const Address message = list ? cpu.gpr[1] : cpu.gpr[0];
  const int length = cpu.storage.load<std::uint16_t>(message) - (list ? 4 : 0);
  if (length < 0 || length > 255)
    throw Abend{"SD23", fmt::format("WTO's length field makes a message of {} characters", length)};
  console.write(plain_line(cpu.storage.read(message + (list ? 4 : 2), static_cast<std::uint32_t>(length))));
  cpu.gpr[15] = 0;
}

}  // namespace

struct Supervisor::Services {
  Services(const Image& image, const Devices& devices, Address free_storage)
      : heap(free_storage),
        data_sets(image, devices),
        assist(data_sets, devices.carriage),
        leniency(image, devices) {}

  Heap heap;
  DataSets data_sets;
  Assist assist;
  Leniency leniency;
  Qsam qsam{data_sets, heap};
  ProgramExit program_exit{heap};
  LinkageStack linkage_stack;
};

Supervisor::Supervisor(const Image& image, Clock clock, Devices devices)
    : image_(image), devices_(std::move(devices)), timer_(clock) {}
Supervisor::~Supervisor() = default;

void Supervisor::reset() {
  timer_.reset();
  services_.reset();
}

void Supervisor::set_free_storage(Address first) {
  // The gap lets a later call have longer arguments while this one's storage is still held.
  constexpr Address gap = 256 << 10;
  free_storage_ = std::min(first + gap, emu::Storage::size);
  if (!services_ || first <= services_->heap.first()) return;
  if (!services_->heap.unused())
    throw Error("the arguments would overwrite storage that an earlier call obtained; reset the machine");
  services_->heap = Heap{free_storage_};
}

Supervisor::Services& Supervisor::services() {
  if (!services_) services_ = std::make_unique<Services>(image_, devices_, free_storage_);
  return *services_;
}

Outcome Supervisor::serve(emu::Cpu& cpu, emu::Stop stop) {
  using Reason = emu::Stop::Reason;
  try {
    if (stop.reason == Reason::exit) return finish(cpu);
    return stop.reason == Reason::program_check ? interruption(cpu, stop) : supervisor_call(cpu, stop.code);
  } catch (const Abend& abend) {
    // The fault is the service's, even if an operation exception was the way in.
    stop.reason = Reason::supervisor_call;
    return abnormal_end(abend.code, abend.meaning, stop);
  }
}

Outcome Supervisor::finish(emu::Cpu& cpu) {
  if (services_) services_->qsam.close_all(cpu);
  return {Outcome::Kind::returned};
}

Outcome Supervisor::interruption(emu::Cpu& cpu, emu::Stop stop) {
  const auto check = static_cast<emu::ProgramCheck>(stop.code);
  Services& all = services();
  const bool emulated =
      check == emu::ProgramCheck::operation &&
      (all.assist.execute(cpu, stop.address) || all.linkage_stack.execute(cpu, stop.address));
  if (emulated || all.program_exit.enter(cpu, stop)) return {};
  if (check == emu::ProgramCheck::specification && all.leniency.finish(cpu, stop.address)) return {};
  return program_check(stop);
}

Outcome Supervisor::supervisor_call(emu::Cpu& cpu, std::uint8_t number) {
  const Output printer{devices_, nullptr};
  switch (static_cast<Svc>(number)) {
    case Svc::exit: return services().program_exit.leave(cpu) ? Outcome{} : finish(cpu);
    case Svc::storage_by_register: services().heap.serve_register_form(cpu); break;
    case Svc::storage_by_flags: services().heap.serve_flagged_form(cpu); break;
    case Svc::time: timer_.time(cpu); break;
    case Svc::stimer: timer_.set(cpu); break;
    case Svc::ttimer: timer_.test(cpu); break;
    case Svc::spie: services().program_exit.specify(cpu); break;
    case Svc::open: services().qsam.open(cpu); break;
    case Svc::close: services().qsam.close(cpu); break;
    case Svc::get: services().qsam.get(cpu); break;
    case Svc::put: services().qsam.put(cpu); break;
    case Svc::wto: write_to_operator(cpu, printer); break;
    case Svc::snap: snap(cpu, image_, services().qsam, printer); break;
    case Svc::abend: throw requested_abend(cpu);
    case Svc::domain_error: throw outside_domain(cpu);
    default: throw unsupported(number);
  }
  return {};
}

}  // namespace s360::host
