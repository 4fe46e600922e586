// After Martens and Groote, "Computing Minimal Distinguishing Hennessy-Milner Formulas is NP-Hard, but Variants are
// Tractable": two states that first differ at level k have a move that the other cannot answer at level k - 1.
#include "engine/equiv/distinguish.h"

#include <algorithm>
#include <tuple>

#include "base/assertion.h"
#include "base/stack.h"
#include "engine/equiv/linked_lists.h"
#include "engine/equiv/observer.h"
#include "engine/equiv/tau_structure.h"

namespace ssar {
namespace {

// The partitions of signature refinement, round by round. The largest part of a block keeps its number, so a round
// looks only at the predecessors of the other parts, and a state changes its number at most log n times.
class Levels {
 public:
  using Level = std::uint32_t;

  Levels(const Graph& graph, Tau tau, Allowance& allowance, Budget& budget)
      : graph_(graph),
        silent_(tau == Tau::silent),
        allowance_(allowance),
        order_(tau_components(graph, budget).partition.block_of),
        sources_(graph.size()),
        signatures_(graph.size()),
        block_of_(graph.size()),
        is_stale_(graph.size()),
        links_(graph.size()) {
    for (std::uint32_t state = 0; state < graph.size(); ++state) {
      links_.push(blocks_[0].states, state);
      make_stale(state);
      for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(state))) {
        sources_[index(edge.target)].push_back({edge.action, id_at<StateId>(state)});
      }
    }
  }

  void refine_until_apart(StateId one, StateId other) {
    for (Level level = 1; block_of_[index(one)] == block_of_[index(other)]; ++level) {
      SSAR_ASSERT(!stale_.empty(), "two states of a quotient turned out to be equivalent");
      refine(level);
    }
  }

  std::uint32_t block_at(StateId state, Level level) const {
    std::uint32_t block = block_of_[index(state)];
    while (blocks_[block].level > level) block = blocks_[block].parent;
    return block;
  }

  // The first at which they are in different blocks.
  Level level_apart(StateId one, StateId other) const {
    std::uint32_t younger = block_of_[index(one)];
    std::uint32_t older = block_of_[index(other)];
    Level level = 0;
    for (; younger != older; younger = blocks_[younger].parent) {
      if (younger < older) std::swap(younger, older);
      level = blocks_[younger].level;
    }
    return level;
  }

 private:
  struct Block {
    std::uint32_t parent = 0;
    Level level = 0;
    LinkedLists::List states;
  };
  using States = std::span<const std::uint32_t>;

  bool is_inert(std::uint32_t state, const Graph::Edge& edge) const {
    return silent_ && edge.action == ActionId::tau && block_of_[index(edge.target)] == block_of_[state];
  }

  void make_stale(std::uint32_t state) {
    if (is_stale_[state] || (blocks_[block_of_[state]].states.size == 1 && blocks_.size() > 1)) return;
    is_stale_[state] = true;
    stale_.push_back(state);
  }

  void sign(std::uint32_t state) {
    auto& signature = signatures_[state];
    signature.clear();
    for (const Graph::Edge& edge : graph_.edges_of(id_at<StateId>(state))) {
      if (is_inert(state, edge)) {
        signature.insert(signature.end(), signatures_[index(edge.target)].begin(),
                         signatures_[index(edge.target)].end());
      } else {
        signature.emplace_back(edge.action, block_of_[index(edge.target)]);
      }
    }
    allowance_.spend(1 + signature.size());
    std::ranges::sort(signature);
    signature.erase(std::unique(signature.begin(), signature.end()), signature.end());
  }

  void refine(Level level) {
    std::ranges::sort(stale_, {}, [&](std::uint32_t state) { return order_[state]; });
    for (const std::uint32_t state : stale_) sign(state);
    std::ranges::sort(stale_, [&](std::uint32_t one, std::uint32_t other) {
      return std::tie(block_of_[one], signatures_[one], one) < std::tie(block_of_[other], signatures_[other], other);
    });
    moved_.clear();
    for (auto first = stale_.begin(); first != stale_.end();) {
      const auto last =
          std::find_if(first, stale_.end(), [&](std::uint32_t state) { return block_of_[state] != block_of_[*first]; });
      split({first, last}, level);
      first = last;
    }
    for (const std::uint32_t state : stale_) is_stale_[state] = false;
    stale_.clear();
    for (const std::uint32_t state : moved_) {
      if (silent_) make_stale(state);
      for (const Graph::Edge& back : sources_[state]) make_stale(index(back.target));
    }
    for (std::size_t at = 0; silent_ && at < stale_.size(); ++at) {
      for (const Graph::Edge& back : sources_[stale_[at]]) {
        if (is_inert(stale_[at], back)) make_stale(index(back.target));
      }
    }
  }

  // The signature of a stale state names a new block, so the other states of its block are a part of their own.
  void split(States stale, Level level) {
    const std::uint32_t block = block_of_[stale.front()];
    std::vector<States> parts;
    for (auto first = stale.begin(); first != stale.end(); first += std::ssize(parts.back())) {
      parts.emplace_back(first, std::find_if(first, stale.end(), [&](std::uint32_t state) {
                           return signatures_[state] != signatures_[*first];
                         }));
    }
    const auto largest = std::ranges::max_element(parts, {}, [](States part) { return part.size(); });
    std::vector<std::uint32_t> others;
    if (blocks_[block].states.size - stale.size() < largest->size()) {
      for (auto state = blocks_[block].states.first; state != LinkedLists::kEnd; state = links_.next(state)) {
        if (!is_stale_[state]) others.push_back(state);
      }
      *largest = others;
    }
    for (const States part : parts) {
      if (!part.empty()) blocks_.push_back({block, level});
      for (const std::uint32_t state : part) {
        links_.move(blocks_[block].states, blocks_.back().states, state);
        block_of_[state] = static_cast<std::uint32_t>(blocks_.size() - 1);
        moved_.push_back(state);
      }
    }
  }

