#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "elaborate/program.h"

namespace ssar {

struct Value {
  enum class Kind : std::uint8_t { integer, boolean, symbol, variable };
  Kind kind = Kind::integer;
  std::int64_t number = 0;  // for a recursion variable, what its elaborator knows it by

  bool operator==(const Value&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Value& value) {
    return Hash::combine(std::move(hash), value.kind, value.number);
  }
};

// The values of the locals, by slot.
using Frame = std::vector<Value>;

// A declaration with its arguments.
using Instance = std::pair<const Declaration*, Frame>;

// Evaluates resolved expressions, domains and binders. Every method throws InputError.
class Evaluator {
 public:
  explicit Evaluator(Loading& loading) : loading_(loading) {}

  Value value(const Node& expression, const Frame& frame);
  bool holds(const Node& condition, const Frame& frame);
  // Calls `visit` with `frame` extended by each choice of values that meets the condition, in order. The last two
  // children of `construct` are its binders and its body.
  void for_each(const Node& construct, Frame& frame, absl::FunctionRef<void()> visit);
  // Whether a call of `for_each` is under way.
  bool is_under_binder() const { return binder_depth_ > 0; }
  // The arguments of a `use`, each checked against its parameter's domain.
  Instance instance(const Node& use, const Frame& frame);
  // Evaluates a constant or a type for the sake of its errors.
  void check(const Declaration& declaration);

  std::string print(Value value) const;
  std::string print(const Instance& instance) const;
  // Each claim may bind up to kMaxBindings values.
  void start_claim();

 private:
  struct Domain {
    bool is_range = false;
    std::int64_t first = 0;
    std::int64_t last = 0;
    std::vector<Value> values;
    absl::flat_hash_set<Value> members;

    bool contains(Value value) const;
  };
  using SharedDomain = std::shared_ptr<const Domain>;

  Value constant(const Declaration& declaration, Span use);
  SharedDomain type(const Declaration& declaration, Span use);
  SharedDomain domain(const Node& node, const Frame& frame);
  Value binary(const Node& node, const Frame& frame);
  std::int64_t expect(Value::Kind kind, const Node& expression, const Frame& frame);
  void bind_all(std::span<Node* const> binders, Frame& frame, absl::FunctionRef<void()> visit);
  std::size_t count_values(const Node& binder, const Domain& values);
  void rehearse(const Node& node, Frame& frame);
  bool leads_to_binders(const Node& node);
  std::string print(const Domain& domain) const;

  Loading& loading_;
  absl::flat_hash_map<const Declaration*, Value> constants_;
  absl::flat_hash_map<const Declaration*, SharedDomain> types_;
  absl::flat_hash_set<const Declaration*> open_;
  absl::flat_hash_map<std::string, std::int64_t> symbol_numbers_;
  std::vector<std::string> symbols_;
  std::size_t bindings_ = 0;
  std::size_t binder_depth_ = 0;
  absl::flat_hash_set<const Node*> rehearsed_;
  absl::flat_hash_map<const Node*, bool> leads_to_binders_;
};

}  // namespace ssar
