#pragma once

#include <optional>

#include "engine/game/arena.h"
#include "engine/game/model_check.h"
#include "evidence/strategy.h"

namespace ssar::game {

// The options that the winner's strategy allows at a position that is decided.
std::vector<Option> strategy_options(Arena& arena, Position position);

// As Solution::strategy, trace and stem, for a root that is decided.
Strategy extract_strategy(Arena& arena, RuleId rule, StateId start, std::size_t max_nodes, Budget& budget);
std::optional<Trace> extract_trace(Arena& arena, Position root, Budget& budget);
std::optional<Stem> extract_stem(Arena& arena, RuleId rule, StateId start, std::size_t max_nodes, Budget& budget);

}  // namespace ssar::game
