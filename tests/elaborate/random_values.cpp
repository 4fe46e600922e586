#include "elaborate/random_values.h"

#include <algorithm>

namespace ssar::twin {
namespace {

bool is_sequence(Kind kind) { return kind == Kind::numbers || kind == Kind::pairs; }
bool is_set(Kind kind) { return kind >= Kind::number_set; }

Kind item_of(Kind kind) {
  static const std::map<Kind, Kind> kItems = {{Kind::numbers, Kind::number},      {Kind::pairs, Kind::pair},
                                              {Kind::number_set, Kind::number},   {Kind::colour_set, Kind::colour},
                                              {Kind::message_set, Kind::message}, {Kind::numbers_set, Kind::numbers}};
  return kItems.at(kind);
}

Text name_of(std::string name) { return named("value", std::move(name)); }
Text type_named(std::string name) { return named("type", std::move(name)); }
Text binary(std::string sign, std::vector<Text> operands) {
  return named("binary", std::move(sign), std::move(operands));
}
Text builtin(std::string name, std::vector<Text> operands) {
  return named("builtin", std::move(name), std::move(operands));
}
Text typed(std::string name, Text type) { return named("binder", std::move(name), {std::move(type)}); }

}  // namespace

std::vector<std::string> Place::names(Kind kind) const {
  std::map<std::string, Kind> innermost;
  for (const Bound& one : bound) innermost[one.name] = one.kind;
  std::vector<std::string> found;
  for (const auto& [name, its_kind] : innermost) {
    if (its_kind == kind) found.push_back(name);
  }
  return found;
}

Place Place::negated() const {
  Place result = *this;
  for (Bound& one : result.bound) {
    if (one.kind == Kind::formula || one.kind == Kind::negated_formula)
      one.kind = one.kind == Kind::formula ? Kind::negated_formula : Kind::formula;
  }
  return result;
}

Place Place::closed(bool on_run) const {
  Place result{bound, {}, false, on_run, is_refined};
  for (Bound& one : result.bound) {
    if (one.kind == Kind::formula || one.kind == Kind::negated_formula) one.kind = Kind::hidden;
  }
  return result;
}

void ValueGenerator::declare_values(Document& document) {
  std::vector<Declared>& all = document.declarations;
  all.push_back({"const", "N", {}, number(1)});
  if (one_in(4)) document.constants["N"] = "2";
  all.push_back({"type", "T", {}, {"range", {number(0), name_of("N")}}});
  all.push_back({"type", "Colour", {}, {"values", {name_of("red"), name_of("green")}}});
  if (has_data_) {
    const Text bit = typed("n", bit_type());
    const Text hue = typed("hue", type_named("Colour"));
    const Text node = named("", "node", {typed("left", type_named("Tree")), typed("item", type_named("Int"))});
    all.push_back(
        {"type", "Msg", {}, {"variants", {named("", "data", {bit, hue}), named("", "ack", {bit}), named("", "none")}}});
    all.push_back({"type", "Tree", {}, {"variants", {named("", "leaf"), node}}});
    all.push_back({"act", "send", {typed("m", type_named("Msg"))}});
    all.push_back({"act", "read", {bit, typed("both", {"tuple", {bit_type(), type_named("Colour")}})}});
    all.push_back({"act", "z", {bit}});

    const Kind constant = one_in(3) ? Kind::numbers : any_kind();
    all.push_back({"const", "C", {}, value({}, constant, 2)});
    kind_of_c_ = constant;
    if (constant == Kind::numbers && one_in(2)) document.constants["C"] = "[3,0]";

    const std::vector parameters{typed("i", type_named("Int")), typed("j", {"seq of", {type_named("Int")}})};
    Place inside{{{"i", Kind::number}, {"j", Kind::numbers}}};
    const Kind result = any_kind();
    all.push_back({"fun", "f", parameters, value(inside, result, 2)});
    kind_of_f_ = result;
    const Text rest = named("apply", "fold", {value(inside, Kind::number, 1), builtin("tail", {name_of("j")})});
    inside.bound.push_back({"k", Kind::number});
    const Text longer{"let value",
                      {named("bind", "k"), rest, binary("%", {value(inside, Kind::number, 2), number(7)})}};
    all.push_back(
        {"fun", "fold", parameters, {"if value", {binary("==", {name_of("j"), {"sequence"}}), name_of("i"), longer}}});
    has_fold_ = true;
  }
  all.push_back({"const", "K", {}, value({}, Kind::number, 2)});
  has_k_ = true;
}

Text ValueGenerator::small(const Place& place) {
  return one_in(2) ? binary("%", {value(place, Kind::number, 2), number(2)}) : number(below(2));
}

Text ValueGenerator::small_type(Kind kind) {
  if (kind == Kind::numbers) return {"seq of", {bit_type()}};
  if (kind == Kind::colour_set) return {"set of", {type_named("Colour")}};
  return kind == Kind::number ? bit_type() : type_named("Msg");
}

Text ValueGenerator::small_value(const Place& place, Kind kind) {
  if (kind == Kind::number) return small(place);
  if (kind != Kind::numbers) return value(place, kind, 1);
  const Text items{"binders", {typed("k", value(place, kind, 1))}};
  return builtin("take", {{"sequence for", {items, binary("%", {name_of("k"), number(2)})}}, number(1)});
}

Text ValueGenerator::value(const Place& place, Kind kind, int depth) {
  const Random::Part part(random_, depth);
  if (depth <= 0 || one_in(3)) {
    const std::vector<std::string> names = place.names(kind);
    if (!names.empty() && !one_in(4)) return name_of(pick(names));
    return kind == kind_of_c_ && one_in(4) ? name_of("C") : literal(place, kind, 0);
  }
  if (!has_data_ || (kind <= Kind::colour && one_in(2))) return plain_value(place, kind, depth);
  if (one_in(4)) return any_value(place, kind, depth);
  if (kind == Kind::number) return number_from_data(place, depth);
  if (kind == Kind::truth) return truth_from_data(place, depth);
  if (one_in(3)) return literal(place, kind, depth);
  if (kind >= Kind::numbers) return collection(place, kind, depth);
  const auto operand = [&](Kind its_kind) { return value(place, its_kind, depth - 1); };
  const auto data = [&] { return named("variant", "data", {small_value({}, Kind::number), operand(Kind::colour)}); };
  if (kind == Kind::colour) return named("field", "hue", {data()});
  if (kind == Kind::message)
    return {"update", {data(), name_of("hue"), operand(Kind::colour), name_of("n"), number(below(2))}};
  if (kind != Kind::table) return any_value(place, kind, depth);
  if (one_in(2)) return {"update", {operand(kind), operand(Kind::colour), operand(Kind::number)}};
  Place inner = place;
  inner.bound.push_back({"k", Kind::colour});
  return {"sequence for",
          {{"binders", {typed("k", type_named("Colour"))}},
           binary("->", {name_of("k"), value(inner, Kind::number, depth - 1)})}};
}

Text ValueGenerator::literal(const Place& place, Kind kind, int depth) {
  const auto operand = [&](Kind its_kind) { return value(place, its_kind, depth - 1); };
  if (kind == Kind::number) return one_in(3) ? name_of(has_k_ && one_in(2) ? "K" : "N") : number(below(4));
  if (kind <= Kind::colour) return name_of(kind == Kind::truth ? pick({"true", "false"}) : pick({"red", "green"}));
  if (kind == Kind::message) {
    if (one_in(4)) return named("variant", "none");
    const Text bit = depth > 0 ? binary("%", {operand(Kind::number), number(2)}) : number(below(2));
    return one_in(2) ? named("variant", "ack", {bit}) : named("variant", "data", {bit, operand(Kind::colour)});
  }
  if (kind == Kind::tree)
    return one_in(2) ? named("variant", "node", {operand(kind), operand(Kind::number)}) : named("variant", "leaf");
  if (kind == Kind::pair) return {"tuple", {operand(Kind::number), operand(Kind::colour)}};
  if (kind == Kind::table) {
    Text table{"sequence",
               {binary("->", {name_of("red"), operand(Kind::number)}),
                binary("->", {name_of("green"), operand(Kind::number)})}};
    if (one_in(2)) std::swap(table.parts[0], table.parts[1]);
    return table;
  }
  if (kind == Kind::colour_set && one_in(4)) return type_named("Colour");
  Text items{is_set(kind) ? "values" : "sequence"};
  for (std::size_t count = below(4); count > 0; --count) items.parts.push_back(operand(item_of(kind)));
  return items;
}

Text ValueGenerator::plain_value(const Place& place, Kind kind, int depth) {
  const auto operand = [&](Kind its_kind) { return value(place, its_kind, depth - 1); };
  if (kind == Kind::colour || one_in(8)) return {"if value", {operand(Kind::truth), operand(kind), operand(kind)}};
  if (one_in(6)) return {kind == Kind::number ? "minus" : "not value", {operand(kind)}};
  if (kind == Kind::truth && one_in(3)) return {"binary", {operand(kind), operand(kind)}, pick({"&&", "||"})};
  if (kind == Kind::truth && one_in(3)) {
    const Kind compared = any_kind();
    return {"binary", {operand(compared), operand(compared)}, pick({"==", "!="})};
  }
  if (kind == Kind::truth)
    return {"binary", {operand(Kind::number), operand(Kind::number)}, pick({"<", "<=", ">", ">="})};
  if (!one_in(3)) return {"binary", {operand(kind), operand(kind)}, pick({"+", "-", "*"})};
  const Text divisor = number(2 + below(2));
  return {"binary", {operand(kind), one_in(3) ? Text{"minus", {divisor}} : divisor}, pick({"/", "%"})};
}

// The forms that give a value of any kind.
Text ValueGenerator::any_value(const Place& place, Kind kind, int depth) {
  const Maker result = [&](const Place& inner) { return value(inner, kind, depth - 1); };
  if (kind == kind_of_f_ && one_in(2))
    return named("apply", "f", {value(place, Kind::number, depth - 1), value(place, Kind::numbers, depth - 1)});
  if ((kind == Kind::number || kind == Kind::pair) && one_in(2)) {
    const Text items = value(place, kind == Kind::pair ? Kind::pairs : Kind::numbers, depth - 1);
    const Text last = binary("-", {builtin("len", {items}), number(1)});
    const Text item = one_in(2) ? builtin("head", {items}) : Text{"index", {items, last}};
    return {"if value", {binary("!=", {items, {"sequence"}}), item, result(place)}};
  }
  return one_in(2) ? Text{"let value", let(place, depth - 1, result)}
                   : Text{"match value", match(place, depth - 1, result)};
}

Text ValueGenerator::not_empty(const Place& place, Kind kind, int depth) {
  return binary(is_set(kind) ? "+" : "++",
                {value(place, kind, depth), {is_set(kind) ? "values" : "sequence", {value(place, item_of(kind), 0)}}});
}

Text ValueGenerator::quantified(const char* word, Place place, Kind kind, int depth) {
  return {word, {binders(place), value(place, kind, depth - 1)}};
}

Text ValueGenerator::number_from_data(const Place& place, int depth) {
  const auto operand = [&](Kind its_kind) { return value(place, its_kind, depth - 1); };
  switch (below(10)) {
    case 0: return builtin("len", {operand(pick_kind({Kind::numbers, Kind::pairs}))});
    case 1: return builtin("size", {operand(pick_kind({Kind::number_set, Kind::message_set, Kind::numbers_set}))});
    case 2: return {"builtin", {operand(Kind::number), operand(Kind::number)}, pick({"min", "max"})};
    case 3: return {"builtin", {not_empty(place, Kind::number_set, depth - 1)}, pick({"min", "max"})};
    case 4: return builtin("abs", {operand(Kind::number)});
    case 5: return builtin("pow", {operand(Kind::number), number(below(3))});
    case 6: return {"index", {operand(Kind::table), operand(Kind::colour)}};
    case 7: {
      const Text message = operand(Kind::message);
      return {"if value",
              {binary("==", {message, named("variant", "none")}), number(2), named("field", "n", {message})}};
    }
    case 8:
      if (has_fold_) return named("apply", "fold", {operand(Kind::number), operand(Kind::numbers)});
      break;
    default: break;
  }
  return quantified("sum value", place, Kind::number, depth);
}

Text ValueGenerator::truth_from_data(const Place& place, int depth) {
  const auto operand = [&](Kind its_kind) { return value(place, its_kind, depth - 1); };
  const Kind set = pick_kind({Kind::number_set, Kind::colour_set, Kind::message_set});
  switch (below(5)) {
    case 0: return binary("=>", {operand(Kind::truth), operand(Kind::truth)});
    case 1: return {"binary", {operand(set), operand(set)}, pick({"<", "<="})};
    case 2: return binary("in", {operand(item_of(set)), operand(set)});
    case 3: return binary("in", {operand(Kind::number), operand(Kind::numbers)});
    default: return quantified(one_in(2) ? "forall value" : "exists value", place, Kind::truth, depth);
  }
}

Text ValueGenerator::collection(const Place& place, Kind kind, int depth) {
  const auto operand = [&] { return value(place, kind, depth - 1); };
  if (one_in(4)) return quantified(is_set(kind) ? "set for" : "sequence for", place, item_of(kind), depth);
  if (is_set(kind)) return {"binary", {operand(), operand()}, pick({"+", "-", "*"})};
  switch (below(4)) {
    case 0: return binary("++", {operand(), operand()});
    case 1: return {"builtin", {operand(), number(below(4))}, pick({"take", "drop"})};
    case 2: return builtin("tail", {not_empty(place, kind, depth - 1)});
    default: return {"update", {not_empty(place, kind, depth - 1), number(0), value(place, item_of(kind), depth - 1)}};
  }
}

// A binder's domain may have binders of its own, which have none.
Text ValueGenerator::binders(Place& place) {
  Text result{"binders"};
  const int depth = open_binders_++ == 0 ? 1 : 0;
  const std::size_t first = below(3);
  for (std::size_t at = first, end = first + (one_in(4) ? 2 : 1); at < end; ++at) {
    Kind kind = one_in(4) ? static_cast<Kind>(below(3)) : Kind::number;
    Text domain = type_named(kind == Kind::number ? "T" : kind == Kind::truth ? "Bool" : "Colour");
    if (one_in(4)) domain = {"values", {value(place, kind, depth), value(place, kind, 0)}};
    if (kind == Kind::number && depth > 0 && one_in(4)) domain = {"range", {small(place), small(place)}};
    if (has_data_ && one_in(3)) {
      const Kind whole =
          pick_kind({Kind::numbers, Kind::pairs, Kind::number_set, Kind::message_set, Kind::numbers_set});
      kind = item_of(whole);
      domain = value(place, whole, depth);
    } else if (has_data_ && one_in(8)) {
      kind = pick_kind({Kind::message, Kind::pair, Kind::table, Kind::colour_set});
      domain = kind == Kind::pair    ? Text{"tuple", {bit_type(), type_named("Colour")}}
               : kind == Kind::table ? binary("->", {type_named("Colour"), bit_type()})
                                     : small_type(kind);
    }
    result.parts.push_back(typed(std::string(1, "ijk"[at % 3]), domain));
    place.bound.push_back({result.parts.back().name, kind});
  }
  if (one_in(4)) result.parts.push_back({"where", {value(place, Kind::truth, 2 * depth)}});
  --open_binders_;
  return result;
}

Text ValueGenerator::value_pattern(Kind kind, const std::function<Text(Kind)>& hole) {
  const auto part = [&](Kind its_kind) { return one_in(2) ? value_pattern(its_kind, hole) : hole(its_kind); };
  if (kind == Kind::number) return number(below(2));
  if (kind <= Kind::colour) return literal({}, kind, 0);
  if (kind == Kind::pair) return {"tuple", {part(Kind::number), part(Kind::colour)}};
  if (kind == Kind::tree)
    return one_in(2) ? named("variant", "node", {part(kind), part(Kind::number)}) : named("variant", "leaf");
  if (kind == Kind::message) {
    if (one_in(2)) return named("variant", "data", {part(Kind::number), part(Kind::colour)});
    return one_in(3) ? named("variant", "none") : named("variant", "ack", {part(Kind::number)});
  }
  if (!is_sequence(kind)) return hole(kind);
  Text items{"sequence"};
  for (std::size_t count = below(3); count > 0; --count) items.parts.push_back(part(item_of(kind)));
  return items;
}

std::vector<Text> ValueGenerator::match(const Place& place, int depth, const Maker& make) {
  const Kind kind =
      pick_kind({Kind::number, Kind::colour, Kind::message, Kind::tree, Kind::pair, Kind::numbers, Kind::pairs});
  std::vector parts{value(place, kind, depth)};
  for (std::size_t count = 2 + below(2); count > 0; --count) {
    Place inner = place;
    std::string free_names = "ijk";
    const auto hole = [&](Kind its_kind) {
      if (free_names.empty() || one_in(3))
        return count > 1 && its_kind == Kind::number && one_in(2) ? name_of("N") : Text{"_"};
      inner.bound.push_back({{free_names.back()}, its_kind});
      free_names.pop_back();
      return named("bind", inner.bound.back().name);
    };
    parts.push_back({"arm", {count == 1 ? hole(kind) : value_pattern(kind, hole), make(inner)}});
  }
  return parts;
}

std::vector<Text> ValueGenerator::let(Place place, int depth, const Maker& make) {
  const Kind kind = any_kind();
  const Text given = value(place, kind, depth);
  const auto bind = [&](std::string name, Kind its_kind) {
    place.bound.push_back({std::move(name), its_kind});
    return named("bind", place.bound.back().name);
  };
  const Text left = kind == Kind::pair ? Text{"tuple", {bind("i", Kind::number), bind("j", Kind::colour)}}
                                       : bind(pick({"i", "j", "k"}), kind);
  return {left, given, make(place)};
}

}  // namespace ssar::twin
