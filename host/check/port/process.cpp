#include "host/check/port/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <tuple>
#include <utility>

#include "host/check/port/native.hpp"

namespace s360::host {
namespace {

constexpr std::size_t most_arguments = 32;
constexpr std::chrono::milliseconds look_interval{50};
constexpr std::string_view ready = "+";

using Pointers = std::array<void*, most_arguments>;

// The caller removes the arguments, so a function ignores those beyond its own.
template <class Result, class... Pointer>
__attribute__((no_sanitize("undefined"))) Result invoke(PortLibrary::Function function, Pointer... pointers) {
  return reinterpret_cast<Result (*)(Pointer...)>(function)(pointers...);
}

template <class Result>
void call(PortLibrary::Function function, const Pointers& pointers, std::uint8_t* result) {
  const auto with = [&](auto... each) { return invoke<Result>(function, each...); };
  if constexpr (std::is_void_v<Result>) {
    std::apply(with, pointers);
  } else {
    const Result value = std::apply(with, pointers);
    std::memcpy(result, &value, sizeof value);
  }
}

auto caller_for(const Parameter* result, bool port_bits) {
  switch (result != nullptr ? result->value.type : ' ') {
    case 'D': return port_bits ? call<std::uint64_t> : call<double>;
    case 'E': return port_bits ? call<std::uint32_t> : call<float>;
    case 'F': return call<std::int32_t>;
    case 'H': return call<std::int16_t>;
    default: return call<void>;
  }
}

// What the port prints must not mix with the result, and Ctrl-C is for the checker to answer.
void isolate() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  std::signal(SIGINT, SIG_IGN);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTERM}) std::signal(signal, SIG_DFL);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  if (const int nothing = open("/dev/null", O_RDONLY); nothing >= 0) dup2(nothing, STDIN_FILENO);
}

std::string how_it_ended(int status) {
  if (WIFEXITED(status)) return fmt::format("exited with status {}", WEXITSTATUS(status));
  return fmt::format("was ended by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
}

}  // namespace

PortProcess::PortProcess(const PortLibrary& library, const Plan& plan, const CheckOptions& options)
    : plan_(plan),
      options_(options),
      shared_size_(sizeof(Progress) + (largest_block(plan) * plan.record_size())) {
  if (options.sweep.arguments.size() + options.sweep.registers.size() > most_arguments) {
    throw Error(fmt::format("a port takes at most {} arguments", most_arguments));
  }
  std::array<int, 2> ends{-1, -1};
  shared_ = mmap(nullptr, shared_size_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  std::fflush(nullptr);
  child_ = shared_ != MAP_FAILED && socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) == 0
               ? fork()
               : -1;
  std::string answer =
      child_ < 0 ? "cannot start a process for the port: " + std::generic_category().message(errno) : "";
  socket_ = ends[child_ == 0 ? 1 : 0];
  close(ends[child_ == 0 ? 0 : 1]);
  if (child_ == 0) serve(library);

  if (child_ > 0 && wait([] { return false; }, answer) != Wait::answered)
    answer = "while it was being loaded, the port " + how_it_ended(stop());
  if (answer == ready) return;
  release();
  throw Error(answer);
}

PortProcess::~PortProcess() { release(); }

void PortProcess::release() {
  stop();
  close(socket_);
  if (shared_ != MAP_FAILED) munmap(shared_, shared_size_);
}

void PortProcess::serve(const PortLibrary& library) const {
  isolate();
  const auto tell = [this](std::string_view text) { send(socket_, text.data(), text.size(), MSG_NOSIGNAL); };
  PortLibrary::Function function = nullptr;
  try {
    function = library.load();
  } catch (const Error& error) {
    tell(error.what());
    _exit(0);
  }
  // An exception from the port must end this process, not unwind into the code that it was forked from.
  [&]() noexcept {  // NOLINT(bugprone-exception-escape)
    std::size_t count = 0;
    for (tell(ready); recv(socket_, &count, sizeof count, 0) > 0; tell(ready)) call_each(function, count);
  }();
  _exit(0);
}

// The port works on a copy with room around it, so that a small overrun cannot spoil another call.
void PortProcess::call_each(PortLibrary::Function function, std::size_t count) const {
  constexpr std::size_t room = 4096;
  const std::size_t size = plan_.record_size();
  Bytes space(size + (2 * room));
  std::uint8_t* copy = space.data() + room;
  Pointers pointers{};
  auto* next = pointers.begin();
  for (const auto& parameter : plan_.parameters()) {
    if (parameter.role != Parameter::Role::result) *next++ = copy + parameter.offset;
  }
  const Parameter* result = plan_.result();
  const auto caller = caller_for(result, options_.port_bits);
  for (std::size_t n = 0; n < count; ++n) {
    std::memcpy(copy, output(n), size);
    caller(function, pointers, result != nullptr ? copy + result->offset : nullptr);
    std::memcpy(records() + (n * size), copy, size);
    progress().calls_done.store(n + 1, std::memory_order_release);
  }
  std::fflush(stdout);
}

// Idle looks are counted, not timed, so that suspending the check does not make a hang of it.
PortProcess::Wait PortProcess::wait(const Cancelled& cancelled, std::string& answer) {
  std::size_t seen = 0;
  for (std::chrono::milliseconds idle{0}; idle < options_.patience;) {
    pollfd watched{socket_, POLLIN, 0};
    const int events = poll(&watched, 1, look_interval.count());
    if (events > 0) {
      answer.resize(4096);
      answer.resize(
          static_cast<std::size_t>(std::max<ssize_t>(recv(socket_, answer.data(), answer.size(), 0), 0)));
      return answer.empty() ? Wait::died : Wait::answered;
    }
    if (cancelled()) return Wait::cancelled;
    if (events == 0) idle += look_interval;
    if (const std::size_t done = progress().calls_done; std::exchange(seen, done) != done) idle = {};
  }
  return Wait::hung;
}

// Returns the process's status, as waitpid gives it.
int PortProcess::stop() {
  int status = 0;
  if (child_ <= 0) return status;
  kill(child_, SIGKILL);
  while (waitpid(child_, &status, 0) < 0 && errno == EINTR) {
  }
  child_ = 0;
  return status;
}

std::optional<PortFailure> PortProcess::run(Block& block, const Cancelled& cancelled) {
  std::copy(block.input(0), block.input(block.count), records());
  for (const auto& parameter : plan_.parameters())
    to_native(parameter, options_.port_bits, records(), block.count, plan_.record_size());
  progress().calls_done = 0;
  send(socket_, &block.count, sizeof block.count, MSG_NOSIGNAL);
  std::string answer;
  const Wait outcome = wait(cancelled, answer);
  if (outcome == Wait::answered) return std::nullopt;

  const std::string ending = how_it_ended(stop());
  block.count = std::min<std::size_t>(progress().calls_done, std::max<std::size_t>(block.count, 1) - 1);
  block.abend.reset();
  if (outcome == Wait::cancelled) return std::nullopt;
  if (outcome == Wait::died)
    return PortFailure{CheckResult::Verdict::port_crashed, fmt::format("The port {}.\n", ending)};
  return PortFailure{CheckResult::Verdict::port_hung,
                     fmt::format("The port made no progress for {} seconds.\n",
                                 static_cast<double>(options_.patience.count()) / 1000)};
}

}  // namespace s360::host
