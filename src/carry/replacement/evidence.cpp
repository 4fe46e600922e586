#include "carry/replacement/evidence.h"

#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>

#include "carry/replacement/judge.h"
#include "engine/certify.h"
#include "engine/equiv/certificate.h"
#include "engine/equiv/comparison.h"
#include "evidence/json_text.h"
#include "kernel/refine/chain.h"
#include "verify/steps/levels.h"
#include "verify/steps/replacement.h"

namespace ssar {
namespace {

// Where both sides have the same divergences, the finer classes show it.
std::string classes_of(const Goal& goal, ProcId old_one, ProcId new_one, bool is_strong, Budget& budget) {
  const SideBySide both = explore_both(*make_term_space(goal.store(), old_one, budget),
                                       *make_term_space(goal.store(), new_one, budget), budget);
  MinimiseOptions options{.equivalence = is_strong ? Equivalence::strong : Equivalence::branching,
                          .keep_divergence = !is_strong};
  std::vector<StateId> classes = minimise(both.graph, options, budget).class_of;
  options.keep_divergence = false;
  if (classes[index(both.second)] != classes.front()) classes = minimise(both.graph, options, budget).class_of;
  std::string list;
  for (const StateId one : classes) add_to_list(list, std::to_string(index(one)));
  return fmt::format(R"("{}":{{"classes":[{}]}})", is_strong ? "bisimilar" : "branching_bisimilar", list);
}

std::string refinement_of(const Goal& goal, ProcId old_one, ProcId new_one, Likeness likeness, Budget& budget) {
  const bool of_new = likeness == Likeness::no_new_trace || likeness == Likeness::no_new_failure;
  const Claim claim{
      .name = goal.claim.name,
      .kind = likeness >= Likeness::no_new_failure ? ClaimKind::failures_refinement : ClaimKind::trace_refinement,
      .other = of_new ? new_one : old_one};
  const Certificate found =
      certify_relation({goal.specification, claim, goal.options, budget, 0, of_new ? old_one : new_one});
  if (found.kind == kNoEvidence) throw LimitReached(Limit::size, string_in_json(found.json));
  return fmt::format(R"("{}":{})", name_of(likeness), found.json);
}

std::string likenesses_of(const Goal& goal, ProcId old_one, ProcId new_one, const Likenesses& all, Budget& budget) {
  const auto [old_ended, new_ended] = verify::with_visible_end(goal.store(), old_one, new_one);
  std::string members;
  for (const Likeness likeness : all) {
    if (likeness <= Likeness::branching_bisimilar)
      add_to_list(members, classes_of(goal, old_ended, new_ended, likeness == Likeness::bisimilar, budget));
    if (likeness >= Likeness::no_new_trace)
      add_to_list(members, refinement_of(goal, old_ended, new_ended, likeness, budget));
  }
  return "{" + members + "}";
}

}  // namespace

Certificate with_likenesses(const Goal& goal, Verdict verdict, Certificate of_level) {
  if (of_level.kind == kNoEvidence || !has_replacement(std::span(goal.claim.steps).subspan(goal.level)))
    return of_level;
  return with_own_budget(goal, [&](Budget& budget) {
    // The checker's own levels say in which order the components come.
    std::string steps;
    Claim above = verify::claim_from(goal.store(), goal.claim, goal.level, budget);
    std::size_t level = goal.level;
    for (const JudgedReplacement& judged : judge_replacements(goal.store(), goal.claim, goal.level, budget)) {
      above = verify::claim_from(goal.store(), above, judged.position - std::exchange(level, judged.position), budget);
      const Step& step = above.steps.front();
      std::vector<ProcId> replaced;
      verify::replace(goal.store(), step.on_other ? above.other : above.process, step, replaced, budget);
      std::string pairs;
      for (const ProcId old_one : replaced)
        add_to_list(pairs, likenesses_of(goal, old_one, step.body, judged.of(verdict).by.value(), budget));
      add_to_list(steps, "[" + pairs + "]");
    }
    return Certificate{"replaced", fmt::format(R"({{"components":[{}],"kind":"{}","evidence":{}}})", steps,
                                               of_level.kind, of_level.json)};
  });
}

Certificate with_order(const std::vector<std::size_t>& late, Certificate of_reordered) {
  if (of_reordered.kind == kNoEvidence) return of_reordered;
  return {"postponed", fmt::format(R"({{"steps":[{}],"kind":"{}","evidence":{}}})", fmt::join(late, ","),
                                   of_reordered.kind, of_reordered.json)};
}

}  // namespace ssar
