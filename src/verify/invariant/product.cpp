#include "verify/invariant/product.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/stack.h"
#include "kernel/synchronisation.h"
#include "verify/states.h"

namespace ssar::verify {
namespace {

using Joints = std::map<ActionId, std::vector<Product::Joint>>;

// States that have terminated all behave alike, so one that is listed stands for all.
Product::Component read_component(const Obligation& obligation, ProcId term, const nlohmann::json& states) {
  PlainSystem system(obligation);
  const std::vector<PlainSystem::State> listed = system.list(term, states);
  Product::Component component{listed.size()};
  std::map<PlainSystem::State, Product::Value> values;
  for (Product::Value value = 0; value < listed.size(); ++value) {
    values[listed[value]] = value;
    if (system.terminated(listed[value])) component.ended.emplace(value, value);
  }
  const auto value_of = [&](PlainSystem::State state) {
    if (values.contains(state)) return values.at(state);
    return system.terminated(state) && !component.ended.empty() ? component.ended.begin()->first : Product::kUnlisted;
  };
  for (Product::Value value = 0; value < listed.size(); ++value) {
    for (const auto& [action, target] : system.edges(listed[value]))
      component.moves[action].emplace(value, value_of(target));
  }
  return component;
}

class ProductReader {
 public:
  ProductReader(const Obligation& obligation, const nlohmann::json& evidence, Product& product)
      : obligation_(obligation),
        shape_(evidence.at("shape").get<std::string>()),
        entries_(as_list(evidence.at("components"))),
        product_(product) {
    product.components.resize(entries_.size() + 1);
    for (const nlohmann::json& entry : entries_) {
      if (!levels_.emplace(index_below(entry.at("leaf"), entries_.size()), levels_.size() + 1).second) {
        throw Rejected("a component is listed twice");
      }
    }
  }

  Joints read() {
    Joints joints = joints_of(Rules(obligation_.store, obligation_.budget).normal(obligation_.process));
    if (next_mark_ != shape_.size() || next_leaf_ != entries_.size()) throw Rejected("the shape is not the process's");
    return joints;
  }

 private:
  Joints joints_of(ProcId term) {
    guard_stack();
    const Proc node = obligation_.store.processes[term];
    const char mark = shape_.at(next_mark_++);
    if (mark == 'c') return joints_of_leaf(term);
    if (mark != 'o' || !(node.is_composition() || node.is_relabelling()))
      throw Rejected("the shape is not the process's");
    Joints left = joints_of(node.left);
    Joints right = node.is_composition() ? joints_of(node.right) : Joints{};
    const std::vector<JointMove> rules = joint_moves(obligation_.store, node, actions_of(left), actions_of(right));
    left[ActionId::idle] = right[ActionId::idle] = {{}};
    Joints joints;
    for (const JointMove& rule : rules) {
      for (const Product::Joint& one : left.at(rule.left)) {
        for (const Product::Joint& other : right.at(rule.right)) {
          obligation_.budget.tick();
          std::ranges::merge(one, other, std::back_inserter(joints[rule.shown].emplace_back()), std::greater(),
                             &Product::Share::level, &Product::Share::level);
        }
      }
    }
    return joints;
  }

  Joints joints_of_leaf(ProcId term) {
    const std::size_t level = levels_.at(next_leaf_++);
    Product::Component& component = product_.components[level];
    component = read_component(obligation_, term, entries_[level - 1].at("states"));
    Joints joints;
    for (const auto& [action, moves] : component.moves) joints[action] = {{{level, &moves}}};
    return joints;
  }

  static std::vector<ActionId> actions_of(const Joints& joints) {
    std::vector<ActionId> actions;
    actions.reserve(joints.size());
    for (const auto& entry : joints) actions.push_back(entry.first);
    return actions;
  }

  const Obligation& obligation_;
  std::string shape_;
  const nlohmann::json& entries_;
  Product& product_;
  std::map<std::size_t, std::size_t> levels_;  // by leaf, from left to right
  std::size_t next_mark_ = 0;
  std::size_t next_leaf_ = 0;
};

}  // namespace

Product::Product(const Obligation& obligation, const nlohmann::json& evidence) {
  moves = ProductReader(obligation, evidence, *this).read();
  for (std::size_t level = components.size() - 1; level > 0; --level)
    ended.push_back({level, &components[level].ended});
}

}  // namespace ssar::verify
