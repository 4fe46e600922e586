#include "engine/game/settle.h"

#include <algorithm>
#include <map>
#include <vector>

#include "base/graph.h"
#include "engine/game/clean_sweep.h"
#include "engine/game/parity.h"

namespace ssar::game {
namespace {

// The pages of each *block*, a strongly connected component of the rules, with each block after those that it uses.
std::vector<Pages> pages_by_block(Arena& arena, const Pages& pages, Budget& budget) {
  std::vector<std::vector<RuleId>> successors(arena.rules().size());
  for (std::size_t rule = 0; rule < successors.size(); ++rule)
    successors[rule] = arena.rules().successors(id_at<RuleId>(rule));
  const auto successor = [&](std::uint32_t rule, std::uint32_t at) {
    return at < successors[rule].size() ? index(successors[rule][at]) : kNoMoreEdges;
  };
  const StrongComponents rules = strong_components(successors.size(), successor, budget);
  std::vector<Pages> blocks(rules.count);
  for (const std::uint32_t page : pages) {
    blocks[rules.component[index(arena.rule_id(page << Arena::kPageBits))]].push_back(page);
  }
  return blocks;
}

// Settles the open positions of one block after another. An option that leaves them is then won, lost or unknown. Many
// blocks are settled by a look at those. The others are copied into an explicit game and solved for each player, with
// the unknown options counted against that player. All passes run in the order of memory. Without alternation the
// priorities of a block favour one player, and its game takes linear time.
class Settler {
 public:
  Settler(Arena& arena, Numbering& numbering, Budget& budget)
      : arena_(arena), budget_(budget), first_node_(numbering.first_node), ordinal_(numbering.ordinal) {
    first_node_.grow_to(arena.size() >> Arena::kPageBits);
    ordinal_.grow_to(arena.size());
  }

  void settle_block(Pages pages, PerPlayer<bool> wanted) {
    pages_ = std::move(pages);
    const std::size_t size = number_members();
    if (size == 0) return;
    ParityGame game{.first_predecessor = LargeArray<std::uint32_t>(size + 1)};
    survey(game);
    const bool is_certain = gambles_.prover.empty() && gambles_.refuter.empty() && undetermined_.empty();
    for (const Player player : kPlayers) {
      if (!wanted[player] || (!has_cycle_for_[player] && won_outright_[player].empty())) continue;
      const Player other = opponent(player);
      if (!has_cycle_for_[other] && won_outright_[other].empty() && gambles_[other].empty() && undetermined_.empty()) {
        award_all(player);
        break;
      }
      if (game.size() == 0) complete(game, size);
      const ParitySolution solution = solve_against(game, player);
      adopt(solution, player);
      if (!is_certain) continue;
      adopt(solution, other);
      break;
    }
    for_each_member([&](Position position, Node) { ordinal_[position] = 0; });
  }

 private:
  using Node = ParityGame::Node;

  std::size_t number_members() {
    Node next = 0;
    for (const std::uint32_t page : pages_) {
      first_node_[page] = next;
      for (Position offset = 0; offset <= Arena::kPageMask; ++offset) {
        const Position position = page << Arena::kPageBits | offset;
        if (arena_.status(position) == Status::open)
          ordinal_[position] = static_cast<std::uint8_t>(++next - first_node_[page]);
      }
    }
    return next;
  }

  bool is_member(Position position) const { return ordinal_[position] != 0; }
  Node node_of(Position member) const { return first_node_[member >> Arena::kPageBits] + ordinal_[member] - 1; }

  template <typename Visit>
  void for_each_member(Visit visit) {
    Node next = 0;
    for (const std::uint32_t page : pages_) {
      budget_.tick();
      for (Position offset = 0; offset <= Arena::kPageMask; ++offset) {
        const Position position = page << Arena::kPageBits | offset;
        if (is_member(position)) visit(position, next++);
      }
    }
  }

  // Also counts the predecessors of each node.
  void survey(ParityGame& game) {
    inner_edges_ = 0;
    has_cycle_for_ = {};
    won_outright_ = {};
    gambles_ = {};
    undetermined_.clear();
    for_each_member([&](Position position, Node node) {
      const Rule& rule = arena_.rule(position);
      std::size_t inner = 0;
      bool wins = false;
      bool gambles = false;
      arena_.for_each_option(position, [&](const Option& option) {
        if (is_member(option.position)) {
          ++inner;
          ++game.first_predecessor[node_of(option.position)];
          return;
        }
        const Status status = arena_.status(option.position);
        wins |= status == won_by(rule.owner);
        gambles |= !is_decided(status);
      });
      inner_edges_ += inner;
      if (wins || (inner == 0 && !gambles))
        return won_outright_[wins ? rule.owner : opponent(rule.owner)].push_back(node);
      if (gambles) (inner == 0 ? undetermined_ : gambles_[rule.owner]).push_back(node);
      if (inner > 0 && rule.priority != kNeutral) has_cycle_for_[favoured_by(rule.priority)] = true;
    });
  }

