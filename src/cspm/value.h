#pragma once

#include <cstdint>
#include <memory>
#include <memory_resource>
#include <span>
#include <string>
#include <vector>

#include "cspm/tree.h"
#include "kernel/interning.h"

namespace ssar::cspm {

// The comments give the items.
enum class Form : std::uint8_t {
  integer,
  boolean,
  character,
  symbol,  // the channel or constructor `binding`
  // Two or more atoms, none of them dotted. Each symbol's arity says how many fields follow it, so the flat list has
  // one structure, and dots associate.
  dotted,
  tuple,
  nil,
  cons,      // head, tail
  map,       // key, value…, in the order of the keys
  function,  // of `binding`: what it captured unless it has an `env`, then its first `number` lists of arguments
  call,      // the process that `binding` gives: what it captured, then all arguments
  process,   // the process operator `expr`: what it captured
  fault,     // an error that counts once the value is used

  set,  // the members, in order
  // Sets by their description, which may be huge or infinite.
  range,        // from, to
  every,        // all values of the form `number`
  datatype,     // `binding`
  completions,  // a dotted prefix
  sequences,    // a set
  subsets,      // a set
  maps,         // keys, values
  tuples,       // a set for each place
  fields,       // a set for each field
  join,         // sets
  difference,   // two sets

  // Work that is put off until the value is needed.
  delayed,     // `expr` in `env`
  defining,    // the constant `binding` in `env`
  appending,   // two sequences
  flattening,  // a sequence of sequences
  counting,    // the last number; from `number` on
  generating,  // the rest of a source, and what follows the comprehension `expr`; at its statement `number`
};

struct Value;
using Values = std::vector<Value*>;

struct Env {
  const Env* outer = nullptr;
  const Binding* binding = nullptr;
  Value* value = nullptr;
};

struct Value {
  Form form = Form::nil;
  bool is_interned = false;  // so are all its items, and an equal value has the same address
  bool is_running = false;
  bool is_checked = false;   // each field is within its type
  std::uint32_t serial = 0;  // if interned; else the epoch of the heap in which it was made
  std::span<Value*> items;
  std::int64_t number = 0;
  const Binding* binding = nullptr;
  const Expr* expr = nullptr;
  const Env* env = nullptr;
  // Of put-off work its result; of a described set its list; of a constant's `call` its value; else the interned twin.
  Value* cache = nullptr;

  bool is_set() const { return form >= Form::set && form <= Form::difference; }
  bool is_put_off() const { return form >= Form::delayed; }
  bool is_sequence() const { return form == Form::nil || form == Form::cons; }
  bool is_process() const { return form == Form::call || form == Form::process; }
};

// Interned values last. All others are scratch, and are dropped together.
class Heap {
 public:
  Value* intern(Value shape, std::span<Value* const> items = {});
  Value* make(Value shape, std::span<Value* const> items = {});
  Env* extend(const Env* outer, const Binding* binding, Value* value);
  Value* integer(std::int64_t number) { return intern({.form = Form::integer, .number = number}); }
  Value* boolean(bool truth) { return intern({.form = Form::boolean, .number = truth ? 1 : 0}); }
  // One atom is itself.
  Value* dotted(std::span<Value* const> atoms);
  // Of interned values, in any order.
  Value* set(Values members);

  void remember(Value& owner, Value* cache);
  // No caller may hold scratch. It stays if something older remembers a part of it.
  void drop_scratch();

 private:
  static Value* place(std::pmr::memory_resource& memory, Value shape, std::span<Value* const> items);

  std::pmr::monotonic_buffer_resource lasting_;
  std::vector<std::unique_ptr<std::pmr::monotonic_buffer_resource>> kept_;
  std::unique_ptr<std::pmr::monotonic_buffer_resource> scratch_ =
      std::make_unique<std::pmr::monotonic_buffer_resource>();
  bool is_scratch_needed_ = false;
  Values interned_;
  IdTable table_;
};

// Of a value that is not dotted, the value itself; so the span lives no longer than the pointer.
inline std::span<Value* const> atoms_of(Value* const& value) {
  return value->form == Form::dotted ? std::span<Value* const>(value->items) : std::span(&value, 1);
}

// A total order on interned values. It throws LimitReached for two sets that are too large to tell apart.
bool precedes(const Value* one, const Value* other);

// An interned value in CSPM's notation. Text beyond `limit` bytes becomes "…".
std::string show(const Value* value, std::size_t limit = SIZE_MAX);

// For a message: "an integer", "a set".
const char* describe_form(Form form);

}  // namespace ssar::cspm
