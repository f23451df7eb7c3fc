#include "tests/oracles/hercules_process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <stdexcept>
#include <string>
#include <utility>

#include "tests/support/support.hpp"

namespace s360::oracles {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto patience = std::chrono::minutes{2};

// QUIET keeps program interruptions out of the log. Left alone, Hercules would change its threads'
// priorities.
std::string configuration() {
  return fmt::format(
      "ARCHMODE S/370\nMAINSIZE 16\nNUMCPU 1\nOSTAILOR QUIET\nTIMERINT 10000\n"
      "HERCPRIO {0}\nCPUPRIO {0}\nTODPRIO {0}\n000E 1403 printer\n",
      getpriority(PRIO_PROCESS, 0));
}

struct Pipe {
  Pipe() {
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::runtime_error("no pipe for Hercules");
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    for (const int end : ends) close(end);
  }
  std::array<int, 2> ends{};
};

// Hercules reads its start-up script from a pipe, so each command can wait for the answer to the last.
class Console {
 public:
  explicit Console(const std::filesystem::path& folder) : child_(fork()) {
    if (child_ < 0) throw std::runtime_error("no process for Hercules");
    if (child_ == 0) become_hercules(folder);
    close(std::exchange(log_.ends[1], -1));
  }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() {
    kill(child_, SIGKILL);
    waitpid(child_, nullptr, 0);
  }

  // Sends commands, and returns the log up to the first of two possible answers.
  std::string ask(const std::string& commands, std::string_view answer, std::string_view refusal) {
    if (write(script_.ends[1], commands.data(), commands.size()) < 0) fail("takes no commands", "");
    std::string log;
    while (log.find(answer) == std::string::npos && log.find(refusal) == std::string::npos) read_more(log);
    return log;
  }

  bool running = false;  // the program has been started

 private:
  [[noreturn]] void become_hercules(const std::filesystem::path& folder) const {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(script_.ends[0], STDIN_FILENO);
    dup2(log_.ends[1], STDOUT_FILENO);
    dup2(log_.ends[1], STDERR_FILENO);
    if (chdir(folder.c_str()) == 0) {
      execlp("env", "env", "HERCULES_RC=/dev/stdin", "hercules", "-d", "-f", "config", nullptr);
    }
    _exit(127);
  }

  void read_more(std::string& log) {
    const auto left = std::chrono::duration_cast<std::chrono::milliseconds>(deadline_ - Clock::now()).count();
    pollfd waiting{log_.ends[0], POLLIN, 0};
    if (left <= 0 || poll(&waiting, 1, static_cast<int>(left)) == 0) fail("did not answer in time", log);
    std::array<char, 4096> buffer{};
    const auto length = read(log_.ends[0], buffer.data(), buffer.size());
    if (length <= 0 && running) fail<HerculesCrashed>("ended early", log);
    if (length <= 0) fail("ended early", log);
    log.append(buffer.data(), static_cast<std::size_t>(length));
    if (log.find("Check-Stop") != std::string::npos && log.find("GR15") != std::string::npos) {
      fail<HerculesCrashed>("crashed", log);
    }
  }

  template <class Failure = std::runtime_error>
  [[noreturn]] static void fail(std::string_view what, const std::string& log) {
    const auto tail = log.substr(log.size() - std::min<std::size_t>(log.size(), 1000));
    throw Failure(fmt::format("Hercules {}:\n{}", what, tail));
  }

  Pipe script_;
  Pipe log_;
  pid_t child_;
  Clock::time_point deadline_ = Clock::now() + patience;
};

}  // namespace

std::vector<std::uint8_t> run_image_on_hercules(std::span<const std::uint8_t> image) {
  constexpr std::string_view disabled_wait = "HHCCP011I";
  constexpr std::string_view saved = "HHCPN170I";
  constexpr std::string_view not_stopped = "CPU not stopped";

  const test::Scratch scratch;
  scratch.write("config", configuration());
  scratch.write("image", {reinterpret_cast<const char*>(image.data()), image.size()});

  Console console{scratch.folder()};
  // The processor starts, and later stops, a moment after the message that says so.
  const auto insist = [&](const std::string& command, std::string_view answer) {
    while (console.ask(command, answer, not_stopped).find(answer) == std::string::npos) usleep(1000);
  };
  insist("loadcore image 0\n", "HHCPN113I");
  console.running = true;
  insist("restart\n", disabled_wait);
  insist(fmt::format("savecore storage 0 {:X}\n", image.size() - 1), saved);

  const auto storage = scratch.read("storage");
  if (storage.size() != image.size()) throw std::runtime_error("Hercules saved too little storage");
  return {storage.begin(), storage.end()};
}

}  // namespace s360::oracles
