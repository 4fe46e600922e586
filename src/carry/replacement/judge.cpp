#include "carry/replacement/judge.h"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "base/assertion.h"
#include "base/reachable.h"
#include "carry/judging.h"
#include "carry/replacement/comparison.h"
#include "carry/replacement/differences.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/replacement.h"
#include "kernel/synchronisation.h"

namespace ssar {
namespace {

// An operator over a replaced component that blocks `tau` or renames it, and so can see it.
std::optional<ProcId> find_tau_watcher(Store& store, ProcId process, std::span<const Step> row) {
  const Processes& processes = store.processes;
  const auto is_replaced = [&](ProcId part) {
    return std::ranges::any_of(row,
                               [&](const Step& step) { return is_call_of(processes, part, step.component.value()); });
  };
  std::vector<ProcId> roots{process};
  for (const Step& step : row) roots.push_back(step.body);
  for (const ProcId root : roots) {
    for (const ProcId part : parts_of_network(processes, root)) {
      if (!processes[part].is_relabelling() || relabel(store, processes[part], ActionId::tau) == Shown{ActionId::tau})
        continue;
      if (std::ranges::any_of(parts_of_network(processes, part), is_replaced)) return part;
    }
  }
  return std::nullopt;
}

std::string name_of_relation(const Passing& holds, const Passing& fails) {
  using enum Likeness;
  const auto uses = [&](Likeness likeness) {
    const auto in = [&](const Passing& one) { return one.by && std::ranges::count(*one.by, likeness) > 0; };
    return in(holds) || in(fails);
  };
  if (!holds.by && !fails.by) return "replacement rule";
  if (uses(bisimilar)) return "bisimilarity";
  if (uses(no_new_divergence) || uses(no_lost_divergence)) return "branching bisimilarity with divergence";
  if (uses(branching_bisimilar)) return "branching bisimilarity";
  if (uses(no_new_failure) && uses(no_lost_failure)) return "failures equivalence";
  if (uses(no_new_failure) || uses(no_lost_failure)) return "failures refinement";
  if (uses(no_new_trace) && uses(no_lost_trace)) return "trace equivalence";
  return uses(no_new_trace) || uses(no_lost_trace) ? "trace refinement" : "replacement rule";
}

// What holds for all the replacements of one row.
struct Setting {
  Prerequisites holds;
  Prerequisites fails;
  std::optional<Condition> obstacle;  // to all but bisimilarity
  bool sees_calls = false;            // and then to that too
};

bool may_have_call_test(const Formulas& formulas, FormulaId formula) {
  const auto listed_parts = [&](FormulaId part) {
    return formulas.is_on_demand(part) ? std::vector<FormulaId>{} : formulas.children(part);
  };
  return std::ranges::any_of(reachable(formula, listed_parts), [&](FormulaId part) {
    return formulas[part].is_call_test() || formulas.is_on_demand(part);
  });
}

Setting setting_of(Store& store, const Claim& claim, ProcId process, FormulaId formula, std::span<const Step> row,
                   Budget& budget) {
  const auto sees_calls = [&](FormulaId part) { return may_have_call_test(store.formulas, part); };
  if (sees_calls(formula) || std::ranges::any_of(claim.fairness, [&](const Fairness& one) {
        return sees_calls(one.trigger) || sees_calls(one.response);
      })) {
    const char* message = "the formula asks with `at` where the components are, or has too many instances to read";
    return {.obstacle = Condition{"no_call_test", Witness{{}, message, claim.formula_span}}, .sees_calls = true};
  }
  const bool on_other = row.front().on_other;
  Setting setting{prerequisites_of(store, claim, formula, on_other, Verdict::holds, budget),
                  prerequisites_of(store, claim, formula, on_other, Verdict::fails, budget)};
  if (const std::optional<FormulaId> part = setting.holds.counts_tau) {
    const Span place = store.formula_places.find(*part, claim.formula_span);
    const char* message = has_path_formula(store.formulas, formula)
                              ? "the formula speaks of runs"
                              : "this part of the formula can tell a `tau` move from none";
    setting.obstacle = {"tau_ignored", Witness{{}, message, place.known() ? place : claim.formula_span}};
  } else if (!setting.holds.of_branching) {
    setting.obstacle = {"tau_ignored", Witness{{}, "this kind of claim can tell a `tau` move from none", claim.span}};
  } else if (const std::optional<ProcId> watcher = find_tau_watcher(store, process, row)) {
    setting = {.obstacle = Condition{"tau_passes", Witness{{},
                                                           "an operator around the component blocks or renames `tau`",
                                                           store.process_places.find(*watcher)}}};
  }
  return setting;
}

class ReplacementJudge {
 public:
  ReplacementJudge(Store& store, const Step& step, const Setting& setting, JudgedReplacement& result, Budget& budget)
      : store_(store), step_(step), setting_(setting), result_(result) {
    if (setting.sees_calls) return;
    comparisons_.reserve(result.replaced.size());
    for (const ProcId old_one : result.replaced) comparisons_.emplace_back(store, old_one, step.body, budget);
  }

