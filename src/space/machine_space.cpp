#include <algorithm>

#include "base/backwards.h"
#include "kernel/on_demand.h"
#include "kernel/synchronisation.h"
#include "space/repeat_filter.h"
#include "space/state_space.h"

namespace ssar {
namespace {

// A maker's machine, under the relabellings that stand around its call.
class MachineSpace final : public StateSpace {
 public:
  MachineSpace(Store& store, std::unique_ptr<Machine> machine, std::vector<Proc> around, Budget& budget)
      : store_(store),
        machine_(std::move(machine)),
        around_(std::move(around)),
        rules_(store, budget),
        budget_(budget) {
    charge();
  }

  void moves(StateId state, std::vector<Move>& out) override {
    unwanted_ends_.clear();
    batch_moves({&state, 1}, out, unwanted_ends_);
  }

  void batch_moves(std::span<const StateId> states, std::vector<Move>& out, std::vector<std::uint32_t>& ends) override {
    sources_.resize(states.size());
    std::ranges::transform(states, sources_.begin(), [](StateId state) { return index(state); });
    steps_.clear();
    step_ends_.clear();
    machine_->moves(sources_, steps_, step_ends_);
    std::size_t at = 0;
    for (const std::uint32_t end : step_ends_) {
      const std::size_t first = out.size();
      for (; at < end; ++at) {
        const Machine::Step step = steps_[at];
        if (around_.empty()) {
          out.push_back({step.action, step.action, id_at<StateId>(step.target)});
          continue;
        }
        for (const network::Label label : labels_of(step.action))
          out.push_back({label.action, label.unhidden, id_at<StateId>(step.target)});
      }
      filter_.start(out.size() - first);
      const auto is_repeat = [&](const Move& move) { return !filter_.is_new(move); };
      out.erase(std::remove_if(out.begin() + static_cast<std::ptrdiff_t>(first), out.end(), is_repeat), out.end());
      ends.push_back(static_cast<std::uint32_t>(out.size()));
    }
    charge();
  }

  bool terminated(StateId state) override { return machine_->terminated(index(state)); }

  ProcId term(StateId state) override {
    ProcId result = machine_->term(index(state));
    for (Proc node : backwards(around_)) {
      node.left = result;
      result = store_.processes.make(node);
    }
    return rules_.normal(result);
  }

  bool passes(StateId state, CallTest& test) override {
    const std::optional<bool> known = machine_->passes(index(state), test);
    return known ? *known : passes_test(rules_, test, term(state));
  }

  std::size_t size() const override { return machine_->size(); }

 private:
  void charge() {
    budget_.add_states(machine_->size() - charged_);
    charged_ = machine_->size();
  }

  const std::vector<network::Label>& labels_of(ActionId action) {
    if (index(action) >= labels_.size()) labels_.resize(index(action) + 1);
    std::optional<std::vector<network::Label>>& known = labels_[index(action)];
    if (known) return *known;
    std::vector<network::Label> labels{{action, action}};
    for (const Proc node : backwards(around_)) {
      for (const network::Label inner : std::exchange(labels, {})) {
        for (const ActionId shown : treat(store_, node, Side::left, inner.action).alone)
          labels.push_back(
              {shown, JointMove{inner.action, ActionId::idle, shown}.origin(node, inner.unhidden, ActionId::idle)});
      }
    }
    return known.emplace(std::move(labels));
  }

  Store& store_;
  std::unique_ptr<Machine> machine_;
  std::vector<Proc> around_;  // outermost first
  Rules rules_;
  Budget& budget_;
  std::size_t charged_ = 0;
  std::vector<std::optional<std::vector<network::Label>>> labels_;  // by action
  network::RepeatFilter filter_;
  std::vector<std::uint32_t> sources_;
  std::vector<Machine::Step> steps_;
  std::vector<std::uint32_t> step_ends_;
  std::vector<std::uint32_t> unwanted_ends_;
};

}  // namespace

// An operator that blocks is left to the network, as a machine would number the states behind it.
std::unique_ptr<StateSpace> make_machine_space(Store& store, ProcId process, Budget& budget) {
  Processes& processes = store.processes;
  if (!processes.has_makers()) return nullptr;
  std::vector<Proc> around;
  ProcId core = Rules(store, budget).normal(process);
  for (; processes[core].kind == ProcKind::hide || processes[core].kind == ProcKind::rename;
       core = processes[core].left)
    around.push_back(processes[core]);
  if (!processes.is_on_demand(core)) return nullptr;
  const Demand demand = processes.called(core).demand.value();
  std::unique_ptr<Machine> machine = processes.maker(demand.maker).machine(store, demand.key, budget);
  return machine ? std::make_unique<MachineSpace>(store, std::move(machine), std::move(around), budget) : nullptr;
}

}  // namespace ssar
