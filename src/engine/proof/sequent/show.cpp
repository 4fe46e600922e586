#include "engine/proof/sequent/show.h"

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/reachable.h"
#include "kernel/print.h"

namespace ssar::sequent {
namespace {

// Shows each fixed point by a name, so that a sequent stays on one line.
class SequentPrinter {
 public:
  explicit SequentPrinter(const Store& store) : store_(store) {}

  std::string show(const Sequent& sequent) {
    std::array<std::vector<std::string>, 2> sides;
    for (const auto& [low, high] : sequent.less) sides[0].push_back(fmt::format("k{} < k{}", low + 1, high + 1));
    for (const Fact& fact : sequent.facts) sides.at(fact.negated ? 1 : 0).push_back(show(fact));
    return fmt::format("{}{}|- {}", absl::StrJoin(sides[0], ", "), sides[0].empty() ? "" : " ",
                       absl::StrJoin(sides[1], ", "));
  }

  std::vector<std::string> equations() {
    std::vector<std::string> lines;
    // Showing a body may name further fixed points.
    while (lines.size() < named_.size()) {
      const FormulaId variable = named_[lines.size()];
      const Variable& equation = store_.formulas.equation(variable);
      lines.push_back(fmt::format("{} {} = {}", equation.fixpoint == Fixpoint::least ? "mu" : "nu", name(variable),
                                  formula(equation.body.value(), 0)));
    }
    return lines;
  }

 private:
  std::string show(const Fact& fact) {
    std::string text = show_process(store_, fact.term, 80) + " : " + formula(fact.formula, 0);
    std::vector<std::string> indices;
    for (const auto& [variable, ordinal] : fact.indices)
      indices.push_back(fmt::format("{}^k{}", name(variable), ordinal + 1));
    return indices.empty() ? text : fmt::format("{} {{{}}}", text, absl::StrJoin(indices, " "));
  }

  std::string name(FormulaId variable) {
    const auto [entry, is_new] = names_.try_emplace(variable);
    if (!is_new) return entry->second;
    const std::string& own = store_.formulas.equation(variable).name;
    const std::string stem = own.empty() ? "S" : own;
    const std::size_t copy = ++copies_[stem];
    named_.push_back(variable);
    return entry->second = copy == 1 ? stem : fmt::format("{}#{}", stem, copy);
  }

  std::string formula(FormulaId id, std::size_t depth) {
    constexpr std::size_t kDeepest = 6;
    const Formula node = store_.formulas[id];
    if (node.kind == FormulaKind::variable) return name(id);
    if (!node.is_modality() && !node.is_junction()) return show_formula(store_, id);
    if (depth > kDeepest) return "…";
    if (node.is_modality()) {
      const std::string labels = show_labels(node.labels);
      return (node.kind == FormulaKind::box ? "[" + labels + "]" : "<" + labels + ">") +
             formula(node.operand(), depth + 1);
    }
    std::vector<std::string> operands;
    for (const FormulaId operand : store_.formulas.operands(id)) {
      operands.push_back(operands.size() < kDeepest ? formula(operand, depth + 1) : "…");
      if (operands.size() > kDeepest) break;
    }
    const std::string text = absl::StrJoin(operands, node.kind == FormulaKind::conjunction ? " && " : " || ");
    return depth == 0 ? text : "(" + text + ")";
  }

  std::string show_labels(Labels labels) const {
    if (labels.open && labels.except == SetId::empty) return "true";
    const SetId listed = labels.open ? labels.except : labels.among;
    const auto members = store_.actions.members(listed);
    return (labels.open ? "!" : "") +
           (members.size() == 1 ? store_.actions.label(members[0]) : print_set(store_.actions, listed));
  }

