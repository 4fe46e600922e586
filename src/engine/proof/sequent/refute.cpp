#include "engine/proof/sequent/refute.h"

#include <set>

#include "base/stack.h"
#include "engine/game/model_check.h"
#include "kernel/sequent_parts.h"

namespace ssar::sequent {
namespace {

// The moves of a term take time in proportion to their number times its operators. So a wide state counts as several.
class MeteredSpace : public StateSpace {
 public:
  MeteredSpace(Store& store, ProcId process, Budget& budget)
      : processes_(store.processes), inner_(make_term_space(store, process, budget)), budget_(budget) {}

  void moves(StateId state, std::vector<Move>& out) override {
    constexpr std::size_t kWorkPerState = 16;
    const std::size_t before = out.size();
    inner_->moves(state, out);
    budget_.add_states((out.size() - before + 1) * operators(term(state)) / kWorkPerState);
  }
  bool terminated(StateId state) override { return inner_->terminated(state); }
  ProcId term(StateId state) override { return inner_->term(state); }
  std::size_t size() const override { return inner_->size(); }

 private:
  std::size_t operators(ProcId term) const {
    guard_stack();
    const Proc node = processes_[term];
    if (node.op().operands == 0) return 0;
    return 1 + operators(node.left) + (node.is_composition() ? operators(node.right) : 0);
  }

  const Processes& processes_;
  std::unique_ptr<StateSpace> inner_;
  Budget& budget_;
};

}  // namespace

Refuter::Refuter(Store& store, const Claim& claim, Budget& budget)
    : store_(store),
      budget_(budget),
      assertions_(assertions_of(claim)),
      assumptions_(claim.assumptions.size()),
      holes_(holes_of(store, claim)) {
  for (const ProcId hole : holes_) candidates_.emplace_back(store, hole, random_);
  for (const Assertion& assertion : assertions_) {
    wanted_.push_back(wanted_.size() < assumptions_ ? assertion.formula : negate(store.formulas, assertion.formula));
  }
}

ProcId Refuter::process_of(const Instance& instance) {
  const auto [entry, is_new] = processes_.try_emplace(instance);
  if (is_new) entry->second = as_process(store_, instance, "Instance");
  return entry->second;
}

Replacements Refuter::filling_of(const Instances& instances) {
  Replacements filling;
  for (std::size_t hole = 0; hole < holes_.size(); ++hole) filling[holes_[hole]] = process_of(instances[hole]);
  return filling;
}

Refuter::Question Refuter::question(std::size_t assertion, const Replacements& filling) const {
  Question result{assertion, {}};
  for (const ProcId part : subterms(store_.processes, assertions_[assertion].process)) {
    if (filling.contains(part)) result.second.push_back(filling.at(part));
  }
  return result;
}

// Nothing if the check does not end within its few states: the filled term may be infinite.
std::optional<bool> Refuter::has_verdict(std::size_t assertion, const Replacements& filling) {
  const auto [entry, is_new] = verdicts_.try_emplace(question(assertion, filling));
  if (!is_new) return entry->second;
  Limits limits = budget_.limits();
  limits.max_states = states_per_check_;
  if (limits.timeout) *limits.timeout -= budget_.seconds();
  Budget small(limits);
  try {
    MeteredSpace space(store_, fill_holes(store_, assertions_[assertion].process, filling), small);
    entry->second =
        model_check(store_, space, assertions_[assertion].formula, small)->holds() == (assertion < assumptions_);
  } catch (const LimitReached&) {
    budget_.poll();
  }
  effort_ += entry->second ? small.states() : states_per_check_;
  return entry->second;
}

bool Refuter::refutes(const Instances& instances) {
  const Replacements filling = filling_of(instances);
  for (std::size_t assertion = 0; assertion < assertions_.size(); ++assertion) {
    if (has_verdict(assertion, filling) != true) return false;
  }
  return true;
}

Instance Refuter::draw_for(std::size_t hole, unsigned round) {
  const std::size_t way = below(4);
  if (way == 0) return candidates_[hole].along(wanted_, 2 + below(12 + 6 * round));
  if (way > 1) return candidates_[hole].random_graph(1 + below(3 + round / 2));
  // What is wanted of a context often has to come from the hole.
  std::set<FormulaId> formulas;
  for (std::size_t at = 0; at < assertions_.size(); ++at) {
    const ProcId process = assertions_[at].process;
    if (process == holes_[hole] || (store_.processes[process].kind != ProcKind::hole && below(3) == 0)) {
      formulas.insert(wanted_[at]);
    }
  }
  return candidates_[hole].satisfying(formulas, 12 + 6 * round);
}

// One that meets the assertions about this hole alone, if a few draws find it.
Instance Refuter::candidate(std::size_t hole, unsigned round) {
  constexpr int kDraws = 12;
  Instance instance;
  for (int draw = 0; draw < kDraws; ++draw) {
    ++effort_;
    instance = reachable_part(draw_for(hole, round));
    bool fits = true;
    for (std::size_t at = 0; fits && at < assertions_.size(); ++at) {
      fits = assertions_[at].process != holes_[hole] || has_verdict(at, {{holes_[hole], process_of(instance)}}) == true;
    }
    if (fits) break;
  }
  return instance;
}

Refuter::Instances Refuter::shrink(Instances instances) {
  for (std::size_t hole = 0; hole < instances.size(); ++hole) {
    for (std::size_t state = 0; state < instances[hole].states.size(); ++state) {
      for (std::size_t move = 0; move < instances[hole].states[state].moves.size(); ++move) {
        Instances smaller = instances;
        auto& moves = smaller[hole].states[state].moves;
        moves.erase(moves.begin() + static_cast<std::ptrdiff_t>(move));
        smaller[hole] = reachable_part(smaller[hole]);
        if (refutes(smaller)) return shrink(smaller);
      }
    }
  }
  return instances;
}

std::optional<Refuter::Instances> Refuter::run(unsigned round) {
  constexpr std::uint64_t kEffortPerRound = 12'000;
  constexpr std::uint64_t kFirstStatesPerCheck = 200;
  random_.seed(round);
  verdicts_.clear();
  // Without holes there is one candidate, which may have all of the effort.
  states_per_check_ = kFirstStatesPerCheck << (holes_.empty() ? round : round / 2);
  for (effort_ = 0; effort_ < kEffortPerRound; ++effort_) {
    budget_.tick();
    Instances instances;
    for (std::size_t hole = 0; hole < holes_.size(); ++hole) instances.push_back(candidate(hole, round));
    if (refutes(instances)) return shrink(instances);
    if (holes_.empty()) break;
  }
  return std::nullopt;
}

}  // namespace ssar::sequent
