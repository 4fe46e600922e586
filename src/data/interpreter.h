#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/diagnostic.h"
#include "base/large_array.h"
#include "base/limits.h"
#include "data/code.h"

namespace ssar::data {

// Past these, input is refused. docs/data.md states them.
inline constexpr std::size_t kMaxItems = 2'000'000;  // of one domain that is listed, and of one value
inline constexpr std::size_t kMaxCallDepth = 100'000;
inline constexpr std::size_t kMaxWork = 50'000'000;  // calls, bound values and items made, for one expression

// The head of `[]`, an argument outside its domain. It is bad input only if a run reaches it.
class ValueError : public InputError {
 public:
  using InputError::InputError;
};

// Runs compiled code. `locals` are its slots, with room for all that it binds. Every method throws ValueError, an
// InputError for one of the limits above, or LimitReached.
class Interpreter {
 public:
  // Room for the slots of a call, while it lives.
  class Slots {
   public:
    Slots(Interpreter& interpreter, std::size_t count) : interpreter_(interpreter), first_(interpreter.top_) {
      if (count > static_cast<std::size_t>(interpreter.end_ - first_)) refuse_slots();
      interpreter.top_ += count;
    }
    Slots(const Slots&) = delete;
    Slots& operator=(const Slots&) = delete;
    ~Slots() { interpreter_.top_ = first_; }
    Value* data() const { return first_; }

   private:
    Interpreter& interpreter_;
    Value* first_;
  };
  // Returns whether to go on.
  using Visit = absl::FunctionRef<bool(Value)>;

  explicit Interpreter(Budget& budget);

  Values& values() { return values_; }
  // Returns the budget that was ticked so far.
  Budget* charge_to(Budget* budget) { return std::exchange(budget_, budget); }
  // From here on, kMaxWork is counted anew.
  void start() { work_ = 0; }
  void tick() { budget_->tick(); }
  void declare_variant(Function& variant) { variants_[variant.symbol] = &variant; }

  Value run(Code& code, Value* locals) {
    return code.op == Op::local ? locals[code.slot] : code.op == Op::constant ? code.value : compute(code, locals);
  }
  bool holds(Code& code, Value* locals) {
    if (code.op == Op::equal) return are_equal(code, locals);
    if (code.op == Op::conjunction) return both_hold(code, locals);
    const Value found = run(code, locals);
    if (!found.is(Value::Kind::boolean)) refuse_kind(code, found, "a Boolean");
    return found.number() != 0;
  }
  // Binds the pattern's slots, also where it then fails.
  bool matches(Code& pattern, Value value, Value* locals);
  [[noreturn]] void refuse_unmatched(Span place, Value value) const;
  // `locals` are those that the parameter's domain sees. It may bind the slot of the parameter itself.
  void require_argument(Function& function, std::size_t position, Value value, Value* locals, Span at) {
    if (!contains(*function.parameters[position].domain, value, locals))
      refuse_argument(function, position, value, locals, at);
  }

  // domains.cpp
  bool contains(Code& domain, Value value, Value* locals) {
    if (domain.op == Op::local && locals[domain.slot].is(Value::Kind::set))
      return values_.position(locals[domain.slot], value).has_value();
    return (value.has_items() && admission_of(domain, value) == Admission{&domain, value}) ||
           test_membership(domain, value, locals);
  }
  // The number of values, up to just over `most`, which an infinite domain has too.
  std::size_t count(Code& domain, Value* locals, std::size_t most = kMaxItems);
  // The values in order. They stay valid.
  std::span<const Value> list(Code& domain, Value* locals);
  // Returns false if `visit` did. A range is not stored.
  bool for_each(Code& domain, Value* locals, Visit visit);
  std::string describe_domain(Code& domain, Value* locals);

  // Cut short, for a message.
  std::string show(Value value) const;

 private:
  // A direct-mapped cache: states differ in few of their values, so most operations on them were just done.
  struct Remembered {
    const Code* code;
    Value left, right, third, result;
  };

  // The same for a value with items that a closed domain was found to have.
  struct Admission {
    const Code* domain;
    Value value;

    bool operator==(const Admission&) const = default;
  };

