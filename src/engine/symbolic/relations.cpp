#include "engine/symbolic/relations.h"

#include <absl/container/flat_hash_set.h>

#include "base/stack.h"

namespace ssar::symbolic {

Relation Relations::make(Level level, std::vector<Edge> all) {
  budget_->tick();
  std::erase_if(all, [](const Edge& edge) { return edge.below == kNever; });
  if (all.empty()) return kNever;
  std::ranges::sort(all);
  std::size_t last = 0;
  for (std::size_t at = 1; at < all.size(); ++at) {
    if (all[at].from == all[last].from && all[at].to == all[last].to) {
      all[last].below = unite(all[last].below, all[at].below);
    } else {
      all[++last] = all[at];
    }
  }
  all.resize(last + 1);
  const auto idles = [&](const Edge& edge) { return edge.from == edge.to && edge.below == all.front().below; };
  if (all.size() == sizes_[level] && std::ranges::all_of(all, idles)) return all.front().below;
  const auto [entry, is_new] = ids_.try_emplace(std::pair(level, std::move(all)), static_cast<Relation>(nodes_.size()));
  if (is_new) nodes_.push_back({level, entry->first.second});
  return entry->second;
}

std::vector<Edge> Relations::edges_at(Level level, Relation relation) const {
  if (top(relation) == level) return {edges(relation).begin(), edges(relation).end()};
  std::vector<Edge> diagonal(sizes_[level]);
  for (Value value = 0; value < diagonal.size(); ++value) diagonal[value] = {value, value, relation};
  return diagonal;
}

Relation Relations::unite(Relation left, Relation right) {
  if (left > right) std::swap(left, right);
  if (left == kNever || left == right) return right;
  if (const Relation known = unions_.find({left, right}); known != Memo::kUnknown) return known;
  guard_stack();
  const Level level = std::max(top(left), top(right));
  std::vector<Edge> all = edges_at(level, left);
  std::ranges::copy(edges_at(level, right), std::back_inserter(all));
  return unions_.add({left, right}, make(level, std::move(all)), *budget_);
}

Relation Relations::compose(Relation first, Relation second) {
  if (first == kNever || second == kStay) return first;
  if (second == kNever || first == kStay) return second;
  if (const Relation known = compositions_.find({first, second}); known != Memo::kUnknown) return known;
  guard_stack();
  std::vector<Edge> all;
  for (const Edge edge : edges(top(first) < top(second) ? second : first)) {
    if (top(first) < top(second)) {
      all.push_back({edge.from, edge.to, compose(first, edge.below)});
    } else if (top(first) > top(second)) {
      all.push_back({edge.from, edge.to, compose(edge.below, second)});
    } else {
      for (const Edge next : edges_from(edges(second), edge.to)) {
        all.push_back({edge.from, next.to, compose(edge.below, next.below)});
      }
    }
  }
  return compositions_.add({first, second}, make(std::max(top(first), top(second)), std::move(all)), *budget_);
}

Relation Relations::inverse(Relation relation) {
  if (relation <= kStay) return relation;
  if (const Relation known = inverses_.find({relation}); known != Memo::kUnknown) return known;
  guard_stack();
  std::vector<Edge> all = edges_at(top(relation), relation);
  for (Edge& edge : all) edge = {edge.to, edge.from, inverse(edge.below)};
  return inverses_.add({relation}, make(top(relation), std::move(all)), *budget_);
}

Relation Relations::filter(Relation relation, Level level, const std::function<bool(const Edge&)>& keeps) {
  absl::flat_hash_map<Relation, Relation> filtered;
  const std::function<Relation(Relation)> visit = [&](Relation part) {
    if (top(part) < level) return part;
    if (const auto known = filtered.find(part); known != filtered.end()) return known->second;
    guard_stack();
    std::vector<Edge> all = edges_at(top(part), part);
    for (Edge& edge : all) edge.below = top(part) > level || keeps(edge) ? visit(edge.below) : kNever;
    return filtered[part] = make(top(part), std::move(all));
  };
  return visit(relation);
}

std::vector<Relation> Relations::parts(Relation relation) const {
  if (relation <= kStay) return {};
  std::vector<Relation> found{relation};
  absl::flat_hash_set<Relation> seen;
  for (std::size_t next = 0; next < found.size(); ++next) {
    budget_->tick();
    for (const Edge edge : edges(found[next])) {
      if (edge.below != kStay && seen.insert(edge.below).second) found.push_back(edge.below);
    }
  }
  return found;
}

std::vector<Level> Relations::support(Relation relation) const {
  std::vector<Level> levels = parts(relation);
  for (Level& level : levels) level = top(level);
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  return levels;
}

bool Relations::find_successor(Relation relation, Vector& vector, const std::function<bool()>& accept) const {
  if (relation <= kStay) return relation == kStay && accept();
  guard_stack();
  budget_->tick();
  Value& value = vector[top(relation)];
  for (const Edge edge : edges_from(edges(relation), value)) {
    value = edge.to;
    if (find_successor(edge.below, vector, accept)) return true;
    value = edge.from;
  }
  return false;
}

}  // namespace ssar::symbolic
