#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "ssar/ssar.h"

namespace ssar::cli {

// A simulation in words: each method prints what it did.
class Simulator {
 public:
  Simulator(api::Simulation& simulation, std::ostream& out, bool colour)
      : simulation_(simulation), out_(out), colour_(colour) {}

  void show_moves();
  void show_state();
  void show_run();

  // By its number in the list, its label, or the name of its action without the arguments.
  void take(const std::string& move);
  void walk(std::uint64_t moves);
  // From the initial state. If the run is not possible, it goes as far as it can, and returns false.
  bool play(const api::SavedRun& saved);

  std::vector<std::string> enabled_labels();

 private:
  // The numbers of the terminal's escape sequences.
  enum class Ink { strong = 1, bad = 31, good = 32 };

  std::string paint(Ink ink, const std::string& text) const;
  void show_last_move(const api::Simulation::Move& move);

  api::Simulation& simulation_;
  std::ostream& out_;
  bool colour_;
};

}  // namespace ssar::cli
