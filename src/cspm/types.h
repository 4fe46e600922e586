#pragma once

#include <absl/container/flat_hash_map.h>

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "base/limits.h"
#include "cspm/tree.h"

namespace ssar::cspm {

// The inference of one definition. Once it is over, its type variables are generic.
struct Inference {
  std::size_t depth = 0;
  bool is_over = false;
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
  bool needs_equality = false;
};

// Types and their unification, after Milner, "A Theory of Type Polymorphism in Programming".
class Types {
 public:
  explicit Types(Budget& budget) : budget_(budget) { begin(); }

  void begin() { open_.push_back(&inferences_.emplace_back(Inference{open_.size()})); }
  void end() {
    open_.back()->is_over = true;
    open_.pop_back();
  }

  Type* make(Type::Kind kind, std::vector<Type*> parts = {}, const Binding* datatype = nullptr);
  Type* fresh(bool needs_equality = false);
  // With new variables for the generic ones.
  Type* instantiate(Type* type);
  // Of a built-in name. `a`, `b` and `e` are variables, and the last needs equality.
  Type* read(std::string_view text);
  // Throws InputError.
  void unify(Type* expected, Type* found, Span place);

  static Type* solved(Type* type);
  static std::string text(Type* type, std::size_t depth = 0);

 private:
  using Renamed = absl::flat_hash_map<const Type*, Type*>;

  Type* instantiate(Type* type, Renamed& renamed);
  Type* read(std::string_view& text, std::vector<Type*>& variables);
  bool fits(Type* one, Type* other);
  bool adopt(const Type& variable, Type* type);

  Budget& budget_;
  std::deque<Type> types_;
  std::deque<Inference> inferences_;
  std::vector<Inference*> open_;
  bool lacks_equality_ = false;
};

}  // namespace ssar::cspm
