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

// An instance of a `proc`, as its Definition has it. The copies that a step makes keep both.
struct ComponentName {
  std::string name;
  Span declared;
};

// One single substitution [action ~> body], or one replacement [component := body].
struct Step {
  ActionId action = ActionId::tau;  // of a replacement: prints as the component, and is no action of any process
  // Of a substitution: actions, choices, sequences, and a call for each loop. No cycle passes the left side of a `;`,
  // and each part can finish. Of a replacement: any process without holes.
  ProcId body = ProcId::done;
  std::string name;       // of the `step` that it came from, with its arguments; else its own text
  std::size_t group = 0;  // neighbours with one number came from one use of a named step, or one bracket
  Span span;              // from the action to the end of the body
  Span action_span;
  Span body_span;
  std::optional<ComponentName> component;
  bool on_other = false;  // a replacement in the right side of a relation

  bool replaces() const { return component.has_value(); }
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
  // CSPM's assertions about one process, which is both `process` and `other`.
  deadlock_and_divergence_free,
  deterministic,
  deterministic_and_divergence_free,
};

constexpr bool is_about_itself(ClaimKind kind) {
  return kind >= ClaimKind::deadlock_and_divergence_free && kind <= ClaimKind::deterministic_and_divergence_free;
}

// A ground claim. Level 0 is (process, formula), and level k is that pair after the first k of `steps`. Only
// `satisfies` and `deadlock_free` have substitutions there; each kind but a sequent may have replacements.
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
  // None is a replacement.
  ProcId base = ProcId::done;
  std::vector<Step> own_steps;
  // Some process of the claim has a refinement that is in neither list of steps.
  bool has_inner_refinement = false;
  // The actions that a refinement of the formula alone has made a sequence of boxes, which no interrupted run matches.
  std::vector<ActionId> split_in_boxes;
  // Those that it has made a sequence of diamonds, which can neither start nor wait inside the body; and `formula` with
  // diamonds that can, unless it is made on demand. They serve only a warning.
  std::vector<ActionId> split_in_diamonds;
  std::optional<FormulaId> interruptible;

  ProcId other = ProcId::done;       // the right side of a relation, at the last level
  ProcId other_base = ProcId::done;  // at level 0, if some step is `on_other`
  Span other_span;
  std::vector<Fairness> fairness;
  std::vector<Assertion> assumptions;  // left of |-
  std::vector<Assertion> conclusions;  // right of |-
};

}  // namespace ssar
