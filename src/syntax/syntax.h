#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "base/source.h"

namespace ssar {

// The children of a node are listed in order. The readers of all three textual formats make these.
enum class NodeKind : std::uint8_t {
  // Shared by several sorts
  name,       // text, arguments…; resolution makes it an action, use, local or symbol
  use,        // target, arguments…
  local,      // a parameter, bound value or recursion variable, in slot `number`
  list,       // items…: of values, set members, mappings or steps
  each,       // binders, item
  binders,    // binder…, then perhaps a condition
  binder,     // text, domain, and for a fixed point perhaps a first value; `number` is its slot
  match,      // text: `match` or `let`; value, arm…
  arm,        // pattern, body
  wildcard,   // any value; the idle side of a pair
  truth,      //
  falsity,    //
  negation,   // operand
  sequence,   // operands…
  choice,     // operands…
  condition,  // condition, then, else
  refine,     // operand, list of steps

  // Values and domains
  number,        // number
  symbol,        // text
  minus,         // operand
  binary,        // text, left, right: also the `+` and `-` of sets
  input,         // text: `?x`, or a name that a pattern binds; `number` is its slot
  construct,     // target, fields…
  field,         // text, variant
  builtin,       // text, arguments…
  index,         // sequence or map, key
  update,        // sequence or map, key, value
  field_update,  // text, variant, value
  tuple,         // parts…: values, or domains
  items,         // of a sequence…; those of a set are a `list`, and `each` makes a comprehension of either
  map,           // arrow…
  arrow,         // key, value; or their domains
  range,         // first, last
  integers,
  naturals,
  sequences_of,  // domain
  sets_of,       // domain
  variants,      // variant…
  variant,       // text, binder…: also an action with its types
  type_of,       // `binder` is the domain of the parameter that a `?x` stands for

  // Actions and steps
  action,         // text, arguments…
  label,          // text: exactly that action
  foreign_label,  // text: an action or multi-action of mCRL2; its variables. Without any, it resolves to a label
  co,             // action
  pair,           // left, right
  start,          // action
  end,            // action
  mapping,        // from, to
  replacement,    // action, body
  new_component,  // the call that is replaced, the process in its place

  // Processes
  done,
  stop,
  fix,          // text, body
  sum,          // binders, body
  chain,        // operand, then an operator and an operand, and so on
  indexed,      // operator, binders, body
  synchronise,  // set
  common,       // `||*`
  ccs,
  product,
  hide,      // set, operand
  restrict,  // set, operand
  only,      // set, operand
  rename,    // list of mappings, operand
  file,      // text: the path; once read, `number` is the process of an .aut file

  // Formulas
  terminated,
  value,        // expression
  conjunction,  // operands…
  disjunction,
  implication,  // left, right
  until,
  diamond,  // regular formula, operand
  box,
  weak_diamond,
  weak_box,
  star,  // operand
  plus,
  equations,  // least or greatest…: `mu X. φ` is a system of one
  least,      // text, body, binder…
  greatest,
  at,      // list of calls, condition
  forall,  // binders, body: also of values, as is `sum`
  exists,
  foreign_forall,  // binder, body: over a sort of mCRL2. Resolution makes it a `forall`, if it knows the sort
  foreign_exists,
  all_runs,  // operand
  some_runs,
  state,
  next,
  always,
  eventually,

  // Claims
  claim,      // `number` is its ClaimKind; process, formula or other process or empty list, steps, fairness.
              // `text` is `invariant` for one
  sequent,    // list of assertions, list of assertions
  assertion,  // process, formula
  fairness,   // `number` is its Fairness::Kind; a set, two formulas, or nothing
};

struct Declaration;

struct Node {
  NodeKind kind = NodeKind::list;
  Span span;
  Span head;  // its name or operator
  std::string text;
  std::vector<Node*> children;
  std::int64_t number = 0;
  const Declaration* target = nullptr;  // of a `use`, and of a `symbol` that a type declares
  const Node* binder = nullptr;         // of a `local`: a `binder`, `fix`, `least` or `greatest`
  Span brackets;                        // of a process or formula that is written in round brackets, with those

  Span written() const { return brackets.known() ? brackets : span; }
  const Node& operator[](std::size_t position) const { return *children[position]; }
  Node& operator[](std::size_t position) { return *children[position]; }
  std::size_t size() const { return children.size(); }
};

// Owns the nodes, so that a deep tree is freed without recursion.
class NodePool {
 public:
  Node* make(NodeKind kind, Span span, std::vector<Node*> children = {}, std::string text = {}) {
    return &nodes_.emplace_back(Node{kind, span, span, std::move(text), std::move(children)});
  }

 private:
  std::deque<Node> nodes_;
};

// Each sort of declaration has its own names, but that holes share those of processes, and all claims theirs.
// A `type` declares symbols, which have parameters where they are variants with fields, and an `act` typed actions.
enum class Sort : std::uint8_t {
  constant,
  symbol,
  function,
  field,
  action,
  type,
  set,
  process,
  formula,
  step,
  claim,
  hole,
  act,
  import
};

struct Declaration {
  Sort sort = Sort::act;
  std::string keyword;
  std::string name;
  Span span;
  Span name_span;
  std::vector<Node*> parameters;  // binders
  Node* body = nullptr;
  bool is_foreign = false;  // from another tool's file, which may name actions that no process has
  bool is_broken = false;   // by a syntax error or a failed import: only its sort, name and places count
  Node* result = nullptr;   // the domain after the parameters of a `fun`
};

inline Span join(Span first, Span last) { return {first.file, first.begin, last.end}; }

}  // namespace ssar
