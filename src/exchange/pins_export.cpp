#include "exchange/pins_export.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "base/diagnostic.h"
#include "base/stack.h"
#include "exchange/pins_calls.h"
#include "kernel/on_demand.h"
#include "kernel/print.h"
#include "kernel/spawning.h"
#include "network/network.h"

namespace ssar {
namespace {

using pins::Condition;
using pins::Number;
using pins::Numbers;

template <typename Leaves>
Numbers slots_of(const Leaves& leaves) {
  Numbers slots(leaves.size());
  std::ranges::transform(leaves, slots.begin(), slot_of);
  return slots;
}

template <typename List>
Number append(List& list, typename List::value_type entry) {
  list.push_back(std::move(entry));
  return static_cast<Number>(list.size() - 1);
}

void require_complete_tables(Store& store, ProcId process, const network::Network& network, Budget& budget) {
  // A component that spawns is nearly always infinite, and its states grow ever more costly.
  const bool spawns = !find_on_demand(store.processes, process) && may_grow(store.processes, process);
  const std::size_t most = spawns ? 20'000 : 1'000'000;
  const char* const why = "LTSmin's workers need the states of each component listed beforehand";
  try {
    if (const auto leaf = network.complete_tables(budget, most)) {
      throw LimitReached(Limit::size, fmt::format("{}, and `{}` has more than {} when it runs alone", why,
                                                  show_process(store, network.leaves[*leaf].term, 60), most));
    }
  } catch (const InputError& error) {
    throw LimitReached(Limit::size,
                       fmt::format("{}, and one meets an error when it runs alone: {}", why, error.what()));
  }
}

bool asks_about_calls(const Formulas& formulas, const SafetyMonitor& monitor) {
  for (const SafetyMonitor::State& state : monitor.states) {
    for (const SafetyMonitor::Test& test : state.tests) {
      if (std::ranges::any_of(test.questions, [&](FormulaId id) { return has_call_test(formulas, id); })) return true;
    }
  }
  return false;
}

class PinsExporter {
 public:
  PinsExporter(Store& store, ProcId process, network::Effort effort, Budget& budget)
      : store_(store), budget_(budget), network_(network::Network::tabulate(store, process, budget, effort)) {
    require_complete_tables(store, process, network_, budget);
  }

  PinsExport run(const std::optional<SafetyMonitor>& monitor) {
    tables_.slots.push_back({"monitor", append(tables_.tables, {{{}}})});
    for (const network::Leaf& leaf : network_.leaves) add_slot(leaf);
    for (const network::SynchronisationVector& vector : network_.vectors(budget_)) add_group(vector);
    process_groups_ = tables_.groups.size();
    own_label_ = append(tables_.labels, "(monitor)");
    actions_.push_back(ActionId::idle);
    tables_.valid_end = monitor ? add_monitor(*monitor) : condition(FormulaId::terminated);
    tables_.valid_end_reads.assign(reads_[tables_.valid_end].begin(), reads_[tables_.valid_end].end());
    // LTSmin wants a group, and the monitor's table has no such port.
    if (tables_.groups.empty()) add_test_group(pins::kAbsent, condition(FormulaId::falsity));
    std::vector<ProcId> components(network_.leaves.size());
    std::ranges::transform(network_.leaves, components.begin(), &network::Leaf::term);
    return {std::move(tables_), std::move(actions_), std::move(components)};
  }

 private:
  void add_slot(const network::Leaf& leaf) {
    const auto [known, is_new] = table_numbers_.try_emplace(leaf.table, static_cast<Number>(tables_.tables.size()));
    if (is_new) tables_.tables.push_back(table_of(*leaf.table));
    tables_.slots.push_back({fmt::format("c{}", tables_.slots.size()), known->second});
  }

  pins::Table table_of(const network::Component& component) {
    static_assert(network::kNone == pins::kAbsent);
    pins::Table table{.done = component.done};
    for (const network::Component::State& state : component.states) {
      budget_.tick();
      pins::Table::Row& row = table.rows.emplace_back();
      for (const network::LocalMove& move : component.slice(state.moves.value()))
        row.moves.push_back({move.port, move.target});
      row.moves.erase(std::unique(row.moves.begin(), row.moves.end()), row.moves.end());
      if (state.afterwards != network::kNone) row.afterwards = state.afterwards;
    }
    return table;
  }

