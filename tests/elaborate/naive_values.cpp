#include "elaborate/naive_values.h"

#include <absl/strings/str_join.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace ssar::twin {
namespace {

std::string truth(bool holds) { return holds ? "true" : "false"; }

std::string head_of(const std::string& value) { return value.substr(0, value.find_first_of("([{")); }

std::string sequence_of(const ValueTexts& items) { return "[" + absl::StrJoin(items, ",") + "]"; }

std::string set_of(ValueTexts items) {
  std::ranges::sort(items, comes_before);
  items.erase(std::unique(items.begin(), items.end()), items.end());
  return "{" + absl::StrJoin(items, ",") + "}";
}

bool has(const std::string& whole, const std::string& item) { return std::ranges::count(items_of(whole), item) != 0; }

std::string calculate(const std::string& sign, std::int64_t left, std::int64_t right) {
  if (sign[0] == '<') return truth(left < right || (sign == "<=" && left == right));
  if (sign[0] == '>') return truth(left > right || (sign == ">=" && left == right));
  if (sign == "+" || sign == "-") return std::to_string(sign == "+" ? left + right : left - right);
  if (sign == "*") return std::to_string(left * right);
  const auto quotient = static_cast<std::int64_t>(std::floor(static_cast<double>(left) / static_cast<double>(right)));
  return std::to_string(sign == "/" ? quotient : left - quotient * right);
}

std::string on_collections(const std::string& sign, const std::string& left, const std::string& right) {
  ValueTexts items = items_of(left);
  if (sign[0] == '+') {
    std::ranges::copy(items_of(right), std::back_inserter(items));
    return sign == "+" ? set_of(items) : sequence_of(items);
  }
  std::erase_if(items, [&](const std::string& item) { return has(right, item) != (sign == "*"); });
  return sign[0] == '<' ? truth(items.empty() && (sign == "<=" || left != right)) : set_of(items);
}

std::string built_in(const std::string& name, const ValueTexts& given) {
  if (name == "abs") return std::to_string(std::abs(std::stoll(given[0])));
  if (name == "pow") return std::to_string(std::llround(std::pow(std::stod(given[0]), std::stod(given[1]))));
  const ValueTexts items = items_of(given[0]);
  if (name == "min" || name == "max") {
    const auto [least, greatest] = std::ranges::minmax(given.size() == 1 ? items : given, comes_before);
    return name == "min" ? least : greatest;
  }
  if (name == "len" || name == "size") return std::to_string(items.size());
  if (name == "head") return items.at(0);
  const auto middle =
      items.begin() + std::min<std::ptrdiff_t>(name == "tail" ? 1 : std::stoll(given[1]), std::ssize(items));
  return sequence_of(name == "take" ? ValueTexts(items.begin(), middle) : ValueTexts(middle, items.end()));
}

// Of an index, a key or a field. The only keys are the colours, and `n` comes first in each variant.
std::size_t position_of(const std::string& place) {
  return place == "red" || place == "n" ? 0 : place == "green" || place == "hue" ? 1 : std::stoul(place);
}

bool is_infinite(const Text& type) { return type.form == "seq of" || type.name == "Int" || type.name == "Tree"; }

}  // namespace

std::string construct_of(const Text& text) {
  return text.form == "binary" || text.form == "builtin" ? text.form + " " + text.name : text.form;
}

std::string applied(const std::string& name, const ValueTexts& arguments) {
  return arguments.empty() ? name : name + "(" + absl::StrJoin(arguments, ",") + ")";
}

ValueTexts items_of(const std::string& value) {
  ValueTexts items{""};
  int depth = 0;
  for (const char letter : value) {
    if (letter == ')' || letter == ']' || letter == '}') --depth;
    if (letter == ',' && depth == 1) {
      items.emplace_back();
    } else if (depth > 0) {
      items.back() += letter;
    }
    if (letter == '(' || letter == '[' || letter == '{') ++depth;
  }
  return items[0].empty() ? ValueTexts() : items;
}

