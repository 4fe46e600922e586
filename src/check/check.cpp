#include "check/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <new>
#include <set>

#include "base/assertion.h"
#include "base/statistics.h"
#include "carry/analysis.h"
#include "carry/replacement/evidence.h"
#include "carry/replacement/lift.h"
#include "carry/rule.h"
#include "carry/with_data.h"
#include "check/formula_on_demand.h"
#include "explain/advice.h"
#include "explain/strategy_tree.h"
#include "kernel/claim_data.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "replay/stepper.h"
#include "space/bad_value.h"

namespace ssar {
namespace {

// Runs `work`, and returns the limit that ended it, if one did.
template <typename Work>
std::optional<LimitReached> within_limits(Work work) {
  try {
    work();
    return std::nullopt;
  } catch (const LimitReached& limit) {
    return limit;
  } catch (const std::bad_alloc&) {
    return LimitReached(Limit::memory, "the machine's memory ran out");
  }
}

// The terms that `answer` makes would else take the next claim's memory. A result names no term, and actions
// only in its runs and in the witnesses of its steps.
template <typename Answer>
ClaimResult leaving_no_terms(Store& store, Answer answer) {
  Store::Mark mark = store.mark();
  ClaimResult result = answer();
  if (result.trace || !result.analysis.steps.empty() || !result.analysis.own_steps.empty()) {
    mark.actions.actions = store.actions.size();
  }
  if (store.has_outgrown(mark)) store.roll_back(mark);
  return_free_memory();
  return result;
}

class ClaimChecker {
 public:
  ClaimChecker(Specification& specification, const Claim& claim, const CheckOptions& options)
      : specification_(specification), claim_(claim), options_(options), budget_(options.limits) {
    result_.claim = &claim;
  }

  ClaimResult run() {
    const auto limit = within_limits([&] {
      budget_.poll();
      result_.analysis = analyse(specification_.store, claim_, budget_);
      options_.mode == Mode::direct ? accept(last_level(), decide_level(last_level(), true)) : climb();
      if (options_.mode == Mode::confirm && result_.decided_at) confirm();
    });
    if (limit) give_up(limit->what(), limit->limit());
    result_.states_explored = budget_.states();
    result_.seconds = budget_.seconds();
    // The verdict stands when there is no room left to comment on it.
    within_limits([&] {
      const PhaseTimer timer("explain");
      limit ? add_infinite_state_hint(specification_, result_) : add_verdict_advice(specification_, result_, options_);
    });
    return std::move(result_);
  }

 private:
  std::size_t last_level() const { return claim_.steps.size(); }

  Decision decide_level(std::size_t level, bool is_direct) {
    const auto steps = std::span(claim_.steps).first(level);
    Store& store = specification_.store;
    const ProcId process = refine_process(store, claim_.process, steps, budget_);
    const FormulaId formula = refine_formula(store, claim_.formula, steps, budget_);
    std::optional<Claim> relation;
    if (const ProcId other = other_at(store, claim_, level, budget_); other != claim_.other)
      relation.emplace(claim_).other = other;
    const Goal goal{specification_, relation ? *relation : claim_, options_, budget_, level, process, formula};
    const std::uint64_t before = budget_.states();
    const PhaseTimer timer("decide");
    Decision decision = decide_or_show_run(goal, is_direct);
    timer.count("states", budget_.states() - before);
    result_.levels.push_back({level, decision.verdict, budget_.states() - before, decision.engine, decision.rules});
    if (decision.strategy) if_room_allows([&] { describe_strategy(goal, decision); });
    decision.space.reset();
    return decision;
  }

  static Decision decide_or_show_run(const Goal& goal, bool is_direct) {
    try {
      return is_direct ? decide(goal) : decide_by_rules(goal);
    } catch (const InputError& error) {
      const Formulas& formulas = goal.store().formulas;
      std::vector<FormulaId> tests = subformulas(formulas, goal.formula);
      std::erase_if(tests, [&](FormulaId part) { return !formulas[part].is_call_test(); });
      rethrow_with_run(error, goal.store(), std::array{goal.process, goal.claim.other}, tests, goal.options.limits);
    }
  }

