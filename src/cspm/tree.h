#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "base/source.h"

namespace ssar::cspm {

struct Binding;
struct Declaration;

// The comments give the parts. Patterns and types are made of the same nodes.
enum class Op : std::uint8_t {
  number,
  character,
  name,
  wildcard,
  tuple,
  dot,     // two or more, none of them a dot
  apply,   // function, arguments…
  lambda,  // body, patterns…; once resolved, only `binding`
  let,     // body
  conditional,
  select,  // pattern, value: what the pattern gives to `binding`
  both,    // two patterns
  conjunction,
  disjunction,
  negation,
  minus,
  length,
  concatenation,
  add,
  subtract,
  multiply,
  divide,
  remainder,
  equal,
  unequal,
  less,
  at_most,
  greater,
  at_least,
  list,       // items or one range, for each way through `statements`
  set,        // likewise
  closure,    // {| items |}, likewise
  pairs,      // left, right, left, right…, likewise: of a renaming or a link
  map,        // key, value, key, value…
  range,      // from, and perhaps to
  generator,  // pattern, source
  input,      // pattern, and perhaps a set
  choose,     // likewise, for `$`
  output,
  arrow,       // a type: arguments…, result
  yields,      // a type: field, result
  extendable,  // a type: variable, result

  // The processes. The replicated form of a binary one has `statements`, and one operand where that has two.
  prefix,  // event, fields…, process
  guard,
  hide,     // process, set
  project,  // process, set
  rename,   // process, pairs
  timeout,
  external,      // left, right, and perhaps the set that they share
  interrupt,     // likewise
  internal,      // left, right
  sequence,      // left, right
  exception,     // left, right, set
  parallel,      // left, right, and a set unless they interleave
  alphabetised,  // left, right, and an alphabet for each
  linked,        // left, right, pairs
};

constexpr bool is_process_operator(Op op) { return op >= Op::prefix; }

struct Expr {
  Op op = Op::wildcard;
  Span span;
  std::vector<Expr*> parts;
  std::vector<Expr*> statements;  // generators and conditions
  std::int64_t number = 0;
  std::string name;
  Span sign;                               // of a binary or replicated operator, with its sets
  std::vector<Declaration*> declarations;  // of a `let`, as read

  // Filled in the copy that resolve.h makes.
  const Binding* binding = nullptr;
  std::vector<const Binding*> definitions;  // of a `let`
  std::uint32_t first_inner = 0;            // the bindings from this id on are made inside the expression
  bool is_timed = false;

  const Expr& operator[](std::size_t at) const { return *parts[at]; }
  bool is_replicated() const { return is_process_operator(op) && !statements.empty(); }
};

enum class Property { refinement, deadlock_free, divergence_free, deterministic, has_trace, truth };

struct Assertion {
  Span span;
  Property property = Property::truth;
  std::string model;  // T, F or FD
  bool is_negated = false;
  Expr* left = nullptr;
  Expr* right = nullptr;    // the implementation, or the trace
  std::string unsupported;  // why it cannot be decided, if so
};

struct Declaration {
  enum class Kind {
    definition,  // parts: left side, right side
    channel,     // parts: perhaps the type
    datatype,    // parts: the clauses
    subtype,
    nametype,
    external,
    signature,  // parts: the type, then a `name` for each constraint, with the variable as its part
    assertion,
    print,
    module,    // parts: the parameters
    instance,  // names: the instance, the module; parts: the arguments
    timed,     // parts: perhaps the function that gives each event its time
    broken,  // by a syntax error. names: those that it seems to declare; parts: likewise, of channels and constructors
  };

  Kind kind = Kind::definition;
  Span span;
  std::vector<Expr*> names;
  std::vector<Expr*> parts;
  std::vector<Declaration*> inner;  // of a module or a Timed section
  std::vector<Declaration*> exported;
  Assertion assertion;
};

struct Clause {
  std::vector<Expr*> patterns;  // of all its lists of arguments
  Expr* body = nullptr;
};

struct Builtin;

// What a name stands for.
struct Binding {
  enum class Kind {
    variable,
    constant,     // clauses: one, without patterns
    function,     // clauses
    channel,      // fields
    constructor,  // fields
    datatype,     // members: its constructors
    subtype,      // fields: a dotted type for each clause
    nametype,     // fields
    builtin,
  };

  Kind kind = Kind::variable;
  std::string name;
  Span span;
  std::uint32_t id = 0;           // in the order of the text
  std::uint32_t first_inner = 0;  // the variables from this id on are not in scope where it is defined
  bool is_local = false;
  bool is_broken = false;  // by an error that is reported, or a parameter without an argument: it may have any type
  // Its value is a process by the form of its clauses, so a call is a name for that process and is not evaluated.
  bool is_process = false;
  std::vector<std::size_t> arities;  // one for each list of arguments
  std::vector<Clause> clauses;
  std::vector<Expr*> fields;
  std::vector<const Binding*> members;
  const Binding* datatype = nullptr;  // of a constructor
  const Builtin* builtin = nullptr;
  const Declaration* signature = nullptr;

  bool is_symbol() const { return kind == Kind::channel || kind == Kind::constructor; }
};

// Owns the nodes, so that a deep tree is not destroyed by recursion.
struct Forest {
  std::deque<Expr> expressions;
  std::deque<Declaration> declarations;
  std::deque<Binding> bindings;

  Expr* make(Op op, Span span, std::vector<Expr*> parts = {}) {
    return &expressions.emplace_back(Expr{op, span, std::move(parts)});
  }
};

}  // namespace ssar::cspm
