#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kernel/claim.h"

namespace ssar {

// What a reader wants to know of one move of a run, beside its action. Either part is empty where it is not known.
struct MoveStory {
  std::string origin;                     // the abstract action that the move is part of
  std::vector<std::uint32_t> components;  // those that take part, as positions in RunStory::components
};

struct RunStory {
  std::vector<std::string> components;  // in the order of the text; none if there is only one, without a name
  std::vector<MoveStory> moves;         // for the prefix, then the loop
};

// The verdict is `before` at level `from`, and the opposite at level `to`.
struct VerdictChange {
  std::size_t from = 0;
  std::size_t to = 0;
  Verdict before = Verdict::holds;
};

// A level by the user's steps: "after step Refund", "within step Refund" or "before step Ship".
std::string level_in_words(const Claim& claim, std::size_t level);

}  // namespace ssar
