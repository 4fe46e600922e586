#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

// A part of a formula that can tell a started body from a finished one.
struct StutterSensitivity {
  enum class Kind {
    sees_a_move,   // a modality that treats a later move of the body otherwise than no move
    cannot_wait,   // a modality that is asked while the body runs, and that only its end may enable
    termination,   // `terminated`, asked while the body runs
    path_formula,  // `allruns` or `someruns`
    progress,      // a fixed point whose verdict turns if a loop of the body goes round for ever
  };
  Kind kind = Kind::sees_a_move;
  FormulaId where = FormulaId::truth;
  std::optional<ActionId> action;
};

// The first part of each kind, in order of kind. With none, the formula ignores a private body whose first moves show
// as `first` and whose other moves show as `later`. The test is that of docs/theory.md, on the graph of the formula,
// so it does not matter how a loop was written.
std::vector<StutterSensitivity> find_sensitivities(const Store& store, FormulaId formula, Labels first,
                                                   std::span<const ActionId> later, Budget& budget, bool loops = false);

// The same kinds of finding, for many bodies without loops and one formula. The test is made once for a body whose
// actions the formula never names. Another body then costs only the parts that lead to a modality that names one of its
// actions, unless those lack a kind of finding that the first had. `alphabet` is that of the process, and has all
// `later` actions that are asked about.
using SensitivityIndex = std::function<std::vector<StutterSensitivity>(SetId first, std::span<const ActionId> later)>;
SensitivityIndex index_sensitivities(Store& store, FormulaId formula, SetId alphabet, Budget& budget);

}  // namespace ssar