  void complete(ParityGame& game, std::size_t size) {
    if (inner_edges_ > UINT32_MAX) throw LimitReached(Limit::size, "a block of the game has too many edges");
    constexpr std::size_t kBytesPerNode = 15;  // here and in solve_parity
    budget_.reserve_memory(inner_edges_ * sizeof(Node) + size * kBytesPerNode);
    game.owner.grow_to(size);
    game.priority.grow_to(size);
    game.predecessors.grow_to(inner_edges_);
    for (Node node = 0; node < size; ++node) game.first_predecessor[node + 1] += game.first_predecessor[node];
    const std::map<Priority, std::uint16_t> priorities = small_priorities();
    for_each_member([&](Position position, Node node) {
      const Rule& rule = arena_.rule(position);
      game.owner[node] = rule.owner;
      game.priority[node] = priorities.at(rule.priority);
      arena_.for_each_option(position, [&](const Option& option) {
        if (is_member(option.position)) game.predecessors[--game.first_predecessor[node_of(option.position)]] = node;
      });
    });
  }

  // Neighbouring priorities that favour one player are as good as one.
  std::map<Priority, std::uint16_t> small_priorities() {
    std::map<Priority, std::uint16_t> small;
    for (const std::uint32_t page : pages_) small[arena_.rule(page << Arena::kPageBits).priority] = kNeutral;
    Priority next = kNeutral + 1;
    for (auto& [priority, value] : small) {
      if (priority == kNeutral) continue;
      if (favoured_by(next) != favoured_by(priority)) ++next;
      if (next > UINT16_MAX) throw LimitReached(Limit::size, "the fixed points of the formula alternate too often");
      value = static_cast<std::uint16_t>(next);
    }
    return small;
  }

  ParitySolution solve_against(const ParityGame& game, Player player) {
    std::vector<Node>& lost = won_outright_[opponent(player)];
    const std::size_t surely_lost = lost.size();
    lost.insert(lost.end(), gambles_[opponent(player)].begin(), gambles_[opponent(player)].end());
    lost.insert(lost.end(), undetermined_.begin(), undetermined_.end());
    ParitySolution solution = solve_parity(game, won_outright_, budget_);
    lost.resize(surely_lost);
    return solution;
  }

  void award_all(Player player) {
    award(
        player, [](Node) { return true; }, [](Node, Node) { return true; });
  }

  void adopt(const ParitySolution& solution, Player player) {
    award(
        player, [&](Node node) { return solution.winner(node) == player; },
        [&](Node from, Node to) { return solution.choice[from] == to; });
  }

  template <typename IsWon, typename IsChoice>
  void award(Player player, IsWon is_won, IsChoice is_choice) {
    auto outright = won_outright_[player].cbegin();
    for_each_member([&](Position position, Node node) {
      if (!is_won(node)) return;
      const bool leaves = outright != won_outright_[player].cend() && *outright == node;
      if (leaves) ++outright;
      arena_.set_status(position, won_by(player));
      if (arena_.rule(position).owner != player) return;
      arena_.find_option(position, [&](const Option& option) {
        arena_.set_link(position, option.position);
        if (is_member(option.position)) return !leaves && is_choice(node, node_of(option.position));
        return arena_.status(option.position) == won_by(player);
      });
    });
  }

  Arena& arena_;
  Budget& budget_;

  // Of the block in hand, whose open positions are its members.
  Pages pages_;
  LargeArray<Node>& first_node_;
  LargeArray<std::uint8_t>& ordinal_;
  std::size_t inner_edges_ = 0;
  PerPlayer<bool> has_cycle_for_;
  PerPlayer<std::vector<Node>> won_outright_;  // by an option outside, or as the other player has none left; in order
  PerPlayer<std::vector<Node>> gambles_;       // the owner may stay, or take an unknown option
  std::vector<Node> undetermined_;             // the owner has only unknown options left
};

// Those of the wanted players who may still win something in the block, once each has tried to win all of it.
PerPlayer<bool> after_clean_sweeps(Arena& arena, const Pages& block, PerPlayer<bool> wanted, Budget& budget) {
  for (const Player player : kPlayers) {
    const Sweep sweep = try_clean_sweep(arena, block, player, wanted[opponent(player)], budget);
    if (sweep == Sweep::won) return {};
    if (sweep == Sweep::unbeaten) wanted[opponent(player)] = false;
    if (!wanted.prover && !wanted.refuter) break;
  }
  return wanted;
}

}  // namespace

void settle(Arena& arena, const Pages& pages, PerPlayer<bool> wanted, std::size_t swept_from, Numbering& numbering,
            Budget& budget) {
  Settler settler(arena, numbering, budget);
  for (Pages& block : pages_by_block(arena, pages, budget)) {
    if (block.empty()) continue;
    const PerPlayer<bool> left = block.size() < swept_from ? wanted : after_clean_sweeps(arena, block, wanted, budget);
    if (left.prover || left.refuter) settler.settle_block(std::move(block), left);
  }
}

}  // namespace ssar::game