  const Graph& graph_;
  bool silent_;
  Allowance& allowance_;
  std::vector<std::uint32_t> order_;  // the target of a tau comes before its source
  std::vector<std::vector<Graph::Edge>> sources_;
  std::vector<std::vector<std::pair<ActionId, std::uint32_t>>> signatures_;
  std::vector<std::uint32_t> block_of_;
  std::vector<bool> is_stale_;
  LinkedLists links_;
  std::vector<Block> blocks_{1};
  std::vector<std::uint32_t> stale_;
  std::vector<std::uint32_t> moved_;
};

class Distinguisher {
 public:
  Distinguisher(const Graph& graph, Equivalence logic, Budget& budget)
      : graph_(graph),
        silent_(logic == Equivalence::branching),
        allowance_(graph, budget),
        levels_(graph, silent_ ? Tau::silent : Tau::visible, allowance_, budget),
        observer_(graph, logic, allowance_),
        closure_(graph, budget) {}

  Distinction run(StateId one, StateId other) {
    levels_.refine_until_apart(one, other);
    return observer_.finish(apart(one, other));
  }

 private:
  using Part = Observer::Part;
  struct Attack {
    StateId source{};
    Graph::Edge edge;
    std::size_t answers = 0;  // the defender's moves with that action, each of which may cost a conjunct
  };

  std::vector<StateId> silent_reach(StateId state) {
    std::vector<StateId> states{state};
    if (silent_) closure_.close(states);
    allowance_.spend(states.size());
    return states;
  }

  // A tau path between two states of one block stays in it, at every level.
  template <typename Visit>
  void for_each_move(StateId state, Levels::Level level, Visit visit) {
    const std::uint32_t block = levels_.block_at(state, level);
    for (const StateId source : silent_reach(state)) {
      if (levels_.block_at(source, level) != block) continue;
      for (const Graph::Edge& edge : graph_.edges_of(source)) {
        allowance_.spend(1);
        const std::uint32_t target = levels_.block_at(edge.target, level);
        if (!silent_ || edge.action != ActionId::tau || target != block) visit(source, edge, target);
      }
    }
  }

  std::optional<Attack> best_attack(StateId attacker, StateId defender, Levels::Level level) {
    absl::flat_hash_map<ActionId, std::vector<std::uint32_t>> answers;
    for_each_move(defender, level, [&](StateId, const Graph::Edge& edge, std::uint32_t block) {
      answers[edge.action].push_back(block);
    });
    for (auto& entry : answers) std::ranges::sort(entry.second);
    std::optional<Attack> best;
    for_each_move(attacker, level, [&](StateId source, const Graph::Edge& edge, std::uint32_t block) {
      const std::vector<std::uint32_t>& blocks = answers[edge.action];
      if (std::ranges::binary_search(blocks, block) || (best && best->answers <= blocks.size())) return;
      best = {source, edge, blocks.size()};
    });
    return best;
  }

  Part apart(StateId one, StateId other) {
    guard_stack();
    if (const auto known = known_.find({one, other}); known != known_.end()) return known->second;
    const Levels::Level level = levels_.level_apart(one, other) - 1;
    const std::optional<Attack> own = best_attack(one, other, level);
    const std::optional<Attack> theirs = best_attack(other, one, level);
    const Part part = own && (!theirs || own->answers <= theirs->answers)
                          ? observe(*own, other, level)
                          : observer_.opposite(observe(theirs.value(), one, level));
    return known_[{one, other}] = part;
  }

  // `after` rules out the answers from within the block, and `before` those from the states that have left it.
  Part observe(const Attack& attack, StateId defender, Levels::Level level) {
    const ActionId action = attack.edge.action;
    std::vector<StateId> answers;
    std::vector<StateId> outside;
    for (const StateId state : silent_reach(defender)) {
      if (levels_.block_at(state, level) != levels_.block_at(defender, level)) {
        outside.push_back(state);
      } else {
        std::ranges::copy(observer_.successors(state, action), std::back_inserter(answers));
      }
    }
    const std::vector<Part> after =
        observer_.exclude(answers, [&](StateId answer) { return apart(attack.edge.target, answer); });
    std::erase_if(outside, [&](StateId state) {
      return std::ranges::none_of(observer_.successors(state, action),
                                  [&](StateId answer) { return observer_.all_hold(after, answer); });
    });
    return observer_.add(
        {false, action, observer_.exclude(outside, [&](StateId state) { return apart(attack.source, state); }), after});
  }

  const Graph& graph_;
  bool silent_;
  Allowance allowance_;
  Levels levels_;
  Observer observer_;
  TauClosure closure_;
  absl::flat_hash_map<std::pair<StateId, StateId>, Part> known_;
};

}  // namespace

Distinction distinguish(const Graph& quotient, Equivalence equivalence, StateId one, StateId other, Budget& budget) {
  if (equivalence != Equivalence::weak) return Distinguisher(quotient, equivalence, budget).run(one, other);
  const Graph weak = saturate(quotient, budget);
  return Distinguisher(weak, equivalence, budget).run(one, other);
}

}  // namespace ssar
