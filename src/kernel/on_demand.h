#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/limits.h"
#include "kernel/rules.h"

// Definitions whose bodies are made when a search first needs them, for processes with too many instances to list.
//
// Such a body is not part of the term. Processes::body and Processes::children throw NotListed at its call, whether it
// has been made or not, so no pass takes it for a leaf. A pass that runs the process calls `unfold`, as Rules does. A
// pass that asks what the process might do looks at its `outline`, as `alphabet` and `leaf_actions` do.
namespace ssar {

class NotListed : public LimitReached {
 public:
  explicit NotListed(const std::string& reason) : LimitReached(Limit::size, reason) {}
};

// The moves of a sequential process, without terms. States are numbered as they are found, from 0.
class Machine {
 public:
  struct Step {
    ActionId action;
    std::uint32_t target;
  };

  virtual ~Machine() = default;
  // Appends the moves of each state in turn, perhaps with repeats, and to `ends` the size of `out` after each.
  virtual void moves(std::span<const std::uint32_t> states, std::vector<Step>& out,
                     std::vector<std::uint32_t>& ends) = 0;
  virtual bool terminated(std::uint32_t state) = 0;
  virtual ProcId term(std::uint32_t state) = 0;
  // The answer of the test for that term, if it is known without making it.
  virtual std::optional<bool> passes(std::uint32_t state, CallTest& test) = 0;
  virtual std::size_t size() const = 0;
};

// Makes a family of definitions, which it tells apart by keys of its own. See Processes::on_demand.
class Maker {
 public:
  virtual ~Maker() = default;

  // It may declare more definitions, and must be guarded. An InputError says that a run has met a bad value. It belongs
  // to a definition that is kept and cannot terminate: only the moves of such a one need its body, so the error of a
  // state that a partner blocks is never raised.
  virtual ProcId body(Store& store, std::uint32_t key, Budget& budget) = 0;
  // The static summary: a finite term, with no definition on demand, that has every leaf and every operator that the
  // definition can reach, each under the same operators and on the same side of them. It may have more. A sequential
  // process may answer `fix(x = (a + b + …); x)`. Throws NotListed if there is none.
  virtual ProcId outline(Store& store, std::uint32_t key) = 0;
  // False if the outline may lack leaves, in which case `body` throws NotListed rather than make one of those. Such an
  // outline serves for alphabets, and for no side condition.
  virtual bool has_whole_outline(Store& /*store*/, std::uint32_t /*key*/) { return true; }
  // The store was rolled back, so the ids that the maker remembers may be void. Its keys stay.
  virtual void forget() {}
  // A faster way to run the definition alone, if there is one.
  virtual std::unique_ptr<Machine> machine(Store& /*store*/, std::uint32_t /*key*/, Budget& /*budget*/) { return {}; }
};

// A formula with too many instances of a fixed point to list, as far as it is unfolded.
class FormulaUnfolding {
 public:
  virtual ~FormulaUnfolding() = default;

  // An instance is a variable that never gets a body in the store. Its name tells it from the others of its binder.
  virtual FormulaId root() = 0;
  // Throws InputError for a bad value.
  virtual FormulaId body(VariableId instance) = 0;
};

class FormulaMaker {
 public:
  virtual ~FormulaMaker() = default;
  // It refers to the store and the budget.
  virtual std::unique_ptr<FormulaUnfolding> start(Store& store, Budget& budget) = 0;
};

// The body of any call.
ProcId unfold(Store& store, ProcId call, Budget& budget);

// Terms as a graph that ends at the calls on demand, for a pass that deals with those itself.
struct ListedTerms {
  const Processes& processes;

  std::vector<ProcId> children(ProcId id) const {
    return processes.is_on_demand(id) ? std::vector<ProcId>{} : processes.children(id);
  }
  // In the order of `subterms`.
  std::vector<ProcId> under(ProcId root) const;
};

// The first call of a definition on demand in a term, if any. It costs nothing while the store has no maker.
std::optional<ProcId> find_on_demand(const Processes& processes, ProcId root);

// The process with an outline in the place of each definition on demand, or itself if it has none. It does not behave
// as the process does: it serves for conditions that more leaves can only make fail.
ProcId outline(Store& store, ProcId process);
ProcId outline_of_call(Store& store, ProcId call);
bool has_whole_outline(Store& store, ProcId process);

// Carries a rewriting of terms over to the definitions on demand: the image of one is on demand too, and its body and
// its outline are the original's, rewritten.
class RewritingMaker : public Maker {
 public:
  // `self` is the id that the store has given this maker.
  static ProcId image(Processes& processes, MakerId self, ProcId call);

  ProcId body(Store& store, std::uint32_t key, Budget& budget) final;
  ProcId outline(Store& store, std::uint32_t key) final;
  bool has_whole_outline(Store& store, std::uint32_t key) final;
  void forget() final { outlines_.clear(); }

 protected:
  // It must use `image` for the calls on demand that it meets.
  virtual ProcId rewrite(Store& store, ProcId term, Budget& budget) = 0;

 private:
  std::unordered_map<ProcId, ProcId> outlines_;
};

// Adds the names of the kept calls that a state is just at: those that have not terminated, and are not under a choice
// or behind a `;`.
void add_running_calls(Rules& rules, ProcId state, std::vector<std::string_view>& names);

// Whether a state passes the test of an `at`.
bool passes_test(Rules& rules, CallTest& test, ProcId state);

}  // namespace ssar
