#include <fmt/core.h>

#include <algorithm>
#include <new>

#include "base/assertion.h"
#include "engine/certify.h"
#include "engine/linear/certificate.h"
#include "engine/linear/witness.h"
#include "engine/registry.h"
#include "kernel/refine/chain.h"
#include "space/balanced_space.h"

namespace ssar {
namespace {

// The front end refuses both. Claims can also be built without it.
std::optional<std::string> why_not_linear(const Goal& goal) {
  const Claim& claim = goal.claim;
  const Formulas& formulas = goal.store().formulas;
  const bool reads_runs =
      has_path_formula(formulas, claim.formula) || linear::assumes(claim.fairness, Fairness::Kind::progress);
  if (reads_runs && has_substitution(claim.steps)) {
    return "no theorem carries a verdict on runs or on weak moves through a step; refine the process alone";
  }
  const auto is_circular = [&](const Fairness& one) {
    return has_path_formula(formulas, one.trigger) || has_path_formula(formulas, one.response);
  };
  if (std::ranges::none_of(claim.fairness, is_circular)) return std::nullopt;
  return "an assumption has a path quantifier, whose runs would depend on that assumption";
}

void warn_if_no_run_is_fair(const Goal& goal, linear::Checker& checker, Decision& decision) {
  const std::optional<bool> has_run = checker.has_fair_run();
  if (has_run == true) return;
  Span span = goal.claim.fairness.front().span;
  span.end = std::max(span.end, goal.claim.fairness.back().span.end);
  const std::string message =
      has_run ? fmt::format("no run of `{}` meets the assumptions", goal.claim.name)
              : fmt::format("a short search found no run of `{}` that meets the assumptions", goal.claim.name);
  decision.warnings.push_back({Severity::warning, span, message,
                               has_run ? "so `allruns` holds and `someruns` fails of any formula; weaken an `often`"
                                       : "check `someruns(true)` under them, as `allruns` says nothing without a run"});
}

// As certify_locally does, it solves the goal again on the plain transition rules.
Certificate certify_linear(const Goal& goal, Verdict verdict) {
  try {
    Budget budget(goal.options.limits);
    const auto space = make_balanced_space(goal.store(), goal.process, budget);
    linear::Checker checker(goal.store(), *space, goal.claim.fairness, budget);
    if (verdict_of(checker.decide(goal.formula)) != verdict) {
      SSAR_FAIL(fmt::format("the plain transition rules give claim {} another verdict than `{}`", goal.claim.name,
                            name_of(verdict)));
    }
    return {"linear", linear::write_certificate(goal.store(), *space, checker, goal.formula, budget)};
  } catch (const LimitReached& limit) {
    return missing_certificate(limit.what());
  } catch (const std::bad_alloc&) {
    return missing_certificate("the machine's memory ran out");
  }
}

Decision decide_with(const Goal& goal, linear::Checker&& checker) {
  Decision decision{.verdict = verdict_of(checker.decide(goal.formula))};
  if (const auto witness = checker.witness()) {
    report_witness(goal, checker, *witness, decision);
    return decision;
  }
  if (decision.verdict == Verdict::fails) {
    if (auto trace = checker.branching_trace()) decision.trace = checker.plain_run(std::move(*trace));
  }
  if (linear::assumes(goal.claim.fairness, Fairness::Kind::streett)) warn_if_no_run_is_fair(goal, checker, decision);
  return decision;
}

// Under `progress`, weak moves can be quadratically many. Minimising avoids most of them, but needs the whole state
// space, which may be infinite. So the two take turns, with more time each round.
Decision decide_on_runs(const Goal& goal) {
  constexpr std::size_t kFirstAllowance = std::size_t{1} << 20U;
  const auto space = make_state_space(goal.store(), goal.process, goal.budget);
  const std::span<const Fairness> fairness = goal.claim.fairness;
  for (std::size_t allowance = kFirstAllowance;; allowance *= 4) {
    try {
      return decide_with(goal, linear::Checker(goal.store(), *space, fairness, goal.budget, allowance));
    } catch (const linear::TooManyWeakMoves&) {
      const auto quotient = linear::QuotientSpace::make(*space, allowance, goal.budget);
      if (quotient) return decide_with(goal, linear::Checker(goal.store(), *quotient, fairness, goal.budget));
    }
  }
}

Decision decide_linear(const Goal& goal) {
  if (auto reason = why_not_linear(goal)) return undecided(std::move(*reason));
  Decision decision = decide_on_runs(goal);
  if (goal.options.certify) decision.certificate = certify_linear(goal, decision.verdict);
  return decision;
}

}  // namespace

const Engine kLinearEngine{
    "linear", [](const Goal& goal) { return goal.claim.kind == ClaimKind::satisfies && !goal.is_branching_time(); },
    decide_linear};

}  // namespace ssar
