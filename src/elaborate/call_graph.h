#pragma once

#include <absl/container/flat_hash_map.h>

#include <vector>

#include "base/limits.h"
#include "syntax/tree.h"

namespace ssar {

// What the text says of each `proc`, for all its instances.
class CallGraph {
 public:
  struct Facts {
    std::size_t group = 0;  // those that call each other share it
    bool is_recursive = false;
    // Before any move:
    bool may_terminate = false;
    bool may_call = false;
    bool may_be_other = false;  // its whole body may be a call or an operator, or start with one, and so is no state
    // Through calls:
    bool has_refinement = false;
    const Node* hole = nullptr;
    std::vector<bool> is_fixed;  // by parameter: the calls within its group only hand it on
  };

  CallGraph(const Program& program, Budget& budget);

  const Facts& operator[](const Declaration& process) const { return facts_.at(&process); }
  // In order of address.
  const std::vector<const Declaration*>& group_of(const Declaration& process) const {
    return groups_[(*this)[process].group];
  }

 private:
  void settle(const std::vector<const Declaration*>& group);
  bool may_terminate(const Node& process, Facts& facts, bool is_whole) const;

  absl::flat_hash_map<const Declaration*, Facts> facts_;
  absl::flat_hash_map<const Declaration*, std::vector<const Node*>> calls_;
  std::vector<std::vector<const Declaration*>> groups_;
};

// The processes directly inside a process, but for those of its steps.
std::vector<const Node*> subprocesses(const Node& process);

}  // namespace ssar
