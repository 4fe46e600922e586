#include "engine/symbolic/witness.h"

#include <map>

#include "base/assertion.h"
#include "engine/symbolic/route.h"

namespace ssar::symbolic {
namespace {

class WitnessFinder {
 public:
  WitnessFinder(const Store& store, System& system, const Meaning& meaning, FormulaId formula, std::uint64_t effort)
      : actions_(store.actions),
        formulas_(store.formulas),
        system_(system),
        start_{0, system.start()},
        holds_(meaning.at(formula).contains(start_.state)),
        plays_(store, system, meaning, formula, holds_),
        sites_(plays_.sites()),
        everywhere_(sites_.size(), true),
        effort_(effort) {}

  std::optional<Witness> find() {
    if (holds_ && sites_.front().settled.contains(start_.state) && !plays_.winner_picks(top_of(0))) return std::nullopt;
    Plays::Region ends;
    for (const Plays::Site& site : sites_) ends.push_back(site.settled);
    const Plays::Region ending = plays_.reaching(ends, everywhere_);
    if (has_start(ending)) return path_to(ends).first;
    for (Plays::Place place = 0; place < sites_.size(); ++place) {
      if (std::optional<Witness> lasso = lasso_through(place, ending[place])) return lasso;
    }
    return holds_ ? std::nullopt : path_to_branching();
  }

 private:
  bool is_variable(Plays::Place place) const { return formulas_[sites_[place].formula].kind == FormulaKind::variable; }
  const Variable& equation(Plays::Place place) const { return formulas_.equation(sites_[place].formula); }
  FormulaId top_of(Plays::Place place) const {
    return is_variable(place) ? equation(place).body.value() : sites_[place].formula;
  }
  bool has_start(const Plays::Region& region) const { return region.front().contains(start_.state); }
  Plays::Region only(Plays::Place place, const Set& states) const {
    Plays::Region region(sites_.size());
    region[place] = states;
    return region;
  }

  std::pair<Witness, Position> path_to(const Plays::Region& targets) {
    Route route(plays_, system_, targets, everywhere_, effort_);
    Witness witness;
    Position end = route.follow(start_, witness.trace.prefix);
    witness.end = end.state;
    witness.is_shortest = route.is_shortest();
    return {std::move(witness), std::move(end)};
  }

  // A loop on which this variable is the outermost, and is the winner's. The start has no play that ends, so it reaches
  // none of `ending`, and to keep those saves the rounds that would peel them off.
  std::optional<Witness> lasso_through(Plays::Place pivot, const Set& ending) {
    if (!is_variable(pivot) || (equation(pivot).fixpoint == Fixpoint::greatest) != holds_) return std::nullopt;
    std::vector<bool> inner(sites_.size());
    for (Plays::Place place = 0; place < sites_.size(); ++place) {
      inner[place] = place != pivot && (!is_variable(place) || equation(place).rank > equation(pivot).rank ||
                                        equation(place).fixpoint == equation(pivot).fixpoint);
    }
    Set recurring = sites_[pivot].won;
    Plays::Region returning;
    for (Set last; recurring != last;) {
      returning = plays_.reaching(only(pivot, recurring), inner);
      last = std::exchange(recurring, recurring & (ending | plays_.before(pivot, returning)));
    }
    if (recurring.empty() || !has_start(plays_.reaching(only(pivot, recurring), everywhere_))) return std::nullopt;
    auto [witness, position] = path_to(only(pivot, recurring));
    Route back(plays_, system_, only(pivot, recurring), inner, effort_);
    close_loop(witness.trace, std::move(position), back, returning);
    witness.is_shortest = false;
    return witness;
  }

