#pragma once

#include <optional>

#include "elaborate/values.h"

namespace ssar {

// What expressions may evaluate to, in a frame where some values are not known. Such a slot holds what `unknown` gave.
// Every answer errs on the side of too many values.
class PossibleValues {
 public:
  explicit PossibleValues(Evaluator& values) : values_(values) {}

  // A value of which only this is known: that it lies in the domain, if one is given.
  Value unknown(const Node* domain);
  static bool is_unknown(Value value) { return value.is(Value::Kind::variable); }
  // Whether the text reads known values only.
  bool is_known(const Node& node, const Frame& frame);

  // Visits the frame with each choice of values for the unknown ones that the text reads. Returns false, and visits
  // nothing, if there are too many.
  bool for_each_completion(const Node& node, const Frame& frame, absl::FunctionRef<void(Frame&)> visit);
  // Nothing if they cannot be listed.
  std::optional<std::vector<Value>> of(const Node& expression, const Frame& frame);
  std::optional<std::vector<Value>> of_domain(const Node* domain);
  // A closed domain that has the value of an expression, or one that has the values of a domain. Null if none is known.
  const Node* bound(const Node& expression, const Frame& frame);
  const Node* bound_of_domain(const Node& domain, const Frame& frame);
  // Extends the frame by the inputs of a pattern that has matched a value of that domain.
  void bind_unknown(const Node& pattern, const Node* domain, Frame& frame);

 private:
  std::optional<std::vector<Value>> of_parts(const Node& expression, const Frame& frame);
  const Node* bound_of_field(const Node& field, const Frame& frame);

  Evaluator& values_;
  std::vector<const Node*> bounds_{nullptr};
};

// More actions than this, from one place in the text, are not listed.
inline constexpr std::size_t kMostPossibleValues = 100'000;

}  // namespace ssar
