#include "carry/regions/exits.h"

#include <algorithm>

#include "base/backwards.h"
#include "base/graph.h"
#include "base/stack.h"

namespace ssar::regions {
namespace {

using verify::PlainSystem;

// An exit is the last post-dominator of a place, where every way ends at a place that is pinned. They are found as in
// Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm", on the reversed moves.
class ExitFinder {
 public:
  ExitFinder(PlainSystem& table, std::vector<bool> pinned, Budget& budget)
      : table_(table), pinned_(std::move(pinned)), budget_(budget), end_(pinned_.size()), sources_(end_) {
    for (Place place = 0; place < end_; ++place) {
      if (pinned_[place]) continue;
      for (const auto& edge : table.edges(place)) sources_[edge.second].push_back(place);
    }
  }

  std::vector<Place> find() {
    number_backwards();
    std::vector<Place> exits(end_);
    const std::vector<Place> next = nearest_post_dominators();
    for (const Place place : backwards(order_)) exits[place] = next[place] == end_ ? place : exits[next[place]];
    return exits;
  }

 private:
  static constexpr Place kUnknown = UINT32_MAX;

  // A part that no way leads out of keeps one place.
  void number_backwards() {
    ranks_.assign(end_ + 1, kUnknown);
    for (Place place = 0; place < end_; ++place) {
      if (pinned_[place]) visit(place);
    }
    const auto successor = [&](Place place, std::uint32_t edge) {
      return ranks_[place] == kUnknown && edge < table_.edges(place).size() ? table_.edges(place)[edge].second
                                                                            : kNoMoreEdges;
    };
    if (order_.size() < end_) {
      const StrongComponents parts = strong_components(end_, successor, budget_);
      std::vector<Place> firsts(parts.count);
      for (Place place = end_; place-- > 0;) firsts[parts.component[place]] = place;
      for (const Place place : firsts) {
        if (ranks_[place] != kUnknown) continue;
        pinned_[place] = true;
        visit(place);
      }
    }
    ranks_[end_] = end_;
  }

  void visit(Place place) {
    guard_stack();
    ranks_[place] = 0;
    for (const Place source : sources_[place]) {
      if (ranks_[source] == kUnknown) visit(source);
    }
    ranks_[place] = order_.size();
    order_.push_back(place);
  }

  std::vector<Place> nearest_post_dominators() {
    std::vector<Place> next(end_, kUnknown);
    const auto meet = [&](Place one, Place other) {
      while (one != other) {
        budget_.tick();
        Place& lower = ranks_[one] < ranks_[other] ? one : other;
        lower = next[lower];
      }
      return one;
    };
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      for (const Place place : backwards(order_)) {
        Place found = pinned_[place] ? end_ : kUnknown;
        for (const auto& edge : table_.edges(place)) {
          if (found == end_ || next[edge.second] == kUnknown) continue;
          found = found == kUnknown ? edge.second : meet(found, edge.second);
        }
        has_changed = std::exchange(next[place], found) != found || has_changed;
      }
    }
    return next;
  }

  PlainSystem& table_;
  std::vector<bool> pinned_;
  Budget& budget_;
  Place end_;  // stands behind all that are pinned
  std::vector<std::vector<Place>> sources_;
  std::vector<Place> order_;  // each place before some target of its own
  std::vector<Place> ranks_;  // in that
};

// Places are numbered breadth first, so each cycle has a move that leads to no higher number.
void pin_loops(PlainSystem& table, const std::vector<Place>& exits, std::vector<bool>& pinned, Budget& budget) {
  const auto successor = [&](Place place, std::uint32_t edge) {
    return exits[place] != place && edge < table.edges(place).size() ? table.edges(place)[edge].second : kNoMoreEdges;
  };
  const StrongComponents parts = strong_components(exits.size(), successor, budget);
  for (Place place = 0; place < exits.size(); ++place) {
    pinned[place] = pinned[place] || exits[place] == place;
    for (const auto& edge : table.edges(place)) {
      if (parts.cyclic[place] && edge.second <= place && parts.component[edge.second] == parts.component[place])
        pinned[edge.second] = true;
    }
  }
}

}  // namespace

std::vector<Place> find_exits(PlainSystem& table, absl::FunctionRef<bool(ActionId)> is_inert, bool allows_loops,
                              Budget& budget) {
  std::vector<bool> pinned(table.size());
  for (Place place = 0; place < pinned.size(); ++place) {
    const PlainSystem::Edges& edges = table.edges(place);
    pinned[place] = edges.empty() || !std::ranges::all_of(edges, is_inert, &PlainSystem::Edges::value_type::first);
  }
  std::vector<Place> exits = ExitFinder(table, pinned, budget).find();
  if (allows_loops) return exits;
  pin_loops(table, exits, pinned, budget);
  return ExitFinder(table, std::move(pinned), budget).find();
}

}  // namespace ssar::regions
