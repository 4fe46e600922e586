#include <absl/container/flat_hash_map.h>

#include "kernel/on_demand.h"
#include "space/state_space.h"

namespace ssar {
namespace {

class TermSpace final : public StateSpace {
 public:
  TermSpace(Store& store, ProcId process, Budget& budget) : rules_(store, budget), budget_(budget) {
    state_of(rules_.normal(process));
  }

  void moves(StateId state, std::vector<Move>& out) override {
    // One state of a spawning process can cost as much as thousands of ordinary ones, so ticks are too coarse.
    budget_.poll();
    for (const TermMove& move : rules_.moves(term(state))) {
      out.push_back({move.action, move.unhidden, state_of(move.target)});
    }
  }
  bool terminated(StateId state) override { return rules_.terminated(term(state)); }
  ProcId term(StateId state) override { return terms_[index(state)]; }
  bool passes(StateId state, CallTest& test) override { return passes_test(rules_, test, term(state)); }
  std::size_t size() const override { return terms_.size(); }

 private:
  StateId state_of(ProcId process) {
    if (const auto known = states_.find(process); known != states_.end()) return known->second;
    budget_.add_states(1);
    terms_.push_back(process);
    return states_[process] = id_at<StateId>(terms_.size() - 1);
  }

  Rules rules_;
  Budget& budget_;
  std::vector<ProcId> terms_;
  absl::flat_hash_map<ProcId, StateId> states_;
};

}  // namespace

std::unique_ptr<StateSpace> make_term_space(Store& store, ProcId process, Budget& budget) {
  return std::make_unique<TermSpace>(store, process, budget);
}

}  // namespace ssar
