#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/source.h"
#include "kernel/formula.h"
#include "kernel/process.h"

namespace ssar {

enum class Verdict { holds, fails, unknown };

constexpr Verdict verdict_of(bool holds) { return holds ? Verdict::holds : Verdict::fails; }

constexpr const char* name_of(Verdict verdict) {
  return verdict == Verdict::holds ? "holds" : verdict == Verdict::fails ? "fails" : "unknown";
}

// One single substitution [action ~> body].
struct Step {
  ActionId action = ActionId::tau;
  ProcId body = ProcId::done;  // made of actions, choices and sequences only
  std::string name;            // of the `step` that it came from, with its arguments; else its own text
  std::size_t group = 0;       // neighbours with one number came from one use of a named step, or one bracket
  Span span;                   // from the action to the end of the body
  Span action_span;
  Span body_span;
};

// `process |= formula`, in a sequent.
struct Assertion {
  ProcId process = ProcId::done;
  FormulaId formula = FormulaId::truth;
  Span span;
};

struct Fairness {
  enum class Kind { weak, strong, streett, progress };
  Kind kind = Kind::weak;
  SetId actions = SetId::empty;          // weak, strong: one class
  FormulaId trigger = FormulaId::truth;  // streett: `often trigger => often response`, path formulas of one move
  FormulaId response = FormulaId::truth;
  Span span;
};

enum class ClaimKind {
  satisfies,
  deadlock_free,
  divergence_free,
  bisimilar,
  branching_bisimilar,
  weakly_bisimilar,
  simulates,                       // process simulates other
  trace_refinement,                // process [T= other
  failures_refinement,             // process [F= other
  failures_divergence_refinement,  // process [FD= other
  sequent,
};

// A ground claim. For `satisfies` and `deadlock_free`, level 0 is (process, formula), and level k is that pair after
// the first k of `steps`.
struct Claim {
  std::string name;
  Span span;
  Span name_span;
  Verdict expected = Verdict::holds;
  ClaimKind kind = ClaimKind::satisfies;

  ProcId process = ProcId::done;
  Span process_span;
  FormulaId formula = FormulaId::truth;
  Span formula_span;
  std::vector<Step> steps;  // shared by process and formula

  // The process's outermost substitutions that the formula does not share: `process` is `base` after `own_steps`.
  ProcId base = ProcId::done;
  std::vector<Step> own_steps;
  // Some process of the claim has a refinement that is in neither list of steps.
  bool has_inner_refinement = false;
  // The actions that a refinement of the formula alone has made a sequence of boxes, which no interrupted run matches.
  std::vector<ActionId> split_in_boxes;

  ProcId other = ProcId::done;  // the right side of a relation
  Span other_span;
  std::vector<Fairness> fairness;
  std::vector<Assertion> assumptions;  // left of |-
  std::vector<Assertion> conclusions;  // right of |-
};

}  // namespace ssar
