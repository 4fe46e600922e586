#pragma once

#include <random>
#include <string>
#include <vector>

#include "kernel/specification.h"

namespace ssar {

// A claim about two to four threads that share locks, pools, variables and arbitrary automata. Most bodies keep to a
// locking discipline, and some slip. One seed always gives the same claim.
class RandomNetwork {
 public:
  explicit RandomNetwork(unsigned seed);

  Specification specification;
  Claim claim;

  // As a specification, for the message of a failed test.
  std::string text() const;

 private:
  enum class Sort { owned_lock, pool, readers_writer, variable, automaton };
  struct Shared {
    Sort sort;
    std::size_t size;
    bool names_users;  // else all threads use the same actions
  };
  struct Arc {
    std::size_t from;
    ActionId action;
    std::size_t to;
  };

  std::size_t below(std::size_t bound) { return engine_() % bound; }
  bool one_in(std::size_t odds) { return below(odds) == 0; }

  ActionId shared_action(const std::string& name, std::size_t resource, std::size_t thread);
  ProcId leaf(ActionId action) { return specification.store.processes.action(action); }
  ProcId then(ProcId first, ProcId second) { return specification.store.processes.sequence(first, second); }
  ProcId table(const std::vector<Arc>& arcs, std::size_t size, bool may_end);
  std::vector<Arc> arcs_of(std::size_t resource);
  ProcId use(std::size_t thread, std::size_t resource, int depth);
  ProcId block(std::size_t thread, int depth);
  ProcId thread(std::size_t number);
  ProcId process();

  Labels some_observed();
  FormulaId star(Labels labels, FormulaId then, bool is_box);
  FormulaId conjunct(Labels all);
  void ask();

  std::mt19937 engine_;
  std::size_t threads_ = 0;
  std::vector<Shared> shared_;
  std::vector<ActionId> synchronised_;
  std::vector<ActionId> observed_;
};

}  // namespace ssar
