#pragma once

#include <absl/container/flat_hash_map.h>

#include <vector>

#include "kernel/claim.h"
#include "replay/stepper.h"

namespace ssar {

// Where in the text of one component its current term stands. Terms are shared, so this is found by a walk.
class Whereabouts {
 public:
  Whereabouts(Stepper& stepper, ProcId written, ProcId state, std::size_t most_terms);

  // The definition that the term is the start of, if any.
  const Definition* current() const { return current_; }
  // The leaf in the innermost definition known to hold the term, else in another of the component's, else in the
  // claim, else in the one step that has it.
  Span place_of(ActionId action, const Claim& claim) const;

 private:
  Span scope_of(ProcId term) const;

  Store& store_;
  absl::flat_hash_map<ProcId, Span> scopes_;
  std::vector<Span> definitions_;
  const Definition* current_ = nullptr;
};

}  // namespace ssar
