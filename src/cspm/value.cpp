#include "cspm/value.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/limits.h"
#include "base/stack.h"

namespace ssar::cspm {
namespace {

int compare_values(const Value* one, const Value* other);

int compare_lists(std::span<Value* const> one, std::span<Value* const> other) {
  const auto [mine, theirs] = std::ranges::mismatch(one, other);
  if (mine != one.end() && theirs != other.end()) return compare_values(*mine, *theirs);
  return mine != one.end() ? 1 : theirs != other.end() ? -1 : 0;
}

int compare_values(const Value* one, const Value* other) {
  if (one == other) return 0;
  if (one->form == Form::dotted || other->form == Form::dotted) {
    // Only read through these.
    auto* left = const_cast<Value*>(one);
    auto* right = const_cast<Value*>(other);
    return compare_lists(atoms_of(left), atoms_of(right));
  }
  if (one->is_set() && other->is_set() && (one->form != Form::set || other->form != Form::set)) {
    throw LimitReached(Limit::size, "two sets cannot be compared, as one is infinite or very large");
  }
  if (one->form != other->form) return one->form < other->form ? -1 : 1;
  if (one->form <= Form::character) return one->number < other->number ? -1 : 1;
  if (one->form == Form::symbol) return one->binding->id < other->binding->id ? -1 : 1;
  if (one->form >= Form::function && one->form <= Form::fault) return one->serial < other->serial ? -1 : 1;
  guard_stack();
  return compare_lists(one->items, other->items);
}

class ValuePrinter {
 public:
  explicit ValuePrinter(std::size_t limit) : limit_(limit) {}

  std::string finish(const Value* value) {
    print(value);
    if (out_.size() <= limit_) return std::move(out_);
    while (limit_ > 0 && (static_cast<unsigned char>(out_[limit_]) & 0xC0U) == 0x80U) --limit_;
    return out_.substr(0, limit_) + "…";
  }

 private:
  void print(const Value* value) {
    guard_stack();
    switch (value->form) {
      case Form::integer: out_ += std::to_string(value->number); break;
      case Form::boolean: out_ += value->number != 0 ? "true" : "false"; break;
      case Form::character: quoted('\'', std::span(&value, 1)); break;
      case Form::symbol:
      case Form::datatype: out_ += value->binding->name; break;
      case Form::dotted: list("", value->items, ".", ""); break;
      case Form::tuple: list("(", value->items, ", ", ")"); break;
      case Form::nil:
      case Form::cons: sequence(value); break;
      case Form::set: list("{", value->items, ", ", "}"); break;
      case Form::map: map(value); break;
      case Form::call: call(value); break;
      case Form::range: range(value->items[0]->number, value->items[1]->number); break;
      case Form::completions: list("{|", value->items, "", "|}"); break;
      case Form::join: list("Union({", value->items, ", ", "})"); break;
      case Form::sequences: list("Seq(", value->items, "", ")"); break;
      case Form::subsets: list("Set(", value->items, "", ")"); break;
      case Form::difference: list("diff(", value->items, ", ", ")"); break;
      case Form::fields: list("", value->items, ".", ""); break;
      case Form::tuples: list("(", value->items, ", ", ")"); break;
      // The number keeps apart the events that carry such values.
      default: out_ += fmt::format("({} #{})", describe_form(value->form), value->serial);
    }
  }

  void list(const char* open, std::span<const Value* const> items, const char* between, const char* close) {
    out_ += open;
    for (std::size_t at = 0; at < items.size() && out_.size() <= limit_; ++at) {
      if (at > 0) out_ += between;
      print(items[at]);
    }
    out_ += close;
  }

  void sequence(const Value* value) {
    std::vector<const Value*> items;
    for (; value->form == Form::cons && items.size() <= limit_; value = value->items[1])
      items.push_back(value->items[0]);
    const auto is_letter = [](const Value* item) { return item->form == Form::character; };
    !items.empty() && std::ranges::all_of(items, is_letter) ? quoted('"', items) : list("<", items, ", ", ">");
  }

  void quoted(char quote, std::span<const Value* const> letters) {
    out_ += quote;
    for (const Value* letter : letters) {
      const auto point = static_cast<std::uint32_t>(letter->number);
      if (point == static_cast<std::uint32_t>(quote) || point == '\\') out_ += '\\';
      if (point < ' ') {
        out_ += point == '\n' ? "\\n" : point == '\t' ? "\\t" : fmt::format("\\{:02}", point);
        continue;
      }
      unsigned tails = point < 0x80U ? 0 : point < 0x800U ? 1 : point < 0x10000U ? 2 : 3;
      out_ += static_cast<char>(tails == 0 ? point : (0xFF80U >> tails | point >> 6U * tails) & 0xFFU);
      while (tails-- > 0) out_ += static_cast<char>(0x80U | (point >> 6U * tails & 0x3FU));
    }
    out_ += quote;
  }

