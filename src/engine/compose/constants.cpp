#include "engine/compose/constants.h"

#include <algorithm>

#include "engine/compose/game_builder.h"

namespace ssar::compose {
namespace {

using game::Player;
using Node = GameBuilder::Node;

// The model-checking game without the process. To show `false`, say, the refuter must do without moves, as the state
// may have none, while the prover may take any. But where a conjunction also demands a move by one of some labels, the
// prover names the label, and the refuter follows it with a box. The first nodes are the rows.
class StatelessGame {
 public:
  StatelessGame(const Equations& equations, bool value, Budget& budget)
      : equations_(equations),
        budget_(budget),
        own_(dual(junction_of(value))),
        player_(value ? Player::prover : Player::refuter) {
    for (const Equation& row : equations.rows) {
      game_.add_node(row.junction == own_ ? player_ : opponent(player_), row.priority);
    }
    won_ = game_.add_end(player_);
    lost_ = game_.add_end(opponent(player_));
    for (Row row = 0; row < equations.rows.size(); ++row) add_options(row);
  }

  std::vector<bool> solve() {
    std::vector<bool> won = game_.won_by(player_, budget_);
    won.resize(equations_.rows.size());
    return won;
  }

 private:
  void add_options(Row row) {
    const Equation& equation = equations_.rows[row];
    const bool is_own = equation.junction == own_;
    if (is_own || equation.is_constant()) game_.add_edge(row, is_own ? lost_ : won_);
    std::map<Label, Node> answers;
    for (const Item& item : equation.items) {
      budget_.tick();
      if (!is_own || item.label == kHere) game_.add_edge(row, item.target);
      if (is_own && item.label == kHere) add_demand(row, equations_.rows[item.target], answers);
    }
  }

  void add_demand(Row row, const Equation& demand, std::map<Label, Node>& answers) {
    const auto followers = [&](const Item& move) {
      return with_key(equations_.rows[row].items, move.label, &Item::label);
    };
    const auto is_followed = [&](const Item& move) { return move.label != kHere && !followers(move).empty(); };
    if (demand.junction != dual(own_) || demand.is_constant() || !std::ranges::all_of(demand.items, is_followed))
      return;
    const Node naming = game_.add_node(opponent(player_));
    game_.add_edge(row, naming);
    for (const Item& move : demand.items) {
      budget_.tick();
      const auto [answer, is_new] = answers.try_emplace(move.label);
      if (is_new) {
        answer->second = game_.add_node(player_);
        for (const Item& follower : followers(move)) game_.add_edge(answer->second, follower.target);
      }
      game_.add_edge(naming, answer->second);
    }
  }

  const Equations& equations_;
  Budget& budget_;
  Junction own_;  // where `player_` picks
  Player player_;
  GameBuilder game_;
  Node won_ = 0;
  Node lost_ = 0;
};

}  // namespace

std::vector<bool> rows_with_value(const Equations& equations, bool value, Budget& budget) {
  return StatelessGame(equations, value, budget).solve();
}

}  // namespace ssar::compose
