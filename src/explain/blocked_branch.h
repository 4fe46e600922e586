#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "evidence/note.h"
#include "kernel/specification.h"
#include "replay/stepper.h"

namespace ssar {

// `Red` turns a choice in a body into a conjunction, so a refined diamond fails as soon as one branch is blocked. This
// finds the branches in the refined formula again.
class BlockedBranches {
 public:
  BlockedBranches(const Sources& sources, Stepper& stepper, const Claim& claim, std::size_t level, FormulaId formula);

  bool may_apply() const { return !marks_.empty(); }
  // Looks at a diamond that has no move after `run`, in a state that offers `offers`.
  void blame(FormulaId diamond, std::span<const ActionId> run, const std::vector<ActionId>& offers);
  // Of all that was blamed, if anything.
  std::optional<Note> note() const;

 private:
  struct Mark {
    const Step* step = nullptr;
    ProcId choice = ProcId::done;
    ProcId branch = ProcId::done;
    bool is_first = false;  // no action of the branch comes before it
  };
  using Marks = std::vector<std::pair<FormulaId, Mark>>;

  ActionId leading_action(ProcId body) const;
  void match_choice(const Step& step, ProcId choice, FormulaId conjunction);
  std::optional<FormulaId> match(ProcId body, FormulaId formula, const Mark* mark, Marks& found);

  const Sources& sources_;
  Stepper& stepper_;
  Store& store_;
  absl::flat_hash_map<FormulaId, std::vector<Mark>> marks_;
  Note note_{"blocked_branch", "A refined diamond asks for every branch of its body"};
};

}  // namespace ssar
