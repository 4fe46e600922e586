#include "engine/compose/context.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <optional>
#include <set>
#include <tuple>

#include "base/stack.h"
#include "kernel/rules.h"

namespace ssar::compose {
namespace {

class ContextReducer {
 public:
  ContextReducer(Store& store, const Equations& formula, const std::function<bool(ProcId)>& is_part, Budget& budget)
      : processes_(store.processes), rules_(store, budget), formula_(formula), is_part_(is_part), budget_(budget) {
    result_.labels = formula.labels;
    for (Label label = 1; label < formula.labels.size(); ++label) {
      for (const Event event : formula.labels[label]) label_of_[event] = label;
      std::erase(result_.labels[label], kEnd);
    }
    end_label_ = static_cast<Label>(result_.labels.size());
    result_.labels.push_back({kEnd});
  }

  Equations run(ProcId context) {
    state(0, context, ProcId::done);
    while (!pending_.empty()) {
      budget_.tick();
      const Task task = pending_.back();
      pending_.pop_back();
      Equation equation = write(task);
      result_.rows[numbers_.at(task)] = std::move(equation);
    }
    return std::move(result_);
  }

 private:
  // What a row of the result says of a row of the formula.
  enum class View : std::uint8_t {
    state,       // all of it, at `term; rest`
    modalities,  // its modalities, at `term; rest`
    first,       // its modalities, on the moves that `term` itself makes
    running,     // all of it, at `p; rest`, where p is the state that the enclosing claim's part has reached
    started,     // its modalities, on the moves that this p makes
  };
  using Task = std::tuple<View, Row, ProcId, ProcId>;
  using Holes = std::set<ProcId>;

  Row add(Equation equation) {
    result_.rows.push_back(std::move(equation));
    return static_cast<Row>(result_.rows.size() - 1);
  }

  Item need(View view, Row row, ProcId term, ProcId rest, Label label = kHere) {
    const auto [entry, is_new] = numbers_.try_emplace(Task{view, row, term, rest}, result_.rows.size());
    if (is_new) {
      pending_.push_back(entry->first);
      add({});
    }
    return {label, entry->second};
  }

  ProcId before(ProcId term, ProcId rest) { return rest == ProcId::done ? term : processes_.sequence(term, rest); }

  Item state(Row row, ProcId term, ProcId rest) {
    if (formula_.rows[row].is_constant()) return need(View::running, row, ProcId::done, ProcId::done);
    for (;; budget_.tick()) {
      const Proc node = processes_[term];
      if (node.kind == ProcKind::call) {
        term = processes_.body(term);
      } else if (node.kind == ProcKind::sequence) {
        term = node.left;
        rest = before(node.right, rest);
      } else if (term == ProcId::done && rest != ProcId::done) {
        std::swap(term, rest);
      } else {
        break;
      }
    }
    if (states_.emplace(term, rest).second) budget_.add_states(1);
    return need(View::state, row, term, rest);
  }

  Equation write(const Task& task) {
    const auto [view, row, term, rest] = task;
    const Equation& source = formula_.rows[row];
    Equation equation{source.junction, source.priority};
    if (source.is_constant()) return equation;
    if (view == View::state && is_part_(term)) return claim(row, term, need(View::running, row, ProcId::done, rest));
    std::vector<Item>& items = equation.items;
    if (view == View::state) {
      for (const Item& item : source.items) {
        if (item.label == kHere) items.push_back(state(item.target, term, rest));
      }
      if (has_modality(row)) items.push_back(need(View::modalities, row, term, rest));
    } else if (view == View::modalities) {
      add_modalities(row, term, rest, items);
    } else if (view == View::first) {
      add_first_moves(row, term, rest, items);
    } else {
      for (const Item& item : source.items) {
        if (item.label == kHere && view == View::started) continue;
        items.push_back(need(View::running, item.target, ProcId::done, rest, item.label));
      }
      if (view == View::running && has_modality(row)) {
        items.push_back(need(View::modalities, row, rest, ProcId::done, end_label_));
      }
    }
    return equation;
  }

