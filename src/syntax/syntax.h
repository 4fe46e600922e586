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
  binder,     // text, domain
  wildcard,   // any value; the idle side of a pair
  truth,      //
  falsity,    //
  negation,   // operand
  sequence,   // operands…
  choice,     // operands…
  condition,  // condition, then, else
  refine,     // operand, list of steps

  // Values and domains
  number,  // number
  symbol,  // text
  minus,   // operand
  binary,  // text, left, right: also the `+` and `-` of sets
  range,   // first, last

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
  least,      // text, body
  greatest,
  forall,  // binders, body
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
  claim,      // `number` is its ClaimKind; process, formula or other process or empty list, steps, fairness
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
enum class Sort : std::uint8_t { constant, symbol, type, set, process, formula, step, claim, hole, act, import };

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
};

inline Span join(Span first, Span last) { return {first.file, first.begin, last.end}; }

}  // namespace ssar
