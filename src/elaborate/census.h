#pragma once

#include "elaborate/call_graph.h"
#include "elaborate/instance_table.h"
#include "elaborate/values.h"

namespace ssar {

// Decides whether the instances that a call leads to are spelt out, or made on demand. It counts them without making a
// term, and only within their own group: a call out of the group is decided for itself.
class Census {
 public:
  Census(const CallGraph& graph, Evaluator& values) : graph_(graph), values_(values) {}

  // Whether it leads to at most `most` instances.
  bool is_listable(const Instance& entry, std::size_t most, Budget& budget);
  // How many instances the domains of the parameters allow the group of a process, up to just over kMaxInstances.
  std::size_t bound(const Declaration& process);

 private:
  struct Count;
  void visit(const Node& process, Frame& frame, Count& count);

  const CallGraph& graph_;
  Evaluator& values_;
  absl::flat_hash_map<std::size_t, std::size_t> bounds_;  // by group
  // By `most`:
  std::map<std::size_t, absl::flat_hash_map<Instance, bool>> verdicts_;
};

}  // namespace ssar
