#include "engine/game/parity.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <vector>

#include "base/graph.h"
#include "base/stack.h"

namespace ssar::game {
namespace {

// Zielonka's recursive algorithm ("Infinite games on finitely coloured graphs with applications to automata on infinite
// trees"), with each subgame split into strongly connected components first. Gazda and Willemse ("Zielonka's Recursive
// Algorithm: dull, weak and solitaire games and tighter bounds") show that this makes it polynomial where only one
// player has choices. It is linear where all priorities favour one player.
//
// A subgame is a span of one permutation of the nodes, in which each node has a successor.
class Zielonka {
 public:
  using Node = ParityGame::Node;
  using Nodes = std::span<Node>;

  Zielonka(const ParityGame& game, Budget& budget)
      : game_(game), budget_(budget), region_(game.size()), counts_(game.size()) {}

  ParitySolution run(const PerPlayer<std::vector<Node>>& won_outright) {
    LargeArray<Node> order(game_.size());
    Nodes nodes = order.span();
    std::iota(nodes.begin(), nodes.end(), 0);
    if (!won_outright.prover.empty() || !won_outright.refuter.empty()) {
      const Region region = open(nodes);
      for (const Player player : kPlayers) {
        for (const Node node : won_outright[player]) decide(node, player);
      }
      for (const Player player : kPlayers) attract(won_outright[player], region);
      nodes = undecided(nodes);
    }
    solve_by_top_priority(nodes, Descent::first);
    return {std::move(region_), std::move(counts_)};
  }

 private:
  // Tells the undecided nodes of one subgame from all others. The region of a decided node is its winner.
  using Region = std::uint32_t;
  static constexpr Region kLastPlayer = 1;

  // The search for components misses the cache at every step, and most games that come from models fall to one
  // attractor for each priority. So the first descent does without it.
  enum class Descent { first, later };

  void solve(Nodes nodes) {
    if (nodes.empty()) return;
    const PerPlayer<Priority> top = top_priorities(nodes);
    if (top.prover == kNeutral || top.refuter == kNeutral) return solve_by_top_priority(nodes);
    const std::vector<std::uint32_t> sizes = sort_into_components(nodes);
    if (sizes.size() == 1) return solve_by_top_priority(nodes);
    const Region region = open(nodes);
    for (const std::uint32_t size : sizes) {
      const Nodes rest = undecided(nodes.first(size));
      nodes = nodes.subspan(size);
      if (rest.empty()) continue;
      if (rest.size() == size) {
        solve_by_top_priority(rest);
      } else {
        solve(rest);
      }
      attract(rest, region);
    }
  }

  void solve_by_top_priority(Nodes nodes, Descent descent = Descent::later) {
    guard_stack();
    if (nodes.empty()) return;
    const PerPlayer<Priority> top = top_priorities(nodes);
    const Player player = top.prover > top.refuter ? Player::prover : Player::refuter;
    const Priority rival = top[opponent(player)];
    const Nodes highest =
        rival == kNeutral ? nodes : select(nodes, [&](Node node) { return game_.priority[node] > rival; });
    const Region region = stamp(nodes.subspan(highest.size()));
    count_successors(nodes, region, stamp(highest));
    for (const Node node : highest) decide(node, player);
    if (highest.size() == nodes.size()) return;
    attract(highest, region);
    if (descent == Descent::first) {
      solve_by_top_priority(undecided(nodes), descent);
    } else {
      solve(undecided(nodes));
    }

    const Nodes lost = select(nodes, [&](Node node) { return winner(node) != player; });
    if (lost.empty()) return;
    const Region reopened = stamp(nodes.subspan(lost.size()));
    count_successors(nodes, reopened);
    attract(lost, reopened);
    solve(undecided(nodes));
  }

  PerPlayer<Priority> top_priorities(Nodes nodes) const {
    PerPlayer<Priority> top;
    for (const Node node : nodes) {
      Priority& best = top[favoured_by(game_.priority[node])];
      best = std::max<Priority>(best, game_.priority[node]);
    }
    return top;
  }

