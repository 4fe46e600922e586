#pragma once

#include <map>
#include <string>
#include <vector>

#include "explain/abstraction/roles.h"
#include "syntax/tree.h"

namespace ssar::abstraction {

// Neighbouring operands of one `;` in the user's text, or one term on its own. So it has one way in and one way out.
struct Region {
  const Node* host = nullptr;  // the sequence, or the term
  std::size_t first = 0;       // among operands_of(*host)
  std::size_t count = 0;
  bool is_transaction = false;
  std::string action;                   // a new name for it
  std::vector<const Node*> parameters;  // the binders outside it that it needs, outermost first
  std::vector<std::string> conditions;  // on those, under which it is reached
  std::set<std::string> actions;        // their names
};

// Of a claim with `|=` or `deadlock free` that has no steps and is written in ssar's own language. Else null.
const Declaration* flat_declaration(const Specification& specification, const Claim& claim);

// "fetch_to_send", or "fetch_and_send" where there are two words and they `are_all` that it stands for.
std::string name_after(const std::vector<std::string>& words, bool are_all);

// `stem`, or if that is taken `variant`, with a number if need be. It is then taken too.
std::string unused_name(const std::string& stem, const std::string& variant, std::set<std::string>& taken);

// Through the brackets of inner sequences. Any other term is its only operand.
std::vector<const Node*> operands_of(const Node& term);
// The children of a term that are processes.
std::vector<const Node*> processes_in(const Node& term);

// The largest regions of private actions, or of one whole transaction, in what a process calls in its own file.
// This is a proposal: it knows names, and no values.
std::vector<Region> find_regions(const Specification& specification, const Node& process, const Roles& roles,
                                 Budget& budget);

}  // namespace ssar::abstraction
