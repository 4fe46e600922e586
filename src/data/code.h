#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/source.h"
#include "data/value.h"

// Expressions, patterns and domains, compiled: names are slots or pointers, and operators are numbers.
namespace ssar::data {

// The operands are listed in order.
enum class Op : std::uint8_t {
  constant,  // `value`
  local,     // `slot`
  once,      // an operand that reads no local: this becomes the constant when it is first run
  call,      // `function`; arguments…
  negation,
  minus,
  conjunction,
  disjunction,
  condition,  // condition, then, else
  equal,
  unequal,
  less,
  at_most,  // also of sets, as the next three
  greater,
  at_least,
  add,
  subtract,
  multiply,
  divide,
  remainder,
  concatenate,
  member,        // value, domain
  index,         // sequence or map, key
  update,        // sequence or map, key, value
  field,         // `value` is its name; variant
  field_update,  // `value` is its name; variant, value
  construct,     // `function`; fields…
  tuple,         // items…
  sequence,      // items…, perhaps after binders
  set,           // the same
  map,           // a key and a value, and so on, perhaps after binders
  forall,        // binders, body
  exists,
  sum,
  match,    // value, then a pattern and a body, and so on
  members,  // domain: the set of its values
  min,      // two integers, or a set
  max,
  abs,
  pow,
  length,  // of a sequence, a set or a map
  head,
  tail,
  take,
  drop,

  binders,  // binder…, then perhaps a condition
  binder,   // `slot`; domain

  // Patterns. Any expression is one too, for its value.
  anything,
  bind,    // `slot`
  unpack,  // `value` is the symbol of a variant, or tells a tuple from a sequence by its kind; patterns…

  // Domains. Any expression is one too, for the items of its set or sequence.
  integers,
  naturals,
  range,         // first, last
  listed,        // values…, in this order
  named,         // `function`, whose body is the domain
  variants,      // a constant symbol, or a `construct` without operands, for each
  tuples,        // domains…
  sequences_of,  // domain
  sets_of,       // domain
  maps,          // keys, values
};

struct Function;

struct Code {
  static constexpr std::uint32_t kNoSlot = UINT32_MAX;

  Op op = Op::constant;
  std::uint32_t slot = 0;
  Value value = Value::small(0);
  std::vector<Code*> operands;
  Function* function = nullptr;
  Span span;
  // Over it and all below it:
  std::uint32_t first_read = kNoSlot;
  std::uint32_t first_bound = kNoSlot;
  std::uint32_t extent = 0;  // one past the last slot that is bound

  std::optional<Value> listing;  // of a closed domain: its values in order, as a sequence

  Code& operator[](std::size_t position) const { return *operands[position]; }
  std::size_t size() const { return operands.size(); }
  // Slots are numbered from the outside in, so those that are bound outside lie below all that are bound inside.
  bool is_closed() const { return first_read >= first_bound; }
};

// A function, a constant or a type. Without a body: the parameters of a process or an action, or a variant's fields.
struct Function {
  struct Parameter {
    std::string name;
    Code* domain = nullptr;
  };

  std::string name;
  Span span;
  std::vector<Parameter> parameters;
  Code* result = nullptr;  // a domain
  Code* body = nullptr;
  std::uint32_t slots = 0;         // that its parameters, their domains and its body need
  Value symbol = Value::small(0);  // of a variant
  std::vector<Value> fields;       // of a variant: the names of its parameters, as symbols

  std::optional<Value> known;  // of one without parameters
  bool is_running = false;     // the same
};

}  // namespace ssar::data
