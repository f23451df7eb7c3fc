// Calls a port in a process of its own, where a crash or a hang can be pinned on the call that caused it.
#pragma once

#include <sys/types.h>

#include <optional>
#include <thread>

#include "host/check/port/servers.hpp"
#include "host/sweep/block.hpp"
#include "host/sweep/schedule.hpp"

namespace s360::host {

struct PortFailure {
  CheckResult::Verdict verdict;
  std::string reason;
};

class PortProcess {
 public:
  // Throws Error if the port cannot be loaded.
  PortProcess(const PortLibrary& library, const Plan& plan, const CheckOptions& options);
  PortProcess(const PortProcess&) = delete;
  PortProcess& operator=(const PortProcess&) = delete;
  ~PortProcess();

  // Makes the block's calls. If one fails or the check is cancelled, it cuts the block short there. The next
  // block has a new process, if it needs one.
  std::optional<PortFailure> run(Block& block, const Cancelled& cancelled);

  // A call's record as the port left it, with numbers in the host's formats.
  [[nodiscard]] const std::uint8_t* output(std::size_t n) const {
    return exchange_.records() + (n * plan_.record_size());
  }
  // What the user should know of how the port was bound, such as a name that hides another.
  [[nodiscard]] const Words& notes() const { return notes_; }

 private:
  enum class Wait : std::uint8_t { answered, died, hung, cancelled };

  void start();
  Wait ask(const Block& block, bool thorough, const Cancelled& cancelled, std::string& answer);
  Wait wait(std::chrono::milliseconds patience, const Cancelled& cancelled, std::string& answer) const;
  int stop();
  void release();

  const PortLibrary& library_;
  const Plan& plan_;
  const CheckOptions& options_;
  Signature signature_;
  std::vector<std::size_t> lengths_;
  std::size_t shared_size_;
  Exchange exchange_;
  pid_t child_ = 0;
  std::optional<std::thread::id> restarted_by_;
  Words notes_;
};

}  // namespace s360::host
