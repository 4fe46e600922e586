#include "space/state_space.h"

#include "space/layered_space.h"
#include "space/network_space.h"

namespace ssar {

void StateSpace::batch_moves(std::span<const StateId> states, std::vector<Move>& out,
                             std::vector<std::uint32_t>& ends) {
  for (const StateId state : states) {
    moves(state, out);
    ends.push_back(static_cast<std::uint32_t>(out.size()));
  }
}

bool StateSpace::passes(StateId /*state*/, CallTest& /*test*/) {
  throw LimitReached(Limit::size, "the states had to be merged, and `at` tells them apart");
}

std::unique_ptr<StateSpace> make_state_space(Store& store, ProcId process, Budget& budget) {
  if (std::unique_ptr<StateSpace> machine = make_machine_space(store, process, budget)) return machine;
  if (std::unique_ptr<StateSpace> layered = make_layered_space(store, process, budget)) return layered;
  std::unique_ptr<StateSpace> compiled = network::compile_space(store, process, budget);
  return compiled ? std::move(compiled) : make_term_space(store, process, budget);
}

}  // namespace ssar
