#include "engine/compose/equations.h"

#include <absl/container/flat_hash_map.h>

#include <set>
#include <utility>

#include <algorithm>
#include <array>

namespace ssar::compose {

std::size_t Equations::size() const {
  std::size_t total = rows.size();
  for (const Equation& row : rows) total += row.items.size();
  return total;
}

Equations rooted_at(const Equations& equations, Row root, Budget& budget) {
  constexpr Row kUnseen = UINT32_MAX;
  std::vector<Row> numbers(equations.rows.size(), kUnseen);
  numbers[root] = 0;
  Equations result{{equations.rows[root]}, equations.labels};
  for (std::size_t at = 0; at < result.rows.size(); ++at) {
    budget.tick();
    std::vector<Item> items = std::move(result.rows[at].items);
    for (Item& item : items) {
      if (numbers[item.target] == kUnseen) {
        numbers[item.target] = static_cast<Row>(result.rows.size());
        result.rows.push_back(equations.rows[item.target]);
      }
      item.target = numbers[item.target];
    }
    std::ranges::sort(items);
    items.erase(std::unique(items.begin(), items.end()), items.end());
    result.rows[at].items = std::move(items);
  }
  return result;
}

Equations join(Junction junction, const Equations& left, const Equations& right, Budget& budget) {
  const std::array sides{&left, &right};
  std::map<Event, std::vector<std::pair<std::size_t, Label>>> traits;
  for (std::size_t side = 0; side < sides.size(); ++side) {
    for (Label label = 0; label < sides[side]->labels.size(); ++label) {
      for (const Event event : sides[side]->labels[label]) traits[event].emplace_back(side, label);
    }
  }
  const Classes classes(traits);
  std::map<std::pair<std::size_t, Label>, std::vector<Label>> split{{{0, kHere}, {kHere}}, {{1, kHere}, {kHere}}};
  for (Label label = 1; label < classes.traits.size(); ++label) {
    for (const auto& trait : classes.traits[label]) split[trait].push_back(label);
  }

  Equations result{{{.junction = junction}}, classes.members};
  for (std::size_t side = 0; side < sides.size(); ++side) {
    const auto offset = static_cast<Row>(result.rows.size());
    result.rows.front().items.push_back({kHere, offset});
    for (const Equation& row : sides[side]->rows) {
      budget.tick();
      Equation& copy = result.rows.emplace_back(Equation{row.junction, row.priority, row.part});
      for (const Item& item : row.items) {
        for (const Label label : split[{side, item.label}]) copy.items.push_back({label, item.target + offset});
      }
    }
  }
  return result;
}

Equations pull_back(Equations equations, const std::map<Event, std::vector<Event>>& shown) {
  absl::flat_hash_map<Event, Label> label_of;
  for (Label label = 0; label < equations.labels.size(); ++label) {
    for (const Event event : equations.labels[label]) label_of[event] = label;
  }
  std::map<Event, std::vector<Label>> labels_of;
  for (const auto& [inner, images] : shown) {
    std::set<Label> labels;
    for (const Event image : images) {
      if (const auto label = label_of.find(image); label != label_of.end()) labels.insert(label->second);
    }
    if (!labels.empty()) labels_of[inner].assign(labels.begin(), labels.end());
  }
  Classes classes(labels_of);
  std::vector<std::vector<Label>> parts(equations.labels.size());
  parts[kHere] = {kHere};
  for (Label part = 1; part < classes.traits.size(); ++part) {
    for (const Label label : classes.traits[part]) parts[label].push_back(part);
  }
  for (Equation& row : equations.rows) {
    for (const Item item : std::exchange(row.items, {})) {
      for (const Label part : parts[item.label]) row.items.push_back({part, item.target});
    }
    std::ranges::sort(row.items);
    row.items.erase(std::unique(row.items.begin(), row.items.end()), row.items.end());
  }
  equations.labels = std::move(classes.members);
  return equations;
}

Cycles find_cycles(const Equations& equations, Budget& budget, const std::function<bool(Row)>& included) {
  const auto successor = [&](Row row, std::uint32_t at) {
    const std::vector<Item>& items = equations.rows[row].items;
    if (at >= items.size()) return kNoMoreEdges;
    return !included || included(items[at].target) ? items[at].target : kSkipped;
  };
  return strong_components(equations.rows.size(), successor, budget);
}

}  // namespace ssar::compose
