#include "exchange/mcf_writer.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "base/assertion.h"
#include "base/graph.h"

namespace ssar {
namespace {

// mCRL2's tools recurse on a formula, with an ordinary stack.
constexpr std::size_t kDeepestNesting = 100;
constexpr std::size_t kLongestNestedText = 20'000;

class McfWriter {
 public:
  McfWriter(const Store& store, const std::map<ActionId, std::string>& names, const TestLoops& loops,
            std::size_t most_steps, Budget& budget)
      : store_(store),
        formulas_(store.formulas),
        names_(names),
        loops_(loops),
        most_steps_(most_steps),
        budget_(budget) {}

  std::optional<std::string> nested(FormulaId root) {
    write(root, 0);
    return too_large_ ? std::nullopt : std::optional(text_ + '\n');
  }

  // Equation e of priority p is Xp(e). Each Xp hands its argument on to the innermost, which picks the body, so the
  // outermost variable that a play unfolds for ever is that of its least priority.
  std::string equations(FormulaId root) {
    const std::vector<FormulaId> parts = subformulas(formulas_, root);
    const auto priorities = variable_priorities(parts);
    std::size_t innermost = 0;
    for (const auto& entry : priorities) innermost = std::max(innermost, entry.second);
    const std::vector<FormulaId> named = parts_to_name(parts);
    for (const FormulaId part : named) {
      const auto priority = priorities.find(part);
      const std::size_t own = priority == priorities.end() ? innermost : priority->second;
      references_.emplace(part, fmt::format("X{}({})", own, references_.size()));
    }
    text_ = "nu X0(E0: Nat = 0) .\n";
    for (std::size_t priority = 1; priority <= innermost; ++priority) {
      text_ += fmt::format("{0} X{1}(E{1}: Nat = E{2}) .\n", priority % 2 == 0 ? "nu" : "mu", priority, priority - 1);
    }
    write_cases(named, 0, innermost);
    return text_ + '\n';
  }

 private:
  // Even for nu. Only the variables on one cycle need an order among them.
  absl::flat_hash_map<FormulaId, std::size_t> variable_priorities(std::vector<FormulaId> parts) const {
    Budget budget;
    const Condensation<FormulaId> graph(
        parts.front(), [&](FormulaId part) { return formulas_.children(part); }, budget);
    std::erase_if(parts, [&](FormulaId part) { return formulas_[part].kind != FormulaKind::variable; });
    std::ranges::stable_sort(parts, {}, [&](FormulaId part) { return formulas_.equation(part).rank; });
    absl::flat_hash_map<std::size_t, std::size_t> reached;
    absl::flat_hash_map<FormulaId, std::size_t> priorities;
    for (const FormulaId variable : parts) {
      std::size_t& priority = reached[graph.component(variable)];
      if ((priority % 2 == 0) != (formulas_.equation(variable).fixpoint == Fixpoint::greatest)) ++priority;
      priorities[variable] = priority;
    }
    return priorities;
  }

  // The root, then the variables, the shared parts and the deep ones. `parts` has parents first.
  std::vector<FormulaId> parts_to_name(const std::vector<FormulaId>& parts) const {
    absl::flat_hash_map<FormulaId, std::size_t> uses;
    for (const FormulaId part : parts) {
      for (const FormulaId child : formulas_.children(part)) ++uses[child];
    }
    absl::flat_hash_map<FormulaId, std::size_t> depths;
    std::vector<FormulaId> named;
    for (const FormulaId part : parts) {
      const bool needs_name =
          formulas_[part].kind == FormulaKind::variable || uses[part] > 1 || depths[part] + 1 >= kDeepestNesting;
      if (named.empty() || (needs_name && part > FormulaId::not_terminated)) {
        named.push_back(part);
        depths[part] = 0;
      }
      const std::size_t below = depths[part] + 1;
      for (const FormulaId child : formulas_.children(part)) depths[child] = below;
    }
    return named;
  }

  void write_cases(std::span<const FormulaId> parts, std::size_t first, std::size_t innermost) {
    if (parts.size() == 1) {
      const FormulaId part = parts.front();
      formulas_[part].kind == FormulaKind::variable ? write(formulas_.equation(part).body.value(), 0) : spell(part, 0);
      return;
    }
    const std::size_t half = parts.size() / 2;
    text_ += fmt::format("((val(E{} < {}) && ", innermost, first + half);
    write_cases(parts.first(half), first, innermost);
    text_ += fmt::format(") ||\n(val(E{} >= {}) && ", innermost, first + half);
    write_cases(parts.subspan(half), first + half, innermost);
    text_ += "))";
  }

  void write(FormulaId id, std::size_t depth) {
    budget_.tick();
    if (references_.empty() && (depth > kDeepestNesting || text_.size() > kLongestNestedText)) too_large_ = true;
    if (too_large_) return;
    if (const auto reference = references_.find(id); reference != references_.end()) {
      text_ += reference->second;
    } else {
      spell(id, depth);
    }
  }

