#pragma once

#include <vector>

#include "carry/transaction/system.h"

namespace ssar::transaction {

// In every reachable state, what the users of a resource hold adds up to no more than what it has lent. This is a place
// invariant in the sense of Petri nets, as an inequality, so that it outlives a thread that leaks.
struct Count {
  std::vector<std::int64_t> lent;               // by value
  std::vector<std::vector<std::int64_t>> held;  // for each of Resource::users, by place; never negative
};

// For a resource that does not remember its holders. It guesses `lent` from the resource, and derives `held`.
std::vector<Count> find_counts(const System& system, ResourceId resource, Effort& effort);

}  // namespace ssar::transaction
