// What a service works on: the program, its storage, and whatever the services have kept for it.
//
//   void svc::open(Task& task) {
//     Files& files = task.state<Files>();
//     task.call(open_exit, [&](const emu::Registers& left) { files.go_on(); });
//     task.cpu.gpr[1] = dcb;
//   }
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <type_traits>
#include <typeindex>
#include <utility>
#include <vector>

#include "emu/cpu.hpp"
#include "host/abend/outcome.hpp"
#include "host/link/image.hpp"
#include "host/media/devices.hpp"
#include "host/supervisor/guest.hpp"
#include "host/supervisor/heap.hpp"
#include "host/supervisor/services.hpp"
#include "host/supervisor/timer.hpp"

namespace s360::host {

class Task {
 public:
  // The rest of a service. The CPU's registers are again those at the call; `left` are the routine's.
  using Continuation = std::function<void(const emu::Registers& left)>;

  Task(emu::Cpu& its_cpu, const Image& its_image, const Devices& its_devices, Timer& its_timer, Heap its_heap)
      : cpu(its_cpu), image(its_image), devices(its_devices), timer(its_timer), heap(std::move(its_heap)) {}

  emu::Cpu& cpu;
  const Image& image;
  const Devices& devices;
  Timer& timer;
  Heap heap;
  Address svc_address = 0;  // of the one that is being served

  // Null until `state` has made it.
  template <class State> [[nodiscard]] State* find() const {
    const auto found = states_.find(typeid(State));
    return found == states_.end() ? nullptr : static_cast<State*>(found->second.get());
  }
  // What a family of services keeps. It is made on first use, from the task if it takes one.
  template <class State> State& state() {
    auto& slot = states_[typeid(State)];
    if (slot) return *static_cast<State*>(slot.get());
    if constexpr (std::is_constructible_v<State, Task&>) {
      slot = std::make_shared<State>(*this);
    } else {
      slot = std::make_shared<State>();
    }
    return *static_cast<State*>(slot.get());
  }

  // Enters a routine of the guest's once the handler has returned, with its address in R15 and the way back
  // in R14. Set its other registers after this. It must end by that way, or by SVC 3; `then` runs next.
  void call(Address routine, Continuation then);
  // The same, for a routine that is free never to come back, such as SYNAD's.
  void branch_and_link(Address routine, Continuation then);
  // SVC 3 and the way back from `branch_and_link`.
  void leave();
  void resume();

  // These are for the routine last entered by `call`. The action runs however the routine is left.
  void on_leaving(std::function<void()> action) { levels_.back().push_back(std::move(action)); }
  void lend_save_area();
  // How many routines entered by `call` have not returned.
  [[nodiscard]] std::size_t level() const { return levels_.size(); }
  // Abandons the routines above that level, and the services that called them.
  void unwind(std::size_t level);

  // The address of a routine in protected storage that issues the SVC, for a guest to branch to.
  Address routine_for(Svc number);

  // Runs when the program ends, the latest first. It cannot call the guest.
  void at_end(std::function<void(bool normally)> action) { at_end_.push_back(std::move(action)); }
  void end(bool normally);
  // What the run comes to once the handler has returned.
  Outcome outcome;

 private:
  struct Caller {
    emu::Registers registers;
    Continuation then;
    bool may_stay = false;
  };

  void enter(Address routine, Caller caller, Svc way_back);
  Caller pop_caller();
  void return_to_caller();

  std::map<std::type_index, std::shared_ptr<void>> states_;
  std::vector<Caller> callers_;
  std::vector<std::function<void(bool)>> at_end_;
  std::vector<std::vector<std::function<void()>>> levels_;
};

}  // namespace s360::host
