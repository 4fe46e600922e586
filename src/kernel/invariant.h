#pragma once

#include <optional>
#include <string_view>

#include "kernel/store.h"

namespace ssar {

// `P invariant φ` is `P |= nu invariant . φ && [true]invariant`.
inline constexpr std::string_view kInvariantName = "invariant";

// The φ of such a formula, if it is closed and `true` is all that the process does.
std::optional<FormulaId> invariant_of(Store& store, ProcId process, FormulaId formula);

}  // namespace ssar
