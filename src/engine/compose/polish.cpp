#include <algorithm>
#include <set>

#include "engine/compose/simplify.h"

namespace ssar::compose {
namespace {

// Direct simulation between rows of one junction and priority. It is an implication that may be used inside the fixed
// points, which an implication between their values is not.
class Implications {
 public:
  Implications(const Equations& equations, Budget& budget)
      : rows_(equations.rows), holds_(rows_.size(), std::vector<bool>(rows_.size(), true)) {
    for (bool changed = true; changed;) {
      changed = false;
      for (Row strong = 0; strong < rows_.size(); ++strong) {
        for (Row weak = 0; weak < rows_.size(); ++weak) {
          budget.tick();
          if (!holds_[strong][weak] || is_supported(rows_[strong], rows_[weak])) continue;
          holds_[strong][weak] = false;
          changed = true;
        }
      }
    }
  }

  // Whether `item` adds nothing to a junction that has `other`.
  bool covers(Junction junction, const Item& other, const Item& item) const {
    return other.label == item.label &&
           (junction == Junction::any ? holds_[item.target][other.target] : holds_[other.target][item.target]);
  }

 private:
  bool is_supported(const Equation& strong, const Equation& weak) const {
    if (strong.is_constant(false) || weak.is_constant(true)) return true;
    if (strong.junction != weak.junction || strong.priority != weak.priority || strong.part != weak.part) return false;
    const bool is_any = strong.junction == Junction::any;
    return std::ranges::all_of((is_any ? strong : weak).items, [&](const Item& item) {
      return std::ranges::any_of(with_key((is_any ? weak : strong).items, item.label, &Item::label),
                                 [&](const Item& other) { return covers(strong.junction, other, item); });
    });
  }

  const std::vector<Equation>& rows_;
  std::vector<std::vector<bool>> holds_;
};

Equations without_implied_items(const Equations& equations, Budget& budget) {
  const Implications implications(equations, budget);
  Equations result = equations;
  for (Equation& row : result.rows) {
    std::vector<Item> kept;
    for (const Item& item : row.items) {
      budget.tick();
      const auto covers_it = [&](const Item& other) { return implications.covers(row.junction, other, item); };
      if (std::ranges::any_of(kept, covers_it)) continue;
      std::erase_if(kept, [&](const Item& other) { return implications.covers(row.junction, item, other); });
      kept.push_back(item);
    }
    row.items = std::move(kept);
  }
  return result;
}

}  // namespace

Equations polish(Equations equations, Budget& budget) {
  constexpr std::size_t kLargest = 5'000;
  equations = flatten(std::move(equations), budget);
  while (equations.size() <= kLargest) {
    Equations shorter = flatten(without_implied_items(equations, budget), budget);
    if (shorter.size() >= equations.size()) break;
    equations = std::move(shorter);
  }
  return equations;
}

std::optional<Equations> determinise(const Equations& equations, Budget& budget) {
  constexpr std::size_t kMostRows = 500;
  std::vector<std::set<Row>> subsets{{0}};
  std::map<std::set<Row>, Row> numbers{{{0}, 0}};
  const auto number = [&](const std::set<Row>& subset) {
    const auto [entry, is_new] = numbers.try_emplace(subset, subsets.size());
    if (is_new) subsets.push_back(subset);
    return entry->second;
  };
  Equations result{{}, equations.labels};
  while (result.rows.size() < subsets.size()) {
    if (subsets.size() > kMostRows) return std::nullopt;
    const std::set<Row> members = subsets[result.rows.size()];
    const Equation& first = equations.rows[*members.begin()];
    Equation joint{first.junction, first.priority};
    std::map<std::pair<Label, std::uint32_t>, std::set<Row>> targets;
    for (const Row member : members) {
      for (const Item& item : equations.rows[member].items) {
        budget.tick();
        const Equation& target = equations.rows[item.target];
        if (target.junction == joint.junction) {
          targets[{item.label, target.priority}].insert(item.target);
        } else {
          joint.items.push_back({item.label, number({item.target})});
        }
      }
    }
    for (const auto& [key, subset] : targets) joint.items.push_back({key.first, number(subset)});
    result.rows.push_back(std::move(joint));
  }
  return polish(std::move(result), budget);
}

}  // namespace ssar::compose
