#include "verify/invariant/sets.h"

#include <nlohmann/json.hpp>

#include "base/stack.h"

namespace ssar::verify {

// Node 1 is the end of a state, at level 0. Each other lists pairs of a value and an earlier node of the level below.
StateSets::StateSets(const Product& product, const nlohmann::json& nodes, Budget& budget)
    : budget_(budget), height_(product.components.size() - 1), arcs_(2), levels_(2) {
  for (const nlohmann::json& entry : as_list(nodes)) {
    budget.tick();
    const std::size_t level = levels_[index_below(as_list(entry).at(1), levels_.size())] + 1;
    std::map<Product::Value, Node> arcs;
    for (std::size_t at = 0; at < entry.size(); at += 2) {
      const std::size_t value = index_below(entry.at(at), product.components.at(level).states);
      const std::size_t below = index_below(entry.at(at + 1), levels_.size());
      if (below == kNothing || levels_[below] + 1 != level || !arcs.emplace(value, below).second) {
        throw Rejected("node " + std::to_string(levels_.size()) + " is no node of a decision diagram");
      }
    }
    arcs_.push_back(std::move(arcs));
    levels_.push_back(level);
  }
}

StateSets::Node StateSets::root(const nlohmann::json& number) const {
  const auto node = static_cast<Node>(index_below(number, levels_.size()));
  if (node != kNothing && levels_[node] != height_) throw Rejected("a set leaves out some components");
  return node;
}

StateSets::Node StateSets::child(Node node, Product::Value value) const {
  if (node == kEverything) return node;
  const auto arc = arcs_[node].find(value);
  return arc == arcs_[node].end() ? kNothing : arc->second;
}

bool StateSets::has_start(Node set) const {
  for (std::size_t level = 0; level < height_; ++level) set = child(set, 0);
  return set != kNothing;
}

void StateSets::advance(Hope hope, std::size_t level, Product::Value value, std::vector<Hope>& out) const {
  if (hope.move == nullptr || (*hope.move)[hope.next].level != level) {
    out.push_back({hope.move, hope.next, child(hope.target, value)});
    return;
  }
  const bool is_last = hope.next + 1 == hope.move->size();
  for (auto [local, end] = (*hope.move)[hope.next].moves->equal_range(value); local != end; ++local) {
    out.push_back({is_last ? nullptr : hope.move, is_last ? 0 : hope.next + 1, child(hope.target, local->second)});
  }
}

void StateSets::begin(const Joints& moves) {
  met_.clear();
  beginning_.clear();
  for (const Product::Joint* move : moves) beginning_.emplace(move->front().level, move);
}

// Whether the hope comes true in each way that the move can go on. One `false` ends the whole check, so what has been
// asked before is true.
bool StateSets::leads(Node set, Hope hope) {
  if (hope.move == nullptr && (hope.target == set || hope.target == kNothing)) return hope.target == set;
  if (!led_.emplace(set, hope.move, hope.target).second) return true;
  guard_stack();
  budget_.tick();
  for (const auto& [value, below] : arcs_[set]) {
    std::vector<Hope> ways;
    advance(hope, levels_[set], value, ways);
    for (const Hope way : ways) {
      if (!leads(below, way)) return false;
    }
  }
  return true;
}

// Above its highest share a move changes nothing, so there all moves pair the same nodes.
bool StateSets::all_lead(Node set, const Joints& moves, Node target) {
  if (set == kNothing || target == kEverything) return true;
  begin(moves);
  std::set<std::pair<Node, Node>> pairs{{set, target}};
  for (std::size_t level = height_; level > 0; --level) {
    std::set<std::pair<Node, Node>> lower;
    for (const auto& [from, to] : pairs) {
      budget_.tick();
      for (auto [move, end] = beginning_.equal_range(level); move != end; ++move) {
        if (!leads(from, {move->second, 0, to})) return false;
      }
      for (const auto& [value, below] : arcs_[from]) lower.emplace(below, child(to, value));
    }
    pairs = std::move(lower);
  }
  return true;
}

// Whether some hope comes true for each state of the set. As in `leads`, what has been asked before is true.
bool StateSets::meets(Node set, Hopes hopes) {
  if (hopes.first.contains({nullptr, 0, set}) || hopes.first.contains({nullptr, 0, kEverything})) return true;
  const std::size_t level = levels_[set];
  if (level == 0) return false;
  if (!met_.emplace(set, hopes).second) return true;
  guard_stack();
  budget_.tick();
  for (auto [move, end] = beginning_.equal_range(level); move != end; ++move) {
    hopes.first.insert({move->second, 0, hopes.second});
  }
  for (const auto& [value, below] : arcs_[set]) {
    std::vector<Hope> left;
    for (const Hope hope : hopes.first) advance(hope, level, value, left);
    std::erase_if(left, [](Hope hope) { return hope.target == kNothing; });
    if (!meets(below, {{left.begin(), left.end()}, child(hopes.second, value)})) return false;
  }
  return true;
}

bool StateSets::some_leads(Node set, const Joints& moves, Node target) {
  begin(moves);
  return set == kNothing || meets(set, {{}, target});
}

bool StateSets::is_covered(Node set, const std::vector<Node>& others) {
  begin({});
  std::set<Hope> hopes;
  for (const Node other : others) hopes.insert({nullptr, 0, other});
  return set == kNothing || meets(set, {hopes, kNothing});
}

}  // namespace ssar::verify
