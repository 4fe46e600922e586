#include "check/formula_on_demand.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>

#include "engine/linear/assumptions.h"
#include "evidence/json_text.h"
#include "kernel/bad_value.h"
#include "kernel/refine/reduce.h"
#include "kernel/unfolded_formula.h"
#include "space/bad_value.h"
#include "space/state_space.h"

namespace ssar {
namespace {

// Walks the pairs of a state and a subformula, breadth first, and makes each instance that it meets. No verdict rests
// on it: it only chooses what to make.
class InstanceSearch {
 public:
  InstanceSearch(Store& store, const Claim& claim, std::size_t level, UnfoldedFormula& formula, Budget& budget)
      : store_(store),
        steps_(std::span(claim.steps).first(level)),
        is_weak_(linear::assumes(claim.fairness, Fairness::Kind::progress)),
        formula_(formula),
        budget_(budget),
        process_(refine_process(store, claim.process, steps_, budget)),
        space_(make_state_space(store, process_, budget)) {
    reach({StateSpace::kInitial, refine_formula(store, formula.root(), steps_, budget), 0, ActionId::idle});
  }

  // Returns whether it has seen all.
  bool run(std::size_t most_pairs) {
    try {
      for (; next_ < std::min(pairs_.size(), most_pairs); ++next_) expand(pairs_[next_]);
    } catch (const InputError& error) {
      rethrow_with_run(error, store_, {&process_, 1}, {}, budget_.limits());
    }
    return next_ == pairs_.size();
  }

  std::size_t states() const { return space_->size(); }
  // Of the first instance that has a bad value.
  const std::optional<InputError>& error() const { return error_; }

 private:
  struct Pair {
    StateId state;
    FormulaId formula;
    std::size_t parent;
    ActionId action;  // from the parent; `idle` for none
  };

  void reach(Pair pair) {
    budget_.tick();
    const bool is_atom = pair.formula <= FormulaId::not_terminated || store_.formulas[pair.formula].is_call_test();
    if (!is_atom && seen_.emplace(pair.state, pair.formula).second) pairs_.push_back(pair);
  }

  void expand(Pair pair) {
    const Formula node = store_.formulas[pair.formula];
    const auto stay = [&](FormulaId part) { reach({pair.state, part, next_, ActionId::idle}); };
    if (formula_.is_instance(pair.formula)) {
      if (const std::optional<FormulaId> made = body(pair.formula)) stay(*made);
    } else if (!node.is_modality()) {
      std::ranges::for_each(store_.formulas.children(pair.formula), stay);
    }
    if (!node.is_modality() && !is_weak_) return;
    if (pair.state != source_) {
      moves_.clear();
      space_->moves(pair.state, moves_);
      source_ = pair.state;
    }
    for (const Move& move : moves_) {
      if (is_weak_ && move.action == ActionId::tau) reach({move.target, pair.formula, next_, move.unhidden});
      if (node.is_modality() && store_.actions.contains(node.labels, move.action))
        reach({move.target, node.operand(), next_, move.unhidden});
    }
    // A run that is stuck idles. A state formula never does, so there it costs instances for nothing.
    if (node.is_modality() && (is_weak_ ? store_.actions.contains(node.labels, ActionId::tau)
                                        : has_runs_ && node.labels.open && moves_.empty()))
      stay(node.operand());
  }

  std::optional<FormulaId> body(FormulaId instance) {
    if (const auto known = bodies_.find(instance); known != bodies_.end()) return known->second;
    try {
      const FormulaId made = refine_formula(store_, formula_.body(instance), steps_, budget_);
      has_runs_ = has_runs_ || has_path_formula(store_.formulas, made);
      return bodies_[instance] = made;
    } catch (const InputError& error) {
      std::vector<ActionId> run;
      for (std::size_t at = next_; at != 0 && !error_; at = pairs_[at].parent) {
        if (pairs_[at].action != ActionId::idle) run.push_back(pairs_[at].action);
      }
      std::ranges::reverse(run);
      if (!error_) error_ = after_run(error.diagnostic(), store_.actions, run);
      return bodies_[instance] = std::nullopt;
    }
  }

