#pragma once

#include <span>

#include "base/diagnostic.h"
#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

// For an error that a search of these processes has met: throws it again, with a shortest run that leads to it.
// `tests` are the formulas of kind `at` that the search has asked.
[[noreturn]] void rethrow_with_run(const InputError& error, Store& store, std::span<const ProcId> processes,
                                   std::span<const FormulaId> tests, const Limits& limits);

}  // namespace ssar
