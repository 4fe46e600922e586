#include "kernel/breadth_first.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "kernel/on_demand.h"

namespace ssar {
namespace {

// A hash set while the walk is small beside the store, and then a bit for each term.
class SeenTerms {
 public:
  explicit SeenTerms(std::size_t store_size) : store_size_(store_size) {}

  bool insert(ProcId term) {
    constexpr std::size_t kBitsPerEntry = 512;
    if (!bits_.empty()) {
      if (index(term) >= bits_.size()) bits_.resize(2 * std::size_t{index(term)});
      const bool is_new = !bits_[index(term)];
      bits_[index(term)] = true;
      return is_new;
    }
    if (!few_.insert(term).second) return false;
    if (few_.size() * kBitsPerEntry < store_size_) return true;
    bits_.resize(store_size_);
    for (const ProcId known : few_) insert(known);
    return true;
  }

 private:
  std::size_t store_size_;
  absl::flat_hash_set<ProcId> few_;
  std::vector<bool> bits_;
};

template <typename OnDemand>
std::vector<ProcId> walk_breadth_first(const Processes& processes, ProcId root, unsigned opaque, OnDemand child_of) {
  std::vector<ProcId> found;
  SeenTerms seen(processes.size());
  const auto reach = [&](ProcId term) {
    if (seen.insert(term)) found.push_back(term);
  };
  reach(root);
  for (std::size_t next = 0, level_end = 0; next < found.size(); ++next) {
    if (next == level_end) {
      level_end = found.size();
      std::sort(found.begin() + static_cast<std::ptrdiff_t>(next), found.end());
    }
    const Proc node = processes[found[next]];
    if ((node.op().traits & opaque) != 0) continue;
    if (node.kind == ProcKind::choice) {
      for (const ProcId branch : processes.branches(found[next])) reach(branch);
    } else if (node.kind == ProcKind::call) {
      const Definition& definition = processes[node.definition()];
      if (definition.body) reach(*definition.body);
      if (definition.demand) reach(child_of(found[next]));
    } else if (node.op().operands > 0) {
      reach(node.left);
      if (node.op().operands == 2) reach(node.right);
    }
  }
  return found;
}

}  // namespace

std::vector<ProcId> subterms_breadth_first(const Processes& processes, ProcId root, unsigned opaque) {
  return walk_breadth_first(processes, root, opaque, [&](ProcId call) { return processes.body(call); });
}

std::vector<ProcId> subterms_with_outlines(Store& store, ProcId root, unsigned opaque) {
  return walk_breadth_first(store.processes, root, opaque, [&](ProcId call) { return outline_of_call(store, call); });
}

}  // namespace ssar
