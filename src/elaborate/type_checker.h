#pragma once

#include "elaborate/types.h"

namespace ssar {

// Infers the type of each expression by unification, and reports where two do not go together. In a file that has only
// integers, Booleans and enumerations, that is a warning: such a file is wrong only if the expression is evaluated.
class TypeChecker {
 public:
  explicit TypeChecker(Loading& loading);

  void check(const Declaration& declaration);
  // A process, a formula, a set, a step or a claim.
  void term(Node& node);

 private:
  // Why a value must have some type.
  struct Demand {
    Type* type;
    Span place;             // of the other side
    const char* role = "";  // what that is, before its text: "the parameter "
  };

  // check_types.cpp
  Type* declared(const Declaration& declaration);
  Type* domain(const Node& node);
  Type* listed(const Node& node);
  void binders(Node& node);
  bool is_finite(const Node& domain, std::vector<const Declaration*>& open);
  void require_finite(const Node& domain, bool is_key);
  Type* parameter(const Node& binder);
  void arguments(Node& use, std::span<Node* const> parameters);
  Type* match(Node& node, bool is_value);
  void require(Node& node, Demand demand) { agree(node, value(node), demand); }
  bool agree(const Node& node, Type* found, Demand demand, bool is_comparison = false);
  std::string repair(const Node& node, Type* found, Type* wanted);
  void complain(Span place, std::string message, std::string help, bool is_warning = false);
  std::string quote(Span span) const;

  // check_expressions.cpp
  Type* value(Node& node);
  Type* use(Node& node);
  Type* binary(Node& node);
  Type* builtin(Node& node);
  Type* collection(Node& node);
  Type* common(std::span<Node* const> nodes);
  Type* subscript(Node& node);
  Type* field(Node& node, Type* whole);
  // The type of the items of a set or a sequence.
  Type* items(const Node& node, Type* whole);

  Loading& loading_;
  Types types_;
  absl::flat_hash_map<const Declaration*, Type*> declared_;
  absl::flat_hash_map<const Node*, Type*> domains_;
  absl::flat_hash_map<const Node*, Type*> locals_;  // by binder
  absl::flat_hash_set<const Declaration*> unfinished_;
  absl::flat_hash_set<const Declaration*> lenient_;
  bool is_lenient_ = false;
};

}  // namespace ssar