  void spell(FormulaId id, std::size_t depth) {
    const Formula node = formulas_[id];
    switch (node.kind) {
      case FormulaKind::truth: text_ += "true"; break;
      case FormulaKind::falsity: text_ += "false"; break;
      case FormulaKind::terminated: step(fmt::format("<{}>", kTerminatedAction), FormulaId::truth, depth); break;
      case FormulaKind::not_terminated: step(fmt::format("[{}]", kTerminatedAction), FormulaId::falsity, depth); break;
      case FormulaKind::at: step("<" + loops_.at(&formulas_.test(id)) + ">", FormulaId::truth, depth); break;
      case FormulaKind::not_at: step("[" + loops_.at(&formulas_.test(id)) + "]", FormulaId::falsity, depth); break;
      case FormulaKind::conjunction: junction(formulas_.operands(id), " && ", depth); break;
      case FormulaKind::disjunction: junction(formulas_.operands(id), " || ", depth); break;
      case FormulaKind::diamond: step("<" + matching(node.labels) + ">", node.operand(), depth); break;
      case FormulaKind::box: step("[" + matching(node.labels) + "]", node.operand(), depth); break;
      case FormulaKind::variable: fixpoint(id, depth); break;
      default: SSAR_FAIL("a path formula reached the export to mCRL2");
    }
  }

  // lps2pbes makes `<A>true` one condition on all parameters that A reads, and the symbolic solver then lists their
  // values. With a fixed point around the constant, each summand stays a move of its own.
  void step(const std::string& modality, FormulaId then, std::size_t depth) {
    const bool cut = steps_ == most_steps_;
    const std::size_t outer_steps = std::exchange(steps_, cut ? 1 : steps_ + 1);
    text_ += cut ? fmt::format("(nu Y{} . {}", ++opened_, modality) : modality;
    const bool ends = then == FormulaId::truth || then == FormulaId::falsity;
    if (ends) text_ += fmt::format("(nu Y{} . ", ++opened_);
    write(then, depth + 1);
    if (ends) text_ += ')';
    if (cut) text_ += ')';
    steps_ = outer_steps;
  }

  void junction(std::span<const FormulaId> operands, const char* sign, std::size_t depth) {
    const char* separator = "(";
    for (const FormulaId operand : operands) {
      text_ += std::exchange(separator, sign);
      write(operand, depth + 1);
    }
    text_ += ')';
  }

  // A variable is opened again if one of lower rank was opened inside it, or the nesting would misstate which decides.
  void fixpoint(FormulaId id, std::size_t depth) {
    const Variable& variable = formulas_.equation(id);
    for (auto binder = binders_.rbegin(); binder != binders_.rend(); ++binder) {
      if (binder->first == id) return void(text_ += binder->second);
      if (formulas_.equation(binder->first).rank < variable.rank) break;
    }
    binders_.emplace_back(id, fmt::format("X{}", ++opened_));
    text_ += fmt::format("({} {} . ", variable.fixpoint == Fixpoint::least ? "mu" : "nu", binders_.back().second);
    const std::size_t outer_steps = std::exchange(steps_, 0);
    write(variable.body.value(), depth + 1);
    steps_ = outer_steps;
    text_ += ')';
    binders_.pop_back();
  }

  // By the model's actions that match, or by those that do not, if they are fewer.
  std::string matching(Labels labels) const {
    std::vector<std::string> listed;
    for (const ActionId action : store_.actions.members(labels)) {
      if (const auto name = names_.find(action); name != names_.end()) listed.emplace_back(name->second);
    }
    if (listed.empty()) return "false";
    if (listed.size() == 1 || 2 * listed.size() <= names_.size()) return absl::StrJoin(listed, " || ");
    listed.clear();
    for (const auto& [action, name] : names_) {
      if (!store_.actions.contains(labels, action)) listed.emplace_back(name);
    }
    return listed.empty() ? "true" : "!(" + absl::StrJoin(listed, " || ") + ")";
  }

  const Store& store_;
  const Formulas& formulas_;
  const std::map<ActionId, std::string>& names_;
  const TestLoops& loops_;
  std::size_t most_steps_;
  Budget& budget_;
  std::size_t steps_ = 0;  // the modalities around this place, up to the nearest fixed point
  std::string text_;
  bool too_large_ = false;
  std::vector<std::pair<FormulaId, std::string>> binders_;
  std::size_t opened_ = 0;
  absl::flat_hash_map<FormulaId, std::string> references_;
};

}  // namespace

std::string write_mcf(const Store& store, FormulaId formula, const std::map<ActionId, std::string>& names,
                      const TestLoops& loops, std::size_t most_steps, Budget& budget) {
  if (auto text = McfWriter(store, names, loops, most_steps, budget).nested(formula)) return *text;
  return McfWriter(store, names, loops, most_steps, budget).equations(formula);
}

}  // namespace ssar
