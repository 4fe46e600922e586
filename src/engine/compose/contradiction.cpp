#include "engine/compose/contradiction.h"

#include <algorithm>
#include <set>

#include "base/stack.h"
#include "engine/compose/game_builder.h"

namespace ssar::compose {
namespace {

using game::Player;

// A focus game. A
// position is a set of rows that one state must satisfy. The prover decides each disjunction, and the refuter picks a
// diamond, which the boxes follow. The refuter keeps one row in focus, and wins an endless play by a μ on that thread.
// It may shift the focus, but not for ever. With a model the prover could keep every thread good, so a win of the
// refuter is a proof. The converse can fail where fixed points alternate or are unguarded.
class FocusGame {
 public:
  FocusGame(const Equations& formula, std::size_t effort, Budget& budget)
      : formula_(formula), effort_(effort), budget_(budget) {
    for (const Equation& row : formula.rows) shift_priority_ = std::max(shift_priority_, row.priority / 2 * 2 + 2);
  }

  bool refuter_wins() {
    const Node start = position({0}, 0);
    for (std::size_t at = 0; at < positions_.size() && effort_ > 0; ++at) {
      const auto& [goal, node] = *positions_[at];
      game_.add_edge(node, refuted_);
      decide(node, goal.second, {goal.first.begin(), goal.first.end()}, {});
    }
    return effort_ > 0 && game_.won_by(Player::refuter, budget_)[start];
  }

  std::size_t effort_left() const { return effort_; }

 private:
  using Node = GameBuilder::Node;
  using Rows = std::set<Row>;
  using Positions = std::map<std::pair<Rows, Row>, Node>;
  // For each row that has to hold, the items that have to: all of a conjunction's, and one of a disjunction's.
  using Decided = std::map<Row, std::vector<Item>>;

  void spend(std::size_t effort) {
    budget_.tick();
    effort_ -= std::min(effort, effort_);
  }

  Node position(const Rows& rows, Row focus) {
    spend(rows.size());
    const auto [entry, is_new] = numbers_.try_emplace({rows, focus});
    if (is_new) {
      entry->second = game_.add_node(Player::prover);
      positions_.push_back(entry);
    }
    return entry->second;
  }

  void decide(Node from, Row focus, std::vector<Row> pending, Decided decided) {
    guard_stack();
    spend(1 + decided.size());
    while (!pending.empty() && decided.contains(pending.back())) pending.pop_back();
    if (effort_ == 0) return;
    if (pending.empty()) return add_state(from, focus, decided);
    const Row row = pending.back();
    const auto go_on = [&](std::vector<Item> items) {
      std::vector<Row> more = pending;
      for (const Item& item : items) {
        if (item.label == kHere) more.push_back(item.target);
      }
      decided[row] = std::move(items);
      decide(from, focus, std::move(more), decided);
    };
    if (formula_.rows[row].junction == Junction::all) return go_on(formula_.rows[row].items);
    for (const Item& item : formula_.rows[row].items) go_on({item});
  }

  void add_state(Node from, Row focus, const Decided& decided) {
    std::map<Label, Rows> boxes;
    std::set<Item> diamonds;
    for (const auto& [row, items] : decided) {
      for (const Item& item : items) {
        if (item.label == kHere) continue;
        formula_.rows[row].junction == Junction::all ? void(boxes[item.label].insert(item.target))
                                                     : void(diamonds.insert(item));
      }
    }
    const auto ends = [&](const Item& item) { return formula_.labels[item.label] == std::vector{kEnd}; };

    if (std::ranges::any_of(diamonds, ends) && !std::ranges::all_of(diamonds, ends)) return;

    const Node state = game_.add_node(Player::refuter);
    game_.add_edge(from, state);
    game_.add_edge(state, satisfied_);
    const auto threads = threads_from(focus, decided);
    for (const Item& diamond : diamonds) {
      Rows next = boxes[diamond.label];
      next.insert(diamond.target);
      for (const Row row : next) add_move(state, shift_priority_, position(next, row));
      for (const auto& [row, priority] : threads) {
        for (const Item& item : decided.at(row)) {
          const bool follows =
              formula_.rows[row].junction == Junction::all ? item.label == diamond.label : item == diamond;
          if (follows) add_move(state, priority, position(next, item.target));
        }
      }
    }
  }

  // The rows that the focus reaches without a move, each with the highest priority on the way.
  std::set<std::pair<Row, std::uint32_t>> threads_from(Row focus, const Decided& decided) {
    std::set<std::pair<Row, std::uint32_t>> reached;
    for (std::vector<std::pair<Row, std::uint32_t>> pending{{focus, 0}}; !pending.empty(); spend(1)) {
      const Row row = pending.back().first;
      const std::uint32_t priority = std::max(pending.back().second, formula_.rows[row].priority);
      pending.pop_back();
      if (!reached.emplace(row, priority).second) continue;
      for (const Item& item : decided.at(row)) {
        if (item.label == kHere) pending.emplace_back(item.target, priority);
      }
    }
    return reached;
  }

  void add_move(Node from, std::uint32_t priority, Node to) {
    const Node move = game_.add_node(Player::refuter, priority);
    game_.add_edge(from, move);
    game_.add_edge(move, to);
  }

  const Equations& formula_;
  std::size_t effort_;
  Budget& budget_;
  std::uint32_t shift_priority_ = 0;
  GameBuilder game_;
  Node satisfied_ = game_.add_end(Player::prover);
  Node refuted_ = game_.add_end(Player::refuter);
  Positions numbers_;
  std::vector<Positions::const_iterator> positions_;
};

Equations negation(Equations formula) {
  for (Equation& row : formula.rows) {
    row.junction = dual(row.junction);
    ++row.priority;
  }
  return formula;
}

}  // namespace

bool ContradictionFinder::is_contradictory(const Equations& formula) {
  constexpr std::size_t kEffortPerQuestion = 200'000;
  const std::size_t granted = std::min(effort_, kEffortPerQuestion);
  // The join gives termination a label of its own.
  const Equations apart = join(Junction::all, formula, {{constant(true)}, {{}, {kEnd}}}, budget_);
  FocusGame game(apart, granted - std::min(granted, apart.size()), budget_);
  const bool shown = game.refuter_wins();
  effort_ -= granted - game.effort_left();
  return shown;
}

bool ContradictionFinder::implies(const Equations& strong, const Equations& weak) {
  return strong == weak || is_contradictory(join(Junction::all, strong, negation(weak), budget_));
}

}  // namespace ssar::compose
