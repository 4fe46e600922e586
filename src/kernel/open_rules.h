#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

// The plain transition rules for terms with holes: the operators' half of a sequent calculus, apart from its logic.
namespace ssar {

// A transition assertion about a hole.
struct Transition {
  ProcId source = ProcId::done;
  ActionId action = ActionId::tau;
  ProcId target = ProcId::done;

  auto operator<=>(const Transition&) const = default;
};

// A move that a term has if its holes make the transitions in `needs` and those in `ended` have terminated.
struct OpenMove {
  ActionId action = ActionId::tau;
  ProcId target = ProcId::done;
  std::set<Transition> needs;
  std::set<ProcId> ended;
};

// Holes that no specification declares, and so no definition mentions: as many as a proof wants of each alphabet.
class ProcessVariables {
 public:
  ProcId get(Store& store, SetId alphabet, std::size_t number);
  std::optional<std::size_t> number(ProcId term) const;

 private:
  std::map<std::pair<SetId, std::size_t>, ProcId> by_name_;
  std::map<ProcId, std::size_t> numbers_;
};

SetId hole_alphabet(const Store& store, ProcId hole);

// The term has terminated exactly when these holes have; nothing if it never has.
std::optional<std::set<ProcId>> termination_needs(const Store& store, ProcId term, Budget& budget);

// The moves that follow from the known transitions.
std::vector<OpenMove> implied_moves(Store& store, ProcId term, const std::set<Transition>& known, Budget& budget);

// Every move of the term, whatever its holes are, is an instance of one of these. Each occurrence of a hole moves to a
// variable of its own, with its alphabet; they are numbered from `next_variable`, which is advanced.
std::vector<OpenMove> possible_moves(Store& store, ProcId term, ProcessVariables& variables, std::size_t& next_variable,
                                     Budget& budget);

using Replacements = std::map<ProcId, ProcId>;

// Replaces subterms all at once, outside definitions.
ProcId substitute(Store& store, ProcId term, const Replacements& substitution);

// Replaces holes inside definitions too.
ProcId fill_holes(Store& store, ProcId term, const Replacements& substitution);

}  // namespace ssar
