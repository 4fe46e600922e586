// The operators on integers. Division rounds down, and the remainder has the sign of the divisor.
#include <fmt/core.h>

#include <algorithm>

#include "data/interpreter.h"

namespace ssar::data {
namespace {

constexpr const char* kIntegersHelp = "integers run from -9223372036854775808 to 9223372036854775807";

char sign_of(Op op) { return "+-*/%"[static_cast<int>(op) - static_cast<int>(Op::add)]; }

std::int64_t power(Span place, std::int64_t base, std::int64_t exponent) {
  if (exponent < 0) {
    throw ValueError(place, fmt::format("pow({}, {}) has a negative exponent", base, exponent),
                     "guard it with `if` or `when`");
  }
  if (base >= -1 && base <= 1 && exponent > 2) exponent = 2 - exponent % 2;
  std::int64_t result = 1;
  for (std::int64_t done = 0; done < exponent; ++done) {
    if (__builtin_mul_overflow(result, base, &result))
      throw ValueError(place, fmt::format("overflow: pow({}, {}) does not fit in 64 bits", base, exponent),
                       kIntegersHelp);
  }
  return result;
}

}  // namespace

std::int64_t Interpreter::expect_integer(const Code& code, Value value) const {
  if (value.kind() != Value::Kind::integer) refuse_kind(code, value, "an integer");
  return values_.integer(value);
}

Value Interpreter::arithmetic(Op op, Span place, std::int64_t left, std::int64_t right) {
  std::int64_t result = 0;
  bool overflows = false;
  if (op == Op::add) {
    overflows = __builtin_add_overflow(left, right, &result);
  } else if (op == Op::subtract) {
    overflows = __builtin_sub_overflow(left, right, &result);
  } else if (op == Op::multiply) {
    overflows = __builtin_mul_overflow(left, right, &result);
  } else if (right == 0) {
    throw ValueError(place, fmt::format("division by zero: {} {} 0", left, sign_of(op)),
                     "guard it with `if` or `when`");
  } else if (right == -1) {
    overflows = op == Op::divide && __builtin_sub_overflow(0, left, &result);
  } else {
    const bool rounded_up = left % right != 0 && (left < 0) != (right < 0);
    result = op == Op::divide ? left / right - (rounded_up ? 1 : 0) : left % right + (rounded_up ? right : 0);
  }
  if (overflows) {
    throw ValueError(place, fmt::format("overflow: {} {} {} does not fit in 64 bits", left, sign_of(op), right),
                     kIntegersHelp);
  }
  return values_.integer(result);
}

Value Interpreter::binary(Code& code, Value left, Value right) {
  if (code.op == Op::concatenate || (left.is(Value::Kind::set) && code.op <= Op::multiply))
    return remembered(code, left, right, right);
  const std::int64_t one = expect_integer(code[0], left);
  const std::int64_t other = expect_integer(code[1], right);
  switch (code.op) {
    case Op::less: return Value::boolean(one < other);
    case Op::at_most: return Value::boolean(one <= other);
    case Op::greater: return Value::boolean(one > other);
    case Op::at_least: return Value::boolean(one >= other);
    default: return arithmetic(code.op, code.span, one, other);
  }
}

Value Interpreter::numeric_function(Code& code, Value* locals) {
  const Value first = run(code[0], locals);
  if (code.op == Op::minus || code.op == Op::abs) {
    const std::int64_t number = expect_integer(code[0], first);
    return code.op == Op::abs && number >= 0 ? first : arithmetic(Op::subtract, code.span, 0, number);
  }
  if (code.size() == 1) {
    const std::span<const Value> members = expect(code[0], first, Value::Kind::set);
    if (!members.empty()) return code.op == Op::min ? members.front() : members.back();
    throw ValueError(code.span, fmt::format("the empty set has no `{}`", code.op == Op::min ? "min" : "max"),
                     "guard it with `if s != {}` or `when s != {}`");
  }
  const Value second = run(code[1], locals);
  if (code.op != Op::pow) return std::is_lt(values_.compare(first, second)) == (code.op == Op::min) ? first : second;
  const std::int64_t base = expect_integer(code[0], first);
  return values_.integer(power(code.span, base, expect_integer(code[1], second)));
}

}  // namespace ssar::data