  Value compute(Code& code, Value* locals);
  Value call(Code& code, Value* locals);
  Value match(Code& code, Value* locals);
  Value quantify(Code& code, Value* locals);
  bool bind_from(std::size_t position, Code& binders, Value* locals, absl::FunctionRef<bool()> visit);
  bool both_hold(Code& code, Value* locals);
  bool are_equal(Code& code, Value* locals) {
    const Value left = run(code[0], locals);
    const Value right = run(code[1], locals);
    if (left.kind() != right.kind()) require_variants(code, left, right);
    return left == right;
  }
  void require_variants(const Code& code, Value left, Value right) const;
  void spend(std::size_t work, Span place) {
    budget_->tick();
    if ((work_ += work) > kMaxWork) refuse_work(place);
  }

  // numbers.cpp
  std::int64_t integer(Code& code, Value* locals) { return expect_integer(code, run(code, locals)); }
  std::int64_t expect_integer(const Code& code, Value value) const;
  Value arithmetic(Op op, Span place, std::int64_t left, std::int64_t right);
  Value binary(Code& code, Value left, Value right);
  Value numeric_function(Code& code, Value* locals);

  // collections.cpp
  std::span<const Value> expect(const Code& code, Value value, Value::Kind kind) const;
  Value make(Value::Kind kind, std::span<const Value> items, Span place);
  Value construct(Code& code, Value* locals);
  Value collect(Code& code, Value* locals);
  Value make_map(const Code& code, std::span<const Value> pairs);
  Remembered& place_of(const Code& code, Value left, Value right, Value third) {
    const std::uint64_t hash = (left.bits() * 0x9E3779B97F4A7C15ULL + right.bits() * 0xC2B2AE3D27D4EB4FULL +
                                (third.bits() + code.span.begin) * 0x165667B19E3779F9ULL);
    return remembered_[hash >> 40U & (remembered_.size() - 1)];
  }
  Value remembered(Code& code, Value left, Value right, Value third) {
    const Remembered& entry = place_of(code, left, right, third);
    const bool is_known = entry.code == &code && entry.left == left && entry.right == right && entry.third == third;
    return is_known ? entry.result : remember(code, left, right, third);
  }
  Value remember(Code& code, Value left, Value right, Value third);
  Value combine_sets(const Code& code, Value left, Value right);
  Value updated(const Code& code, Value whole, Value key, Value value);
  std::size_t locate(const Code& code, Value whole, Value key) const {
    const auto position =
        whole.is(Value::Kind::map) ? values_.position(values_.items(whole).front(), key) : std::nullopt;
    return position ? *position + 1 : locate_in_sequence(code, whole, key);
  }
  std::size_t locate_in_sequence(const Code& code, Value whole, Value key) const;
  std::size_t locate_field(const Code& code, Value whole) const;
  Value sequence_function(Code& code, Value* locals);

  // domains.cpp
  Admission& admission_of(const Code& domain, Value value) {
    return admitted_[(value.number() + std::size_t{domain.span.begin} * 7919) % kAdmissions];
  }
  bool test_membership(Code& domain, Value value, Value* locals);
  bool contains_compound(Code& domain, Value value, Value* locals);
  std::size_t count_variants(Code& domain, std::size_t most);
  void require_listable(Code& domain, Value* locals);
  void list_into(Code& domain, Value* locals, std::vector<Value>& out);
  void list_products(Value::Kind kind, std::vector<Value> start, std::span<const std::span<const Value>> factors,
                     Span place, std::vector<Value>& out);
  std::span<const Value> items_of_domain(Code& domain, Value* locals);

  [[noreturn]] void refuse_kind(const Code& code, Value found, const char* wanted) const;
  [[noreturn]] void refuse_argument(Function& function, std::size_t position, Value value, Value* locals, Span at);
  [[noreturn]] static void refuse_work(Span place);
  [[noreturn]] static void refuse_slots();

  Values values_;
  Budget* budget_;
  LargeArray<Value> stack_;  // a vector would touch every page
  Value* top_;
  Value* end_;
  std::size_t depth_ = 0;
  std::size_t work_ = 0;
  absl::flat_hash_map<Value, Function*> variants_;
  LargeArray<Remembered> remembered_{256};
  std::size_t forgotten_ = 0;  // entries, since it last grew
  static constexpr std::size_t kAdmissions = std::size_t{1} << 16U;
  LargeArray<Admission> admitted_{kAdmissions};
  std::vector<const Code*> counting_;  // the variants whose values are being counted
};

}  // namespace ssar::data
