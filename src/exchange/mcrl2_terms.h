#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <string>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

// For a process that is no finite network: its terms as mCRL2 data of the sort `Term`, and the transition rules as the
// functions `Ended(t)` and `After(a, t)`, which lists the targets of the action with the id a.
class TermInterpreter {
 public:
  explicit TermInterpreter(Store& store) : store_(store) {}

  std::string term(ProcId process);
  // Empty if no term was asked for.
  std::string declarations(Budget& budget);

 private:
  struct OperatorUse {
    std::size_t number = 0;
    std::vector<ProcId> left;  // its operands, wherever it is used
    std::vector<ProcId> right;
  };

  std::string unfolded(ProcId process);
  std::string alternatives(std::span<const ProcId> branches);
  std::string operator_equations(Proc node, const OperatorUse& entry);

  Store& store_;
  std::vector<ProcId> named_;
  absl::flat_hash_map<ProcId, std::size_t> numbers_;
  std::map<std::pair<ProcKind, std::uint32_t>, OperatorUse> operators_;
};

}  // namespace ssar
