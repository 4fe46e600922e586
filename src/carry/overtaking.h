#pragma once

#include "carry/rule.h"

// Looks for a smaller system while an engine is at work, for a small share of what that has spent. So a model that has
// none loses next to nothing, and a small one loses nothing.
namespace ssar {

// Up to this size a model is explored as it is, which gives the shortest runs.
constexpr std::uint64_t kStatesOfSmallModel = 20'000;
constexpr std::uint64_t kBoundlessWork = UINT64_MAX;

bool is_small_model(const Goal& goal, ProcId process);

// Whether the options name an engine whose work is not that of listing states.
bool lists_no_states(const Goal& goal);

enum class Search { hopeless, wants_more, succeeded };

struct Overtaker {
  // `work` is what the engine has done, in states; kBoundlessWork once it has run out of room. The search runs in the
  // middle of the engine, and so must keep to a copy of the goal's budget from before.
  absl::FunctionRef<Search(std::uint64_t work)> search;
  // An engine that lists no states is measured by the clock. With this, a first search comes before it starts.
  bool looks_first = false;
};

// `onward(goal)`; or nothing once the search has succeeded, unless `process` is small. The states that the engine had
// found by then are not counted.
std::optional<Decision> decide_unless_overtaken(const Goal& goal, ProcId process, Onward onward, Overtaker overtaker);

}  // namespace ssar
