#include "host/sweep/schedule.hpp"

#include <fmt/core.h>

#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>

namespace s360::host {
namespace {

constexpr std::uint64_t most_threads = 1024;
constexpr std::size_t first_block = 64;
// Blocks grow until one takes this long, so that slow calls still show progress and share out evenly.
constexpr std::chrono::milliseconds block_time{20};

class Scheduler {
 public:
  Scheduler(const Plan& plan, const Sweep& sweep, std::size_t threads)
      : plan_(plan), sweep_(sweep), backlog_(4 * threads), claimed_(plan.first()), delivered_(plan.first()) {}

  void work(const Worker& worker) {
    const Cancelled cancelled = [this] { return ended_ || (sweep_.stop != nullptr && *sweep_.stop); };
    std::size_t size = std::min(first_block, largest_block(plan_));
    std::unique_lock lock(mutex_);
    try {
      for (;;) {
        room_.wait(lock, [&] { return ended_ || waiting_.size() < backlog_; });
        if (cancelled() || claimed_ == plan_.last()) return;
        const std::uint64_t first = claimed_;
        const auto count = static_cast<std::size_t>(std::min<std::uint64_t>(size, plan_.last() - first));
        claimed_ += count;
        lock.unlock();

        const auto start = std::chrono::steady_clock::now();
        Yield yield = worker(first, count, cancelled);
        if (std::chrono::steady_clock::now() - start < block_time)
          size = std::min(2 * size, largest_block(plan_));

        lock.lock();
        const bool short_of_count = yield.calls < count;
        if (short_of_count) claimed_ = plan_.last();
        waiting_.emplace(first, Finished{std::move(yield), short_of_count});
        deliver_what_is_due(lock);
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      if (!ended_) failure_ = std::current_exception();
      ended_ = true;
      room_.notify_all();
    }
  }

  [[nodiscard]] std::uint64_t finish() const {
    if (failure_) std::rethrow_exception(failure_);
    return delivered_ - plan_.first();
  }

 private:
  struct Finished {
    Yield yield;
    bool last;
  };

  // A block leaves `waiting_` before its delivery and `delivered_` moves after it, so no other thread finds
  // one due meanwhile.
  void deliver_what_is_due(std::unique_lock<std::mutex>& lock) {
    while (!ended_ && waiting_.contains(delivered_)) {
      const Finished block = std::move(waiting_.extract(delivered_).mapped());
      const std::uint64_t done = delivered_ + block.yield.calls;
      lock.unlock();
      block.yield.deliver();
      if (sweep_.progress) sweep_.progress(done - plan_.first(), plan_.last() - plan_.first());
      lock.lock();
      delivered_ = done;
      if (block.last) ended_ = true;
      room_.notify_all();
    }
  }

  const Plan& plan_;
  const Sweep& sweep_;
  std::size_t backlog_;
  std::mutex mutex_;
  std::condition_variable room_;
  std::uint64_t claimed_;
  std::uint64_t delivered_;
  std::map<std::uint64_t, Finished> waiting_;
  std::atomic<bool> ended_ = false;
  std::exception_ptr failure_;
};

}  // namespace

std::size_t largest_block(const Plan& plan) {
  return std::clamp<std::size_t>((1 << 20) / plan.record_size(), 1, 16384);
}

std::uint64_t run_in_order(const Plan& plan, const Sweep& sweep, const std::function<Worker()>& hire) {
  if (sweep.threads > most_threads) throw Error(fmt::format("--threads is limited to {}", most_threads));
  std::uint64_t wanted = sweep.threads != 0 ? sweep.threads : std::thread::hardware_concurrency();
  if (sweep.keep_state) wanted = 1;
  std::vector<Worker> workers(std::max<std::uint64_t>(1, std::min(wanted, plan.last() - plan.first())));
  std::generate(workers.begin(), workers.end(), hire);

  Scheduler scheduler(plan, sweep, workers.size());
  {
    std::vector<std::jthread> threads;
    for (std::size_t n = 1; n < workers.size(); ++n)
      threads.emplace_back([&, n] { scheduler.work(workers[n]); });
    scheduler.work(workers.front());
  }
  return scheduler.finish();
}

}  // namespace s360::host
