#pragma once

#include <optional>
#include <string>
#include <vector>

#include "carry/replacement/comparison.h"
#include "carry/replacement/judge.h"
#include "evidence/finding.h"
#include "evidence/note.h"

// How two components differ, in words.

namespace ssar {

struct ComponentNames {
  std::string old_one;
  std::string new_one;
};

ComponentNames names_of(const Store& store, const Step& replacement);

// For a Witness. Without a difference, the two differ only in their `tau` moves.
std::string in_a_clause(Store& store, const ComponentNames& names, const std::optional<Difference>& difference);

// Why these replacements stop a verdict, with the hidden moves of the component alone. Components that differ only in
// their labels are told of once.
void describe_differences(Store& store, const Claim& claim, const std::vector<JudgedReplacement>& judged,
                          std::vector<Note>& notes, std::vector<Finding>& findings, Budget& budget);

}  // namespace ssar
