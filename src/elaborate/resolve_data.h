#pragma once

#include <functional>

#include "elaborate/scope.h"

namespace ssar {

// Resolves the names in expressions, patterns, domains and binders. It notes in the module whether any of them goes
// beyond integers, Booleans and enumerations.
class DataResolver {
 public:
  // What a pattern may have beside values.
  enum class Pattern {
    none,
    wildcards,  // `_`
    inputs,     // `?x`, on the left of a step
    both,       // in `at`
    arm,        // `_`, and a name that is no variant binds
  };

  DataResolver(Loading& loading, Module& module, Scope& scope, std::function<void(const Node&)> on_unknown)
      : loading_(loading), module_(module), scope_(scope), on_unknown_(std::move(on_unknown)) {}

  void expression(Node& node);
  // Its inputs stay bound, and differ from all that were bound from slot `first_sibling` on.
  void pattern(Node& node, Pattern allowed, std::size_t first_sibling);
  void domain(Node& node);
  void bind(Node& binder, std::size_t first_sibling);
  void binders(Node& node);
  // Of a variant or a typed action: each domain stands alone.
  void fields(Node& variant);
  // The scrutinee and the patterns of a `match`. `body` resolves what an arm leads to.
  void match(Node& node, absl::FunctionRef<void(Node&)> body);
  // Gives a `sum` that the reader has made for `a(?x)` its binders. Returns false after an error.
  bool bind_inputs(Node& sum);
  // Links an action to its `act`, if that gives it types.
  void type_action(Node& action, bool may_be_bare);

  void note_data() { module_.uses_data = true; }

 private:
  void name(Node& node);
  void application(Node& node);
  bool resolve_variant(Node& node);
  bool resolve_type(Node& node);
  void update(Node& node);
  void collect_inputs(Node& argument, const Node* domain, Node& binders);

  Loading& loading_;
  Module& module_;
  Scope& scope_;
  std::function<void(const Node&)> on_unknown_;
};

// Whether a value in the place of a pattern has a `_` or a `?x`, so that it cannot be evaluated.
bool has_holes(const Node& pattern);

}  // namespace ssar
