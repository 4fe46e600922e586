// The built-in processes, priorities and compressions.
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/reachable.h"
#include "cspm/translator.h"
#include "engine/equiv/minimise.h"
#include "engine/equiv/normal_form.h"

namespace ssar::cspm {

Translator::Term Translator::builtin(Value* call) {
  const std::string& name = call->binding->name;
  const Span place = place_;
  if (name == "DIV") return internal({later(call)});
  if (name == "RUN") return offering(event_set(call->items[0], {}, place), later(call));
  if (name == "CHAOS") return internal({offering(event_set(call->items[0], {}, place), later(call)).id, ProcId::stop});
  if (name.ends_with("BUFFER")) return buffer(call);
  if (name.starts_with("prioritise")) return prioritised(call);
  if (name == "WAIT" || name == "timed_priority") throw TooLarge(place, "Timed sections are not supported");
  if (name == "deter" || name.ends_with("watchdog")) throw TooLarge(place, fmt::format("`{}` is not supported", name));
  const Term operand = now(evaluator_.expect(Form::process, call->items[0], place));
  if (name == "loop") return sequence(operand, later(call));
  if (name.starts_with("chase")) return {processes_.make({ProcKind::chase, operand.id}), true, true};
  // The others keep the meaning in CSP's models, so one that cannot have its operand whole may leave it as it is.
  if (use_ != Use::in_script || name.starts_with("lazy") || !complete(operand.id)) return operand;
  return compressed(call, operand.id);
}

Translator::Term Translator::offering(SetId set, ProcId then) {
  std::vector<ProcId> branches;
  for (const ActionId action : store_.actions.members(set)) branches.push_back(prefixed(action, then));
  return {processes_.choice(std::move(branches))};
}

Renaming Translator::event_pairs(Value* set) {
  const Span place = place_;
  Renaming pairs;
  for (Value* member : evaluator_.members(evaluator_.expect(Form::set, set, place), place)) {
    const Value* pair = evaluator_.expect(Form::tuple, member, place);
    pairs.emplace_back(event(pair->items[0], place), event(pair->items[1], place));
  }
  return pairs;
}

Translator::Term Translator::buffer(Value* call) {
  const std::int64_t capacity = evaluator_.expect(Form::integer, call->items[0], place_)->number;
  if (capacity <= 0) throw InputError(place_, "a buffer needs room for one item at least", "raise its capacity");
  const Renaming pairs = event_pairs(call->items.back());
  absl::flat_hash_set<ActionId> used;
  for (const auto& [in, out] : pairs) {
    if (used.insert(in).second && used.insert(out).second) continue;
    throw InputError(place_, "an event stands twice among the pairs of this buffer",
                     "give each item two events of its own");
  }
  if (call->items.size() > 2) throw TooLarge(place_, fmt::format("`{}` is not supported", call->binding->name));
  Graph graph;
  std::vector<std::vector<std::size_t>> contents(1);
  std::map<std::vector<std::size_t>, std::size_t> numbers{{{}, 0}};
  const auto add = [&](ActionId action, const std::vector<std::size_t>& next) {
    evaluator_.budget().tick();
    const auto [entry, is_new] = numbers.try_emplace(next, contents.size());
    if (is_new) contents.push_back(next);
    graph.edges.push_back({action, id_at<StateId>(entry->second)});
  };
  for (; graph.size() < contents.size(); graph.finish_state(false)) {
    evaluator_.budget().add_states(1);
    std::vector<std::size_t> queue = contents[graph.size()];
    if (!queue.empty()) add(pairs[queue.front()].second, {queue.begin() + 1, queue.end()});
    if (std::ssize(queue) == capacity) continue;
    for (queue.push_back(0); queue.back() < pairs.size(); ++queue.back()) add(pairs[queue.back()].first, queue);
  }
  return from_graph(graph, show(call, 60));
}

// The pairs of an event and one that overrules it.
Renaming Translator::partial_priorities(Value* call) {
  const Span place = place_;
  Actions& actions = store_.actions;
  const SetId ordered = event_set(call->items[1], {}, place);
  const SetId maximal = event_set(call->items[3], {}, place);
  const Renaming above = event_pairs(call->items[2]);
  const auto refuse = [&](const char* fault, ActionId action) {
    throw InputError(
        place, fmt::format("`{}` {}", actions.label(action), fault),
        "`prioritisepo(P, E, order, top)` needs a partial order on E, in which the events of top are maximal");
  };
  for (const auto& [high, low] : above) {
    if (actions.contains(maximal, low)) refuse("is not maximal", low);
    for (const ActionId action : {high, low}) {
      if (!actions.contains(ordered, action)) refuse("is not among the prioritised events", action);
    }
  }
  Renaming overruled;
  for (const ActionId low : actions.members(actions.subtract(ordered, maximal))) {
    overruled.insert(overruled.end(), {{low, ActionId::tau}, {low, tick_}});
    reachable(low, [&](ActionId action) {
      std::vector<ActionId> higher;
      for (const auto& [high, other] : above) {
        evaluator_.budget().tick();
        if (other != action) continue;
        if (high == low) refuse("is above itself", low);
        overruled.emplace_back(low, higher.emplace_back(high));
      }
      return higher;
    });
  }
  return overruled;
}

Translator::Term Translator::prioritised(Value* call) {
  const Span place = place_;
  Renaming overruled = call->items.size() == 4 ? partial_priorities(call) : Renaming{};
  Term operand = now(evaluator_.expect(Form::process, call->items[0], place));
  if (call->items.size() == 2) {
    const Values levels = evaluator_.items_of(call->items[1], place);
    if (levels.empty())
      throw InputError(place, "`prioritise` needs at least one set", "the first has the priority of tau");
    SetId higher = with(event_set(levels.front(), {&operand, 1}, place), {ActionId::tau, tick_});
    for (Value* level : std::span(levels).subspan(1)) {
      const SetId own = event_set(level, {&operand, 1}, place);
      if (store_.actions.intersect(own, higher) != SetId::empty) {
        throw InputError(place, "an event has two priorities", "give `prioritise` disjoint sets");
      }
      for (const ActionId low : store_.actions.members(own)) {
        evaluator_.budget().poll();
        for (const ActionId high : store_.actions.members(higher)) overruled.emplace_back(low, high);
      }
      higher = store_.actions.unite(higher, own);
    }
  }
  Proc node = processes_[processes_.rename(std::move(overruled), operand.id)];
  node.kind = ProcKind::prioritise;
  operand.id = processes_.make(node);
  return operand;
}

// Branching bisimilarity that keeps divergence is finer than each of CSP's three models.
Translator::Term Translator::compressed(Value* call, ProcId operand) {
  const std::string& name = call->binding->name;
  Budget& budget = evaluator_.budget();
  const MinimiseOptions strong{.keep_termination = true};
  const MinimiseOptions branching{
      .equivalence = Equivalence::branching, .keep_termination = true, .keep_divergence = true};
  Graph graph = explore(*make_state_space(store_, operand, budget), budget);
  if (name != "explicate") graph = minimise(graph, name == "sbisim" ? strong : branching, budget).graph;
  if (name.starts_with("normal")) graph = minimise(normalised(graph, budget), strong, budget).graph;
  return from_graph(graph, show(call, 60));
}

Translator::Term Translator::from_graph(const Graph& graph, const std::string& name) {
  std::vector<ProcId> states;
  states.reserve(graph.size());
  for (std::size_t state = 0; state < graph.size(); ++state) {
    evaluator_.budget().tick();
    states.push_back(graph.terminated[state]
                         ? ProcId::done
                         : processes_.call(processes_.declare(fmt::format("{}#{}", name, state), place_)));
  }
  for (std::size_t state = 0; state < graph.size(); ++state) {
    if (graph.terminated[state]) continue;
    std::vector<ProcId> branches;
    for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(state))) {
      evaluator_.budget().tick();
      branches.push_back(prefixed(edge.action, states[index(edge.target)]));
    }
    processes_.define(processes_[states[state]].definition(), processes_.choice(std::move(branches)));
  }
  const auto starts_with = [&](ActionId action) {
    return std::ranges::count(graph.edges_of(StateSpace::kInitial), action, &Graph::Edge::action) != 0;
  };
  return {states.front(), starts_with(ActionId::tau), starts_with(tick_)};
}

}  // namespace ssar::cspm
