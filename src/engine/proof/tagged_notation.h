#pragma once

#include <string>
#include <vector>

#include "engine/proof/tagged_rules.h"

namespace ssar::tagged {

// How the sequents of one proof read. Definitions and fixed points appear by name, and ⟦…⟧ marks the part of a term
// that a modal rule has gone into.
class Notation {
 public:
  Notation(Store& store, Calculus& calculus, ProcId process, FormulaId formula);

  // `tags` is shown after a fixed point, if that is the formula.
  std::string sequent(const Sequent& goal, const std::string& tags);
  // Whether the term shows as a name, which a modal rule has to unfold first.
  bool is_named(ProcId term) const { return calls_.contains(term); }
  // One line for each fixed point.
  std::vector<std::string> legend();

 private:
  ProcId with_names(ProcId term);
  ProcId marked(const std::string& before, ProcId term, const std::string& after);
  FormulaId with_names(FormulaId formula);
  std::string binder(FormulaId variable);

  Store& store_;
  Calculus& calculus_;
  std::vector<FormulaId> variables_;
  absl::flat_hash_map<ProcId, ProcId> calls_;
  absl::flat_hash_map<ProcId, ProcId> terms_;
  absl::flat_hash_map<FormulaId, FormulaId> formulas_;
};

}  // namespace ssar::tagged
