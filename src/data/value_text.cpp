// Values as text. Labels and the names of instances hold their arguments in this form, and patterns read them back.
#include <array>
#include <charconv>

#include "base/limits.h"
#include "base/stack.h"
#include "data/value.h"

namespace ssar::data {
namespace {

// Not `[]`, which would be read back as a sequence.
constexpr std::string_view kEmptyMap = "[->]";

class ValueReader {
 public:
  ValueReader(Values& values, std::string_view text) : values_(values), rest_(text) {}

  std::optional<Value> whole() {
    const std::optional<Value> result = value();
    return rest_.empty() ? result : std::nullopt;
  }

 private:
  bool take(std::string_view sign) {
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(sign.size());
    return true;
  }

  // The labels of other tools have quotes, hyphens and spaces in theirs.
  std::string_view next_word() {
    std::size_t end = 0;
    for (bool is_quoted = false; end < rest_.size(); ++end) {
      is_quoted = is_quoted != (rest_[end] == '"');
      if (!is_quoted &&
          (std::string_view("()[]{},").find(rest_[end]) != std::string_view::npos || rest_.substr(end, 2) == "->"))
        break;
    }
    std::string_view word = rest_.substr(0, end);
    rest_.remove_prefix(end);
    while (word.ends_with(' ')) word.remove_suffix(1);
    return word;
  }

  std::optional<Value> value() {
    guard_stack();
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    if (take("(")) return collection(Value::Kind::tuple, {}, ")");
    if (take(kEmptyMap)) return values_.make(Value::Kind::map, std::array{values_.set({})});
    if (take("[")) return collection(Value::Kind::sequence, {}, "]");
    if (take("{")) return collection(Value::Kind::set, {}, "}");
    const std::string_view word = next_word();
    if (word.empty()) return std::nullopt;
    if (word == "true" || word == "false") return Value::boolean(word == "true");
    std::int64_t number = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
    if (error == std::errc() && end == word.data() + word.size()) return values_.integer(number);
    const Value symbol = values_.symbol(word);
    return take("(") ? collection(Value::Kind::variant, {symbol}, ")") : symbol;
  }

  std::optional<Value> collection(Value::Kind kind, std::vector<Value> items, std::string_view end) {
    std::vector<Value> keys;
    for (bool is_first = true; !take(end); is_first = false) {
      if (!is_first && !take(",")) return std::nullopt;
      std::optional<Value> item = value();
      if (item && kind == Value::Kind::sequence && take("->")) {
        keys.push_back(*item);
        item = value();
      }
      if (!item) return std::nullopt;
      items.push_back(*item);
    }
    if (kind == Value::Kind::set) return values_.set(std::move(items));
    if (keys.empty()) return values_.make(kind, items);
    const Value key_set = values_.set(keys);
    if (keys.size() != items.size() || keys.size() != values_.items(key_set).size()) return std::nullopt;
    std::vector<Value> map(keys.size() + 1, key_set);
    for (std::size_t at = 0; at < keys.size(); ++at) map[values_.position(key_set, keys[at]).value() + 1] = items[at];
    return values_.make(Value::Kind::map, map);
  }

  Values& values_;
  std::string_view rest_;
};

}  // namespace

std::optional<Value> Values::read(std::string_view text) { return ValueReader(*this, text).whole(); }

std::string Values::print(Value value) const {
  std::string text;
  print(value, text);
  return text;
}

void Values::print(Value value, std::string& out) const {
  // Values share their parts, so a small one can have a vast text.
  constexpr std::size_t kLongestText = std::size_t{1} << 24U;
  if (out.size() > kLongestText) throw LimitReached(Limit::size, "the text of a value is over 16 MiB long");
  const Value::Kind kind = value.kind();
  if (!value.has_items()) {
    out += kind == Value::Kind::symbol    ? name(value)
           : kind == Value::Kind::integer ? std::to_string(integer(value))
           : value.number() != 0          ? "true"
                                          : "false";
    return;
  }
  guard_stack();
  const std::span<const Value> all = items(value);
  if (kind == Value::Kind::map && all.size() == 1) return void(out += kEmptyMap);
  const std::size_t first = kind == Value::Kind::variant || kind == Value::Kind::map ? 1 : 0;
  const std::string_view brackets = kind <= Value::Kind::tuple ? "()" : kind == Value::Kind::set ? "{}" : "[]";
  if (kind == Value::Kind::variant) out += name(all.front());
  out += brackets.front();
  for (std::size_t at = first; at < all.size(); ++at) {
    if (at > first) out += ',';
    if (kind == Value::Kind::map) {
      print(items(all.front())[at - 1], out);
      out += "->";
    }
    print(all[at], out);
  }
  out += brackets.back();
}

}  // namespace ssar::data
