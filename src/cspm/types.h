#pragma once

#include <absl/container/flat_hash_map.h>

#include <deque>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/limits.h"
#include "cspm/tree.h"

namespace ssar::cspm {

// The inference of one definition. Once it is over, its type variables are generic.
struct Inference {
  std::size_t depth = 0;
  bool is_over = false;
};

// FDR's constraints on a type, as bits.
enum Need : unsigned {
  kEquality = 1U,
  kOrder = 2U,
  kSetMember = 4U,
  kComplete = 8U,  // it lacks no field
};

struct Type {
  enum class Kind {
    variable,
    integer,
    boolean,
    character,
    process,
    event,
    data,
    set,
    sequence,
    tuple,
    map,       // key, value
    function,  // arguments…, result
    yields,    // a field that a dotted value still lacks, and what it is then
    dot,       // two or more
  };

  Kind kind = Kind::variable;
  std::vector<Type*> parts;
  const Binding* datatype = nullptr;
  Type* solution = nullptr;  // of a variable
  const Inference* owner = nullptr;
  unsigned needs = 0;
  bool is_vague = false;  // the script may well determine it, but the checker has not

  bool is_open() const { return kind == Kind::variable; }
};

// Types and their unification, after Milner, "A Theory of Type Polymorphism in Programming".
class Types {
 public:
  explicit Types(Budget& budget) : budget_(budget) { begin(); }

  using Renamed = absl::flat_hash_map<const Type*, Type*>;
  struct Comparison {
    const Binding* datatype;
    Span place;
  };

  void begin() { open_.push_back(&inferences_.emplace_back(Inference{open_.size()})); }
  void end() {
    open_.back()->is_over = true;
    open_.pop_back();
  }

  Type* make(Type::Kind kind, std::vector<Type*> parts = {}, const Binding* datatype = nullptr);
  Type* fresh(unsigned needs = 0);
  Type* vague();
  // With new variables for the generic ones.
  Type* instantiate(Type* type, Renamed& renamed);
  // Of a built-in name. `a`, `b` and `e` are variables, and the last needs equality.
  Type* read(std::string_view text);
  // These two throw InputError.
  void unify(Type* expected, Type* found, Span place);
  void require(unsigned needs, Type* type, Span place) { unify(fresh(needs), type, place); }
  // Whether it has a variable that is not vague, and that nothing outside the innermost inference can determine.
  bool is_ambiguous(Type* type);
  // A datatype has equality if its fields have, which may not be inferred yet where it is compared.
  std::vector<Comparison> take_comparisons() { return std::exchange(comparisons_, {}); }

  static Type* solved(Type* type);
  static std::string text(Type* type, std::size_t depth = 0);

 private:
  Type* read(std::string_view& text, std::vector<Type*>& variables);
  bool fits(Type* one, Type* other);
  bool adopt(const Type& variable, Type* type);
  void impose(Need need, Type* type);

  Budget& budget_;
  std::deque<Type> types_;
  std::deque<Inference> inferences_;
  std::vector<Inference*> open_;
  Span place_;  // of the unification
  std::vector<Comparison> comparisons_;
};

}  // namespace ssar::cspm
