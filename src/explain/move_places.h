#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "evidence/result.h"
#include "kernel/specification.h"

namespace ssar {

// Where the text has the actions of a claim's run. All occurrences of an action are one term, so this chooses among
// them: one in the body of the step that the move is part of, or in the text of a component that takes part; and of
// those the next after that component's last move.
class MovePlaces {
 public:
  // For a result with a trace.
  MovePlaces(Specification& specification, const ClaimResult& result);

  // The position counts through the prefix and then the loop; ask in that order. An action that no text spells, such
  // as one that a renaming made, stands at its component, or else at the claim's process.
  Span of(std::size_t position);

 private:
  Span choose(ActionId action, const std::string& origin, const std::string& component, Span previous);
  bool is_in_body(ActionId action, const std::string& origin) const;
  std::vector<Span> bodies_with(ProcId leaf, const std::string& origin) const;
  const std::vector<Span>& text_of(const std::string& component);
  const std::set<Span>& prefixes_of(ActionId event);

  Specification& specification_;
  const ClaimResult& result_;
  std::map<std::string, Span> definitions_;                       // of the components, by their names
  std::map<std::string, std::vector<Span>> texts_;                // what each component reaches; for no name, the claim
  std::map<std::pair<std::string, std::string>, Span> previous_;  // of a component, in its text or in one body
  std::map<std::string, std::set<Span>> prefixes_;                // of a script, by their channels
  std::map<std::tuple<ActionId, std::string, std::string, Span>, Span> chosen_;
};

}  // namespace ssar
