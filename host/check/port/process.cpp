#include "host/check/port/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <system_error>
#include <utility>

#include "asm/text/text.hpp"
#include "host/check/port/native.hpp"

namespace s360::host {
namespace {

constexpr std::chrono::milliseconds look_interval{50};
// Python may have much to import.
constexpr std::chrono::milliseconds least_patience_to_load{60'000};

// What the port prints must not mix with the result, nor wait in a buffer when its process is ended. Ctrl-C
// is for the checker to answer.
void isolate() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  std::signal(SIGINT, SIG_IGN);
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTERM}) std::signal(signal, SIG_DFL);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  if (const int nothing = open("/dev/null", O_RDONLY); nothing >= 0) dup2(nothing, STDIN_FILENO);
  std::setvbuf(stdout, nullptr, _IONBF, 0);
  setenv("GFORTRAN_UNBUFFERED_ALL", "y", 0);
}

[[noreturn]] void fail_to_start() {
  throw Error("cannot start a process for the port: " + std::generic_category().message(errno));
}

}  // namespace

PortProcess::PortProcess(const PortLibrary& library, const Plan& plan, const CheckOptions& options)
    : library_(library),
      plan_(plan),
      options_(options),
      signature_(plan, options.port_bits),
      lengths_(hidden_lengths(library, signature_)),
      shared_size_(sizeof(Exchange::Progress) + (largest_block(plan) * plan.record_size())) {
  try {
    exchange_.memory = memfd_create("s360-port", MFD_CLOEXEC);
    if (ftruncate(exchange_.memory, static_cast<off_t>(shared_size_)) != 0) fail_to_start();
    void* shared = mmap(nullptr, shared_size_, PROT_READ | PROT_WRITE, MAP_SHARED, exchange_.memory, 0);
    if (shared == MAP_FAILED) fail_to_start();
    exchange_.shared = shared;
    start();
  } catch (const Error&) {
    release();
    throw;
  }
}

PortProcess::~PortProcess() { release(); }

void PortProcess::release() {
  stop();
  close(exchange_.memory);
  if (exchange_.shared != nullptr) munmap(exchange_.shared, shared_size_);
}

void PortProcess::start() {
  {
    // Another thread's child must not inherit this one's end of the socket, whose closing tells of its death.
    static std::mutex forking;
    const std::scoped_lock lock(forking);
    std::array<int, 2> ends{-1, -1};
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) fail_to_start();
    std::fflush(nullptr);
    child_ = fork();
    exchange_.socket = ends[child_ == 0 ? 1 : 0];
    close(ends[child_ == 0 ? 0 : 1]);
    if (child_ < 0) fail_to_start();
  }
  if (child_ == 0) {
    isolate();
    if (library_.is_python()) serve_python(library_, signature_, exchange_);
    serve_native(library_, signature_, lengths_, exchange_);
  }

  std::string answer;
  const auto interrupted = [this] {
    return options_.sweep.stop != nullptr && *options_.sweep.stop && !restarted_by_;
  };
  if (wait(std::max(options_.patience, least_patience_to_load), interrupted, answer) != Wait::answered)
    answer = "while it was being loaded, the port " + how_it_ended(stop());
  if (!answer.starts_with(Exchange::done)) throw Error(answer.substr(0, answer.find_last_not_of('\n') + 1));
  notes_ = split_lines(answer.substr(Exchange::done.size()));
  notes_.insert(notes_.end(), signature_.notes.begin(), signature_.notes.end());
}

// Idle looks are counted, not timed, so that suspending the check does not make a hang of it.
PortProcess::Wait PortProcess::wait(std::chrono::milliseconds patience, const Cancelled& cancelled,
                                    std::string& answer) const {
  std::uint64_t seen = 0;
  for (std::chrono::milliseconds idle{0}; idle < patience;) {
    pollfd watched{exchange_.socket, POLLIN, 0};
    const int events = poll(&watched, 1, look_interval.count());
    if (events > 0) {
      answer.resize(8192);
      const ssize_t size = recv(exchange_.socket, answer.data(), answer.size(), 0);
      answer.resize(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
      return answer.empty() ? Wait::died : Wait::answered;
    }
    if (cancelled()) return Wait::cancelled;
    if (events == 0) idle += look_interval;
    if (const std::uint64_t done = exchange_.progress().calls_done; std::exchange(seen, done) != done)
      idle = {};
  }
  return Wait::hung;
}

// Returns the process's status, as waitpid gives it.
int PortProcess::stop() {
  int status = 0;
  if (child_ > 0) {
    kill(child_, SIGKILL);
    status = reap(child_);
  }
  child_ = 0;
  if (exchange_.socket >= 0) close(std::exchange(exchange_.socket, -1));
  return status;
}

PortProcess::Wait PortProcess::ask(const Block& block, bool thorough, const Cancelled& cancelled,
                                   std::string& answer) {
  // A process dies with the thread that started it, which may have been one of a sweep that is over.
  if (child_ == 0 || restarted_by_.value_or(std::this_thread::get_id()) != std::this_thread::get_id()) {
    stop();
    restarted_by_ = std::this_thread::get_id();
    start();
  }
  std::copy(block.input(0), block.input(block.count), exchange_.records());
  for (std::size_t n = 0; n < plan_.slots().size(); ++n) {
    if (signature_.arguments[n].kind == PortArgument::Kind::same_storage) continue;
    for (const auto& parameter : plan_.parameters(plan_.slots()[n]))
      to_native(parameter, options_, exchange_.records(), block.count, plan_.record_size());
  }
  exchange_.progress().calls_done = 0;
  const Exchange::Request request{block.count, thorough ? 1U : 0U};
  send(exchange_.socket, &request, sizeof request, MSG_NOSIGNAL);
  return wait(options_.patience, cancelled, answer);
}

std::optional<PortFailure> PortProcess::run(Block& block, const Cancelled& cancelled) {
  std::string answer;
  // Calls that follow from one another cannot be made again.
  Wait outcome = ask(block, block.count == 1 || options_.sweep.keep_state, cancelled, answer);
  if (outcome == Wait::answered && answer == Exchange::done) return std::nullopt;
  if (outcome == Wait::answered && answer == Exchange::again) {
    stop();
    outcome = ask(block, true, cancelled, answer);
    if (answer == Exchange::done)
      answer = "On this call or an earlier one, the port stored before an argument.\n";
  }

  if (outcome == Wait::answered && answer.starts_with(Exchange::survived)) {
    answer.erase(0, Exchange::survived.size());
  } else if (const int status = stop(); outcome == Wait::died) {
    answer = fmt::format("The port {}.\n", how_it_ended(status));
  }
  block.count =
      std::min<std::size_t>(exchange_.progress().calls_done, std::max<std::size_t>(block.count, 1) - 1);
  block.abend.reset();
  if (outcome == Wait::cancelled) return std::nullopt;
  if (outcome == Wait::hung) {
    return PortFailure{CheckResult::Verdict::port_hung,
                       fmt::format("The port made no progress for {} seconds.\n",
                                   static_cast<double>(options_.patience.count()) / 1000)};
  }
  return PortFailure{CheckResult::Verdict::port_crashed, answer};
}

}  // namespace s360::host
