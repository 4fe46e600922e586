#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "data/code.h"

namespace ssar {

// A function that needs no declaration. A `fun` of the same name hides it.
struct Builtin {
  std::string_view name;
  data::Op op;
  std::size_t fewest;  // arguments
  std::size_t most;
  std::string_view form;
};

inline constexpr std::array<Builtin, 10> kBuiltins = {{
    {"min", data::Op::min, 1, 2, "`min(x, y)`, or `min(s)` for a set"},
    {"max", data::Op::max, 1, 2, "`max(x, y)`, or `max(s)` for a set"},
    {"abs", data::Op::abs, 1, 1, "`abs(x)`"},
    {"pow", data::Op::pow, 2, 2, "`pow(base, exponent)`"},
    {"len", data::Op::length, 1, 1, "`len(q)`"},
    {"size", data::Op::length, 1, 1, "`size(s)`"},
    {"head", data::Op::head, 1, 1, "`head(q)`"},
    {"tail", data::Op::tail, 1, 1, "`tail(q)`"},
    {"take", data::Op::take, 2, 2, "`take(q, n)`"},
    {"drop", data::Op::drop, 2, 2, "`drop(q, n)`"},
}};

inline const Builtin* find_builtin(std::string_view name) {
  const auto* const found = std::ranges::find(kBuiltins, name, &Builtin::name);
  return found == kBuiltins.end() ? nullptr : found;
}

}  // namespace ssar
