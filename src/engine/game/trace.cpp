#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <deque>
#include <functional>

#include "base/stack.h"
#include "engine/game/evidence.h"

namespace ssar::game {
namespace {

// A trace is a play in which the loser never has two options that matter. An option does not matter if the winner wins
// it *on the spot*, without a move, as the refuter wins `<a>true` where there is no `a`.
class Tracer {
 public:
  Tracer(Arena& arena, Position root, Budget& budget)
      : arena_(arena),
        budget_(budget),
        root_(root),
        winner_(arena.status(root) == Status::proved ? Player::prover : Player::refuter) {}

  std::optional<Trace> run() {
    if (won_on_the_spot(root_)) {
      const Rule& rule = arena_.rule(root_);
      const bool nothing_to_witness = winner_ == Player::prover && (rule.atom || rule.owner != winner_);
      return nothing_to_witness ? std::nullopt : std::optional(Trace{});
    }
    if (const auto play = shortest(root_, [&](Position position) { return won_on_the_spot(position); })) {
      return Trace{moves_of(*play), {}};
    }
    const std::optional<Position> pivot = pivot_of_strategy();
    return pivot ? std::optional(lasso_through(*pivot)) : std::nullopt;
  }

  // Forced moves after the refuter's last one belong to what is wrong with the state, not to the way there.
  std::optional<Stem> stem(const Option& start, std::size_t max_nodes) {
    const auto is_fork = [&](Position position) {
      return arena_.status(position) == won_by(winner_) && arena_.rule(position).owner != winner_ &&
             !arena_.rule(position).atom && !forced_option(position);
    };
    if (is_fork(root_)) return std::nullopt;
    std::optional<Play> play = shortest(root_, is_fork);
    if (!play) return std::nullopt;
    const auto source = [&](std::size_t length) { return length == 0 ? start : (*play)[length - 1]; };
    while (!play->empty() &&
           !(play->back().is_move() && arena_.rule(source(play->size() - 1).position).owner == winner_)) {
      play->pop_back();
    }
    const Option last = source(play->size());
    if (arena_.status(last.position) != won_by(winner_)) return std::nullopt;
    return Stem{{moves_of(*play), {}}, extract_strategy(arena_, last.rule, last.state, max_nodes, budget_)};
  }

 private:
  using Play = std::vector<Option>;

  bool won_on_the_spot(Position position) {
    guard_stack();
    if (arena_.status(position) != won_by(winner_)) return false;
    spot_.grow_to(arena_.size());
    if (spot_[position] == Spot::untested) {
      spot_[position] = Spot::no;  // a cycle at one state is left to the search for a lasso
      if (test_spot(position)) spot_[position] = Spot::yes;
    }
    return spot_[position] == Spot::yes;
  }

  bool test_spot(Position position) {
    const Rule& rule = arena_.rule(position);
    if (rule.atom) return true;
    if (rule.owner == winner_) {
      return std::ranges::any_of(
          rule.here, [&](RuleId next) { return won_on_the_spot(arena_.position(next, arena_.state(position))); });
    }
    return !arena_.find_option(
        position, [&](const Option& option) { return option.is_move() || !won_on_the_spot(option.position); });
  }

  bool same_step(const Option& one, const Option& other) {
    if (one.position != other.position || one.state != other.state || one.is_move() != other.is_move()) return false;
    return !one.is_move() || arena_.moves().action(one.label) == arena_.moves().action(other.label);
  }

  // The loser's one option that matters. A box that holds is no witness, so the refuter's moves do not count as a path.
  std::optional<Option> forced_option(Position position) {
    std::optional<Option> forced;
    const bool branches = arena_.find_option(position, [&](const Option& option) {
      if (!option.is_move() && won_on_the_spot(option.position)) return false;
      if (option.is_move() && winner_ == Player::prover) return true;
      if (forced) return !same_step(*forced, option);
      forced = option;
      return false;
    });
    return branches ? std::nullopt : forced;
  }

  // Options that the search has left undecided count too: a play that ends well needs no other proof.
  Play steps_from(Position position) {
    Play steps;
    const Status status = arena_.status(position);
    if (status != Status::open && status != won_by(winner_)) return steps;
    if (arena_.rule(position).owner != winner_) {
      if (const std::optional<Option> forced = forced_option(position)) steps.push_back(*forced);
    } else if (arena_.has_options_ready(position)) {
      arena_.for_each_option(position, [&](const Option& option) { steps.push_back(option); });
    } else {
      steps = strategy_options(arena_, position);
    }
    return steps;
  }

