#include "engine/symbolic/count.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>

#include <boost/multiprecision/cpp_int.hpp>

#include "base/stack.h"

namespace ssar::symbolic {
namespace {

using Count = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

// Counts the pairs of a relation whose source is in a set. Each pair is one path of its diagram.
class PairCounter {
 public:
  explicit PairCounter(System& system) : diagrams_(system.diagrams()), relations_(system.relations()) {}

  const Count& count(Level level, Node sources, Relation relation) {
    if (level == 0 || sources == kEmpty) return sources == kEmpty ? zero_ : one_;
    if (const auto known = counts_.find(std::pair(sources, relation)); known != counts_.end()) return known->second;
    guard_stack();
    diagrams_.budget().tick();
    Count sum = 0;
    for (const Arc arc : diagrams_.arcs(sources)) {
      if (relations_.top(relation) < level) {
        sum += count(level - 1, arc.child, relation);
        continue;
      }
      for (const Edge edge : edges_from(relations_.edges(relation), arc.value)) {
        sum += count(level - 1, arc.child, edge.below);
      }
    }
    return counts_[std::pair(sources, relation)] = std::move(sum);
  }

 private:
  const Diagrams& diagrams_;
  const Relations& relations_;
  absl::node_hash_map<std::pair<Node, Relation>, Count> counts_;
  Count zero_ = 0;
  Count one_ = 1;
};

}  // namespace

std::string count_states(System& system) {
  return PairCounter(system).count(system.relations().height(), system.reachable().node(), kStay).str();
}

// An action is counted from its top level, at each node there times the paths to that node.
std::string count_transitions(System& system) {
  Relations& relations = system.relations();
  std::vector<Event> events = system.model().events;
  std::ranges::sort(events, {}, [&](const Event& event) { return relations.top(event.relation); });
  std::map<ActionId, Relation> by_action;
  for (const Event& event : events) by_action[event.action] = relations.unite(by_action[event.action], event.relation);
  std::vector<std::vector<Relation>> by_top(relations.height() + 1);
  for (const auto& [action, relation] : by_action) by_top[relations.top(relation)].push_back(relation);

  PairCounter counter(system);
  Count sum = 0;
  absl::flat_hash_map<Node, Count> paths{{system.reachable().node(), 1}};
  for (Level level = relations.height() + 1; level-- > 0;) {
    absl::flat_hash_map<Node, Count> paths_below;
    for (const auto& [node, ways] : paths) {
      system.diagrams().budget().tick();
      Count pairs = 0;
      for (const Relation relation : by_top[level]) pairs += counter.count(level, node, relation);
      sum += ways * pairs;
      for (const Arc arc : system.diagrams().arcs(node)) paths_below[arc.child] += ways;
    }
    paths = std::move(paths_below);
  }
  return sum.str();
}

}  // namespace ssar::symbolic
