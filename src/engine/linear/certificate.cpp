#include "engine/linear/certificate.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "engine/linear/lassos.h"
#include "evidence/json_text.h"

namespace ssar::linear {
namespace {

using Positions = absl::flat_hash_map<FormulaId, std::size_t>;

template <typename Range, typename Print>
std::string json_list(const Range& range, Print print) {
  std::string list;
  for (const auto& entry : range) add_to_list(list, fmt::format("{}", print(entry)));
  return "[" + list + "]";
}

// Names the states that the evidence mentions, and those on the way to them, by the move that found each.
class StateNames {
 public:
  StateNames(const Actions& actions, StateSpace& plain)
      : actions_(actions), plain_(plain), origins_(plain.size()), numbers_(plain.size(), kUnnamed) {
    numbers_.front() = 0;
  }

  std::size_t number(StateId state) {
    std::vector<StateId> unnamed;
    for (StateId at = state; numbers_[index(at)] == kUnnamed; at = origin(at).source) unnamed.push_back(at);
    for (; !unnamed.empty(); unnamed.pop_back()) {
      const Origin& from = origin(unnamed.back());
      add_to_list(text_, fmt::format("[{},{},{}]", numbers_[index(from.source)], from.move,
                                     json_string(actions_.label(from.action))));
      numbers_[index(unnamed.back())] = ++named_;
    }
    return numbers_[index(state)];
  }
  // Those that were there when it was made.
  std::size_t size() const { return numbers_.size(); }
  const std::string& text() const { return text_; }

 private:
  static constexpr std::size_t kUnnamed = SIZE_MAX;
  struct Origin {
    StateId source{};
    std::size_t move = kUnnamed;
    ActionId action = ActionId::tau;
  };

  // A state was found by an earlier one, so the first to have a move to it is earlier too.
  const Origin& origin(StateId state) {
    for (std::vector<Move> moves; origins_[index(state)].move == kUnnamed; moves.clear()) {
      const auto source = id_at<StateId>(scanned_++);
      plain_.moves(source, moves);
      for (std::size_t at = 0; at < moves.size(); ++at) {
        const std::size_t target = index(moves[at].target);
        if (target < size() && origins_[target].move == kUnnamed) origins_[target] = {source, at, moves[at].action};
      }
    }
    return origins_[index(state)];
  }

  const Actions& actions_;
  StateSpace& plain_;
  std::vector<Origin> origins_;
  std::vector<std::size_t> numbers_;
  std::size_t scanned_ = 0;
  std::size_t named_ = 0;
  std::string text_;
};

// Runs from many states, which share their tails: each core has one cycle, and each other node one step.
class RunWriter {
 public:
  RunWriter(const Actions& actions, RunSearch& search, StateNames& names, Budget& budget)
      : actions_(actions), search_(search), lassos_(search, budget), names_(names) {}

  // Returns its first step.
  std::size_t add_run(StateId state) {
    const Node root = search_.product().node(0, state);
    const Lassos::Path path = lassos_.approach(root, [&](Node node) {
      const bool is_in_new_core = search_.core_of(node) != 0 && !toured_.contains(search_.core_of(node));
      return steps_.contains(node) || search_.is_end(node) || is_in_new_core;
    });
    const Node end = path.empty() ? root : path.back().target;
    if (!steps_.contains(end)) add_end(end);
    add_path(root, path, steps_.at(end));
    return steps_.at(root);
  }
  const std::string& text() const { return text_; }

 private:
  using Node = Product::Node;

  void add_end(Node end) {
    if (search_.is_end(end)) {
      steps_.emplace(end, count_++);
      add_to_list(text_, fmt::format("[{}]", names_.number(search_.product().state(end))));
      return;
    }
    toured_.insert(search_.core_of(end));
    add_path(end, lassos_.tour(end), count_);
  }

  void add_path(Node node, const Lassos::Path& path, std::size_t last) {
    for (const Product::Edge& edge : path) {
      steps_.try_emplace(node, count_++);
      const ActionId action = search_.product().move(edge).action;
      add_to_list(text_, fmt::format("[{},{},{}]", names_.number(search_.product().state(node)),
                                     action == ActionId::idle ? "null" : json_string(actions_.label(action)),
                                     &edge == &path.back() ? last : count_));
      node = edge.target;
    }
  }

  const Actions& actions_;
  RunSearch& search_;
  Lassos lassos_;
  StateNames& names_;
  absl::flat_hash_map<Node, std::size_t> steps_;
  absl::flat_hash_set<std::uint32_t> toured_;
  std::size_t count_ = 0;
  std::string text_;
};

class AutomatonWriter {
 public:
  AutomatonWriter(const Automaton& automaton, const Positions& positions)
      : automaton_(automaton), formula_(automaton.formula()), positions_(positions) {}