bool comes_before(const std::string& value, const std::string& other) {
  if (value[0] == '-' || std::isdigit(value[0]) != 0) return std::stoll(value) < std::stoll(other);
  static const ValueTexts kDeclared{"false", "true", "red", "green", "data", "ack", "none", "leaf", "node"};
  const auto rank = [&](const std::string& one) {
    return std::ranges::find(kDeclared, head_of(one.substr(0, one.find('-'))));
  };
  if (rank(value) != rank(other)) return rank(value) < rank(other);
  return std::ranges::lexicographical_compare(items_of(value), items_of(other), comes_before);
}

const std::string& NaiveValues::form_of(const Text& text) {
  forms_.insert(construct_of(text));
  return text.form;
}

const Declared& NaiveValues::declared(const std::string& name) const {
  return *std::ranges::find(document_.declarations, name, &Declared::name);
}

ValueTexts NaiveValues::values(const std::vector<Text>& texts, const Environment& names) {
  ValueTexts all;
  for (const Text& text : texts) all.push_back(value(text, names));
  return all;
}

std::string NaiveValues::value(const Text& text, const Environment& names) {
  const std::string& form = form_of(text);
  const auto operand = [&](std::size_t at) { return value(text[at], names); };
  if (form == "if value") return operand(operand(0) == "true" ? 1 : 2);
  if (form == "not value") return truth(operand(0) == "false");
  if (form == "minus") return std::to_string(-std::stoll(operand(0)));
  if (form == "binary") return binary_value(text, names);
  if (form == "builtin") return built_in(text.name, values(text.parts, names));
  if (form == "variant" || form == "tuple") return applied(text.name, values(text.parts, names));
  if (form == "field") return items_of(operand(0)).at(position_of(text.name));
  if (form == "update") return updated(text, names);
  if (form == "type") return set_of(domain(text, names));
  if (form == "index") {
    const std::string item = items_of(operand(0)).at(position_of(operand(1)));
    return item.substr(item.find('>') + 1);
  }
  if (form == "apply" || form == "let value" || form == "match value") {
    const auto [body, inner] = form == "apply" ? unfold(text, names) : arm(text, names);
    return value(*body, inner);
  }
  if (form != "value" && form != "number") return gathered(text, names);
  if (names.values.contains(text.name)) return names.values.at(text.name);
  if (document_.constants.contains(text.name)) return document_.constants.at(text.name);
  return std::isupper(text.name[0]) != 0 ? value(declared(text.name).body, {}) : text.name;
}

std::string NaiveValues::binary_value(const Text& text, const Environment& names) {
  const std::string& sign = text.name;
  const std::string left = value(text[0], names);
  if (sign == (left == "true" ? "||" : "=>")) return "true";
  if (sign == "&&" && left == "false") return "false";
  const std::string right = value(text[1], names);
  if (sign == "&&" || sign == "||" || sign == "=>") return truth(right == "true");
  if (sign == "==" || sign == "!=") return truth((left == right) == (sign == "=="));
  if (sign == "in") return truth(has(right, left));
  if (sign == "->") return left + sign + right;
  if (left[0] == '{' || left[0] == '[') return on_collections(sign, left, right);
  return calculate(sign, std::stoll(left), std::stoll(right));
}

// The forms that make one value of many.
std::string NaiveValues::gathered(const Text& text, const Environment& names) {
  ValueTexts items;
  if (text.form == "values" || text.form == "sequence") {
    items = values(text.parts, names);
  } else {
    for (const Environment& inner : bind(text[0], names)) items.push_back(value(text[1], inner));
  }
  if (text.form == "values" || text.form == "set for") return set_of(items);
  if (text.form == "forall value") return truth(std::ranges::count(items, "false") == 0);
  if (text.form == "exists value") return truth(std::ranges::count(items, "true") != 0);
  if (text.form == "sum value") {
    std::int64_t total = 0;
    for (const std::string& item : items) total += std::stoll(item);
    return std::to_string(total);
  }
  if (!items.empty() && text.parts.back().name == "->") std::ranges::sort(items, comes_before);
  return sequence_of(items);
}

std::string NaiveValues::updated(const Text& text, const Environment& names) {
  const std::string whole = value(text[0], names);
  ValueTexts items = items_of(whole);
  for (std::size_t at = 1; at < text.parts.size(); at += 2) {
    std::string& item = items.at(position_of(value(text[at], names)));
    item = item.substr(0, item.find('>') + 1) + value(text[at + 1], names);
  }
  return whole[0] == '[' ? sequence_of(items) : applied(head_of(whole), items);
}

