#pragma once

#include "elaborate/random_text.h"

// The expressions, binders and patterns of random specifications. Each is well typed, and has a value.
namespace ssar::twin {

// The kinds of values come first, and of those, the ones of release 1.0.
enum class Kind {
  number,
  truth,
  colour,
  message,  // data(n: 0..1, hue: Colour) | ack(n: 0..1) | none
  tree,     // leaf | node(left: Tree, item: Int)
  pair,     // (Int, Colour)
  table,    // Colour -> Int
  numbers,  // a sequence, as is the next
  pairs,
  number_set,
  colour_set,
  message_set,
  numbers_set,
  process,
  formula,
  negated_formula,
  hidden
};

struct Bound {
  std::string name;
  Kind kind;
  std::optional<Kind> parameter;  // of a fixed point
};

// What one place can use.
struct Place {
  std::vector<Bound> bound;
  std::vector<Text> tail_calls;  // keep a process guarded and finite-state, if they stand last and behind an action
  bool is_body = false;
  bool is_run = false;
  bool is_refined = false;  // under a refinement of a formula

  std::vector<std::string> names(Kind kind) const;
  Place without_tail() const { return {bound, {}, is_body, is_run, is_refined}; }
  Place negated() const;
  Place closed(bool on_run) const;
};

inline Text named(std::string form, std::string name, std::vector<Text> parts = {}) {
  return {std::move(form), std::move(parts), std::move(name)};
}
inline Text number(std::size_t value) { return named("number", std::to_string(value)); }
inline Text bit_type() { return {"range", {number(0), number(1)}}; }

// The operands in braces are made from left to right, whatever the compiler.
class ValueGenerator {
 protected:
  using Maker = std::function<Text(const Place&)>;

  explicit ValueGenerator(Random& random) : random_(random), has_data_(one_in(2)) {}

  std::size_t below(std::size_t bound) { return random_.below(bound); }
  // A shrunk input has the choice 0, which is to leave the rare thing out.
  bool one_in(std::size_t odds) { return below(odds) == odds - 1; }
  std::string pick(const std::vector<std::string>& names) { return names[below(names.size())]; }
  Kind pick_kind(const std::vector<Kind>& kinds) { return kinds[below(kinds.size())]; }
  Kind any_kind() {
    return static_cast<Kind>(below(static_cast<std::size_t>(has_data_ ? Kind::process : Kind::message)));
  }

  // The constants, types and functions.
  void declare_values(Document& document);
  Text value(const Place& place, Kind kind, int depth);
  // 0 or 1.
  Text small(const Place& place);
  // For the parameter of a recursion: a type of a number, message, sequence or colour set, and one of a few values in
  // it.
  static Text small_type(Kind kind);
  Text small_value(const Place& place, Kind kind);
  Text binders(Place& place);
  // `hole` makes each part that is left open.
  Text value_pattern(Kind kind, const std::function<Text(Kind)>& hole);
  // The parts of a `match` or a `let`, whose arms `make` gives.
  std::vector<Text> match(const Place& place, int depth, const Maker& make);
  std::vector<Text> let(Place place, int depth, const Maker& make);

  Random& random_;
  bool has_data_;

 private:
  Text plain_value(const Place& place, Kind kind, int depth);
  Text literal(const Place& place, Kind kind, int depth);
  Text any_value(const Place& place, Kind kind, int depth);
  Text number_from_data(const Place& place, int depth);
  Text truth_from_data(const Place& place, int depth);
  Text collection(const Place& place, Kind kind, int depth);
  Text not_empty(const Place& place, Kind kind, int depth);
  Text quantified(const char* word, Place place, Kind kind, int depth);

  bool has_k_ = false;
  std::optional<Kind> kind_of_c_;
  std::optional<Kind> kind_of_f_;
  bool has_fold_ = false;
  int open_binders_ = 0;
};

}  // namespace ssar::twin
