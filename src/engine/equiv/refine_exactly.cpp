// After Groote and Jansen, "A State-Based O(m log n) Partitioning Algorithm for Branching Bisimilarity".
//
// Blocks are gathered in constellations, and the edges in bundles: those with one source block, action and target
// constellation. A silent edge is inert if it stays in its block, and a state without inert edges is a bottom state.
// The invariant is that each *checked* bottom state has an edge in every bundle of its block, except the silent bundle
// into its own constellation. When all are checked and each constellation is one block, the blocks are a bisimulation.
//
// Checking new bottom states one at a time, in their order of arrival, is ours. So is balancing a split by edges.
#include <absl/container/flat_hash_map.h>

#include <array>
#include <deque>
#include <numeric>
#include <tuple>
#include <utility>

#include "engine/equiv/linked_lists.h"
#include "engine/equiv/refine_partition.h"

namespace ssar {
namespace {

class ExactRefiner {
 public:
  ExactRefiner(const Graph& graph, Tau tau, const Partition& partition, Budget& budget)
      : graph_(graph),
        silent_(tau == Tau::silent),
        budget_(budget),
        states_(graph.size()),
        blocks_(partition.count),
        constellations_(partition.count),
        bundle_of_(graph.edges.size(), kNone),
        source_of_(graph.edges.size()),
        state_links_(graph.size()),
        edge_links_(graph.edges.size()) {
    for (Index block = 0; block < partition.count; ++block) {
      blocks_[block].constellation = block;
      block_links_.push(constellations_[block], block);
    }
    for (Index state = 0; state < graph.size(); ++state) states_[state].block = partition.block_of[state];
    place_states();
    bundle_edges();
    index_incoming_edges();
  }

  Partition run() {
    check_bottom_states();
    while (!compound_.empty()) {
      const Index constellation = compound_.back();
      if (constellations_[constellation].size == 2) compound_.pop_back();
      detach_small_block(constellation);
      split_by_pending_bundles();
      check_bottom_states();
      free_bundles_.insert(free_bundles_.end(), emptied_bundles_.begin(), emptied_bundles_.end());
      emptied_bundles_.clear();
    }
    Partition partition{{}, static_cast<Index>(blocks_.size())};
    for (const State& state : states_) partition.block_of.push_back(state.block);
    partition.renumber();
    return partition;
  }

 private:
  using Index = std::uint32_t;
  using List = LinkedLists::List;
  static constexpr Index kNone = LinkedLists::kEnd;
  // Up to this many edges, looking at all of them beats a hash table.
  static constexpr Index kFewEdges = 16;

  enum Role : std::uint8_t { checked, unchecked, inner };
  struct State {
    Index block = 0;
    Index inert_edges = 0;
    Index undecided_edges = 0;  // during a split: the inert edges not yet known to avoid the bundle; else 0
    Role role = unchecked;
    bool reaches = false;  // during a split
  };
  struct Block {
    std::array<List, 3> states;  // by role
    List bundles;
    Index constellation = 0;

    Index size() const { return states[checked].size + states[unchecked].size + states[inner].size; }
  };
  struct Bundle {
    Index block = 0;
    ActionId action = ActionId::tau;
    Index constellation = 0;
    List edges;
    Index twin = kNone;     // while edges move: where this bundle's go
    Index rest = kNone;     // while pending: the bundle into the rest of the old constellation
    Index seen_by = kNone;  // the last bottom state that was found to have an edge here
    bool pending = false;
  };
  // One of the two searches of a split.
  struct Search {
    std::vector<Index> found;
    std::size_t done = 0;
    std::uint64_t cost = 0;
  };

  Index first_edge(Index state) const { return static_cast<Index>(graph_.starts[state]); }
  Index degree(Index state) const { return first_edge(state + 1) - first_edge(state); }
  Index target_of(Index edge) const { return index(graph_.edges[edge].target); }
  bool is_silent(Index edge) const { return silent_ && graph_.edges[edge].action == ActionId::tau; }
  bool is_alone(Index state) const { return blocks_[states_[state].block].size() == 1; }
  bool is_exempt(const Bundle& bundle) const {
    return silent_ && bundle.action == ActionId::tau && bundle.constellation == blocks_[bundle.block].constellation;
  }

  void place_states() {
    for (Index at = 0; at < states_.size(); ++at) {
      State& state = states_[at];
      for (Index edge = first_edge(at); edge < first_edge(at + 1); ++edge) {
        source_of_[edge] = at;
        if (is_silent(edge) && states_[target_of(edge)].block == state.block) ++state.inert_edges;
      }
      state.role = state.inert_edges == 0 ? unchecked : inner;
      state_links_.push(blocks_[state.block].states[state.role], at);
      if (state.role == unchecked) arrivals_.push_back(at);
    }
  }

