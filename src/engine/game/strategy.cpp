#include "engine/game/evidence.h"

namespace ssar::game {

std::vector<Option> strategy_options(Arena& arena, Position position) {
  std::vector<Option> options;
  const bool winner_picks = arena.status(position) == won_by(arena.rule(position).owner);
  arena.find_option(position, [&](const Option& option) {
    if (winner_picks && option.position != arena.link(position)) return false;
    options.push_back(option);
    return winner_picks;
  });
  return options;
}

Strategy extract_strategy(Arena& arena, RuleId rule, StateId start, std::size_t max_nodes, Budget& budget) {
  Strategy strategy;
  std::vector<Position> positions;
  absl::flat_hash_map<std::pair<RuleId, StateId>, std::uint32_t> numbers;
  const auto number = [&](const Option& option) {
    const auto [entry, is_new] =
        numbers.try_emplace(std::pair(option.rule, option.state), static_cast<std::uint32_t>(positions.size()));
    if (is_new) {
      positions.push_back(option.position);
      strategy.nodes.push_back({option.state, arena.rules().formula(option.rule), {}});
    }
    return entry->second;
  };
  number({arena.position(rule, start), rule, start});
  strategy.holds = arena.status(positions.front()) == Status::proved;
  for (std::size_t node = 0; node < positions.size() && !strategy.truncated; ++node) {
    const std::vector<Option> options = strategy_options(arena, positions[node]);
    if (positions.size() > max_nodes) {
      strategy.truncated = !options.empty();
      continue;
    }
    std::vector<Strategy::Edge> edges;
    edges.reserve(options.size());
    for (const Option& option : options) {
      budget.tick();
      edges.push_back({number(option), std::nullopt, option.modality});
      if (option.is_move()) edges.back().move = arena.moves().move(option.label, option.state);
    }
    strategy.nodes[node].edges = std::move(edges);
  }
  return strategy;
}

}  // namespace ssar::game
