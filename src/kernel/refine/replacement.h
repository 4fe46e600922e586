#pragma once

#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// The operators under which a replacement looks for components. A product is none: it shows the `tau` of an operand.
bool holds_components(Proc node);

bool is_call_of(const Processes& processes, ProcId term, const ComponentName& component);

// The process, its components, and the operators and calls on the way to them.
std::vector<ProcId> parts_of_network(const Processes& processes, ProcId process);

// The term with other children. A call becomes one of a copy of its definition.
ProcId with_parts(Store& store, ProcId term, std::vector<ProcId> parts);

struct Replaced {
  ProcId process = ProcId::done;
  // For each step, the different components that it replaced, as the earlier steps had left them.
  std::vector<std::vector<ProcId>> components;
};

// Applies a row of replacements in one pass. It does not look into calls on demand.
Replaced replace_components(Store& store, ProcId process, std::span<const Step> steps, Budget& budget);

}  // namespace ssar
