#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ssar/model.h"

namespace ssar::api {

// A run as a file has it: by labels, so that it can be read before its specification is.
struct SavedRun {
  Run run;
  std::vector<std::size_t> choices;  // for each move, its number from 1 among those possible; may be empty
  std::string claim;                 // where it was read from a report
};

// Reads a saved run, a bare {prefix, loop} object, or a JSON report. From a report it takes the run of `level.claim`,
// or the only one there is; its abstract run, if that is of `level.steps`. `name` is for the message of BadInput.
// A limit throws Stopped.
SavedRun read_run(std::string_view json, const std::string& name, const Level& level = {}, const Options& options = {});
void write_run(std::ostream& out, const SavedRun& saved);

// One run of a process by the plain transition rules. The limits hold for each call, and throw Stopped. A call that
// throws BadInput has changed nothing.
class Simulation {
 public:
  struct Move {
    std::string action;
    std::string hidden;  // the action that a `hide` made this tau from, or empty
  };

  struct Replayed {
    bool succeeded = false;
    std::size_t matched = 0;  // the given actions that the run performs, over all laps; its other moves are added taus
  };

  // One sequential part of a state.
  struct Component {
    std::string process;  // the `proc` that it is just at; else the text of its term
    std::vector<std::pair<std::string, std::string>> values;  // the name and the value of each parameter
  };

  // Of the process that the model was loaded with; if there is none, of the claim's.
  explicit Simulation(Model& model, const Level& level = {}, const Options& options = {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  ~Simulation();

  // Those that are possible now. The other methods name them by their positions here.
  std::vector<Move> moves();
  // Those with this label; if there are none, those that hide it, or are of that name with arguments.
  std::vector<std::size_t> moves_named(const std::string& label);
  // The state as a term, cut after about `most` bytes; or the one that a move would lead to.
  std::string state(std::size_t most);
  std::string target(std::size_t move, std::size_t most);
  bool terminated();
  // After so many of the moves so far, in the order of the text. Of calls with equal bodies it names the first.
  std::vector<Component> components(std::size_t moves);
  // Whether the model has more data than integers, Booleans and enumerations.
  bool has_data() const;

  // The moves so far.
  std::vector<Move> run() const;
  std::size_t length() const;
  // While the run is a replayed lasso: the number of moves before its loop.
  std::optional<std::size_t> loop_start() const;
  SavedRun saved();

  void take(std::size_t move);
  void go_back(std::size_t moves);
  // The same seed gives the same walk on every machine. It starts as 0.
  void seed(std::uint64_t seed);
  // Makes up to `moves` at random, and tells `on_move` of each, which returns whether to go on.
  void walk(std::uint64_t moves, const std::function<bool(const Move&)>& on_move = {});
  // From the start. If the run is not possible, it goes as far as it can.
  Replayed replay(const SavedRun& saved);

 private:
  struct Contents;

  std::unique_ptr<Contents> contents_;
};

}  // namespace ssar::api
