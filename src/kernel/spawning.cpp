#include "kernel/spawning.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "base/stack.h"

namespace ssar {
namespace {

// Tarjan's algorithm on the graph of subterms: an operand recurses when it lies in its operator's component.
class SpawnFinder {
 public:
  SpawnFinder(const Processes& processes, bool counts_relabelling)
      : processes_(processes), counts_relabelling_(counts_relabelling) {}

  bool found = false;

  // The lowest number on the stack that the term reaches, or kFinished.
  std::size_t visit(ProcId term) {
    guard_stack();
    const std::size_t number = numbers_.size();
    if (const auto [entry, is_new] = numbers_.try_emplace(term, number); !is_new) return entry->second;
    const std::size_t height = stack_.size();
    stack_.push_back(term);
    const Proc node = processes_[term];
    std::size_t lowest = number;
    int running = counts_relabelling_ || !node.is_relabelling() ? node.op().running : 0;
    for (const ProcId child : processes_.children(term)) {
      const std::size_t reached = visit(child);
      found = found || (running > 0 && reached != kFinished);
      lowest = std::min(lowest, reached);
      --running;
    }
    if (lowest < number) return lowest;
    for (; stack_.size() > height; stack_.pop_back()) numbers_[stack_.back()] = kFinished;
    return kFinished;
  }

 private:
  static constexpr std::size_t kFinished = SIZE_MAX;
  const Processes& processes_;
  bool counts_relabelling_;
  absl::flat_hash_map<ProcId, std::size_t> numbers_;
  std::vector<ProcId> stack_;
};

}  // namespace

bool spawns(const Processes& processes, ProcId term) {
  SpawnFinder finder(processes, false);
  finder.visit(term);
  return finder.found;
}

bool may_grow(const Processes& processes, ProcId term) {
  SpawnFinder finder(processes, true);
  finder.visit(term);
  return finder.found;
}

}  // namespace ssar
