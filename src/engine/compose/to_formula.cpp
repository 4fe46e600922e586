#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "base/stack.h"
#include "engine/compose/formulas.h"
#include "kernel/print.h"

namespace ssar::compose {
namespace {

class FormulaWriter {
 public:
  FormulaWriter(Store& store, const Equations& equations, SetId alphabet, Budget& budget)
      : store_(store), equations_(equations), alphabet_(alphabet), budget_(budget), written_(equations.rows.size()) {}

  FormulaId write() {
    choose_variables();
    for (const auto& [rank, row] : variables_) declare(row, "", rank);
    for (const auto& [rank, row] : variables_)
      store_.formulas.define(store_.formulas[*written_[row]].variable(), body(row));
    return formula(0);
  }

  // `equations { … }`, unless there would be only one equation, or one would be far too long for a line. The variables
  // get no bodies, and so print as their names.
  std::optional<std::string> write_lines() {
    constexpr std::size_t kLongestLine = 400;
    choose_variables();
    std::vector<Row> named;
    for (const auto& [rank, row] : variables_) named.push_back(row);
    std::ranges::copy(shared_rows(), std::back_inserter(named));
    if (named.size() < 2) return std::nullopt;
    for (std::size_t at = 0; at < named.size(); ++at) declare(named[at], fmt::format("X{}", at + 1), 0);
    std::vector<std::pair<std::string, FormulaId>> lines;
    if (named.front() != 0) lines.emplace_back("nu X0", formula(0));
    for (std::size_t at = 0; at < named.size(); ++at) {
      lines.emplace_back(fmt::format("{} X{}", fixpoint(named[at]) == Fixpoint::least ? "mu" : "nu", at + 1),
                         body(named[at]));
    }
    std::string text = "equations {";
    for (const char* separator = ""; const auto& [binder, right] : lines) {
      if (show_formula(store_, right, 2 * kLongestLine).size() > kLongestLine) return std::nullopt;
      text +=
          fmt::format("{}\n  {} = {}", std::exchange(separator, ","), binder, print_formula(store_, right, alphabet_));
    }
    return text + "\n}";
  }

 private:
  enum class Visit : std::uint8_t { never, open, closed };

  void choose_variables() {
    for (std::uint32_t rank = 0; choose_outermost(rank);) ++rank;
  }

  // Other rows that would be written out more than once, and are more than one step from a constant.
  std::vector<Row> shared_rows() const {
    const std::vector<Equation>& rows = equations_.rows;
    std::vector<std::set<Row>> users(rows.size());
    for (Row row = 0; row < rows.size(); ++row) {
      for (const Item& item : rows[row].items) users[item.target].insert(row);
    }
    std::vector<Row> shared;
    const auto goes_on = [&](const Item& item) { return !rows[item.target].is_constant(); };
    for (Row row = 0; row < rows.size(); ++row) {
      if (!chosen_[row] && users[row].size() > 1 && std::ranges::any_of(rows[row].items, goes_on))
        shared.push_back(row);
    }
    return shared;
  }

  // In each component of the rows that are not variables yet: those of the highest priority if the parities differ,
  // and else enough rows to break every cycle.
  bool choose_outermost(std::uint32_t rank) {
    const std::vector<Equation>& rows = equations_.rows;
    const Cycles cycles = find_cycles(equations_, budget_, [&](Row row) { return !chosen_[row]; });
    std::map<std::uint32_t, std::vector<Row>> components;
    for (Row row = 0; row < rows.size(); ++row) {
      if (cycles.cyclic[row]) components[cycles.component[row]].push_back(row);
    }
    std::vector<Visit> visits(rows.size());
    for (const auto& [number, members] : components) {
      std::uint32_t highest = 0;
      for (const Row row : members) highest = std::max(highest, rows[row].priority);
      if (std::ranges::all_of(members, [&](Row row) { return rows[row].priority % 2 == highest % 2; })) {
        choose_loop_heads(members.front(), rank, cycles, visits);
        continue;
      }
      for (const Row row : members) {
        if (rows[row].priority == highest) choose(row, rank);
      }
    }
    return !components.empty();
  }

