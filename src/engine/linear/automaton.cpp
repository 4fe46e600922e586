#include "engine/linear/automaton.h"

#include <absl/container/flat_hash_set.h>

#include <numeric>
#include <tuple>

#include "engine/linear/cores.h"

namespace ssar::linear {
namespace {

Marks shifted(const Marks& marks, std::size_t distance) {
  Marks result;
  for (const std::size_t mark : marks.members()) result.add(mark + distance);
  return result;
}

// The automaton without its letters, for CoreFinder.
struct TransitionGraph {
  struct Edge {
    Automaton::State target;
    std::uint32_t transition;
  };
  struct Cursor {
    std::uint32_t letter = 0;
    std::uint32_t taken = 0;
  };

  std::size_t size() const { return automaton.size(); }
  template <typename Accept>
  bool find_edge(Automaton::State state, Cursor& cursor, Accept accept) const {
    for (const auto& letters = automaton[state].letters; cursor.letter < letters.size(); ++cursor.letter) {
      for (const Automaton::Range range = letters[cursor.letter].second; range.begin + cursor.taken < range.end;) {
        const std::uint32_t id = range.begin + cursor.taken++;
        if (accept(Edge{automaton.transition(id).target, id})) return true;
      }
      cursor.taken = 0;
    }
    return false;
  }
  template <typename Test>
  bool any_colour(Automaton::State /*state*/, const Edge& edge, Test test) const {
    return test(automaton.transition(edge.transition).colour);
  }

  const Automaton& automaton;
};

}  // namespace

Automaton::Automaton(PathFormula formula, std::size_t first_pair, Budget& budget)
    : formula_(std::move(formula)), first_pair_(first_pair), budget_(budget) {
  state_of(first_duties(formula_));
}

Automaton::State Automaton::state_of(Duties duties) {
  if (const auto known = ids_.find(duties); known != ids_.end()) return known->second;
  Unfolding unfolding(formula_, duties.obligations, budget_);
  const auto state = static_cast<State>(states_.size());
  ids_.emplace(duties, state);
  states_.push_back({std::move(duties), std::move(unfolding), {}});
  return state;
}

Automaton::Range Automaton::transitions(State state, const Marks& letter) {
  if (const auto known = ranges_.find(std::pair(state, letter)); known != ranges_.end()) return known->second;
  const auto begin = static_cast<std::uint32_t>(transitions_.size());
  Details& source = states_[state];
  absl::flat_hash_set<std::tuple<State, Marks, Marks>> seen;
  Choices choices(formula_, source.unfolding, letter, budget_);
  choices.for_each([&] {
    auto [duties, colour] = advance(formula_, source.duties, choices);
    const State target = state_of(std::move(duties));
    if (!seen.emplace(target, colour.trigger, colour.response).second) return;
    transitions_.push_back({target,
                            {shifted(colour.trigger, first_pair_), shifted(colour.response, first_pair_)},
                            colour.owed().members().size()});
  });
  const Range range{begin, static_cast<std::uint32_t>(transitions_.size())};
  source.letters.emplace_back(letter, range);
  ranges_.emplace(std::pair(state, letter), range);
  return range;
}

std::vector<bool> Automaton::recurrent_states() const {
  std::vector<State> all(size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<bool> is_recurrent(size());
  TransitionGraph graph{*this};
  CoreFinder(graph, budget_)
      .run(
          all, [](State) { return true; },
          [&](std::span<const State> members, const Marks&) {
            for (const State member : members) is_recurrent[member] = true;
          });
  return is_recurrent;
}

}  // namespace ssar::linear
