#include "engine/compose/alternation.h"

#include <algorithm>

namespace ssar::compose {
namespace {

struct Priorities {
  std::uint32_t lowest = UINT32_MAX;
  std::uint32_t highest = 0;
  bool has_one_player = true;

  // Where the player picks who wins on the lowest priority.
  Junction chooser() const { return junction_of(lowest % 2 == 1); }
  bool can_split() const { return has_one_player && highest == lowest + 1; }
};

// For each strongly connected component. The other player may still leave it, or go on in the one way that there is.
std::vector<Priorities> priorities_of(const Equations& equations, const Cycles& cycles, Budget& budget) {
  std::vector<Priorities> components(equations.rows.size());
  for (Row row = 0; row < equations.rows.size(); ++row) {
    Priorities& own = components[cycles.component[row]];
    own.lowest = std::min(own.lowest, equations.rows[row].priority);
    own.highest = std::max(own.highest, equations.rows[row].priority);
  }
  for (Row row = 0; row < equations.rows.size(); ++row) {
    budget.tick();
    Priorities& own = components[cycles.component[row]];
    if (equations.rows[row].junction == own.chooser()) continue;
    std::vector<Item> inside = equations.rows[row].items;
    std::erase_if(inside, [&](const Item& item) { return cycles.component[item.target] != cycles.component[row]; });
    if (inside.size() != 1 || inside.front().label != kHere) own.has_one_player = false;
  }
  return components;
}

}  // namespace

Equations remove_alternation(Equations equations, Budget& budget) {
  const Cycles cycles = find_cycles(equations, budget);
  const std::vector<Priorities> components = priorities_of(equations, cycles, budget);
  // Row `size + r` says that the chooser cannot stay on the lowest priority from r on.
  const auto size = static_cast<Row>(equations.rows.size());
  equations.rows.resize(2 * equations.rows.size());
  for (Row row = 0; row < size; ++row) {
    budget.tick();
    const Priorities& own = components[cycles.component[row]];
    if (!own.can_split()) continue;
    Equation& reaching = equations.rows[row];
    Equation& staying = equations.rows[size + row];
    staying = {own.chooser()};
    if (reaching.priority != own.lowest) continue;
    const bool chooses = reaching.junction == own.chooser();
    staying = {reaching.junction, own.lowest};
    for (const Item& item : reaching.items) {
      const bool is_inside = cycles.component[item.target] == cycles.component[row];
      if (is_inside || !chooses) staying.items.push_back({item.label, item.target + (is_inside ? size : 0)});
    }
    reaching.priority = own.highest;
    if (chooses) reaching.items.push_back({kHere, size + row});
  }
  return rooted_at(equations, 0, budget);
}

}  // namespace ssar::compose