  // A block of one state cannot split, so its edges are left out, here and later.
  void bundle_edges() {
    for (Index block = 0; block < blocks_.size(); ++block) {
      if (blocks_[block].size() == 1) continue;
      absl::flat_hash_map<std::pair<ActionId, Index>, Index> known;
      for_each_state(block, [&](Index state) {
        for (Index edge = first_edge(state); edge < first_edge(state + 1); ++edge) {
          const ActionId action = graph_.edges[edge].action;
          const Index constellation = states_[target_of(edge)].block;
          const auto [entry, is_new] = known.try_emplace({action, constellation});
          if (is_new) entry->second = new_bundle(block, action, constellation);
          bundle_of_[edge] = entry->second;
          edge_links_.push(bundles_[entry->second].edges, edge);
          if (degree(state) > kFewEdges) ++edge_counts_[{state, action, constellation}];
        }
      });
    }
  }

  void index_incoming_edges() {
    incoming_starts_.assign(states_.size() + 1, 0);
    for (Index edge = 0; edge < bundle_of_.size(); ++edge) {
      if (bundle_of_[edge] != kNone) ++incoming_starts_[target_of(edge)];
    }
    std::partial_sum(incoming_starts_.begin(), incoming_starts_.end(), incoming_starts_.begin());
    incoming_.resize(incoming_starts_.back());
    for (Index edge = 0; edge < bundle_of_.size(); ++edge) {
      if (bundle_of_[edge] != kNone) incoming_[--incoming_starts_[target_of(edge)]] = edge;
    }
  }

  std::span<const Index> incoming(Index state) const {
    return std::span(incoming_).subspan(incoming_starts_[state], incoming_starts_[state + 1] - incoming_starts_[state]);
  }

  template <typename Visit>
  void for_each_state(Index block, Visit visit) {
    for (const List& list : blocks_[block].states) {
      for (Index state = list.first; state != kNone; state = state_links_.next(state)) {
        budget_.tick();
        visit(state);
      }
    }
  }

  bool has_edge_in(Index state, Index bundle) const {
    if (degree(state) > kFewEdges) {
      return edge_counts_.contains({state, bundles_[bundle].action, bundles_[bundle].constellation});
    }
    for (Index edge = first_edge(state); edge < first_edge(state + 1); ++edge) {
      if (bundle_of_[edge] == bundle) return true;
    }
    return false;
  }

  Index new_bundle(Index block, ActionId action, Index constellation) {
    if (free_bundles_.empty()) {
      free_bundles_.push_back(static_cast<Index>(bundles_.size()));
      bundles_.emplace_back();
    }
    const Index bundle = free_bundles_.back();
    free_bundles_.pop_back();
    bundles_[bundle] = {block, action, constellation};
    bundle_links_.push(blocks_[block].bundles, bundle);
    return bundle;
  }

  void move_to_twin(Index edge, Index block, Index constellation) {
    const Index old = bundle_of_[edge];
    if (bundles_[old].twin == kNone) {
      const Index twin = new_bundle(block, bundles_[old].action, constellation);
      bundles_[old].twin = twin;
      twinned_.push_back(old);
    }
    bundle_of_[edge] = bundles_[old].twin;
    edge_links_.move(bundles_[old].edges, bundles_[bundle_of_[edge]].edges, edge);
  }

  // An empty bundle may still be some `rest`, so its number is not used again until this round is over.
  void forget_twins() {
    for (const Index old : twinned_) {
      Bundle& bundle = bundles_[old];
      bundle.twin = kNone;
      if (bundle.edges.size > 0) continue;
      bundle_links_.remove(blocks_[bundle.block].bundles, old);
      emptied_bundles_.push_back(old);
    }
    twinned_.clear();
  }

  void make_pending(Index bundle, Index rest) {
    if (bundles_[bundle].pending || is_exempt(bundles_[bundle])) return;
    bundles_[bundle].pending = true;
    bundles_[bundle].rest = rest;
    pending_.push_back(bundle);
  }