  // The vectors come in order of action.
  void add_group(const network::SynchronisationVector& vector) {
    budget_.tick();
    if (actions_.empty() || actions_.back() != vector.action) {
      actions_.push_back(vector.action);
      tables_.labels.push_back(store_.actions.label(vector.action));
    }
    const network::Dependencies touched = network_.dependencies(vector.ports);
    pins::Group group{.label = static_cast<Number>(actions_.size() - 1),
                      .reads = slots_of(touched.reads),
                      .writes = slots_of(touched.writes)};
    for (const network::PortId id : vector.ports) {
      const network::LeafPort& port = network_.ports[id];
      group.shares.push_back({slot_of(port.leaf), port.port});
      // A child that can never end is not among the dependencies.
      const Numbers child = port.child == 0 ? Numbers{} : slots_of(network_.groups[port.child].leaves);
      if (std::ranges::includes(group.writes, child)) group.shares.back().child = child;
    }
    tables_.groups.push_back(std::move(group));
  }

  // Its ports are the classes of actions that no edge tells apart, and then its tests. Returns the valid end.
  Number add_monitor(const SafetyMonitor& monitor) {
    std::map<Labels, Numbers> ports_of;
    for (const SafetyMonitor::State& state : monitor.states) {
      for (const SafetyMonitor::Edge& edge : state.edges) ports_of[edge.labels];
    }
    const Numbers port_by_label = classify_actions(ports_of);
    auto next_port = static_cast<Number>(port_by_label.size());
    pins::Table table;
    std::set<Number> changing_ports;
    for (const SafetyMonitor::State& state : monitor.states) {
      const auto own = static_cast<Number>(table.rows.size());
      std::set<pins::Table::Move> moves;
      for (const SafetyMonitor::Edge& edge : state.edges) {
        for (const Number port : ports_of[edge.labels]) {
          budget_.tick();
          moves.insert({port, edge.target});
          if (edge.target != own) changing_ports.insert(port);
        }
      }
      for (const SafetyMonitor::Test& test : state.tests) {
        moves.insert({next_port, test.target});
        add_test_group(next_port++, junction(Condition::none, test.questions));
      }
      table.rows.push_back({{moves.begin(), moves.end()}});
    }
    tables_.tables.front() = std::move(table);
    for (pins::Group& group : std::span(tables_.groups).first(process_groups_)) {
      group.shares.push_back({pins::kMonitorSlot, port_by_label[group.label]});
      group.reads.push_back(pins::kMonitorSlot);
      if (changing_ports.contains(port_by_label[group.label])) group.writes.push_back(pins::kMonitorSlot);
    }
    return add_condition(Condition::none, {add_condition(Condition::is_in, {pins::kMonitorSlot, monitor.violated})});
  }

  // A class has the number of its first label.
  Numbers classify_actions(std::map<Labels, Numbers>& ports_of) {
    std::map<std::vector<bool>, Number> classes;
    Numbers port_by_label;
    for (Number label = 0; label < own_label_; ++label) {
      std::vector<bool> traits;
      traits.reserve(ports_of.size());
      for (const auto& entry : ports_of) {
        budget_.tick();
        traits.push_back(store_.actions.contains(entry.first, actions_[label]));
      }
      const Number port = classes.try_emplace(std::move(traits), label).first->second;
      port_by_label.push_back(port);
      if (port != label) continue;
      for (auto& [labels, ports] : ports_of) {
        if (store_.actions.contains(labels, actions_[label])) ports.push_back(port);
      }
    }
    return port_by_label;
  }

  void add_test_group(Number port, Number guard) {
    Numbers reads{pins::kMonitorSlot};
    reads.insert(reads.end(), reads_[guard].begin(), reads_[guard].end());
    tables_.groups.push_back({own_label_, {{pins::kMonitorSlot, port}}, guard, std::move(reads), {pins::kMonitorSlot}});
  }

  Number add_condition(Condition::Kind kind, Numbers operands) {
    std::set<Number> reads;
    if (kind == Condition::is_in) {
      reads.insert(operands.front());
    } else {
      for (const Number operand : operands) {
        budget_.tick();
        if (kind != Condition::possible) reads.insert(reads_[operand].begin(), reads_[operand].end());
        if (kind != Condition::possible) continue;
        for (const pins::Share& share : tables_.groups[operand].shares) reads.insert(share.slot);
      }
    }
    reads_.push_back(std::move(reads));
    return append(tables_.conditions, {kind, std::move(operands)});
  }

  Number junction(Condition::Kind kind, std::span<const FormulaId> parts) {
    Numbers operands(parts.size());
    std::ranges::transform(parts, operands.begin(), [&](FormulaId part) { return condition(part); });
    return add_condition(kind, std::move(operands));
  }