  Store& store_;
  std::span<const Step> steps_;
  bool is_weak_;
  UnfoldedFormula& formula_;
  Budget& budget_;
  ProcId process_;
  std::unique_ptr<StateSpace> space_;
  bool has_runs_ = has_path_formula(store_.formulas, formula_.root());
  std::vector<Pair> pairs_;
  std::size_t next_ = 0;
  absl::flat_hash_set<std::pair<StateId, FormulaId>> seen_;
  absl::flat_hash_map<FormulaId, std::optional<FormulaId>> bodies_;
  std::optional<StateId> source_;
  std::vector<Move> moves_;
  std::optional<InputError> error_;
};

class UnfoldingChecker {
 public:
  UnfoldingChecker(Store& store, const Claim& claim, const CheckOptions& options, CheckListed check, Budget& budget)
      : store_(store),
        claim_(claim),
        options_(options),
        check_(check),
        budget_(budget),
        formula_(store, claim.formula, budget) {}

  ClaimResult run() {
    const std::size_t last = claim_.steps.size();
    const std::size_t first = options_.mode == Mode::direct || options_.mode == Mode::confirm ? last : 0;
    ClaimResult result = at_level(first);
    if (result.verdict == Verdict::unknown && !result.limit && first < last && options_.mode != Mode::a_priori)
      result = at_level(last);
    if (result.verdict == Verdict::unknown && error_) throw InputError(*error_);
    if (result.certificate && result.certificate->kind != kNoEvidence) {
      result.certificate = Certificate{"unfolded", fmt::format(R"({{"instances":[{}],"kind":"{}","evidence":{}}})",
                                                               absl::StrJoin(formula_.made(), ","),
                                                               result.certificate->kind, result.certificate->json)};
    }
    return result;
  }

 private:
  // The product may be infinite and still have an early verdict, so the bounds are tried whenever it has grown
  // eightfold.
  ClaimResult at_level(std::size_t level) {
    constexpr std::size_t kFirstPairs = std::size_t{1} << 12U;
    Budget budget(remaining());
    InstanceSearch search(store_, claim_, level, formula_, budget);
    for (std::size_t pairs = kFirstPairs;; pairs *= 8) {
      const bool is_complete = search.run(pairs);
      error_ = search.error();
      ClaimResult result = by_bounds(is_complete ? UINT64_MAX : 4 * (search.states() + kFirstPairs));
      if (is_complete || result.verdict != Verdict::unknown) return result;
    }
  }

  ClaimResult by_bounds(std::uint64_t most_states) {
    ClaimResult undecided{.reason = "the instances of the formula that were made do not decide it"};
    for (const Verdict verdict : {claim_.expected, verdict_of(claim_.expected != Verdict::holds)}) {
      Claim bounded = claim_;
      bounded.formula = formula_.bound_for(verdict);
      CheckOptions options = options_;
      options.limits = remaining();
      options.limits.max_states = std::min(options.limits.max_states, most_states);
      ClaimResult result = check_(bounded, options);
      // What it says of the other verdict is about the bound alone.
      if (result.abstract_verdict && result.abstract_verdict != verdict) {
        result.abstract_verdict = Verdict::unknown;
        result.changes.clear();
      }
      if (result.verdict == verdict) return result;
      if (result.verdict == Verdict::unknown) undecided = std::move(result);
    }
    return undecided;
  }

  Limits remaining() {
    budget_.poll();
    Limits limits = options_.limits;
    if (limits.timeout) *limits.timeout -= budget_.seconds();
    return limits;
  }

  Store& store_;
  const Claim& claim_;
  const CheckOptions& options_;
  CheckListed check_;
  Budget& budget_;
  UnfoldedFormula formula_;
  std::optional<InputError> error_;
};

}  // namespace

ClaimResult check_by_unfolding(Specification& specification, const Claim& claim, const CheckOptions& options,
                               CheckListed check) {
  Budget budget(options.limits);
  ClaimResult result;
  try {
    result = UnfoldingChecker(specification.store, claim, options, check, budget).run();
  } catch (const LimitReached& limit) {
    result.reason = limit.what();
    result.limit = limit.limit();
  }
  result.claim = &claim;
  result.seconds = budget.seconds();
  return result;
}

Claim with_reached_formula(Store& store, Claim claim, const std::set<std::size_t>& levels, Budget& budget) {
  constexpr std::size_t kMostPairs = std::size_t{1} << 20U;
  if (!store.formulas.is_on_demand(claim.formula)) return claim;
  UnfoldedFormula formula(store, claim.formula, budget);
  for (const std::size_t level : levels) {
    InstanceSearch search(store, claim, level, formula, budget);
    if (!search.run(kMostPairs)) {
      throw NotListed("this needs the instances of the formula that runs reach, and a million steps did not find all");
    }
    if (const std::optional<InputError>& error = search.error()) throw InputError(*error);
  }
  claim.formula = formula.bound_for(Verdict::holds);
  return claim;
}

}  // namespace ssar
