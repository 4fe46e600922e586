// Takes the arguments of pins2lts-dist, or by its other name those of ltsmin-printtrace, and says what they say. On the
// way it holds the plug-in to its dependency matrices. With a second file it writes the state space there, as .aut.

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>

#include "pins/host/host.h"

namespace ssar::pins {
namespace {

using State = std::vector<int>;
using Moves = std::set<std::pair<int, State>>;

struct Collector {
  std::size_t width;
  Moves moves;

  static void take(void* context, HostMove* move, int* target, int* /*copied*/) {
    auto& self = *static_cast<Collector*>(context);
    self.moves.emplace(*move->labels, State(target, target + self.width));
  }
};

State overlay(State below, const State& above, const std::set<int>& slots) {
  for (const int slot : slots) below[slot] = above[slot];
  return below;
}

// Each group sees only what it reads, and only what it writes is taken from it.
Moves moves_by_groups(HostModel& model, const State& state) {
  Moves moves;
  for (std::size_t group = 0; group < model.reads->rows->size(); ++group) {
    Collector own{state.size()};
    State seen = overlay(model.start, state, (*model.reads->rows)[group]);
    model.next_of_group(&model, static_cast<int>(group), seen.data(), Collector::take, &own);
    for (const auto& [label, target] : own.moves)
      moves.emplace(label, overlay(state, target, (*model.writes->rows)[group]));
  }
  return moves;
}

class Search {
 public:
  explicit Search(HostModel& model) : model_(model), states_{model.start}, parents_{0}, numbers_{{model.start, 0}} {}

  void run(bool seeks_bad_end) {
    std::size_t levels = 0;
    while (explored_ < states_.size() && (!seeks_bad_end || bad_ends_.empty())) {
      const std::size_t first = explored_;
      const std::size_t earlier = edges_.size();
      for (const std::size_t end = states_.size(); explored_ < end; ++explored_) explore(states_[explored_]);
      std::fprintf(
          stderr,
          "pins2lts-dist( 0/ 1): level %zu has %zu states %zu transitions, explored %zu states %zu transitions, "
          "unexplored %zu states\n",
          levels++, explored_ - first, edges_.size() - earlier, explored_, edges_.size(), states_.size() - explored_);
    }
    std::fprintf(stderr, "pins2lts-dist( 0/ 1): state space has %zu levels %zu states %zu transitions\n", levels,
                 explored_, edges_.size());
    if (seeks_bad_end) std::fprintf(stderr, "\nDeadlocks: %zu\n", bad_ends_.size());
  }

  // From the end, and without one state in the middle.
  void write_run(const std::string& path) const {
    std::ofstream out(path);
    out << ",monitor:local_state,c1:local_state,action:action\n";
    for (std::size_t at = bad_ends_.empty() ? 0 : bad_ends_.back(), row = 0; at != 0; at = parents_[at]) {
      if (++row == 2) continue;
      for (const int value : states_[at]) out << ',' << value;
      out << ",1\n";
    }
  }

  void write_aut(const std::string& path) const {
    std::ofstream out(path);
    out << "des (0," << edges_.size() << ',' << states_.size() << ")\n";
    for (const auto& [source, label, target] : edges_) {
      out << '(' << source << ",\"" << model_.labels.at(label - 1) << "\"," << target << ")\n";
    }
  }

 private:
  void explore(State state) {
    Collector all{state.size()};
    const int count = model_.next(&model_, state.data(), Collector::take, &all);
    require(count == std::ssize(all.moves), "a move came twice, or the count is wrong");
    require(all.moves == moves_by_groups(model_, state), "the groups and their dependencies give other moves");
    State seen = overlay(model_.start, state, model_.label_reads->rows->front());
    const int is_valid_end = model_.label(&model_, 0, state.data());
    require(is_valid_end == model_.label(&model_, 0, seen.data()), "the label reads more than it says");
    if (count == 0 && is_valid_end == 0) bad_ends_.push_back(explored_);
    for (const auto& [label, target] : all.moves) {
      const auto [entry, is_new] = numbers_.try_emplace(target, states_.size());
      edges_.emplace_back(explored_, label, entry->second);
      if (!is_new) continue;
      states_.push_back(target);
      parents_.push_back(explored_);
    }
  }

  HostModel& model_;
  std::vector<State> states_;
  std::vector<std::size_t> parents_;
  std::map<State, std::size_t> numbers_;
  std::vector<std::tuple<std::size_t, int, std::size_t>> edges_;
  std::vector<std::size_t> bad_ends_;
  std::size_t explored_ = 0;
};

}  // namespace
}  // namespace ssar::pins

int main(int argc, char** argv) {
  std::map<std::string, std::string> options;
  std::vector<std::string> files;
  for (const std::string& word : std::vector<std::string>(argv + 1, argv + argc)) {
    const std::size_t equals = word.find('=');
    if (word.starts_with("--")) options[word.substr(0, equals)] = word.substr(equals + 1);
    if (!word.starts_with("--")) files.push_back(word);
  }
  if (std::string(argv[0]).ends_with("printtrace")) return std::filesystem::copy_file(files.at(0), files.at(1)) ? 0 : 1;
  static ssar::pins::HostModel model;
  load_model(model, options.at("--loader"), files.at(0));
  ssar::pins::Search search(model);
  search.run(options.contains("--deadlock"));
  if (options.contains("--trace")) search.write_run(options["--trace"]);
  if (files.size() > 1) search.write_aut(files[1]);
}
