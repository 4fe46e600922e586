#pragma once

#include <span>
#include <string_view>

#include "cspm/value.h"

namespace ssar::cspm {

class Evaluator;

enum class Visibility {
  always,
  declared,  // after `external` or `transparent`
  timed,     // in a Timed section
};

// The arguments are not evaluated yet.
struct Arguments {
  Evaluator& evaluator;
  std::span<Value* const> values;
  Span place;
};

struct Builtin {
  std::string_view name;
  std::string_view arities;                   // a digit for each list of arguments
  std::string_view type;                      // see Types::read
  Value* (*run)(const Arguments&) = nullptr;  // absent for a process, which the translator knows by its name
  Visibility visibility = Visibility::always;
};

std::span<const Builtin> builtins();
const Builtin* find_builtin(std::string_view name);

}  // namespace ssar::cspm
