#include "kernel/breadth_first.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

namespace ssar {
namespace {

// A hash set while the walk is small beside the store, and then a bit for each term.
class SeenTerms {
 public:
  explicit SeenTerms(std::size_t store_size) : store_size_(store_size) {}

  bool insert(ProcId term) {
    constexpr std::size_t kBitsPerEntry = 512;
    if (!bits_.empty()) {
      const bool is_new = !bits_[index(term)];
      bits_[index(term)] = true;
      return is_new;
    }
    if (!few_.insert(term).second) return false;
    if (few_.size() * kBitsPerEntry < store_size_) return true;
    bits_.resize(store_size_);
    for (const ProcId known : few_) bits_[index(known)] = true;
    return true;
  }

 private:
  std::size_t store_size_;
  absl::flat_hash_set<ProcId> few_;
  std::vector<bool> bits_;
};

}  // namespace

std::vector<ProcId> subterms_breadth_first(const Processes& processes, ProcId root, unsigned opaque) {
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
      if (const auto body = processes[node.definition()].body) reach(*body);
    } else if (node.op().operands > 0) {
      reach(node.left);
      if (node.op().operands == 2) reach(node.right);
    }
  }
  return found;
}

}  // namespace ssar