  void detach_small_block(Index old) {
    const Index first = constellations_[old].first;
    const Index second = block_links_.next(first);
    const Index block = blocks_[first].size() <= blocks_[second].size() ? first : second;
    const auto fresh = static_cast<Index>(constellations_.size());
    constellations_.emplace_back();
    block_links_.move(constellations_[old], constellations_[fresh], block);
    blocks_[block].constellation = fresh;

    for_each_state(block, [&](Index state) {
      for (const Index edge : incoming(state)) {
        const Index source = source_of_[edge];
        if (is_alone(source)) continue;
        move_to_twin(edge, states_[source].block, fresh);
        if (degree(source) <= kFewEdges) continue;
        const ActionId action = graph_.edges[edge].action;
        ++edge_counts_[{source, action, fresh}];
        if (--edge_counts_[{source, action, old}] == 0) edge_counts_.erase({source, action, old});
      }
    });
    for (const Index rest : twinned_) make_pending(bundles_[rest].twin, rest);
    forget_twins();
    if (!silent_) return;
    for (Index bundle = blocks_[block].bundles.first; bundle != kNone; bundle = bundle_links_.next(bundle)) {
      if (bundles_[bundle].action == ActionId::tau && bundles_[bundle].constellation == old)
        make_pending(bundle, kNone);
    }
  }

  // The part that cannot reach a pending bundle has its `rest` already. In the other part every bottom state has an
  // edge in the pending bundle, which pays for looking at them all again.
  void split_by_pending_bundles() {
    while (!pending_.empty()) {
      budget_.tick();
      const Index bundle = pending_.back();
      pending_.pop_back();
      const Index edge = bundles_[bundle].edges.first;
      if (!bundles_[bundle].pending || edge == kNone) continue;
      split(bundle, checked);
      Bundle& moved = bundles_[bundle_of_[edge]];
      moved.pending = false;
      const Index rest = std::exchange(moved.rest, kNone);
      if (rest != kNone && bundles_[rest].edges.size > 0 && !is_exempt(bundles_[rest])) split(rest, checked);
    }
  }

  void check_bottom_states() {
    for (; !arrivals_.empty(); arrivals_.pop_front()) {
      budget_.tick();
      const Index state = arrivals_.front();
      while (!is_alone(state) && !split_by_missing_bundles(state)) {
      }
      change_role(state, checked);
    }
  }

  // Returns false if the state moved to a new block, which paid for starting again.
  bool split_by_missing_bundles(Index state) {
    const Index block = states_[state].block;
    for (Index edge = first_edge(state); edge < first_edge(state + 1); ++edge) {
      bundles_[bundle_of_[edge]].seen_by = state;
    }
    // Only bundles of the state's own are sure to outlive a split, so the walk holds on to the last of those.
    Index anchor = kNone;
    const auto after = [&](Index at) { return at == kNone ? blocks_[block].bundles.first : bundle_links_.next(at); };
    for (Index bundle = after(anchor); bundle != kNone;) {
      if (bundles_[bundle].seen_by == state) anchor = bundle;
      if (bundles_[bundle].seen_by == state || is_exempt(bundles_[bundle])) {
        bundle = after(bundle);
        continue;
      }
      split(bundle, unchecked);
      if (states_[state].block != block) return false;
      bundle = after(anchor);
    }
    return true;
  }

  void change_role(Index at, Role role) {
    State& state = states_[at];
    state_links_.move(blocks_[state.block].states[state.role], blocks_[state.block].states[role], at);
    state.role = role;
  }

  void add_to(Search& search, Index state) {
    search.found.push_back(state);
    search.cost += 1 + degree(state) + incoming(state).size();
  }

  void add_reaching(Index state) {
    if (!std::exchange(states_[state].reaches, true)) add_to(reaching_, state);
  }

  template <typename Visit>
  void for_each_inert_source(Search& search, Visit visit) {
    const Index state = search.found[search.done++];
    if (!silent_) return;
    for (const Index edge : incoming(state)) {
      if (is_silent(edge) && states_[source_of_[edge]].block == states_[state].block) visit(source_of_[edge]);
    }
  }

  void avoid_backwards(Index bundle) {
    for_each_inert_source(avoiding_, [&](Index source) {
      State& state = states_[source];
      if (state.undecided_edges == 0) {
        state.undecided_edges = state.inert_edges;
        counted_.push_back(source);
      }
      if (--state.undecided_edges == 0 && !has_edge_in(source, bundle)) add_to(avoiding_, source);
    });
  }

