// Dotted values, and the types of channels and constructors.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/stack.h"
#include "cspm/evaluator.h"

namespace ssar::cspm {

// One set for each field.
const Values& Evaluator::field_types(const Binding& symbol) {
  const auto [entry, is_new] = field_types_.try_emplace(&symbol);
  std::optional<Values>& types = entry->second;
  if (types) return *types;
  if (!is_new) {
    throw InputError(symbol.span, fmt::format("the type of `{}` depends on its own values", symbol.name),
                     "name a whole datatype there, or values of other types");
  }
  try {
    Values fields;
    for (const Expr* field : symbol.fields) append_fields(evaluate(*field, nullptr), field->span, fields);
    return types.emplace(std::move(fields));
  } catch (...) {
    field_types_.erase(&symbol);
    throw;
  }
}

// In a type, a tuple or a dotted list of sets stands for their product.
Value* Evaluator::as_type(Value* value, Span place) {
  guard_stack();
  value = force(value);
  if (value->form != Form::tuple && value->form != Form::dotted) return expect(Form::set, value, place);
  Values parts;
  for (Value* item : value->items) {
    value->form == Form::tuple ? parts.push_back(as_type(item, place)) : append_fields(item, place, parts);
  }
  return heap_.intern({.form = value->form == Form::tuple ? Form::tuples : Form::fields}, parts);
}

// The number of fields in each member.
std::size_t Evaluator::width(Value* set, Span place) {
  guard_stack();
  if (set->form == Form::fields) return set->items.size();
  std::size_t widest = 1;
  if (set->form == Form::join || set->form == Form::difference) {
    for (Value* part : set->items) widest = std::max(widest, width(part, place));
  }
  if (set->form != Form::set) return widest;
  for (Value* const& member : set->items) {
    budget_->tick();
    std::size_t count = 0;
    for (std::optional<std::size_t> end = 0; end != atoms_of(member).size(); ++count) {
      end = field_end(atoms_of(member), *end);
      if (end) continue;
      throw InputError(place, fmt::format("this type holds `{}`, which lacks a field", show(member, 60)),
                       "a type holds complete values; `{| c |}` is the set of those that start with c");
    }
    widest = std::max(widest, count);
  }
  return widest;
}

void Evaluator::append_fields(Value* type, Span place, Values& fields) {
  Value* set = as_type(type, place);
  if (set->form == Form::fields) {
    fields.insert(fields.end(), set->items.begin(), set->items.end());
    return;
  }
  std::vector<Values> columns(width(set, place));
  if (columns.size() == 1) return fields.push_back(set);
  const Atoms rows = members(set, place);
  bool is_even = true;
  for (Value* const& row : rows) {
    std::size_t first = 0;
    for (Values& column : columns) {
      const std::size_t end = field_end(atoms_of(row), first).value_or(first);
      is_even = is_even && end > first;
      if (is_even) column.push_back(heap_.dotted(atoms_of(row).subspan(first, end - first)));
      first = end;
    }
  }
  double combinations = 1;
  for (Values& column : columns) combinations *= size_bound(fields.emplace_back(heap_.set(std::move(column))));
  if (is_even && combinations == static_cast<double>(rows.size())) return;
  throw InputError(place, "this set of dotted values is not the product of its fields",
                   "allow every combination, or make the values tuples");
}

// Of a nametype or a subtype.
Value* Evaluator::type_set(const Binding& type) {
  Values sets;
  if (type.kind == Binding::Kind::nametype) {
    if (type.fields.size() == 1) return as_type(evaluate(*type.fields[0], nullptr), type.fields[0]->span);
    for (const Expr* field : type.fields) append_fields(evaluate(*field, nullptr), field->span, sets);
    return heap_.intern({.form = Form::fields}, sets);
  }
  for (const Expr* clause : type.fields) {
    const bool is_dotted = clause->op == Op::dot;
    Values fields{heap_.set({expect(Form::symbol, is_dotted ? (*clause)[0] : *clause, nullptr)})};
    for (std::size_t at = 1; is_dotted && at < clause->parts.size(); ++at) {
      append_fields(evaluate((*clause)[at], nullptr), (*clause)[at].span, fields);
    }
    // The last fields need not be listed where they are the constructor's own, which may be infinite.
    const Values& own = field_types(*fields[0]->items[0]->binding);
    while (fields.size() > 1 && fields.size() <= own.size() + 1 && fields.back() == own[fields.size() - 2]) {
      fields.pop_back();
    }
    for (Value* start : product(fields, Form::dotted, clause->span)) {
      check_fields(start, clause->span);
      sets.push_back(completions(start, clause->span));
    }
  }
  return join(std::move(sets));
}

std::optional<std::size_t> Evaluator::field_end(Atoms atoms, std::size_t first) {
  for (std::size_t missing = 1; first < atoms.size();) {
    const Value* atom = atoms[first++];
    if (atom->form == Form::symbol && !atom->binding->fields.empty()) missing += field_types(*atom->binding).size();
    if (--missing == 0) return first;
  }
  return std::nullopt;
}

bool Evaluator::is_event(Value* value) {
  const Value* head = atoms_of(value)[0];
  return head->form == Form::symbol && head->binding->kind == Binding::Kind::channel && is_complete(value);
}

Value* Evaluator::dot(Atoms left, Atoms right, Span place) {
  Values atoms(left.begin(), left.end());
  atoms.insert(atoms.end(), right.begin(), right.end());
  Value* result = heap_.dotted(atoms);
  if (!result->is_checked) check_fields(result, place);
  return result;
}

// From the right, as `contains` relies on the inner fields.
void Evaluator::check_fields(Value* value, Span place) {
  const Atoms atoms = atoms_of(value);
  for (std::size_t at = atoms.size(); at-- > 0;) {
    if (atoms[at]->form != Form::symbol) continue;
    std::size_t first = at + 1;
    for (Value* type : field_types(*atoms[at]->binding)) {
      const auto end = field_end(atoms, first);
      if (!end) break;
      Value* field = heap_.dotted(atoms.subspan(first, *end - first));
      first = *end;
      if (contains(type, field)) continue;
      throw InputError(place,
                       fmt::format("`{}` is outside the type of `{}`", show(value, 100), atoms[at]->binding->name),
                       fmt::format("`{}` is not in {}", show(field, 60), show(type, 60)));
    }
  }
  value->is_checked = true;
}

Value* Evaluator::completions(Value* prefix, Span place) {
  const Atoms atoms = atoms_of(prefix);
  if (atoms[0]->form != Form::symbol || field_end(atoms, 0).value_or(atoms.size()) != atoms.size()) {
    throw InputError(place, fmt::format("`{}` is not the start of an event or of a datatype's value", show(prefix, 60)),
                     "give a channel or a constructor, with no more fields than it has");
  }
  return is_complete(prefix) ? heap_.set({prefix}) : heap_.intern({.form = Form::completions}, std::array{prefix});
}

Evaluator::Gap Evaluator::gap(Atoms prefix) {
  Gap result{field_types(*prefix[0]->binding), prefix.subspan(1)};
  while (!result.types.empty()) {
    const auto end = field_end(result.begun, 0);
    if (!end) break;
    result = {result.types.subspan(1), result.begun.subspan(*end)};
  }
  return result;
}

Values Evaluator::next_fields(Atoms prefix, Span place) {
  guard_stack();
  const auto [types, begun] = gap(prefix);
  if (!begun.empty() && types[0]->form == Form::datatype) {
    return begun[0]->binding->datatype == types[0]->binding ? next_fields(begun, place) : Values{};
  }
  Values result;
  for (Value* const& member : members(types[0], place)) {
    budget_->tick();
    const Atoms atoms = atoms_of(member);
    if (std::ranges::mismatch(begun, atoms).in1 != begun.end()) continue;
    Value* field = heap_.dotted(atoms.subspan(begun.size(), field_end(atoms, begun.size()).value() - begun.size()));
    // The members are in order, so equal fields are neighbours.
    if (result.empty() || result.back() != field) result.push_back(field);
  }
  return result;
}

void Evaluator::extend(Values& prefix, Span place, Values& complete) {
  guard_stack();
  budget_->tick();
  if (field_end(prefix, 0)) return complete.push_back(heap_.dotted(prefix));
  const std::size_t size = prefix.size();
  for (Value* const& field : next_fields(prefix, place)) {
    prefix.insert(prefix.end(), atoms_of(field).begin(), atoms_of(field).end());
    extend(prefix, place, complete);
    prefix.resize(size);
  }
}

}  // namespace ssar::cspm
