#include "elaborate/claims.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "base/backwards.h"
#include "elaborate/idle_parts.h"
#include "elaborate/sharing.h"
#include "kernel/alphabet.h"
#include "kernel/invariant.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "syntax/text.h"

namespace ssar {
namespace {

// How many refinements and names lie above the operand of the innermost of a term's outermost refinements.
std::size_t layers_to_peel(const Node* node) {
  absl::flat_hash_set<const Declaration*> seen;
  std::size_t layers = 0;
  for (std::size_t depth = 1;; ++depth) {
    if (node->kind == NodeKind::refine) {
      layers = depth;
      node = node->children.front();
    } else if (node->kind != NodeKind::use || node->target->sort == Sort::hole) {
      return layers;
    } else if (seen.insert(node->target).second) {
      node = node->target->body;
    } else {
      return 0;
    }
  }
}

bool looks_at_one_move(const Formulas& formulas, FormulaId root) {
  absl::flat_hash_set<std::pair<FormulaId, bool>> seen;
  for (std::vector<std::pair<FormulaId, bool>> pending{{root, false}}; !pending.empty();) {
    const auto [id, has_moved] = pending.back();
    pending.pop_back();
    const Formula node = formulas[id];
    if (node.kind == FormulaKind::state || !seen.emplace(id, has_moved).second) continue;
    if (node.kind == FormulaKind::variable || (node.is_modality() && has_moved)) return false;
    for (const FormulaId child : formulas.children(id)) pending.emplace_back(child, has_moved || node.is_modality());
  }
  return true;
}

const Node* find_progress(const Node& assumptions) {
  for (const Node* item : assumptions.children) {
    if (item->kind == NodeKind::fairness && static_cast<Fairness::Kind>(item->number) == Fairness::Kind::progress)
      return item;
  }
  return nullptr;
}

}  // namespace

Claim heading_of(const Declaration& declaration) {
  const Node& node = *declaration.body;
  return {.name = declaration.name,
          .span = declaration.span,
          .name_span = declaration.name_span,
          .expected = verdict_of(declaration.keyword != "refute"),
          .kind = node.kind == NodeKind::sequent ? ClaimKind::sequent : static_cast<ClaimKind>(node.number)};
}

Claim ClaimElaborator::claim(const Declaration& declaration) {
  Claim result = heading_of(declaration);
  const Node& node = *declaration.body;
  const bool is_requirement = declaration.keyword == "require";
  if (is_requirement && (result.kind != ClaimKind::satisfies || node[3].size() != 0)) {
    throw InputError(node.span, "`require` takes one process and one formula",
                     "write `require n: P |= F`, with a hole in P");
  }
  may_be_on_demand_ = !is_requirement && result.kind != ClaimKind::sequent;
  if (result.kind == ClaimKind::sequent) {
    for (const Node* one : node[0].children) result.assumptions.push_back(assertion(*one, result));
    for (const Node* one : node[1].children) result.conclusions.push_back(assertion(*one, result));
    return result;
  }
  const Node* hole = fill(result, node);
  if (hole != nullptr && !is_requirement) {
    throw InputError(node.span.contains(hole->span) ? hole->span : node[0].span,
                     fmt::format("this claim has no verdict, as it has the hole `{}`", hole->text),
                     "write a sequent, `… |- P |= F`, to speak of all processes in the hole, or ask with `require`");
  }
  if (hole == nullptr && is_requirement) {
    throw InputError(node[0].span, "this process has no hole to ask about",
                     "declare one with `hole X: {a, b}`, or write `check`");
  }
  if (is_requirement) apply_shared_steps(result);
  return result;
}

// Without `leaves`, it is a process, and its steps range over its own.
ClaimElaborator::Side ClaimElaborator::peel(const Node& whole, LeafSource leaves) {
  Side side{&whole};
  std::vector<std::pair<const Node*, Frame>> outside_in;
  for (std::size_t layers = layers_to_peel(&whole); layers > 0; --layers) {
    const Node& node = *side.core;
    if (node.kind == NodeKind::refine) {
      outside_in.emplace_back(&node[1], side.frame);
      side.core = &node[0];
    } else {
      side.frame = values_.instance(node, side.frame).second;
      side.core = node.target->body;
    }
  }
  const auto own = std::make_shared<std::optional<std::vector<ActionId>>>();
  side.leaves = leaves ? std::move(leaves) : [this, own, core = side.core, frame = side.frame] {
    if (!*own) *own = steps_.leaves_of(processes_.elaborate(*core, frame).term)();
    return **own;
  };
  for (auto& [list, frame] : backwards(outside_in)) steps_.append(*list, frame, side.steps, side.leaves);
  return side;
}

// `node` is a claim or an assertion. Returns a hole that it has, if any.
const Node* ClaimElaborator::fill(Claim& claim, const Node& node) {
  Side left = peel(node[0]);
  Side right;
  const LeafSource last_leaves = [&, steps = left.steps] { return steps_.leaves_after(left.leaves, steps); };
  // The formula may be refined at any level of the process.
  const LeafSource all_leaves = [&, steps = left.steps] {
    std::vector<ActionId> all = left.leaves();
    for (const Step& step : steps) std::ranges::copy(steps_.leaves_of(step.body)(), std::back_inserter(all));
    return store_.actions.members(Labels{store_.actions.set(std::move(all))});
  };
  if (claim.kind == ClaimKind::satisfies) right = peel(node[1], all_leaves);
  claim.steps = claim.kind == ClaimKind::deadlock_free ? std::exchange(left.steps, {})
                                                       : take_shared_steps(store_.processes, left.steps, right.steps);
  Frame none;
  if (node.kind == NodeKind::claim) steps_.append(node[2], none, claim.steps, last_leaves);
  const GroundProcess base = processes_.elaborate(*left.core, left.frame);
  claim.base = base.term;
  claim.own_steps = std::move(left.steps);
  claim.process = steps_.refine(claim.base, claim.own_steps);
  claim.process_span = node[0].span;
  claim.has_inner_refinement = !base.refined.empty();
  steps_.require_meaning(claim.process, claim.steps);
  warn_of_idle_steps(loading_, claim);
  if (processes_.has_met_operator()) warn_of_idle_sets(loading_, claim);
  if (claim.kind == ClaimKind::satisfies) {
    add_formula(claim, node, right, base.refined);
    return base.hole;
  }
  share_replacements(loading_, claim);
  if (claim.kind == ClaimKind::deadlock_free || claim.kind == ClaimKind::divergence_free) {
    claim.formula_span = node[1].span;
    return base.hole;
  }
  const Node* hole = add_other(claim, node[1]);
  return hole != nullptr ? hole : base.hole;
}

// The outermost replacements of the right side lead from level to level too. Returns a hole that it has, if any.
const Node* ClaimElaborator::add_other(Claim& claim, const Node& node) {
  Side side = peel(node);
  std::vector<Step> none;
  std::vector<Step> replacements = take_shared_steps(store_.processes, side.steps, none);
  const GroundProcess core = processes_.elaborate(*side.core, side.frame);
  claim.other_base = steps_.refine(core.term, side.steps);
  claim.other = steps_.refine(claim.other_base, replacements);
  claim.other_span = node.span;
  claim.has_inner_refinement = claim.has_inner_refinement || !core.refined.empty() || !side.steps.empty();
  for (Step& step : replacements) {
    step.on_other = true;
    claim.steps.push_back(std::move(step));
  }
  return core.hole;
}

void ClaimElaborator::add_formula(Claim& claim, const Node& node, const Side& side, std::vector<ActionId> refined) {
  // The formula speaks of the steps in the order in which they were written.
  std::optional<Claim> written;
  if (has_replacement(claim.own_steps)) {
    for (const Step& step : claim.own_steps) refined.push_back(step.action);
    start_after_replacements(loading_, written.emplace(claim));
    share_replacements(loading_, claim);
  }
  if (!alphabets_.contains(claim.process)) {
    const SetId actions = alphabet(store_, claim.process);
    alphabets_.emplace(claim.process, actions);
  }
  const Node* progress = node.kind == NodeKind::claim ? find_progress(node[3]) : nullptr;
  if (progress != nullptr && has_substitution(claim.steps)) {
    throw InputError(progress->span, "a formula that is read with `progress` cannot be refined",
                     "refine the process alone: `P[S] |= F assuming progress`");
  }
  SetId shown = with_new_components(loading_, claim, alphabets_.at(claim.process));
  // With `progress`, tau is the idle move of every state.
  if (progress != nullptr) shown = store_.actions.unite(shown, store_.actions.set({ActionId::tau}));
  Subject subject(loading_, values_, written ? *written : claim, shown, refined);
  FormulaElaborator formulas(loading_, values_, steps_, subject, side.leaves);
  std::optional<FormulaRecipe> recipe;
  const auto make_on_demand = [&] {
    subject.note_any_range(node[1]);
    recipe =
        FormulaRecipe{side.core, side.frame, side.steps, written ? *written : claim, shown, refined, side.leaves()};
  };
  try {
    claim.formula = formulas.elaborate(*side.core, side.frame, Reading::state, side.steps);
  } catch (const TooManyInstances&) {
    if (!may_be_on_demand_) throw;
    make_on_demand();
  } catch (const data::ValueError&) {
    if (!may_be_on_demand_ || !formulas.has_met_parameters()) throw;
    make_on_demand();
  }
  claim.formula_span = node[1].span;
  SplitActions split = formulas.split();
  if (!split.in_diamonds.empty() && !recipe) {
    FormulaElaborator lenient(loading_, values_, steps_, subject, side.leaves);
    lenient.let_bodies_be_interrupted();
    claim.interruptible = lenient.elaborate(*side.core, side.frame, Reading::state, side.steps);
  }
  const bool speaks_of_runs = formulas.run_quantifier() != nullptr;
  if (speaks_of_runs && has_substitution(claim.steps)) {
    throw InputError(node.kind == NodeKind::claim && node[2].size() != 0 ? node[2].span : node[1].span,
                     "a path formula cannot be refined", kRunsHelp);
  }
  if (node.kind == NodeKind::claim && node[3].size() != 0) {
    FormulaElaborator fresh(loading_, values_, steps_, subject, side.leaves);
    add_fairness(claim, node[3], subject, recipe ? fresh : formulas);
    if (!speaks_of_runs && progress == nullptr && !recipe) {
      loading_.warn(node[3].span, "`assuming` bears on `allruns` and `someruns`, and this formula has neither",
                    "write the property as `allruns(…)`, such as `allruns(eventually <a>true)`");
    }
  }
  subject.warn_of_absences();
  // An invariant speaks of every state of the last level, those inside a body too. So only φ goes through the steps.
  if (node.text == kInvariantName) {
    if (has_substitution(claim.steps)) {
      if (recipe) recipe->later_steps = claim.steps;
      const std::vector<Step> steps = substitutions_among(claim.steps);
      const FormulaId unrefined = claim.interruptible.value_or(claim.formula);
      split.add(store_, claim.formula, steps, loading_.budget);
      apply_shared_steps(claim);
      shown = alphabet(store_, claim.process);
      if (!split.in_diamonds.empty() && !recipe)
        claim.interruptible = interruptible(store_, unrefined, steps, shown, loading_.budget);
    }
    if (recipe) recipe->invariant_over = shown;
    claim.formula = as_invariant(store_, claim.formula, shown, node[1].span);
    if (claim.interruptible) claim.interruptible = as_invariant(store_, *claim.interruptible, shown, node[1].span);
  }
  claim.split_in_boxes.assign(split.in_boxes.begin(), split.in_boxes.end());
  claim.split_in_diamonds.assign(split.in_diamonds.begin(), split.in_diamonds.end());
  if (recipe) claim.formula = formula_on_demand(loading_, abbreviate(loading_.text(node[1].span)), std::move(*recipe));
}

void ClaimElaborator::add_fairness(Claim& claim, const Node& assumptions, Subject& subject,
                                   FormulaElaborator& formulas) {
  Frame frame;
  for (const Node* item : assumptions.children) {
    const auto add = [&](const Node& one) { claim.fairness.push_back(fairness(one, frame, subject, formulas)); };
    if (item->kind == NodeKind::each) {
      values_.for_each(*item, frame, [&] { add((*item)[1]); });
    } else {
      add(*item);
    }
  }
}

Fairness ClaimElaborator::fairness(const Node& node, Frame& frame, Subject& subject, FormulaElaborator& formulas) {
  Fairness result{.kind = static_cast<Fairness::Kind>(node.number), .span = node.span};
  if (node.size() == 1) result.actions = subject.labels(node[0], frame).among;
  if (result.kind != Fairness::Kind::streett) return result;
  const auto one_move = [&](const Node& side) {
    const FormulaId formula = formulas.elaborate(side, frame, Reading::run);
    if (has_path_formula(store_.formulas, formula)) {
      throw InputError(side.span, "a formula after `often` cannot use `allruns` or `someruns`",
                       "they range over the fair runs, which this formula is to define");
    }
    if (looks_at_one_move(store_.formulas, formula)) return formula;
    throw InputError(side.span, "a formula after `often` looks at one move only",
                     "use `<A>true` for the move, `state(F)` for its source and `<A>state(F)` for its target");
  };
  result.trigger = one_move(node[0]);
  result.response = one_move(node[1]);
  return result;
}

// Nothing carries a verdict for a process with holes from level to level, so it is taken at its last.
void ClaimElaborator::apply_shared_steps(Claim& claim) {
  if (claim.steps.empty()) return;
  claim.process = refine_process(store_, claim.process, claim.steps, loading_.budget);
  claim.formula = refine_formula(store_, claim.formula, claim.steps, loading_.budget);
  claim.own_steps.insert(claim.own_steps.end(), claim.steps.begin(), claim.steps.end());
  claim.steps.clear();
  start_after_replacements(loading_, claim);
}

Assertion ClaimElaborator::assertion(const Node& node, Claim& sequent) {
  Claim part{.name = sequent.name};
  fill(part, node);
  apply_shared_steps(part);
  sequent.has_inner_refinement = sequent.has_inner_refinement || part.has_inner_refinement || !part.own_steps.empty();
  return {part.process, part.formula, node.span};
}

}  // namespace ssar