  // Level 0, then the first level from which one verdict carries, then the first from which both do.
  void climb() {
    const bool a_priori = options_.mode == Mode::a_priori;
    result_.abstract_verdict = Verdict::unknown;
    if (a_priori && claim_.has_inner_refinement) {
      result_.reason = "a refinement inside the process adds states, which --a-priori does not explore";
      return;
    }
    const Analysis& analysis = result_.analysis;
    for (const std::size_t level : std::set<std::size_t>{0, analysis.holds_from, analysis.fails_from}) {
      Decision decision = decide_level(level, false);
      const Verdict verdict = decision.verdict;
      if (level == 0) result_.abstract_verdict = verdict;
      if (verdict == Verdict::unknown || analysis.carries_from(verdict) <= level) {
        return accept(level, std::move(decision));
      }
      if (a_priori) {
        const std::size_t step = analysis.carries_from(verdict);
        result_.reason =
            fmt::format("`{}` does not carry through step {} ({}), and --a-priori checks no refined level",
                        name_of(verdict), step, specification_.store.actions.label(claim_.steps[step - 1].action));
        return;
      }
    }
  }

  void accept(std::size_t level, Decision decision) {
    result_.reason = std::move(decision.reason);
    result_.notes = std::move(decision.notes);
    result_.findings = std::move(decision.findings);
    result_.warnings = std::move(decision.warnings);
    if (decision.verdict == Verdict::unknown) return;
    if (decision.trace) {
      result_.trace =
          lift_run(specification_.store, claim_, level, *decision.trace, decision.verdict, result_.notes, budget_);
      if (result_.trace && level < last_level()) result_.abstract_trace = std::move(decision.trace);
    }
    if (decision.certificate) {
      result_.certificate = with_likenesses({specification_, claim_, options_, budget_, level}, decision.verdict,
                                            std::move(*decision.certificate));
    }
    result_.verdict = decision.verdict;
    result_.decided_at = level;
  }

  void confirm() {
    if (result_.decided_at == last_level() && result_.levels.back().rules.empty()) return;
    const Decision direct = decide_level(last_level(), true);
    if (direct.verdict == Verdict::unknown) return give_up(direct.reason);
    SSAR_ASSERT(direct.verdict == result_.verdict,
                fmt::format("claim {} was decided as `{}`, but the direct check says `{}`", claim_.name,
                            name_of(result_.verdict), name_of(direct.verdict)));
  }

  void give_up(const std::string& reason, std::optional<Limit> limit = {}) {
    result_.limit = limit;
    result_.reason =
        result_.decided_at ? fmt::format("`{}` could not be confirmed: {}", name_of(result_.verdict), reason) : reason;
    result_.verdict = Verdict::unknown;
    result_.decided_at.reset();
    result_.trace.reset();
    result_.abstract_trace.reset();
    result_.certificate.reset();
  }

  Specification& specification_;
  const Claim& claim_;
  const CheckOptions& options_;
  Budget budget_;
  ClaimResult result_;
};

ClaimResult review_steps(Specification& specification, const Claim& written, const CheckOptions& options) {
  ClaimResult result{.claim = &written};
  Budget budget(options.limits);
  std::optional<Claim> listed;
  std::optional<Claim> summary;
  const auto limit = within_limits([&] {
    budget.poll();
    if (specification.store.formulas.is_on_demand(written.formula) &&
        !(written.steps.empty() && written.own_steps.empty()))
      result.claim = &listed.emplace(with_reached_formula(specification.store, written, {0}, budget));
    const Claim& claim = *result.claim;
    result.analysis = analyse(specification.store, claim, budget);
    const bool is_plain = is_plain_claim(specification.store, claim);
    if (!is_plain) summary = outlined(specification.store, claim);
    if (summary) result.claim = &*summary;
    if (is_plain || summary) add_review_notes(specification, result, budget);
    for (const CarryRule* rule : carry_rules()) {
      if (is_plain && rule->review != nullptr) rule->review(specification, result, budget);
    }
  });
  result.claim = &written;
  if (limit) {
    result.reason = limit->what();
    result.limit = limit->limit();
  }
  result.seconds = budget.seconds();
  return result;
}

}  // namespace

ClaimResult check_claim(Specification& specification, const Claim& claim, const CheckOptions& options) {
  const auto check = [&](const Claim& listed, const CheckOptions& given) {
    return ClaimChecker(specification, listed, given).run();
  };
  return leaving_no_terms(specification.store, [&] {
    return specification.store.formulas.is_on_demand(claim.formula)
               ? check_by_unfolding(specification, claim, options, check)
               : check(claim, options);
  });
}

ClaimResult review_claim(Specification& specification, const Claim& claim, const CheckOptions& options) {
  return leaving_no_terms(specification.store, [&] { return review_steps(specification, claim, options); });
}

}  // namespace ssar
