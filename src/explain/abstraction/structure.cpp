#include "explain/abstraction/structure.h"

#include <map>
#include <set>

#include "base/stack.h"
#include "kernel/refine/body.h"
#include "space/graph.h"
#include "verify/steps/operands.h"

namespace ssar::abstraction {
namespace {

// State elimination, as from an automaton to a regular expression, but only of states with one way in and one way out.
// That keeps each choice where it was, and so the result is bisimilar.
class Eliminator {
 public:
  Eliminator(Processes& processes, const Graph& graph)
      : processes_(processes), graph_(graph), out_(graph.size()), in_(graph.size()) {
    for (std::size_t state = 0; state < graph.size(); ++state) {
      for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(state)))
        add(state, {processes.action(edge.action)}, index(edge.target));
    }
  }

  ProcId term(const std::string& name, Budget& budget) {
    std::vector<std::size_t> pending;
    for (std::size_t state = graph_.size(); state-- > 1;) pending.push_back(state);
    while (!pending.empty()) {
      budget.tick();
      const std::size_t state = pending.back();
      pending.pop_back();
      eliminate(state, pending);
    }
    std::map<std::size_t, DefinitionId> definitions;
    for (std::size_t state = 0; state < graph_.size(); ++state) {
      if (state == 0 || !out_[state].empty()) definitions[state] = processes_.declare(name);
    }
    const auto end_at = [&](std::size_t state) { return graph_.terminated[state] ? ProcId::done : ProcId::stop; };
    for (const auto& [state, definition] : definitions) {
      std::vector<ProcId> branches;
      for (const auto& [target, ways] : out_[state]) {
        Way way = joined(ways);
        const ProcId then = definitions.contains(target) ? processes_.call(definitions[target]) : end_at(target);
        if (then != ProcId::done) way.push_back(then);
        branches.push_back(join_in_sequence(processes_, way));
      }
      processes_.define(definition, branches.empty() ? end_at(state) : processes_.choice(std::move(branches)));
    }
    return processes_.call(definitions[0]);
  }

 private:
  using Way = std::vector<ProcId>;  // the operands of a sequence

  void add(std::size_t from, Way way, std::size_t to) {
    out_[from][to].push_back(std::move(way));
    in_[to].insert(from);
  }

  Way joined(std::vector<Way> ways) {
    if (ways.size() == 1) return std::move(ways.front());
    std::vector<ProcId> branches;
    branches.reserve(ways.size());
    for (const Way& way : ways) branches.push_back(join_in_sequence(processes_, way));
    return {processes_.choice(std::move(branches))};
  }

  void eliminate(std::size_t state, std::vector<std::size_t>& pending) {
    const std::size_t loops = out_[state].count(state);
    if (state == 0 || in_[state].size() != loops + 1 || out_[state].size() != loops + 1) return;
    auto loop = out_[state].extract(state);
    in_[state].erase(state);
    const std::size_t from = *in_[state].begin();
    const std::size_t to = out_[state].begin()->first;
    Way onward = joined(std::move(out_[state].begin()->second));
    if (loop) {
      const DefinitionId definition = processes_.declare("Retry");
      Way again = joined(std::move(loop.mapped()));
      again.push_back(processes_.call(definition));
      processes_.define(definition, joined({std::move(onward), std::move(again)}).front());
      onward = {processes_.call(definition)};
    }
    Way way = joined(std::move(out_[from].extract(state).mapped()));
    way.insert(way.end(), onward.begin(), onward.end());
    out_[state].clear();
    in_[state].clear();
    in_[to].erase(state);
    add(from, std::move(way), to);
    pending.insert(pending.end(), {from, to});
  }

  Processes& processes_;
  const Graph& graph_;
  std::vector<std::map<std::size_t, std::vector<Way>>> out_;
  std::vector<std::set<std::size_t>> in_;
};

}  // namespace

ProcId structured(Store& store, ProcId process, Budget& budget) {
  guard_stack();
  Processes& processes = store.processes;
  const ProcId body = verify::behind_calls(store, process, budget);
  Proc node = processes[body];
  if (node.is_static()) {
    node.left = structured(store, node.left, budget);
    if (node.is_composition()) node.right = structured(store, node.right, budget);
    return processes.make(node);
  }
  const std::string name = processes[process].kind == ProcKind::call ? processes.called(process).name : "Part";
  const Graph graph = explore(*make_term_space(store, process, budget), budget);
  return Eliminator(processes, graph).term(name, budget);
}

}  // namespace ssar::abstraction