  // Puts each component after those that it reaches, and returns their sizes.
  std::vector<std::uint32_t> sort_into_components(Nodes nodes) {
    const Region region = stamp(nodes);
    ComponentSearch search(counts_.span(), budget_);
    const auto scan = [&](Node node, std::uint32_t& cursor, auto accept) {
      const std::span<const Node> before = game_.before(node);
      while (cursor < before.size()) {
        const Node next = before[cursor++];
        if (region_[next] == region && accept(next)) return true;
      }
      return false;
    };
    std::vector<Node> sorted;
    sorted.reserve(nodes.size());
    std::vector<std::uint32_t> sizes;
    for (const Node root : nodes) {
      search.run(root, scan, [&](std::span<const Node> members) {
        sorted.insert(sorted.end(), members.begin(), members.end());
        sizes.push_back(static_cast<std::uint32_t>(members.size()));
      });
    }
    // The search ran against the edges.
    std::reverse_copy(sorted.begin(), sorted.end(), nodes.begin());
    std::reverse(sizes.begin(), sizes.end());
    return sizes;
  }

  Region open(Nodes nodes) {
    const Region region = stamp(nodes);
    count_successors(nodes, region);
    return region;
  }

  Region stamp(Nodes nodes) {
    if (last_region_ == UINT32_MAX) throw LimitReached(Limit::size, "the parity game needs too many subgames");
    ++last_region_;
    for (const Node node : nodes) {
      region_[node] = last_region_;
      counts_[node] = 0;
    }
    return last_region_;
  }

  // Each node of the region `choosing` takes some successor among `nodes` as its choice instead.
  void count_successors(Nodes nodes, Region region, std::optional<Region> choosing = {}) {
    for (const Node node : nodes) {
      budget_.tick();
      for (const Node before : game_.before(node)) {
        if (region_[before] == region) ++counts_[before];
        if (region_[before] == choosing) counts_[before] = node;
      }
    }
  }

  // Decides each node of the region from which a player can force the play to a node of `decided` that it wins.
  void attract(std::span<const Node> decided, Region region) {
    for (std::vector<Node> level; !decided.empty(); decided = level) {
      std::vector<Node> next;
      for (std::size_t at = 0; at < decided.size(); ++at) {
        budget_.tick();
        prefetch_ahead(decided.subspan(at));
        const Player player = winner(decided[at]);
        for (const Node before : game_.before(decided[at])) {
          if (region_[before] != region || (game_.owner[before] != player && --counts_[before] > 0)) continue;
          decide(before, player);
          counts_[before] = decided[at];
          next.push_back(before);
        }
      }
      level = std::move(next);
    }
  }

  [[gnu::always_inline]] void prefetch_ahead(std::span<const Node> coming) const {
    constexpr std::size_t kAhead = 4;
    if (coming.size() <= 3 * kAhead) return;
    __builtin_prefetch(&game_.first_predecessor[coming[3 * kAhead]]);
    __builtin_prefetch(game_.before(coming[2 * kAhead]).data());
    for (const Node before : game_.before(coming[kAhead])) {
      __builtin_prefetch(&region_[before]);
      __builtin_prefetch(&counts_[before]);
    }
  }

  void decide(Node node, Player player) { region_[node] = static_cast<Region>(player); }
  Player winner(Node node) const { return static_cast<Player>(region_[node]); }

  // Moves the nodes that pass to the front, and returns them.
  template <typename Test>
  static Nodes select(Nodes nodes, Test test) {
    return {nodes.begin(), std::partition(nodes.begin(), nodes.end(), test)};
  }

  Nodes undecided(Nodes nodes) const {
    return select(nodes, [&](Node node) { return region_[node] > kLastPlayer; });
  }

  const ParityGame& game_;
  Budget& budget_;
  LargeArray<Region> region_;
  // The successors not yet lost for the owner; the marks of the component search; once decided, the choice.
  LargeArray<std::uint32_t> counts_;
  Region last_region_ = kLastPlayer;
};

}  // namespace

ParitySolution solve_parity(const ParityGame& game, const PerPlayer<std::vector<ParityGame::Node>>& won_outright,
                            Budget& budget) {
  return Zielonka(game, budget).run(won_outright);
}

}  // namespace ssar::game
