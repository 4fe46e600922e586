#include "elaborate/possible_values.h"

#include <algorithm>

#include "base/stack.h"

namespace ssar {
namespace {

constexpr std::size_t kMostCompletions = 4096;

const Node* through_type_names(const Node* domain) {
  while (domain != nullptr) {
    if (domain->kind == NodeKind::type_of) {
      domain = domain->binder;
    } else if (domain->kind == NodeKind::use && domain->target->sort == Sort::type) {
      domain = domain->target->body;
    } else {
      break;
    }
  }
  return domain;
}

// The domain of the items of the sets, sequences or maps in a domain.
const Node* domain_of_items(const Node* whole) {
  whole = through_type_names(whole);
  const bool has_items = whole != nullptr && (whole->kind == NodeKind::sets_of ||
                                              whole->kind == NodeKind::sequences_of || whole->kind == NodeKind::arrow);
  return has_items ? whole->children.back() : nullptr;
}

void drop_repeats(std::vector<Value>& values) {
  absl::flat_hash_set<Value> seen;
  std::erase_if(values, [&](Value value) { return !seen.insert(value).second; });
}

}  // namespace

Value PossibleValues::unknown(const Node* domain) {
  if (domain != nullptr && !values_.compiler().domain(*domain).is_closed()) domain = nullptr;
  const auto number = static_cast<std::size_t>(std::ranges::find(bounds_, domain) - bounds_.begin());
  if (number == bounds_.size()) bounds_.push_back(domain);
  return variable_value(number);
}

bool PossibleValues::is_known(const Node& node, const Frame& frame) {
  return std::ranges::none_of(values_.slots_read(node),
                              [&](std::size_t slot) { return slot < frame.size() && is_unknown(frame[slot]); });
}

std::optional<std::vector<Value>> PossibleValues::of_domain(const Node* domain) {
  if (domain == nullptr || values_.count(*domain, {}, kMostPossibleValues) > kMostPossibleValues) return std::nullopt;
  const std::span<const Value> listed = values_.list(*domain, {});
  return std::vector(listed.begin(), listed.end());
}

bool PossibleValues::for_each_completion(const Node& node, const Frame& frame, absl::FunctionRef<void(Frame&)> visit) {
  std::vector<std::pair<std::size_t, std::span<const Value>>> choices;
  std::size_t total = 1;
  for (const std::size_t slot : values_.slots_read(node)) {
    if (slot >= frame.size() || !is_unknown(frame[slot])) continue;
    const Node* domain = frame[slot].number() < bounds_.size() ? bounds_[frame[slot].number()] : nullptr;
    if (domain == nullptr || (total *= values_.count(*domain, {}, kMostCompletions)) > kMostCompletions) return false;
    if (total == 0) return true;
    choices.emplace_back(slot, values_.list(*domain, {}));
  }
  for (std::size_t number = 0; number < total; ++number) {
    Frame complete = frame;
    std::size_t rest = number;
    for (const auto& [slot, members] : choices) {
      complete[slot] = members[rest % members.size()];
      rest /= members.size();
    }
    visit(complete);
  }
  return true;
}

std::optional<std::vector<Value>> PossibleValues::of(const Node& expression, const Frame& frame) {
  guard_stack();
  std::vector<Value> found;
  try {
    const bool is_listed = for_each_completion(expression, frame, [&](const Frame& complete) {
      try {
        found.push_back(values_.value(expression, complete));
      } catch (const data::ValueError&) {
        // No run gets past it.
        return;
      }
    });
    drop_repeats(found);
    if (is_listed) return found;
  } catch (const InputError&) {
    // A function need not return for values that never occur.
    found.clear();
  }
  if (std::optional<std::vector<Value>> parts = of_parts(expression, frame)) return parts;
  return of_domain(bound(expression, frame));
}

std::optional<std::vector<Value>> PossibleValues::of_parts(const Node& expression, const Frame& frame) {
  const NodeKind kind = expression.kind;
  const std::string& sign = expression.text;
  if (kind == NodeKind::negation || kind == NodeKind::forall || kind == NodeKind::exists ||
      (kind == NodeKind::binary && sign.find_first_of("+-*/%") == std::string::npos)) {
    return std::vector{Value::boolean(false), Value::boolean(true)};
  }
  std::vector<Value> found;
  if (kind == NodeKind::binary && sign == "%") {
    const auto divisors = of(expression[1], frame);
    if (!divisors || divisors->size() != 1 || !divisors->front().is_small()) return std::nullopt;
    const std::int64_t divisor = divisors->front().as_small();
    if (divisor < 0 || std::cmp_greater(divisor, kMostPossibleValues)) return std::nullopt;
    for (std::int64_t remainder = 0; remainder < divisor; ++remainder) found.push_back(Value::small(remainder));
    return found;
  }
  if (kind == NodeKind::condition) {
    for (const Node* branch : std::span(expression.children).subspan(1)) {
      const auto own = of(*branch, frame);
      if (!own) return std::nullopt;
      found.insert(found.end(), own->begin(), own->end());
    }
    drop_repeats(found);
    return found;
  }
  if (kind != NodeKind::construct && kind != NodeKind::tuple) return std::nullopt;
  const bool is_variant = kind == NodeKind::construct;
  std::vector<Frame> rows{is_variant ? Frame{values_.table().symbol(sign)} : Frame{}};
  for (std::size_t at = 0; at < expression.size(); ++at) {
    const Node* field = is_variant ? &(*expression.target->parameters[at])[0] : nullptr;
    auto own = of(expression[at], frame);
    if (!own) own = of_domain(field);
    if (!own || rows.size() * own->size() > kMostPossibleValues) return std::nullopt;
    std::erase_if(*own, [&](Value value) { return field != nullptr && !values_.contains(*field, value, {}); });
    for (const Frame& row : std::exchange(rows, {})) {
      for (const Value value : *own) rows.emplace_back(row).push_back(value);
    }
  }
  found.reserve(rows.size());
  for (const Frame& row : rows)
    found.push_back(values_.table().make(is_variant ? Value::Kind::variant : Value::Kind::tuple, row));
  return found;
}

// It relies on the checks that a run makes: of arguments, fields and results.
const Node* PossibleValues::bound(const Node& expression, const Frame& frame) {
  guard_stack();
  switch (expression.kind) {
    case NodeKind::local: {
      const Value value = frame[static_cast<std::size_t>(expression.number)];
      return is_unknown(value) ? bounds_[value.number()] : nullptr;
    }
    case NodeKind::index: return domain_of_items(bound(expression[0], frame));
    case NodeKind::field: return bound_of_field(expression, frame);
    case NodeKind::use: {
      const Node* result = expression.target->result;
      return result != nullptr && values_.compiler().domain(*result).is_closed() ? result : nullptr;
    }
    case NodeKind::builtin: {
      const std::string& name = expression.text;
      const Node* whole = through_type_names(bound(expression[0], frame));
      if (name == "head" || ((name == "min" || name == "max") && expression.size() == 1)) return domain_of_items(whole);
      const bool is_part = name == "tail" || name == "take" || name == "drop";
      return is_part && whole != nullptr && whole->kind == NodeKind::sequences_of ? whole : nullptr;
    }
    default: return nullptr;
  }
}

const Node* PossibleValues::bound_of_field(const Node& field, const Frame& frame) {
  const Node* whole = through_type_names(bound(field[0], frame));
  if (whole == nullptr || whole->kind != NodeKind::variants) return nullptr;
  const Node* found = nullptr;
  for (const Node* variant : whole->children) {
    for (const Node* binder : variant->children) {
      if (binder->text != field.text) continue;
      const Node* own = through_type_names(&(*binder)[0]);
      if (found != nullptr && found != own) return nullptr;
      found = own;
    }
  }
  return found;
}

const Node* PossibleValues::bound_of_domain(const Node& domain, const Frame& frame) {
  if (values_.compiler().domain(domain).is_closed()) return &domain;
  const bool is_difference = domain.kind == NodeKind::binary && (domain.text == "-" || domain.text == "*");
  if (is_difference) return bound_of_domain(domain[0], frame);
  return domain_of_items(bound(domain, frame));
}

void PossibleValues::bind_unknown(const Node& pattern, const Node* domain, Frame& frame) {
  guard_stack();
  if (pattern.kind == NodeKind::input) return frame.push_back(unknown(domain));
  const Node* whole = through_type_names(domain);
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    if (pattern.kind == NodeKind::construct) bind_unknown(pattern[at], &(*pattern.target->parameters[at])[0], frame);
    if (pattern.kind == NodeKind::items) bind_unknown(pattern[at], domain_of_items(whole), frame);
    if (pattern.kind != NodeKind::tuple) continue;
    const bool fits = whole != nullptr && whole->kind == NodeKind::tuple && whole->size() == pattern.size();
    bind_unknown(pattern[at], fits ? &(*whole)[at] : nullptr, frame);
  }
}

}  // namespace ssar