  bool has_modality(Row row) const { return formula_.rows[row].items.back().label != kHere; }

  Equation claim(Row row, ProcId part, Item item) const {
    return {Junction::claim, formula_.rows[row].priority, part, {item}};
  }

  void add_modalities(Row row, ProcId term, ProcId rest, std::vector<Item>& items) {
    if (term == ProcId::done && rest == ProcId::done) return add_move(row, kEnd, term, rest, items);
    items.push_back(need(View::first, row, term, rest));
    if (const auto holes = ends_with(term)) {
      items.push_back(once_ended(row, *holes, need(View::modalities, row, rest, ProcId::done)));
    }
  }

  void add_first_moves(Row row, ProcId term, ProcId rest, std::vector<Item>& items) {
    const Proc node = processes_[term];
    if (is_part_(term)) {
      items.push_back({kHere, add(claim(row, term, need(View::started, row, ProcId::done, rest)))});
    } else if (node.kind == ProcKind::call || node.kind == ProcKind::choice) {
      for (const ProcId child : processes_.children(term)) items.push_back(need(View::first, row, child, rest));
    } else if (node.kind == ProcKind::sequence) {
      items.push_back(need(View::first, row, node.left, before(node.right, rest)));
      if (const auto holes = ends_with(node.left)) {
        items.push_back(once_ended(row, *holes, need(View::first, row, node.right, rest)));
      }
    } else {
      for (const TermMove& move : rules_.moves(term)) add_move(row, index(move.action), move.target, rest, items);
    }
  }

  void add_move(Row row, Event event, ProcId target, ProcId rest, std::vector<Item>& items) {
    const auto label = label_of_.find(event);
    if (label == label_of_.end()) return;
    // A terminated parallel would else keep its place in front, and tail recursion would look like a new state.
    if (const auto holes = ends_with(target); holes && holes->empty()) target = ProcId::done;
    for (const Item& item : formula_.rows[row].items) {
      if (item.label == label->second) items.push_back(state(item.target, target, rest));
    }
  }

  // `item`, which stands for moves, counts only if all of the holes are terminated from the start.
  Item once_ended(Row row, const Holes& holes, Item item) {
    const Equation& source = formula_.rows[row];
    Equation guarded{dual(source.junction), source.priority, ProcId::done, {item}};
    for (const ProcId hole : holes) {
      const Row value = add(constant(source.junction == Junction::any));
      const Row test = add({source.junction, 0, ProcId::done, {{end_label_, value}}});
      guarded.items.push_back({kHere, add(claim(row, hole, {kHere, test}))});
    }
    return {kHere, add(std::move(guarded))};
  }

  // The holes that have to be terminated for the term to be; nothing if it cannot be.
  std::optional<Holes> ends_with(ProcId term) {
    guard_stack();
    switch (processes_[term].op().termination) {
      case Termination::never: return std::nullopt;
      case Termination::unknown: return Holes{term};
      case Termination::with_all_children: break;
    }
    if (const auto known = ends_.find(term); known != ends_.end()) return known->second;
    Holes holes;
    for (const ProcId child : processes_.children(term)) {
      const auto own = ends_with(child);
      if (!own) return ends_[term] = std::nullopt;
      holes.insert(own->begin(), own->end());
    }
    return ends_[term] = holes;
  }

  Processes& processes_;
  Rules rules_;
  const Equations& formula_;
  const std::function<bool(ProcId)>& is_part_;
  Budget& budget_;
  absl::flat_hash_map<Event, Label> label_of_;
  Label end_label_ = kHere;
  Equations result_;
  absl::flat_hash_map<Task, Row> numbers_;
  std::vector<Task> pending_;
  absl::flat_hash_set<std::pair<ProcId, ProcId>> states_;
  absl::flat_hash_map<ProcId, std::optional<Holes>> ends_;
};

}  // namespace

Equations reduce_context(Store& store, ProcId context, const Equations& formula,
                         const std::function<bool(ProcId)>& is_part, Budget& budget) {
  return ContextReducer(store, formula, is_part, budget).run(context);
}

}  // namespace ssar::compose
