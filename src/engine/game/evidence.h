#pragma once

#include <optional>

#include "engine/game/arena.h"
#include "evidence/strategy.h"

namespace ssar::game {

// The options that the winner's strategy allows at a position that is decided.
std::vector<Option> strategy_options(Arena& arena, Position position);

// As Solution::strategy and Solution::trace, for a root that is decided.
Strategy extract_strategy(Arena& arena, RuleId rule, StateId start, std::size_t max_nodes, Budget& budget);
std::optional<Trace> extract_trace(Arena& arena, Position root, Budget& budget);

}  // namespace ssar::game
