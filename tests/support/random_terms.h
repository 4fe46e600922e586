#pragma once

#include <string>
#include <vector>

#include "kernel/store.h"
#include "support/random.h"

namespace ssar {

struct ProcessShape {
  int depth = 3;
  bool parallel = true;  // TCSP's parallel
  bool hiding = true;    // `hide`, and tau at the leaves
  bool ccs = false;      // co-actions, `|`, `restrict`, `rename` and `only`
  bool product = false;
  bool relations = true;  // `rename` may give an action two images, as only CSPM can write
};

struct FormulaShape {
  int depth = 4;
  bool diamonds = true;
  bool boxes = true;
  bool unguarded = true;  // a variable may stand directly under its binder
  bool terminated = true;
};

// Small random terms for property tests. One seed always gives the same terms, and under `for_each_seed` those
// of a failure shrink.
class RandomTerms {
 public:
  RandomTerms(Store& store, unsigned seed, const std::vector<std::string>& labels = {"a", "b", "c"});

  // From 0 to bound - 1.
  std::size_t below(std::size_t bound) { return engine_.below(bound); }
  bool one_in(std::size_t odds) { return below(odds) == 0; }

  ActionId action() { return actions_[below(actions_.size())]; }
  SetId set();
  // Guarded and finite-state.
  ProcId process(const ProcessShape& shape = {});
  // A refinement body over `actions`.
  ProcId body(const std::vector<ActionId>& actions, int depth = 2);
  // Closed, of any alternation depth. Its modalities range over `alphabet`, or name one of the labels.
  FormulaId formula(SetId alphabet, const FormulaShape& shape = {});

 private:
  ProcId leaf(const ProcessShape& shape);
  ProcId process(const ProcessShape& shape, int depth, std::vector<ProcId> tail_calls);
  ProcId static_operator(const ProcessShape& shape, int depth);
  ProcId body_part(const std::vector<ActionId>& actions, int depth);
  Labels labels(SetId alphabet);
  FormulaId formula(SetId alphabet, const FormulaShape& shape, int depth, std::vector<FormulaId> usable,
                    std::vector<FormulaId> awaiting_guard);

  Store& store_;
  Random engine_;
  std::vector<ActionId> actions_;
};

}  // namespace ssar