  // Laps from the pivot to the pivot, until one ends where an earlier one began.
  void close_loop(Trace& trace, Position position, Route& back, const Plays::Region& returning) {
    constexpr std::size_t kMostValuesKept = 50'000'000;
    std::map<Position, std::size_t> begun;
    std::vector<Move>& moves = trace.prefix;
    while (begun.try_emplace(position, moves.size()).second) {
      if (begun.size() * (position.state.size() + 20) > kMostValuesKept) {
        throw LimitReached(Limit::size, "the loop is too long");
      }
      // A position that was met before, or else the nearest to the pivot.
      std::optional<std::tuple<std::pair<bool, std::size_t>, Position, const Event*>> best;
      find_next(plays_, system_, position, [&](const Position& next, const Event* event) {
        if (!returning[next.place].contains(next.state)) return false;
        const std::pair cost(!begun.contains(next), back.time_of(next));
        if (!best || cost < std::get<0>(*best)) best = {cost, next, event};
        return !cost.first;
      });
      SSAR_ASSERT(best.has_value(), "a position on a loop has no way on");
      const auto& [cost, next, event] = *best;
      if (event != nullptr) moves.push_back({event->action, event->unhidden});
      position = back.follow(next, moves);
    }
    trace.loop.assign(moves.begin() + static_cast<std::ptrdiff_t>(begun.at(position)), moves.end());
    moves.resize(begun.at(position));
  }

  // To a position at which no link keeps the play a single run.
  std::optional<Witness> path_to_branching() {
    Plays::Region won;
    for (const Plays::Site& site : sites_) won.push_back(site.won);
    Plays::Region branching;
    for (Plays::Place place = 0; place < sites_.size(); ++place) {
      branching.push_back(won[place] - plays_.before(place, won));
    }
    if (!has_start(plays_.reaching(branching, everywhere_))) return std::nullopt;
    auto [witness, end] = path_to(branching);
    Witness whole = witness;
    whole.is_shortest = false;
    if (follow_forced_moves(sites_[end.place].formula, whole)) return whole;
    witness.rest = sites_[end.place].formula;
    return witness;
  }

  // A play is a single run also where the loser has just one move. That is hard to ask of a set and easy of a state, so
  // this goes on from the end of a path, as far as the next variable. Says whether the play has ended.
  bool follow_forced_moves(FormulaId formula, Witness& path) {
    while (!plays_.settled(formula).contains(path.end)) {
      const Formula node = formulas_[formula];
      const bool picks = plays_.winner_picks(formula);
      if (node.is_junction()) {
        std::vector<FormulaId> options = formulas_.children(formula);
        std::erase_if(options, [&](FormulaId part) {
          return !plays_.won(part).contains(path.end) || plays_.settled(part).contains(path.end);
        });
        if (options.empty() || (!picks && options.size() > 1)) return false;
        formula = options.front();
      } else if (node.is_modality() && take_move(node, picks, path)) {
        formula = node.operand();
      } else {
        return false;
      }
    }
    return true;
  }

  bool take_move(Formula modality, bool is_free, Witness& path) {
    const Set won = plays_.won(modality.operand());
    std::map<std::pair<ActionId, Vector>, ActionId> moves;  // to the action before hiding
    Vector next = path.end;
    for (const std::uint32_t at : system_.events(system_.select(actions_, modality.labels))) {
      const Event& event = system_.model().events[at];
      const auto is_enough = [&] {
        if (won.contains(next)) moves.emplace(std::pair(event.action, next), event.unhidden);
        return moves.size() > (is_free ? 0U : 1U);
      };
      if (system_.relations().find_successor(event.relation, next, is_enough)) break;
    }
    if (moves.size() != 1) return false;
    path.trace.prefix.push_back({moves.begin()->first.first, moves.begin()->second});
    path.end = moves.begin()->first.second;
    return true;
  }

  const Actions& actions_;
  const Formulas& formulas_;
  System& system_;
  Position start_;
  bool holds_;
  Plays plays_;
  const std::vector<Plays::Site>& sites_;
  std::vector<bool> everywhere_;
  std::uint64_t effort_;
};

}  // namespace

std::optional<Witness> find_witness(const Store& store, System& system, const Meaning& meaning, FormulaId formula,
                                    std::uint64_t effort_for_shortest) {
  return WitnessFinder(store, system, meaning, formula, effort_for_shortest).find();
}

}  // namespace ssar::symbolic
