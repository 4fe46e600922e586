#include "engine/compose/game_builder.h"

namespace ssar::compose {

GameBuilder::Node GameBuilder::add(game::Player owner, game::Priority priority) {
  if (priority > UINT16_MAX) throw LimitReached(Limit::size, "the formula's fixed points alternate too often");
  game_.owner.push_back(owner);
  game_.priority.push_back(static_cast<std::uint16_t>(priority));
  return static_cast<Node>(game_.size() - 1);
}

GameBuilder::Node GameBuilder::add_end(game::Player winner) {
  const Node end = add_node(winner, winner == game::Player::prover ? 0 : 1);
  add_edge(end, end);
  return end;
}

std::vector<bool> GameBuilder::won_by(game::Player player, Budget& budget) {
  game_.first_predecessor.grow_to(game_.size() + 1);
  game_.predecessors.grow_to(edges_.size());
  for (const auto& [from, to] : edges_) ++game_.first_predecessor[to];
  for (Node node = 0; node < game_.size(); ++node) game_.first_predecessor[node + 1] += game_.first_predecessor[node];
  for (const auto& [from, to] : edges_) game_.predecessors[--game_.first_predecessor[to]] = from;
  const game::ParitySolution solution = solve_parity(game_, {}, budget);
  std::vector<bool> won(game_.size());
  for (Node node = 0; node < won.size(); ++node) won[node] = solution.winner(node) == player;
  return won;
}

}  // namespace ssar::compose