  void judge() {
    // One name is to do for both verdicts, and a verdict that branching bisimilarity carries has its CSP relation too.
    const bool by_csp = (!meets(setting_.holds.of_branching) && meets(setting_.holds.of_csp)) ||
                        (!meets(setting_.fails.of_branching) && meets(setting_.fails.of_csp));
    result_.holds = pass(setting_.holds, by_csp, Verdict::holds);
    result_.fails = pass(setting_.fails, by_csp, Verdict::fails);
    result_.analysis.rule = name_of_relation(result_.holds, result_.fails);
    carry_unless_blocked(result_.analysis);
  }

 private:
  std::optional<std::size_t> first_without(Likeness likeness) {
    for (std::size_t at = 0; at < comparisons_.size(); ++at) {
      if (!comparisons_[at].holds(likeness)) return at;
    }
    return std::nullopt;
  }

  bool meets(const std::optional<Likenesses>& all) {
    return all && std::ranges::none_of(*all, [&](Likeness likeness) { return first_without(likeness).has_value(); });
  }

  Passing pass(const Prerequisites& needs, bool by_csp, Verdict verdict) {
    if (setting_.sees_calls) {
      add(setting_.obstacle.value(), verdict);
      return {};
    }
    const std::optional<Likenesses> strong = Likenesses{Likeness::bisimilar};
    for (const auto* way : {&strong, by_csp ? &needs.of_csp : &needs.of_branching, &needs.of_branching}) {
      if (!meets(*way)) continue;
      for (const Likeness likeness : **way) add({name_of(likeness)}, verdict);
      return {*way};
    }
    if (setting_.obstacle) add(*setting_.obstacle, verdict);
    for (const Likeness likeness : needs.of_csp.value_or(needs.of_branching.value_or(*strong))) {
      const std::optional<std::size_t> at = first_without(likeness);
      if (!at) continue;
      add(explain(likeness, *at), verdict);
      return {std::nullopt, likeness, result_.replaced[*at]};
    }
    SSAR_FAIL("a verdict does not carry through a replacement, though the components have all that it needs");
  }

  Condition explain(Likeness likeness, std::size_t at) {
    ComponentComparison& comparison = comparisons_[at];
    const ComponentNames names = names_of(store_, step_);
    if (const auto& limit = comparison.limit()) {
      return {"comparable",
              Witness{{},
                      fmt::format("{} and {} were not compared: {}", names.old_one, names.new_one, *limit),
                      step_.body_span,
                      step_.action_span}};
    }
    return {
        name_of(likeness),
        Witness{{}, in_a_clause(store_, names, comparison.difference(likeness)), step_.body_span, step_.action_span}};
  }

  void add(Condition condition, Verdict verdict) {
    std::vector<Condition>& all = result_.analysis.conditions;
    auto entry = std::ranges::find(all, std::string_view(condition.name),
                                   [](const Condition& one) { return std::string_view(one.name); });
    if (entry == all.end()) entry = all.insert(entry, std::move(condition));
    (verdict == Verdict::holds ? entry->blocks_holds : entry->blocks_fails) = !entry->met();
  }

  Store& store_;
  const Step& step_;
  const Setting& setting_;
  JudgedReplacement& result_;
  std::vector<ComponentComparison> comparisons_;
};

}  // namespace

std::vector<JudgedReplacement> judge_replacements(Store& store, const Claim& claim, std::size_t level, Budget& budget) {
  const std::span<const Step> steps = claim.steps;
  std::vector<JudgedReplacement> results;
  if (!has_replacement(steps.subspan(level))) return results;
  ProcId process = refine_process(store, claim.process, steps.first(level), budget);
  ProcId other = other_at(store, claim, level, budget);
  FormulaId formula = refine_formula(store, claim.formula, steps.first(level), budget);
  for (const auto row : rows_of_one_kind(steps.subspan(level))) {
    if (!row.front().replaces()) {
      process = refine_process(store, process, row, budget);
      formula = refine_formula(store, formula, row, budget);
      continue;
    }
    ProcId& side = row.front().on_other ? other : process;
    const Setting setting = setting_of(store, claim, side, formula, row, budget);
    Replaced replaced = replace_components(store, side, row, budget);
    side = replaced.process;
    for (std::size_t at = 0; at < row.size(); ++at) {
      results.push_back({static_cast<std::size_t>(&row[at] - steps.data()), std::move(replaced.components[at])});
      ReplacementJudge(store, row[at], setting, results.back(), budget).judge();
    }
  }
  return results;
}

}  // namespace ssar
