#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "elaborate/program.h"

namespace ssar {

// A static type. Ranges are not told apart: whether a value lies in its domain is tested when it is passed.
struct Type {
  enum class Kind : std::uint8_t {
    open,  // not known yet, as that of the items of `[]`
    any,   // after an error, or of a datum of another tool
    integer,
    boolean,
    named,  // an enumeration, or a type with variants
    tuple,
    sequence,
    set,
    map,
  };

  Kind kind = Kind::open;
  std::vector<Type*> parts;
  // Of `named`: its `list` or `variants`. A symbol that several types have may be of each.
  std::vector<const Node*> sorts;
  Type* same = nullptr;  // what an open type has turned out to be
};

// Owns the types, and unifies them.
class Types {
 public:
  explicit Types(const Program& program);

  Type* make(Type::Kind kind, std::vector<Type*> parts = {}) {
    return &types_.emplace_back(Type{kind, std::move(parts)});
  }
  Type* named(const Node& sort) { return &types_.emplace_back(Type{Type::Kind::named, {}, {&sort}}); }
  Type* of_symbol(const std::string& name);
  Type* integer() const { return integer_; }
  Type* boolean() const { return boolean_; }
  Type* any() const { return any_; }

  static Type* known(Type* type);
  bool unify(Type* left, Type* right);
  // With new open types in the place of its own, so that `const None = {}` serves as any set.
  Type* fresh_copy(Type* type);
  // As a domain is written: "set of Colour".
  std::string print(Type* type) const;
  // "an integer", "a set of Colour".
  std::string describe(Type* type) const;

 private:
  bool overlap(const Node& one, const Node& other);
  static bool occurs(const Type* open, Type* within);

  std::deque<Type> types_;
  Type* integer_ = make(Type::Kind::integer);
  Type* boolean_ = make(Type::Kind::boolean);
  Type* any_ = make(Type::Kind::any);
  absl::flat_hash_map<const Node*, std::string> names_;
  absl::flat_hash_map<std::string, std::vector<const Node*>> sorts_by_symbol_;
  absl::flat_hash_map<std::pair<const Node*, const Node*>, bool> overlaps_;
};

// Whether all the values of a named type are symbols.
bool is_enumeration(const Type& type);

// Gives the type of a domain's values.
using DomainTypes = absl::FunctionRef<Type*(const Node& domain)>;

// A pattern for values of the type that none of the patterns matches, if there is one for sure. After Maranget,
// "Warnings for pattern matching". Integers and sequences are left to the run.
std::optional<std::string> find_unmatched(std::span<const Node* const> patterns, Type* type, DomainTypes type_of,
                                          Budget& budget);

// Checks every declaration, used or not. A name that is both a field and something else is settled here.
void check_types(Loading& loading);

}  // namespace ssar