  // The play of at least one step and fewest moves to a goal, through no priority above `ceiling`.
  std::optional<Play> shortest(Position from, const std::function<bool(Position)>& is_goal,
                               Priority ceiling = UINT32_MAX) {
    struct Arrival {
      Position from;
      Position at;
    };
    LargeArray<Position> came_from;  // kTrue, which has no options, where the search has not been
    std::deque<Arrival> queue;
    const auto leave = [&](Position position) {
      for (const Option& step : steps_from(position)) {
        if (step.position < came_from.size() && came_from[step.position] != kTrue) continue;
        queue.insert(step.is_move() ? queue.end() : queue.begin(), {position, step.position});
      }
    };
    leave(from);
    while (!queue.empty()) {
      budget_.tick();
      const Arrival arrival = queue.front();
      queue.pop_front();
      came_from.grow_to(arena_.size());
      if (came_from[arrival.at] != kTrue || arena_.rule(arrival.at).priority > ceiling) continue;
      came_from[arrival.at] = arrival.from;
      if (is_goal(arrival.at)) return retrace(from, arrival.at, came_from);
      if (arrival.at != from) leave(arrival.at);
    }
    return std::nullopt;
  }

  Play retrace(Position from, Position at, const LargeArray<Position>& came_from) {
    Play play;
    do {
      const Play steps = steps_from(came_from[at]);
      play.push_back(*std::ranges::find(steps, at, &Option::position));
      at = came_from[at];
    } while (at != from);
    std::reverse(play.begin(), play.end());
    return play;
  }

  // The first position of highest priority on the cycle that the strategy runs into, if it is a single play.
  std::optional<Position> pivot_of_strategy() {
    std::vector<Position> play;
    absl::flat_hash_map<Position, std::size_t> first_visit;
    Position position = root_;
    while (first_visit.try_emplace(position, play.size()).second) {
      budget_.tick();
      play.push_back(position);
      const Rule& rule = arena_.rule(position);
      if (rule.atom) return std::nullopt;
      if (rule.owner == winner_) {
        position = arena_.link(position);
      } else if (const std::optional<Option> forced = forced_option(position)) {
        position = forced->position;
      } else {
        return std::nullopt;
      }
    }
    return std::ranges::max(std::span(play).subspan(first_visit[position]), {},
                            [&](Position member) { return arena_.rule(member).priority; });
  }

  // The shortest loop on which the pivot decides, entered by the shortest way.
  Trace lasso_through(Position pivot) {
    const auto is_pivot = [&](Position position) { return position == pivot; };
    Play loop = shortest(pivot, is_pivot, arena_.rule(pivot).priority).value();
    absl::flat_hash_map<Position, std::ptrdiff_t> step_after;
    for (std::ptrdiff_t step = 0; step < std::ssize(loop); ++step) step_after[loop[step].position] = step + 1;
    const auto is_on_loop = [&](Position position) { return step_after.contains(position); };
    const Play prefix = is_on_loop(root_) ? Play{} : shortest(root_, is_on_loop).value();
    std::rotate(loop.begin(), loop.begin() + step_after[prefix.empty() ? root_ : prefix.back().position], loop.end());
    return {moves_of(prefix), moves_of(loop)};
  }

  std::vector<Move> moves_of(const Play& play) {
    std::vector<Move> moves;
    for (const Option& step : play) {
      if (step.is_move()) moves.push_back(arena_.moves().move(step.label, step.state));
    }
    return moves;
  }

  enum class Spot : std::uint8_t { untested, no, yes };

  Arena& arena_;
  Budget& budget_;
  Position root_;
  Player winner_;
  LargeArray<Spot> spot_;
};

}  // namespace

std::optional<Trace> extract_trace(Arena& arena, Position root, Budget& budget) {
  return Tracer(arena, root, budget).run();
}

std::optional<Stem> extract_stem(Arena& arena, RuleId rule, StateId start, std::size_t max_nodes, Budget& budget) {
  const Position root = arena.position(rule, start);
  return Tracer(arena, root, budget).stem({root, rule, start}, max_nodes);
}

}  // namespace ssar::game
