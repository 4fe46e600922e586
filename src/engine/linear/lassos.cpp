#include "engine/linear/lassos.h"

#include <algorithm>

#include "base/assertion.h"

namespace ssar::linear {

Lassos::Path Lassos::shortest(Node from, EdgeTest is_allowed, EdgeTest is_last) {
  parents_.grow_to(product_.size());
  parents_[from] = from;
  std::vector<Node> queue{from};
  Path path;
  Node node = from;
  for (std::size_t head = 0; path.empty(); ++head) {
    budget_.tick();
    SSAR_ASSERT(head != queue.size(), "a run that the search found is not in its product");
    node = queue[head];
    Product::Cursor cursor;
    product_.find_edge(node, cursor, [&](const Product::Edge& edge) {
      if (!is_allowed(node, edge)) return false;
      if (is_last(node, edge)) {
        path.push_back(edge);
      } else if (parents_[edge.target] == 0) {
        parents_[edge.target] = node;
        queue.push_back(edge.target);
      }
      return !path.empty();
    });
  }
  for (; node != from; node = parents_[node]) {
    Product::Cursor cursor;
    product_.find_edge(parents_[node], cursor, [&](const Product::Edge& edge) {
      if (edge.target != node || !is_allowed(parents_[node], edge)) return false;
      path.push_back(edge);
      return true;
    });
  }
  for (const Node seen : queue) parents_[seen] = 0;
  std::ranges::reverse(path);
  return path;
}

Lassos::Path Lassos::approach(Node from, absl::FunctionRef<bool(Node)> is_goal) {
  if (is_goal(from)) return {};
  return shortest(
      from, [&](Node, const Product::Edge& edge) { return search_.may_lead_to_run(edge.target); },
      [&](Node, const Product::Edge& edge) { return is_goal(edge.target); });
}

Lassos::Path Lassos::tour(Node start) {
  Path cycle;
  Colour seen;
  Node end = start;
  const auto go = [&](EdgeTest is_last) {
    const auto stays = [&](Node from, const Product::Edge& edge) { return search_.stays_in_core(from, edge); };
    for (const Product::Edge& edge : shortest(end, stays, is_last)) {
      product_.any_colour(end, edge, [&](const Colour& colour) {
        seen |= colour;
        return false;
      });
      cycle.push_back(edge);
      end = edge.target;
    }
  };
  const auto go_home = [&] { go([&](Node, const Product::Edge& edge) { return edge.target == start; }); };
  go_home();
  if (seen.owed().empty()) return cycle;
  // That cycle only served to learn some of the debts, so that the next can pay them on its way.
  seen.response.clear();
  cycle.clear();
  while (end != start || !seen.owed().empty()) {
    const Marks owed = seen.owed();
    if (owed.empty()) {
      go_home();
      continue;
    }
    go([&](Node from, const Product::Edge& edge) {
      return product_.any_colour(from, edge, [&](const Colour& colour) { return colour.response.meets(owed); });
    });
  }
  return cycle;
}

Lassos::Found Lassos::run_from(StateId state) {
  Node end = product_.node(0, state);
  Found found;
  const auto note_decision = [&] {
    if (found.decided_after || !product_.automaton().is_finished(product_.control(end))) return;
    found.decided_after = found.run.prefix.size();
  };
  note_decision();
  for (const auto& edge :
       approach(end, [&](Node node) { return search_.is_end(node) || search_.core_of(node) != 0; })) {
    found.run.prefix.push_back(product_.move(edge));
    end = edge.target;
    note_decision();
  }
  if (search_.is_end(end)) return found;
  for (const Product::Edge& edge : tour(end)) found.run.loop.push_back(product_.move(edge));
  return found;
}

Trace fold(Trace run, StateId start) {
  std::vector<Move>& loop = run.loop;
  if (loop.empty()) return run;
  for (std::size_t period = 1; period < loop.size(); ++period) {
    const auto rest = loop.begin() + static_cast<std::ptrdiff_t>(period);
    if (loop.size() % period == 0 && std::equal(rest, loop.end(), loop.begin())) loop.resize(period);
  }
  // The move that is `back` places before the loop's end, however often that goes round.
  const auto from_end = [&](std::size_t back) { return loop[loop.size() - 1 - back % loop.size()]; };
  std::size_t shed = 0;
  for (std::vector<Move>& prefix = run.prefix; !prefix.empty(); prefix.pop_back(), ++shed) {
    const StateId source = prefix.size() > 1 ? prefix[prefix.size() - 2].target : start;
    if (prefix.back() != from_end(shed) || source != from_end(shed + 1).target) break;
  }
  std::rotate(loop.begin(), loop.end() - static_cast<std::ptrdiff_t>(shed % loop.size()), loop.end());
  return run;
}

}  // namespace ssar::linear