  std::string members() const {
    std::string slots;
    for (const Zone& zone : formula_.zones()) {
      const std::string limit = zone.limit ? std::to_string(position(*zone.limit)) : "null";
      for (std::uint32_t slot = 0; slot < zone.slots; ++slot) add_to_list(slots, limit);
    }
    std::string states;
    for (Automaton::State state = 0; state < automaton_.size(); ++state) {
      const Automaton::Details& details = automaton_[state];
      add_to_list(states,
                  fmt::format(R"({{"obligations":{},"watches":[{}],"letters":{}}})",
                              json_list(details.duties.obligations, [&](PartId part) { return position(part); }),
                              watches(details.duties), json_list(details.letters, [&](const auto& entry) {
                                return letter(details.unfolding, entry.first, entry.second);
                              })));
    }
    return fmt::format(R"("slots":[{}],"automaton":[{}])", slots, states);
  }

 private:
  std::size_t position(PartId part) const { return positions_.at(formula_[part].source); }

  // A thread that a later slot of the zone watches too has been alarmed since this one last triggered.
  std::string watches(const Duties& duties) const {
    std::string list;
    for (const PartId part : duties.obligations) {
      for (const std::uint32_t zone : formula_[part].zones) {
        const std::vector<std::uint32_t> slots = slots_of(duties, part, formula_.zones()[zone]);
        for (const std::uint32_t slot : slots) {
          add_to_list(list, fmt::format("[{},{},{}]", slot, position(part), slot != slots.back()));
        }
      }
    }
    return list;
  }

  std::string letter(const Unfolding& unfolding, const Marks& passed, Automaton::Range range) const {
    const auto slots = [&](const Marks& pairs) {
      return json_list(pairs.members(), [&](std::size_t pair) { return pair - automaton_.first_pair(); });
    };
    std::string transitions;
    for (std::uint32_t id = range.begin; id < range.end; ++id) {
      const Automaton::Transition& one = automaton_.transition(id);
      add_to_list(transitions,
                  fmt::format("[{},{},{}]", one.target, slots(one.colour.trigger), slots(one.colour.response)));
    }
    const auto test = [&](std::size_t node) { return position(unfolding.nodes()[node].part); };
    return fmt::format(R"({{"passed":{},"transitions":[{}]}})", json_list(passed.members(), test), transitions);
  }

  const Automaton& automaton_;
  const PathFormula& formula_;
  const Positions& positions_;
};

}  // namespace

std::string write_certificate(const Store& store, StateSpace& plain, Checker& checker, FormulaId formula,
                              Budget& budget) {
  Positions positions;
  std::vector<std::pair<std::size_t, FormulaId>> quantifiers;
  for (const FormulaId part : subformulas(store.formulas, formula)) {
    budget.tick();
    positions.emplace(part, positions.size());
    if (checker.search(part) != nullptr) quantifiers.emplace_back(subformulas(store.formulas, part).size(), part);
  }
  // An inner quantifier is the smaller, and comes first.
  std::ranges::stable_sort(quantifiers, {}, &std::pair<std::size_t, FormulaId>::first);
  StateNames names(store.actions, plain);
  // The fixed points of state formulas are evaluated on the listed states.
  for (std::size_t state = 0; checker.has_played_game() && state < names.size(); ++state) {
    names.number(id_at<StateId>(state));
  }
  std::string entries;
  for (const auto& [size, quantifier] : quantifiers) {
    RunSearch& search = *checker.search(quantifier);
    RunWriter runs(store.actions, search, names, budget);
    std::string starts;
    std::string without_run;
    for (std::size_t at = 0; at < names.size(); ++at) {
      budget.tick();
      const auto state = id_at<StateId>(at);
      const std::optional<bool> holds = checker.known(state, quantifier);
      if (!holds) continue;
      const bool has_run = *holds == (store.formulas[quantifier].kind == FormulaKind::some_runs);
      add_to_list(has_run ? starts : without_run, std::to_string(has_run ? runs.add_run(state) : names.number(state)));
    }
    const std::string automaton =
        without_run.empty() ? "" : "," + AutomatonWriter(search.product().automaton(), positions).members();
    add_to_list(entries, fmt::format(R"({{"formula":{},"steps":[{}],"runs":[{}],"no_run":[{}]{}}})",
                                     positions.at(quantifier), runs.text(), starts, without_run, automaton));
  }
  return fmt::format(R"({{"states":[{}],"quantifiers":[{}]}})", names.text(), entries);
}

}  // namespace ssar::linear
