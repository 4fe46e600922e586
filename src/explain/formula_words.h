#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>
#include <string>
#include <vector>

#include "evidence/note.h"
#include "explain/written.h"
#include "kernel/specification.h"
#include "replay/stepper.h"

namespace ssar {

// Speaks of the parts of one level's formula in the user's own text. The variables and modalities that a regular
// formula or a refinement made are all spoken of as the modality that they came from.
class FormulaWords {
 public:
  FormulaWords(const Specification& specification, Stepper& stepper, const Claim& claim, FormulaId formula);

  // One part may stand in several places of the text, as `[c]false` does in `[a . c]false && [b . c]false`. From here
  // on, the parts that these moves lead to are quoted where the moves came by.
  void follow(std::span<const FormulaId> modalities);

  // A modality or a fixed point in backquotes, and under `!` where the text stands negated.
  std::string quote(FormulaId part) const;
  std::string quote_all(const std::vector<FormulaId>& parts, std::string_view conjunction = "and") const;
  // "no c or d is possible", for modalities that have no move.
  std::string impossible(const std::vector<FormulaId>& modalities) const;
  // Why these constants, tests and modalities without a move give the verdict. Empty for constants alone.
  std::string settled_by(const std::vector<FormulaId>& reasons, Verdict verdict, bool has_no_move = false) const;
  // For the move after which only a constant is left.
  Phrase ended_by(FormulaId modality, ActionId action, Verdict verdict) const;
  // For a disjunction that fails at one state, as it has these moves and lacks those of `missing`.
  Phrase forbidden(FormulaId disjunction, const std::vector<ActionId>& possible,
                   const std::vector<FormulaId>& missing) const;

 private:
  void place_parts(FormulaId top, Span top_scope, bool past_modalities);
  Span place(FormulaId part) const;
  bool stands_negated(FormulaId part) const;

  const Sources& sources_;
  mutable Written written_;
  Stepper& stepper_;
  const Store& store_;
  FormulaId formula_;
  Span formula_span_;
  absl::flat_hash_map<FormulaId, Span> places_;
};

// "Why it fails", with the step after which it does, if that is not the last.
std::string title_at_level(const std::string& title, const Claim& claim, std::size_t level);

}  // namespace ssar
