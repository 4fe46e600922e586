#include "elaborate/census.h"

#include <algorithm>

#include "base/stack.h"
#include "syntax/input_limits.h"

namespace ssar {
namespace {

struct TooMany {};

}  // namespace

// A row is the arguments of a process, padding, and its position in its group.
struct Census::Count {
  const std::vector<const Declaration*>& group;
  const absl::flat_hash_map<Instance, bool>& known;
  std::size_t most;
  Budget& budget;
  InstanceTable found;
  std::size_t bindings = 0;

  void add(Instance instance) {
    if (const auto verdict = known.find(instance); verdict != known.end())
      return verdict->second ? void() : throw TooMany{};
    instance.second.resize(found.width() - 1, Value::small(0));
    instance.second.push_back(Value::small(std::ranges::lower_bound(group, instance.first) - group.begin()));
    found.number(instance.second, budget);
    if (found.size() > most) throw TooMany{};
  }
  Instance operator[](std::uint32_t number) const {
    const InstanceTable::Row row = found[number];
    const Declaration* process = group[static_cast<std::size_t>(row.back().as_small())];
    return {process, Frame(row.begin(), row.begin() + std::ssize(process->parameters))};
  }
};

std::size_t Census::bound(const Declaration& process) {
  const std::size_t group = graph_[process].group;
  if (const auto known = bounds_.find(group); known != bounds_.end()) return known->second;
  std::size_t sum = 0;
  for (const Declaration* member : graph_.group_of(process)) {
    std::size_t product = 1;
    for (const Node* parameter : member->parameters) {
      std::size_t size = kMaxInstances + 1;
      try {
        if (values_.compiler().domain((*parameter)[0]).is_closed())
          size = values_.count((*parameter)[0], {}, kMaxInstances);
      } catch (const InputError&) {
        // It is an error only if that process is called.
      }
      product = std::min(product * size, kMaxInstances + 1);
    }
    sum = std::min(sum + product, kMaxInstances + 1);
  }
  return bounds_[group] = sum;
}

bool Census::is_listable(const Instance& entry, std::size_t most, Budget& budget) {
  if (!graph_[*entry.first].is_recursive || bound(*entry.first) <= most) return true;
  absl::flat_hash_map<Instance, bool>& known = verdicts_[most];
  if (const auto verdict = known.find(entry); verdict != known.end()) return verdict->second;
  std::size_t widest = 0;
  for (const Declaration* member : graph_.group_of(*entry.first)) widest = std::max(widest, member->parameters.size());
  Count count{graph_.group_of(*entry.first), known, most, budget, InstanceTable(widest + 1)};
  // A sequence that grows for ever takes room with the square of its instances.
  constexpr std::size_t kItemsPerInstance = 32;
  const std::size_t most_weight = values_.table().weight() + kItemsPerInstance * most;
  try {
    count.add(entry);
    for (std::uint32_t next = 0; next < count.found.size(); ++next) {
      if (values_.table().weight() > most_weight) throw TooMany{};
      Instance instance = count[next];
      visit(*instance.first->body, instance.second, count);
    }
  } catch (const TooMany&) {
    return known[entry] = false;
  }
  for (std::uint32_t next = 0; next < count.found.size(); ++next) known[count[next]] = true;
  return true;
}

// A bad value ends one branch, as it does when the instance is made.
void Census::visit(const Node& process, Frame& frame, Count& count) {
  guard_stack();
  count.budget.tick();
  const std::size_t size = frame.size();
  try {
    if (process.kind == NodeKind::use) {
      if (std::ranges::binary_search(count.group, process.target)) count.add(values_.instance(process, frame));
    } else if (process.kind == NodeKind::condition || process.kind == NodeKind::match) {
      visit(values_.select(process, frame), frame, count);
    } else if (process.kind == NodeKind::sum || process.kind == NodeKind::indexed) {
      values_.bind_each(process[process.size() - 2].children, frame, [&] {
        if (++count.bindings > count.most * (kMaxBindings / kMaxInstances)) throw TooMany{};
        visit(*process.children.back(), frame, count);
      });
    } else if (process.kind == NodeKind::sequence || process.kind == NodeKind::choice) {
      for (const Node* part : process.children) visit(*part, frame, count);
    } else {
      if (process.kind == NodeKind::fix) frame.push_back(variable_value(0));
      for (const Node* part : subprocesses(process)) visit(*part, frame, count);
    }
  } catch (const data::ValueError&) {
    count.budget.tick();
  }
  frame.resize(size);
}

}  // namespace ssar
