#include "engine/proof/tagged_listing.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/dot_string.h"
#include "base/stack.h"
#include "engine/proof/tagged_notation.h"

namespace ssar::tagged {
namespace {

struct ProofLine {
  StepId step = 0;
  std::optional<std::size_t> parent;
  std::size_t indent = 0;
  std::vector<std::size_t> tags;         // the lines whose terms they are
  std::optional<std::size_t> closed_by;  // the line that this one repeats
  bool is_folded = false;                // the steps inside the term are left out
  bool is_leaf = false;
};

// Lays the proof out depth first: as the tagged tree, or with each step once and without those inside a term.
class ProofLayout {
 public:
  ProofLayout(const Store& store, Derivation& derivation, bool as_tree)
      : formulas_(store.formulas), derivation_(derivation), as_tree_(as_tree) {
    add({});
  }

  const std::vector<ProofLine>& lines() const { return lines_; }
  bool is_tree() const { return as_tree_; }
  bool fits() const { return fits_; }

 private:
  void add(ProofLine line) {
    constexpr std::size_t kMostTreeLines = 80;
    constexpr std::size_t kMostGraphLines = 40;
    fits_ = lines_.size() < (as_tree_ ? kMostTreeLines : kMostGraphLines);
    if (!fits_) return;
    const ProofStep& step = derivation_.step(line.step);
    if (as_tree_) {
      add_tags(line, step.goal);
    } else if (const auto first = std::ranges::find(lines_, line.step, &ProofLine::step);
               first != lines_.end() && !step.premises.empty()) {
      line.closed_by = first - lines_.begin();
    }
    std::vector<StepId> premises = step.premises;
    if (formulas_[step.goal.formula].is_modality()) {
      std::vector<StepId> targets;
      absl::flat_hash_set<StepId> seen;
      add_targets(line.step, seen, targets);
      line.is_folded = targets != premises && (targets.empty() || !as_tree_);
      if (line.is_folded) premises = std::move(targets);
    }
    line.is_leaf = premises.empty();
    lines_.push_back(line);
    if (line.closed_by) return;
    const std::size_t parent = lines_.size() - 1;
    for (const StepId premise : premises) add({premise, parent, line.indent + (premises.size() > 1 ? 1 : 0)});
  }

  // The unfoldings of this fixed point on the way here, since the last one of a fixed point around it.
  void add_tags(ProofLine& line, const Sequent& goal) {
    if (formulas_[goal.formula].kind != FormulaKind::variable) return;
    for (auto above = line.parent; above; above = lines_[*above].parent) {
      const Sequent& earlier = derivation_.step(lines_[*above].step).goal;
      if (formulas_[earlier.formula].kind != FormulaKind::variable) continue;
      if (formulas_.equation(earlier.formula).rank < formulas_.equation(goal.formula).rank) break;
      if (earlier.formula != goal.formula) continue;
      line.tags.insert(line.tags.begin(), *above);
      if (earlier.term == goal.term) line.closed_by = above;
    }
  }

  // The steps about the states that the moves of a modality lead to.
  void add_targets(StepId id, absl::flat_hash_set<StepId>& seen, std::vector<StepId>& targets) {
    guard_stack();
    const ProofStep& step = derivation_.step(id);
    for (const StepId premise : step.premises) {
      if (!seen.insert(premise).second) continue;
      const bool is_inside = derivation_.step(premise).goal.formula == step.goal.formula;
      is_inside ? add_targets(premise, seen, targets) : targets.push_back(premise);
    }
  }

  const Formulas& formulas_;
  Derivation& derivation_;
  bool as_tree_;
  bool fits_ = true;
  std::vector<ProofLine> lines_;
};

class ProofWriter {
 public:
  ProofWriter(Store& store, Derivation& derivation, ProcId process, const ProofLayout& layout)
      : store_(store),
        derivation_(derivation),
        layout_(layout),
        notation_(store, derivation.calculus(), process, derivation.step(0).goal.formula) {}

  Note write(bool with_picture) {
    Note note;
    std::string dot = "digraph proof {\n  node [shape=box, fontname=\"sans-serif\", fontsize=11];\n";
    for (std::size_t at = 0; at < layout_.lines().size(); ++at) {
      const ProofLine& line = layout_.lines()[at];
      const std::string goal = notation_.sequent(derivation_.step(line.step).goal, tags(line));
      const std::string why = justification(line);
      note.lines.push_back(fmt::format("{:>2}  {:{}}{}   {}", at + 1, "", 2 * line.indent, goal, why));
      dot += fmt::format("  {} [label={}];\n", at, dot_string(fmt::format("{}: {}\n{}", at + 1, goal, why)));
      if (line.parent) dot += fmt::format("  {} -> {};\n", *line.parent, at);
      if (line.closed_by) dot += fmt::format("  {} -> {} [style=dashed, constraint=false];\n", at, *line.closed_by);
    }
    if (!layout_.fits()) note.lines.emplace_back("… the proof goes on; --certificate writes all of it");
    std::ranges::move(notation_.legend(), std::back_inserter(note.lines));
    if (with_picture && layout_.fits()) note.dot = dot + "}\n";
    return note;
  }

 private:
  std::string tags(const ProofLine& line) const {
    if (!layout_.is_tree()) return "";
    std::string text;
    for (const std::size_t tag : line.tags) text += fmt::format("{}#{}", text.empty() ? "" : ", ", tag + 1);
    return "{" + text + "}";
  }

  std::string justification(const ProofLine& line) {
    if (line.closed_by) return layout_.is_tree() ? "(ν0)" : fmt::format("as in line {}", *line.closed_by + 1);
    const ProofStep& step = derivation_.step(line.step);
    std::string text;
    if (store_.formulas[step.goal.formula].is_modality() && notation_.is_named(step.goal.term)) {
      const bool on_right = derivation_.calculus()[step.goal.context].place == Frame::Place::right;
      text = fmt::format("({}rec{}) ", on_right ? "×" : "", step.pick ? "<>" : "[]");
    }
    return fmt::format("{}({}){}", text, step.rule, !line.is_folded ? "" : line.is_leaf ? " …: no such move" : " …");
  }

  Store& store_;
  Derivation& derivation_;
  const ProofLayout& layout_;
  Notation notation_;
};

}  // namespace

Note list_proof(Store& store, Derivation& derivation, ProcId process, bool with_picture) {
  const ProofLayout tree(store, derivation, true);
  if (tree.fits()) return ProofWriter(store, derivation, process, tree).write(with_picture);
  const ProofLayout graph(store, derivation, false);
  return ProofWriter(store, derivation, process, graph).write(with_picture);
}

}  // namespace ssar::tagged
