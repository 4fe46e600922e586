#pragma once

#include <span>

#include "elaborate/patterns.h"

namespace ssar {

struct Applied {
  ProcId process = ProcId::done;
  bool used_alphabet = false;  // the result may change when a definition that the operands call gets its body
};

// The alphabets that rows of parallels have built, up to `tau`. A row takes those of its operands out, and merges the
// smaller into the larger, so parallels cost n log n however they are nested. For complete terms only.
using RowAlphabets = absl::flat_hash_map<ProcId, ActionIndex>;

// A `||*` has an operand that is made on demand, whose alphabet is not known exactly.
class NeedsListing : public InputError {
 public:
  using InputError::InputError;
};

[[noreturn]] void refuse_unsettled_set(const Node& operation);

// Puts a `chain`, `indexed`, `hide`, `restrict`, `only` or `rename` node on its elaborated operands.
Applied apply_operator(Loading& loading, Evaluator& values, const Node& node, Frame& frame,
                       std::span<const ProcId> operands, RowAlphabets* rows = nullptr);

}  // namespace ssar