  // Separates the states that reach the bundle by inert edges from those that avoid it. The two searches take turns,
  // so the cost is that of the lighter part. With `unchecked`, the checked bottom states are known to reach it.
  void split(Index bundle, Role first_candidates) {
    const Index block = bundles_[bundle].block;
    if (blocks_[block].size() == 1) return;
    Index edge = bundles_[bundle].edges.first;
    Role role = first_candidates;
    Index candidate = blocks_[block].states[role].first;
    const Search* finished = nullptr;
    while (finished == nullptr) {
      budget_.tick();
      if (reaching_.cost < avoiding_.cost) {
        if (edge != kNone) {
          ++reaching_.cost;
          add_reaching(source_of_[edge]);
          edge = edge_links_.next(edge);
        } else if (reaching_.done < reaching_.found.size()) {
          for_each_inert_source(reaching_, [&](Index source) { add_reaching(source); });
        } else {
          finished = &reaching_;
        }
      } else if (candidate != kNone) {
        if (!has_edge_in(candidate, bundle)) add_to(avoiding_, candidate);
        candidate = state_links_.next(candidate);
      } else if (role == checked) {
        role = unchecked;
        candidate = blocks_[block].states[role].first;
      } else if (avoiding_.done < avoiding_.found.size()) {
        avoid_backwards(bundle);
      } else {
        finished = &avoiding_;
      }
    }
    if (!finished->found.empty()) move_out(finished->found, block);
    for (const Index state : reaching_.found) states_[state].reaches = false;
    for (const Index state : counted_) states_[state].undecided_edges = 0;
    counted_.clear();
    for (Search* search : {&reaching_, &avoiding_}) {
      search->found.clear();
      search->done = search->cost = 0;
    }
  }

  void move_out(const std::vector<Index>& part, Index old) {
    const auto fresh = static_cast<Index>(blocks_.size());
    const Index constellation = blocks_[old].constellation;
    blocks_.push_back({.constellation = constellation});
    block_links_.push(constellations_[constellation], fresh);
    if (constellations_[constellation].size == 2) compound_.push_back(constellation);
    for (const Index state : part) {
      const Role role = states_[state].role;
      state_links_.move(blocks_[old].states[role], blocks_[fresh].states[role], state);
      states_[state].block = fresh;
    }
    for (const Index state : part) {
      for (Index edge = first_edge(state); edge < first_edge(state + 1); ++edge) {
        move_to_twin(edge, fresh, bundles_[bundle_of_[edge]].constellation);
        if (is_silent(edge) && states_[target_of(edge)].block == old) lose_inert_edge(state);
      }
      if (!silent_) continue;
      for (const Index edge : incoming(state)) {
        if (is_silent(edge) && states_[source_of_[edge]].block == old) lose_inert_edge(source_of_[edge]);
      }
    }
    for (const Index origin : twinned_) {
      const Bundle& bundle = bundles_[origin];
      if (bundle.pending) make_pending(bundle.twin, bundle.rest == kNone ? kNone : bundles_[bundle.rest].twin);
    }
    forget_twins();
  }

  void lose_inert_edge(Index state) {
    if (--states_[state].inert_edges > 0) return;
    change_role(state, unchecked);
    arrivals_.push_back(state);
  }

  const Graph& graph_;
  bool silent_;
  Budget& budget_;

  std::vector<State> states_;
  std::vector<Block> blocks_;
  std::vector<List> constellations_;
  std::vector<Bundle> bundles_;
  std::vector<Index> bundle_of_;
  std::vector<Index> source_of_;
  std::vector<Index> incoming_starts_;
  std::vector<Index> incoming_;
  // By source, action and target constellation, for the sources with many edges.
  absl::flat_hash_map<std::tuple<Index, ActionId, Index>, Index> edge_counts_;
  LinkedLists state_links_;
  LinkedLists edge_links_;
  LinkedLists bundle_links_;
  LinkedLists block_links_;

  std::vector<Index> compound_;  // the constellations of several blocks
  std::vector<Index> pending_;
  std::deque<Index> arrivals_;  // the unchecked bottom states
  std::vector<Index> twinned_;
  std::vector<Index> emptied_bundles_;
  std::vector<Index> free_bundles_;
  Search reaching_;
  Search avoiding_;
  std::vector<Index> counted_;  // the states whose `undecided_edges` is in use
};

}  // namespace

void refine_exactly(const Graph& graph, Tau tau, Partition& partition, Budget& budget) {
  constexpr std::uint64_t kBytesPerEdge = 20;
  if (partition.count == graph.size()) return;
  if (graph.edges.size() >= UINT32_MAX / 2) {
    throw LimitReached(Limit::size, "the state space has too many transitions to minimise");
  }
  budget.reserve_memory(graph.edges.size() * kBytesPerEdge);
  partition = ExactRefiner(graph, tau, partition, budget).run();
}

}  // namespace ssar