  void map(const Value* value) {
    out_ += "(|";
    for (std::size_t at = 0; at < value->items.size(); at += 2) {
      list(at == 0 ? " " : ", ", value->items.subspan(at, 2), " => ", "");
    }
    out_ += " |)";
  }

  void call(const Value* value) {
    out_ += value->binding->name;
    std::size_t at = value->items.size();
    for (const std::size_t arity : value->binding->arities) at -= arity;
    for (const std::size_t arity : value->binding->arities) {
      list("(", value->items.subspan(at, arity), ", ", ")");
      at += arity;
    }
  }

  void range(std::int64_t from, std::int64_t to) {
    out_ += from == INT64_MIN ? "Int" : fmt::format("{{{}..{}}}", from, to == INT64_MAX ? "" : std::to_string(to));
  }

  std::size_t limit_;
  std::string out_;
};

}  // namespace

Value* Heap::place(std::pmr::memory_resource& memory, Value shape, std::span<Value* const> items) {
  std::pmr::polymorphic_allocator<> allocator(&memory);
  if (!items.empty()) {
    shape.items = {allocator.allocate_object<Value*>(items.size()), items.size()};
    std::ranges::copy(items, shape.items.begin());
  }
  return allocator.new_object<Value>(shape);
}

Value* Heap::intern(Value shape, std::span<Value* const> items) {
  std::uint64_t hash = mix_hash(static_cast<std::uint64_t>(shape.form), static_cast<std::uint64_t>(shape.number) << 8U);
  if (shape.binding != nullptr) hash = mix_hash(hash, shape.binding->id);
  if (shape.expr != nullptr) hash = mix_hash(hash, std::hash<const Expr*>{}(shape.expr));
  for (const Value* item : items) hash = mix_hash(hash, item->serial);
  const auto known = table_.find(hash, [&](std::uint32_t serial) {
    const Value& other = *interned_[serial];
    return other.form == shape.form && other.number == shape.number && other.binding == shape.binding &&
           other.expr == shape.expr && std::ranges::equal(other.items, items);
  });
  if (known) return interned_[*known];
  shape.is_interned = true;
  shape.serial = static_cast<std::uint32_t>(interned_.size());
  interned_.push_back(place(lasting_, shape, items));
  table_.add(hash, shape.serial);
  return interned_.back();
}

Value* Heap::make(Value shape, std::span<Value* const> items) {
  shape.serial = static_cast<std::uint32_t>(kept_.size());
  return place(*scratch_, shape, items);
}

Env* Heap::extend(const Env* outer, const Binding* binding, Value* value) {
  return std::pmr::polymorphic_allocator<>(scratch_.get()).new_object<Env>(Env{outer, binding, value});
}

Value* Heap::dotted(std::span<Value* const> atoms) {
  return atoms.size() == 1 ? atoms.front() : intern({.form = Form::dotted}, atoms);
}

Value* Heap::set(Values members) {
  if (!std::ranges::is_sorted(members, precedes)) std::ranges::stable_sort(members, precedes);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  return intern({.form = Form::set}, members);
}

void Heap::remember(Value& owner, Value* cache) {
  owner.cache = cache;
  if (!cache->is_interned && (owner.is_interned || owner.serial != kept_.size())) is_scratch_needed_ = true;
}

void Heap::drop_scratch() {
  if (!std::exchange(is_scratch_needed_, false)) return scratch_->release();
  kept_.push_back(std::exchange(scratch_, std::make_unique<std::pmr::monotonic_buffer_resource>()));
}

bool precedes(const Value* one, const Value* other) { return compare_values(one, other) < 0; }

std::string show(const Value* value, std::size_t limit) { return ValuePrinter(limit).finish(value); }

const char* describe_form(Form form) {
  switch (form) {
    case Form::integer: return "an integer";
    case Form::boolean: return "a Boolean";
    case Form::character: return "a character";
    case Form::symbol: return "a channel or a constructor";
    case Form::dotted: return "a dotted value";
    case Form::tuple: return "a tuple";
    case Form::nil:
    case Form::cons: return "a sequence";
    case Form::map: return "a map";
    case Form::function: return "a function";
    case Form::call:
    case Form::process: return "a process";
    case Form::fault: return "an error";
    default: return "a set";
  }
}

}  // namespace ssar::cspm