  void choose_loop_heads(Row row, std::uint32_t rank, const Cycles& cycles, std::vector<Visit>& visits) {
    guard_stack();
    visits[row] = Visit::open;
    for (const Item& item : equations_.rows[row].items) {
      if (cycles.component[item.target] != cycles.component[row]) continue;
      if (visits[item.target] == Visit::never) choose_loop_heads(item.target, rank, cycles, visits);
      if (visits[item.target] == Visit::open) choose(item.target, rank);
    }
    visits[row] = Visit::closed;
  }

  void choose(Row row, std::uint32_t rank) {
    chosen_[row] = true;
    variables_.emplace(rank, row);
  }

  Fixpoint fixpoint(Row row) const {
    return equations_.rows[row].priority % 2 == 0 ? Fixpoint::greatest : Fixpoint::least;
  }

  void declare(Row row, std::string name, std::uint32_t rank) {
    written_[row] = store_.formulas.variable(store_.formulas.declare(std::move(name), fixpoint(row), {}, rank));
  }

  FormulaId formula(Row row) {
    if (!written_[row]) written_[row] = body(row);
    return *written_[row];
  }

  // Items with one target share a modality, and so do targets that have the same actions.
  FormulaId body(Row row) {
    guard_stack();
    budget_.tick();
    const Junction junction = equations_.rows[row].junction;
    std::vector<FormulaId> operands;
    std::map<Row, std::vector<ActionId>> actions_to;
    for (const Item& item : equations_.rows[row].items) {
      if (item.label == kHere) operands.push_back(formula(item.target));
      for (const Event event : equations_.labels[item.label]) {
        event == kEnd ? operands.push_back(at_end(junction, item.target))
                      : actions_to[item.target].push_back(id_at<ActionId>(event));
      }
    }
    std::map<std::vector<ActionId>, std::vector<FormulaId>> after;
    for (auto& [target, actions] : actions_to) {
      std::ranges::sort(actions);
      after[actions].push_back(formula(target));
    }
    std::vector<FormulaId> longer;  // they come last, so that nothing trails behind a deep nest
    for (const auto& [actions, targets] : after) {
      const FormulaId then = combine(junction, targets);
      (then <= FormulaId::not_terminated ? operands : longer)
          .push_back(junction == Junction::all ? store_.formulas.box(labels(actions), then)
                                               : store_.formulas.diamond(labels(actions), then));
    }
    operands.insert(operands.end(), longer.begin(), longer.end());
    return combine(junction, operands);
  }

  FormulaId at_end(Junction junction, Row target) {
    const FormulaId test = junction == Junction::all ? FormulaId::not_terminated : FormulaId::terminated;
    return combine(dual(junction), {test, formula(target)});
  }

  FormulaId combine(Junction junction, const std::vector<FormulaId>& operands) {
    const bool is_all = junction == Junction::all;
    std::vector<FormulaId> flat;
    for (const FormulaId operand : operands) {
      if (operand != (is_all ? FormulaId::truth : FormulaId::falsity)) flat.push_back(operand);
    }
    return is_all ? store_.formulas.conjunction(std::move(flat)) : store_.formulas.disjunction(std::move(flat));
  }

  // A list, unless `true` or `!A` is shorter.
  Labels labels(const std::vector<ActionId>& actions) {
    const SetId listed = store_.actions.set(actions);
    const SetId others = store_.actions.subtract(alphabet_, listed);
    if (store_.actions.members(others).size() + 1 < actions.size()) return {alphabet_, others, true};
    return {listed};
  }

  Store& store_;
  const Equations& equations_;
  SetId alphabet_;
  Budget& budget_;
  std::vector<std::optional<FormulaId>> written_;
  std::vector<bool> chosen_ = std::vector<bool>(equations_.rows.size());
  std::set<std::pair<std::uint32_t, Row>> variables_;  // by rank
};

}  // namespace

FormulaId to_formula(Store& store, const Equations& equations, SetId alphabet, Budget& budget) {
  return FormulaWriter(store, equations, alphabet, budget).write();
}

std::string print_equations(Store& store, const Equations& equations, SetId alphabet, Budget& budget) {
  constexpr std::size_t kShortLine = 100;
  std::string nested = print_formula(store, to_formula(store, equations, alphabet, budget), alphabet);
  if (nested.size() <= kShortLine) return nested;
  return FormulaWriter(store, equations, alphabet, budget).write_lines().value_or(std::move(nested));
}

}  // namespace ssar::compose