  // For a question of SafetyMonitor::Test.
  Number condition(FormulaId id) {
    guard_stack();
    if (const auto known = conditions_.find(id); known != conditions_.end()) return known->second;
    const Formula node = store_.formulas[id];
    Numbers operands;
    Number result = 0;
    if (node.is_junction()) {
      result = junction(node.kind == FormulaKind::conjunction ? Condition::all : Condition::any,
                        store_.formulas.operands(id));
    } else if (node.is_call_test()) {
      result =
          add_call_test(store_, network_, dynamic_cast<PatternTest&>(store_.formulas.test(id)), budget_,
                        [&](Condition::Kind kind, Numbers parts) { return add_condition(kind, std::move(parts)); });
    } else if (node.is_modality()) {
      for (Number group = 0; group < process_groups_; ++group) {
        if (store_.actions.contains(node.labels, actions_[tables_.groups[group].label])) operands.push_back(group);
      }
      result = add_condition(Condition::possible, std::move(operands));
    } else {
      for (const network::LeafId leaf : network_.groups.front().leaves) {
        if (id == FormulaId::truth || id == FormulaId::falsity) break;
        operands.push_back(add_condition(Condition::is_in, {slot_of(leaf), network_.leaves[leaf].table->done}));
      }
      result = add_condition(Condition::all, std::move(operands));
    }
    const bool is_negative = node.kind == FormulaKind::box || node.kind == FormulaKind::not_at ||
                             id == FormulaId::falsity || id == FormulaId::not_terminated;
    return conditions_[id] = is_negative ? add_condition(Condition::none, {result}) : result;
  }

  Store& store_;
  Budget& budget_;
  network::Network network_;
  pins::Tables tables_;
  std::vector<ActionId> actions_;
  std::size_t process_groups_ = 0;
  Number own_label_ = 0;
  std::vector<std::set<Number>> reads_;  // by condition
  absl::flat_hash_map<const network::Component*, Number> table_numbers_;
  absl::flat_hash_map<FormulaId, Number> conditions_;
};

}  // namespace

PinsExport export_to_pins(Store& store, ProcId process, const std::optional<SafetyMonitor>& monitor, Budget& budget) {
  // The slots of a child do not tell by themselves whether it is running, and so at which calls.
  const network::Effort effort{.nests = !monitor || !asks_about_calls(store.formulas, *monitor)};
  return PinsExporter(store, process, effort, budget).run(monitor);
}

// `progress` puts the whole formula on weak moves. The other assumptions bear on path quantifiers only.
std::optional<PinsQuestion> question_for(Store& store, const Claim& claim, FormulaId formula, Budget& budget) {
  if (std::ranges::count(claim.fairness, Fairness::Kind::progress, &Fairness::kind) > 0) return std::nullopt;
  if (claim.kind == ClaimKind::deadlock_free) return PinsQuestion{};
  if (claim.kind != ClaimKind::satisfies || store.formulas.is_on_demand(formula)) return std::nullopt;
  for (const bool is_negated : {false, true}) {
    auto monitor = safety_monitor(store.formulas, is_negated ? negate(store.formulas, formula) : formula, budget);
    if (monitor) return PinsQuestion{std::move(monitor), is_negated};
  }
  return std::nullopt;
}

std::map<std::string, std::string> ltsmin_files(Store& store, const Claim& claim, ProcId process, FormulaId formula,
                                                Budget& budget) {
  const std::optional<PinsQuestion> question = question_for(store, claim, formula, budget);
  if (!question) {
    throw InputError(claim.name_span, fmt::format("{} cannot be exported to LTSmin", claim.name),
                     fmt::format("{}; export a `deadlock free` claim for the bare process", kWhatLtsminTakes));
  }
  const PinsExport exported = export_to_pins(store, process, question->monitor, budget);
  std::ostringstream model;
  pins::write_tables(model, exported.tables);
  std::string guide = fmt::format(
      "Written by ssar, from the claim {}. LTSmin's tools read model.ssarnet through ssar's plug-in, as in\n\n"
      "    pins2lts-mc --loader=PREFIX/lib/ssar/plugins/ssar-pins.so --deadlock model.ssarnet\n\n"
      "The claim {} exactly if a state is reachable that has no move, and whose label valid_end_state is false.\n\n"
      "slot: component\nmonitor: {}\n",
      claim.name, question->is_negated ? "holds" : "fails", question->monitor ? "the formula's automaton" : "unused");
  for (std::size_t at = 0; at < exported.components.size(); ++at) {
    guide +=
        fmt::format("{}: {}\n", exported.tables.slots[at + 1].name, show_process(store, exported.components[at], 90));
  }
  return {{"model.ssarnet", std::move(model).str()}, {"README.txt", std::move(guide)}};
}

}  // namespace ssar