  const Store& store_;
  std::map<FormulaId, std::string> names_;
  std::map<std::string, std::size_t> copies_;
  std::vector<FormulaId> named_;
};

// Dam and Gurov's names, as far as they have one.
std::string rule_name(const Store& store, const Node& node) {
  const Inference& inference = node.inference;
  if (inference.rule == Rule::axiom) return "Ax";
  if (inference.rule == Rule::unfold) return "fix";
  if (inference.rule == Rule::cut) return inference.cuts.empty() ? "W" : "Cut";
  if (inference.principal.empty()) return "a move of a closed part";
  const Fact& fact = node.sequent.facts[inference.principal.front()];
  const std::string side = fact.negated ? "-R" : "-L";
  switch (store.formulas[fact.formula].kind) {
    case FormulaKind::truth: return "true" + side;
    case FormulaKind::falsity: return "false" + side;
    case FormulaKind::conjunction: return "∧" + side;
    case FormulaKind::disjunction: return "∨" + side;
    case FormulaKind::diamond: return "<α>" + side;
    case FormulaKind::box: return "[α]" + side;
    case FormulaKind::variable: return (fact.indices.contains(fact.formula) ? "U^κ" : "U") + side;
    default: return "terminated" + side;
  }
}

std::string show_moves(const Store& store, const Link& link) {
  std::vector<std::string> moves;
  for (const Transition& move : link.moves) {
    const std::string source = show_process(store, move.source);
    moves.push_back(fmt::format("{} -{}->", source, store.actions.label(move.action)));
  }
  return absl::StrJoin(moves, " ");
}

// The sequents that get a line: the first, those after a move or a cut, and those that a cycle returns to.
std::map<std::size_t, std::size_t> outline_entries(const Proof& proof) {
  std::map<std::size_t, std::size_t> entries{{0, 0}};
  for (std::size_t number = 0; number < proof.nodes.size(); ++number) {
    const Inference& inference = proof.nodes[number].inference;
    if (!inference.cuts.empty()) entries[number];
    for (const Link& link : proof.nodes[number].premises) {
      if (proof.nodes[link.node].premises.empty()) continue;
      if (inference.rule == Rule::step || !inference.cuts.empty() || link.node <= number) entries[link.node];
    }
  }
  std::size_t next = 0;
  for (auto& entry : entries) entry.second = next++;
  return entries;
}

}  // namespace

std::vector<std::string> show_goal(const Store& store, const Sequent& sequent) {
  SequentPrinter printer(store);
  std::vector<std::string> lines{printer.show(sequent)};
  for (const std::string& equation : printer.equations()) lines.push_back("where " + equation);
  return lines;
}

Outline outline_of(const Store& store, const Proof& proof) {
  const std::map<std::size_t, std::size_t> entries = outline_entries(proof);
  SequentPrinter printer(store);
  Outline outline;
  for (const auto& [number, position] : entries) {
    Outline::Entry entry{printer.show(proof.nodes[number].sequent)};
    std::vector<std::string> rules;
    std::set<std::pair<std::size_t, std::string>> listed;
    reachable(number, [&, own = position](std::size_t inner) {
      const Node& node = proof.nodes[inner];
      if (std::string rule = rule_name(store, node); std::ranges::count(rules, rule) == 0)
        rules.push_back(std::move(rule));
      std::vector<std::size_t> folded;
      for (const Link& link : node.premises) {
        if (!entries.contains(link.node)) {
          folded.push_back(link.node);
        } else if (const auto [premise, is_new] = listed.emplace(entries.at(link.node), show_moves(store, link));
                   is_new) {
          entry.premises.push_back({premise->first, premise->second, premise->first <= own});
        }
      }
      return folded;
    });
    entry.rules = absl::StrJoin(rules, ", ");
    outline.entries.push_back(std::move(entry));
  }
  outline.equations = printer.equations();
  return outline;
}

std::vector<std::string> show_instance(Store& store, const Instance& instance, const std::string& name) {
  const std::string text = print_processes(store, std::array{as_process(store, instance, name)}).declarations;
  std::vector<std::string> lines = absl::StrSplit(text, '\n', absl::SkipEmpty());
  std::ranges::sort(lines);
  return lines;
}

}  // namespace ssar::sequent
