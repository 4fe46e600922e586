#pragma once

#include <array>
#include <cstdint>
#include <string_view>

// The table of process operators. docs/architecture.md shows how to add one.
namespace ssar {

// Certificates hash these numbers, so a new kind goes at the end. Their order means nothing else.
enum class ProcKind : std::uint8_t {
  done,      // 0
  stop,      // STOP
  action,    // action()
  call,      // definition()
  hole,      // hole()
  choice,    // Processes::branches, two or more
  sequence,  // left; right
  parallel,  // left ||{set()} right
  ccs,       // left | right
  product,   // left >< right
  hide,      // hide set() in left
  restrict,  // restrict set() in left, which blocks the co-actions too
  only,      // only set() in left
  rename,    // rename renaming() in left, which maps the co-actions too
  // CSP's. In the first two, the operands do the actions of set() together, and the operator stays.
  external,    // left [] right: a visible move decides it
  interrupt,   // left /\ right: a visible move of the right decides it
  timeout,     // left [> Q, where right is `tau; Q`: any move but a tau of the left decides it
  exception,   // left [| set() |> right: after an action of the set, right takes over
  prioritise,  // left, without a move whose action is paired in renaming() with that of another move
  chase,       // left, after as many taus as it can take
};

// The operators of one form share their transition rule, and every pass over terms treats them alike. Compositions and
// relabellings are *static*: they stay while their operands move, and differ only by what kernel/synchronisation.h says
// of them. A *contest* stays until a move decides it, and a *priority* chooses among the moves of its operand.
enum class ProcForm : std::uint8_t {
  inert,
  action,
  call,
  hole,
  choice,
  sequence,
  composition,
  relabelling,
  contest,
  priority
};

// What Proc::detail holds.
enum class ProcDetail : std::uint8_t { none, action, definition, hole, branches, set, renaming };

// When a term has terminated.
enum class Termination : std::uint8_t { never, with_all_children, unknown };

struct Operator {
  enum Trait : std::uint8_t {
    changes_labels = 1U,  // its alphabet is not just the union of its operands'
    idempotent = 2U,      // twice with one detail is once, which keeps a recursion through it finite
    local = 4U,           // an action that its detail does not name, nor its co-action, passes alone and unchanged
  };

  std::string_view spelling;
  ProcForm form = ProcForm::inert;
  std::uint8_t operands = 0;  // how many of Proc::left and Proc::right it has
  std::uint8_t running = 0;   // how many of those may move now, and so are normal in a state
  ProcDetail detail = ProcDetail::none;
  Termination termination = Termination::never;
  unsigned traits = 0;

  constexpr bool is(Trait trait) const { return (traits & trait) != 0; }
};

constexpr Operator operator_row(ProcKind kind) {
  using Form = ProcForm;
  using Detail = ProcDetail;
  using enum Termination;
  constexpr unsigned kChanges = Operator::changes_labels;
  constexpr unsigned kOnce = Operator::idempotent;
  constexpr unsigned kLocal = Operator::local;
  // clang-format off
  switch (kind) {
    case ProcKind::done:     return {"0",        Form::inert,       0, 0, Detail::none,       with_all_children};
    case ProcKind::stop:     return {"STOP",     Form::inert,       0, 0, Detail::none,       never};
    case ProcKind::action:   return {"",         Form::action,      0, 0, Detail::action,     never};
    case ProcKind::call:     return {"",         Form::call,        0, 0, Detail::definition, with_all_children};
    case ProcKind::hole:     return {"",         Form::hole,        0, 0, Detail::hole,       unknown};
    case ProcKind::choice:   return {"+",        Form::choice,      0, 0, Detail::branches,   with_all_children};
    case ProcKind::sequence: return {";",        Form::sequence,    2, 1, Detail::none,       with_all_children};
    case ProcKind::parallel: return {"||",       Form::composition, 2, 2, Detail::set,        with_all_children, kLocal};
    case ProcKind::ccs:      return {"|",        Form::composition, 2, 2, Detail::none,       with_all_children, kChanges | kLocal};
    case ProcKind::product:  return {"><",       Form::composition, 2, 2, Detail::none,       with_all_children, kChanges};
    case ProcKind::hide:     return {"hide",     Form::relabelling, 1, 1, Detail::set,        with_all_children, kChanges | kOnce | kLocal};
    case ProcKind::restrict: return {"restrict", Form::relabelling, 1, 1, Detail::set,        with_all_children, kChanges | kOnce | kLocal};
    case ProcKind::only:     return {"only",     Form::relabelling, 1, 1, Detail::set,        with_all_children, kChanges | kOnce};
    case ProcKind::rename:   return {"rename",   Form::relabelling, 1, 1, Detail::renaming,   with_all_children, kChanges | kLocal};
    case ProcKind::external:   return {"[]",         Form::contest,  2, 2, Detail::set,      never};
    case ProcKind::interrupt:  return {"/\\",        Form::contest,  2, 2, Detail::set,      never};
    case ProcKind::timeout:    return {"[>",         Form::contest,  2, 2, Detail::none,     never};
    case ProcKind::exception:  return {"[| |>",      Form::contest,  2, 1, Detail::set,      never};
    case ProcKind::prioritise: return {"prioritise", Form::priority, 1, 1, Detail::renaming, with_all_children, kOnce};
    case ProcKind::chase:      return {"chase",      Form::priority, 1, 1, Detail::none,     with_all_children, kOnce};
  }
  // clang-format on
  return {};
}

// The switch makes the compiler ask for each row, and this makes reading one a load.
inline constexpr auto kOperators = [] {
  std::array<Operator, UINT8_MAX + 1> rows{};
  for (std::size_t kind = 0; kind < rows.size(); ++kind) rows[kind] = operator_row(static_cast<ProcKind>(kind));
  return rows;
}();

constexpr const Operator& operator_for(ProcKind kind) { return kOperators[static_cast<std::uint8_t>(kind)]; }

}  // namespace ssar