std::vector<ValueTexts> NaiveValues::rows(const std::vector<Text>& types, const Environment& names) {
  std::vector<ValueTexts> all{{}};
  for (const Text& type : types) {
    for (const ValueTexts& row : std::exchange(all, {})) {
      for (const std::string& one : domain(type.form == "binder" ? type[0] : type, names))
        all.emplace_back(row).push_back(one);
    }
  }
  return all;
}

ValueTexts NaiveValues::domain(const Text& text, const Environment& names) {
  const std::string& form = form_of(text);
  if (form == "type") return text.name == "Bool" ? ValueTexts{"false", "true"} : domain(declared(text.name).body, {});
  ValueTexts all;
  if (form == "range") {
    for (auto one = std::stoll(value(text[0], names)); one <= std::stoll(value(text[1], names)); ++one)
      all.push_back(std::to_string(one));
  } else if (form == "values") {
    for (const std::string& one : values(text.parts, names)) {
      if (std::ranges::count(all, one) == 0) all.push_back(one);
    }
  } else if (form == "variants" || form == "tuple") {
    for (const Text& variant : form == "tuple" ? std::vector{text} : text.parts) {
      for (const ValueTexts& row : rows(variant.parts, names)) all.push_back(applied(variant.name, row));
    }
  } else if (form == "set of") {
    all = {"{}"};
    for (const std::string& item : domain(text[0], names)) {
      for (const std::string& without : ValueTexts(all)) all.push_back(on_collections("+", without, set_of({item})));
    }
    std::ranges::sort(all, comes_before);
  } else if (text.name == "->") {
    for (const ValueTexts& row : rows({text[1], text[1]}, names))
      all.push_back(sequence_of({"red->" + row[0], "green->" + row[1]}));
  } else {
    all = items_of(value(text, names));
  }
  return all;
}

std::vector<Environment> NaiveValues::bind(const Text& binders, const Environment& names) {
  std::vector<Environment> all{names};
  for (const Text& binder : binders.parts) {
    for (const Environment& outer : std::exchange(all, {})) {
      if (form_of(binder) == "where") {
        if (value(binder[0], outer) == "true") all.push_back(outer);
        continue;
      }
      for (const std::string& one : domain(binder[0], outer)) all.emplace_back(outer).values[binder.name] = one;
    }
  }
  return all;
}

std::pair<const Text*, Environment> NaiveValues::unfold(const Text& use, const Environment& names) {
  const Declared& target = declared(use.name);
  Environment inner;
  for (std::size_t at = 0; at < use.parts.size(); ++at) {
    const std::string argument = value(use[at], names);
    const Text& type = target.parameters[at][0];
    if (!is_infinite(type) && std::ranges::count(domain(type, inner), argument) == 0)
      throw Refused("outside its domain");
    inner.values[target.parameters[at].name] = argument;
  }
  return {&target.body, inner};
}

bool NaiveValues::matches(const std::vector<Text>& patterns, const ValueTexts& given, Environment& names) {
  return std::ranges::equal(patterns, given, [&](const Text& pattern, const std::string& one) {
    const std::string& form = form_of(pattern);
    if (form == "bind" || form == "?") names.values[pattern.name] = one;
    if (form == "bind" || form == "?" || form == "_") return true;
    const bool is_made =
        form == "variant" || form == "tuple" || (form == "sequence" && one.find('>') == std::string::npos);
    if (!is_made) return value(pattern, names) == one;
    const bool has_shape = form == "variant" ? head_of(one) == pattern.name : one[0] == (form == "tuple" ? '(' : '[');
    return has_shape && matches(pattern.parts, items_of(one), names);
  });
}

std::pair<const Text*, Environment> NaiveValues::arm(const Text& text, const Environment& names) {
  const bool is_let = text.form.starts_with("let");
  const std::string given = value(text[is_let ? 1 : 0], names);
  for (std::size_t at = is_let ? 2 : 1; at < text.parts.size(); ++at) {
    const Text& one = is_let ? text : text[at];
    Environment inner = names;
    if (matches({one[0]}, {given}, inner)) return {&one.parts.back(), inner};
  }
  throw Refused("no arm fits");
}

}  // namespace ssar::twin
