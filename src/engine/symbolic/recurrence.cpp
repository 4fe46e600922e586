#include "engine/symbolic/recurrence.h"

#include <set>

#include "base/graph.h"

namespace ssar::symbolic {
namespace {

// For each value of a level, its strongly connected component under some edges.
std::vector<std::uint32_t> classes_under(std::span<const Edge> edges, Value size, Budget& budget) {
  std::vector<std::vector<std::uint32_t>> next(size);
  for (const Edge edge : edges) next[edge.from].push_back(edge.to);
  const auto successor = [&](Value value, std::uint32_t at) {
    return at < next[value].size() ? next[value][at] : kNoMoreEdges;
  };
  return strong_components(size, successor, budget).component;
}

}  // namespace

std::vector<Relation> recurring_parts(Relations& relations, std::vector<Relation> members, Budget& budget) {
  std::vector<std::vector<std::size_t>> members_at(relations.height() + 1);
  std::set<Level> doubtful;
  for (std::size_t at = 0; at < members.size(); ++at) {
    for (const Level level : relations.support(members[at])) {
      members_at[level].push_back(at);
      doubtful.insert(level);
    }
  }
  while (!doubtful.empty()) {
    const Level level = doubtful.extract(doubtful.begin()).value();
    std::vector<Edge> edges;
    for (const std::size_t at : members_at[level]) {
      for (const Relation part : relations.parts(members[at])) {
        if (relations.top(part) == level) std::ranges::copy(relations.edges(part), std::back_inserter(edges));
      }
    }
    const std::vector<std::uint32_t> classes = classes_under(edges, relations.size(level), budget);
    const auto is_on_cycle = [&](const Edge& edge) { return classes[edge.from] == classes[edge.to]; };
    if (std::ranges::all_of(edges, is_on_cycle)) continue;
    for (const std::size_t at : members_at[level]) {
      const Relation kept = relations.filter(members[at], level, is_on_cycle);
      if (kept == members[at]) continue;
      for (const Level other : relations.support(std::exchange(members[at], kept))) doubtful.insert(other);
    }
  }
  std::erase(members, kNever);
  return members;
}

}  // namespace ssar::symbolic
