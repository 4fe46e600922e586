#include "explain/blocked_branch.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/phrases.h"
#include "kernel/print.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/substitution.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestBranchText = 48;
constexpr std::size_t kMostBranchesBlamed = 4;

// The labels of the diamond that a formula starts with, through the first operands of conjunctions.
std::optional<Labels> leading_diamond(const Formulas& formulas, FormulaId formula) {
  while (formulas[formula].kind == FormulaKind::conjunction) formula = formulas.operands(formula).front();
  return formulas[formula].kind == FormulaKind::diamond ? std::optional(formulas[formula].labels) : std::nullopt;
}

}  // namespace

BlockedBranches::BlockedBranches(const Sources& sources, Stepper& stepper, const Claim& claim, std::size_t level,
                                 FormulaId formula)
    : sources_(sources), stepper_(stepper), store_(stepper.store()) {
  if (level == 0) return;
  const Formulas& formulas = store_.formulas;
  const Processes& processes = store_.processes;
  std::set<Labels> diamonds;
  for (const FormulaId id : subformulas(formulas, claim.formula)) {
    if (formulas[id].kind == FormulaKind::diamond) diamonds.insert(formulas[id].labels);
  }
  absl::flat_hash_map<SetId, std::vector<FormulaId>> conjunctions;
  for (const FormulaId id : subformulas(formulas, formula)) {
    if (formulas[id].kind != FormulaKind::conjunction) continue;
    if (const auto labels = leading_diamond(formulas, id)) conjunctions[labels->among].push_back(id);
  }
  const auto steps = std::span(claim.steps).first(level);
  const Substitution bodies(store_, substitutions_among(steps), stepper.budget());
  for (const Step& step : steps) {
    stepper.spend(diamonds.size());
    const auto body = bodies.body(step.action);
    const auto has_action = [&](Labels labels) { return store_.actions.contains(labels, step.action); };
    if (!body || std::ranges::none_of(diamonds, has_action)) continue;
    for (const ProcId term : subterms(processes, *body)) {
      stepper.spend();
      if (processes[term].kind != ProcKind::choice) continue;
      const auto candidates = conjunctions.find(store_.actions.only(leading_action(term)).among);
      if (candidates == conjunctions.end()) continue;
      for (const FormulaId conjunction : candidates->second) match_choice(step, term, conjunction);
    }
  }
}

ActionId BlockedBranches::leading_action(ProcId body) const {
  const Processes& processes = store_.processes;
  while (processes[body].kind != ProcKind::action) {
    body = processes.children(body).front();
  }
  return processes[body].action();
}

void BlockedBranches::match_choice(const Step& step, ProcId choice, FormulaId conjunction) {
  const auto branches = store_.processes.branches(choice);
  const auto operands = store_.formulas.operands(conjunction);
  if (branches.size() != operands.size()) return;
  Marks found;
  for (std::size_t at = 0; at < branches.size(); ++at) {
    const Mark mark{&step, choice, branches[at], true};
    if (!match(branches[at], operands[at], &mark, found)) return;
  }
  for (const auto& [diamond, mark] : found) marks_[diamond].push_back(mark);
}

// Returns what the formula asks after the body, if it spells the body out. A choice inside has marks of its own.
std::optional<FormulaId> BlockedBranches::match(ProcId body, FormulaId formula, const Mark* mark, Marks& found) {
  stepper_.spend();
  const Proc node = store_.processes[body];
  const Formula part = store_.formulas[formula];
  if (node.kind == ProcKind::action) {
    if (part.kind != FormulaKind::diamond || part.labels != store_.actions.only(node.action())) return std::nullopt;
    if (mark != nullptr) found.emplace_back(formula, *mark);
    return part.operand();
  }
  if (node.kind == ProcKind::call) return std::nullopt;
  if (node.kind == ProcKind::choice) {
    if (part.kind != FormulaKind::conjunction) return std::nullopt;
    return match(store_.processes.branches(body).front(), store_.formulas.operands(formula).front(), nullptr, found);
  }
  const std::optional<FormulaId> rest = match(node.left, formula, mark, found);
  if (!rest || mark == nullptr) return rest ? match(node.right, *rest, nullptr, found) : std::nullopt;
  const Mark later{mark->step, mark->choice, mark->branch, false};
  return match(node.right, *rest, &later, found);
}

void BlockedBranches::blame(FormulaId diamond, std::span<const ActionId> run, const std::vector<ActionId>& offers) {
  const auto marks = marks_.find(diamond);
  if (marks == marks_.end() || note_.lines.size() == kMostBranchesBlamed) return;
  // Branches that end alike share their last diamonds, and the run tells which of them was started last.
  const auto moves_since_start = [&](const Mark& mark) {
    return std::find(run.rbegin(), run.rend(), leading_action(mark.branch)) - run.rbegin();
  };
  const Mark mark = std::ranges::min(marks->second, {}, moves_since_start);
  const auto spell = [&](ProcId branch) { return "`" + show_process(store_, branch, kLongestBranchText) + "`"; };
  Phrase line =
      fill("in the body of {}, step {}{}, the branch {} ", {store_.actions.label(mark.step->action), mark.step->name,
                                                            at_line(sources_, mark.step->span), spell(mark.branch)});
  if (mark.is_first) {
    std::vector<std::string> open;
    for (const ProcId branch : store_.processes.branches(mark.choice)) {
      if (std::ranges::count(offers, leading_action(branch)) > 0) open.push_back(spell(branch));
    }
    if (open.empty()) return;
    line += fmt::format("is blocked, though {} can start", listed(open, "and", 3));
  } else {
    line += "is blocked at " + store_.actions.label(store_.actions.members(store_.formulas[diamond].labels).front());
  }
  if (std::ranges::count(note_.lines, line.text) == 0) note_.add(std::move(line));
}

std::optional<Note> BlockedBranches::note() const { return note_.lines.empty() ? std::nullopt : std::optional(note_); }

}  // namespace ssar
