#pragma once

#include <iosfwd>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "base/limits.h"
#include "cli/trace_file.h"
#include "kernel/rules.h"
#include "report/terminal.h"

namespace ssar {

// One run of a process by the plain transition rules. Each method prints what it did, and one that throws InputError
// has changed nothing. The limits hold for each call, so that the time at the prompt does not count.
class Simulator {
 public:
  Simulator(Store& store, ProcId process, Limits limits, std::ostream& out, Style style);

  void show_moves();
  void show_state();
  void show_run();

  // By its number in the list, its label, or the name of its action without the arguments.
  void take(const std::string& move);
  void go_back(std::uint64_t moves);
  void restart();
  void seed(std::uint64_t seed) { random_.seed(seed); }
  void walk(std::uint64_t moves);
  // From the initial state. If the trace is not possible, it goes as far as it can, and returns false.
  bool play(const SavedTrace& trace);

  SavedTrace saved();
  std::vector<std::string> enabled_labels();

 private:
  ProcId state_after(std::size_t moves) const { return moves == 0 ? start_ : run_[moves - 1].target; }
  ProcId state() const { return state_after(run_.size()); }
  Rules& rules();
  std::string describe(const TermMove& move) const;
  void advance(const TermMove& move);
  bool play_choices(const SavedTrace& trace, Budget& budget);
  void announce(const SavedTrace& trace, std::size_t added_taus);

  Store& store_;
  Limits limits_;
  Budget budget_of_rules_;
  Rules rules_;
  ProcId start_;
  std::ostream& out_;
  Style style_;
  std::vector<TermMove> run_;
  std::optional<std::size_t> loop_start_;  // while the run is a replayed lasso
  std::mt19937_64 random_{0};
};

}  // namespace ssar
