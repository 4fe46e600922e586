#include "cspm/builtins.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/pending/disjoint_sets.hpp>

#include "cspm/evaluator.h"

namespace ssar::cspm {
namespace {

// The arguments of a call, by what the function needs of each.
struct Given : Arguments {
  explicit(false) Given(const Arguments& arguments) : Arguments(arguments) {}

  Heap& heap() const { return evaluator.heap(); }
  Value* whole(std::size_t at) const { return evaluator.ground(values[at], place); }
  Value* set(std::size_t at) const { return evaluator.expect(Form::set, values[at], place); }
  Value* map(std::size_t at) const { return evaluator.expect(Form::map, values[at], place); }
  Value* sequence(std::size_t at) const { return evaluator.expect(Form::nil, values[at], place); }
  Evaluator::Atoms members(std::size_t at) const { return evaluator.members(set(at), place); }
  Values items(std::size_t at) const { return evaluator.items_of(values[at], place); }
  Value* pair(Value* one, Value* other) const { return heap().intern({.form = Form::tuple}, std::array{one, other}); }

  std::span<Value*> as_pair(Value* value) const {
    const Value* tuple = evaluator.expect(Form::tuple, evaluator.ground(value, place), place);
    if (tuple->items.size() != 2) throw InputError(place, "this function needs pairs", "give it tuples of two values");
    return tuple->items;
  }
  Value* cell(std::size_t part, const char* name) const {
    const Value* list = sequence(0);
    if (list->form == Form::cons) return list->items[part];
    throw InputError(place, fmt::format("the empty sequence has no {}", name), "test with `null` first");
  }
  Values sets_in(std::size_t at) const {
    Values sets;
    for (Value* member : members(at)) sets.push_back(evaluator.expect(Form::set, member, place));
    return sets;
  }
};

Value* described(const Given& given, Form form) {
  Values sets;
  for (std::size_t at = 0; at < given.values.size(); ++at) sets.push_back(given.set(at));
  return given.heap().intern({.form = form}, sets);
}

Value* every_value(const Given& given, Form form) {
  return given.heap().intern({.form = Form::every, .number = static_cast<int>(form)});
}

Value* intersect_all(const Given& given) {
  const Values sets = given.sets_in(0);
  if (sets.empty()) throw InputError(given.place, "`Inter` needs at least one set", "test with `empty` first");
  Value* result = sets.front();
  for (Value* set : sets) result = given.evaluator.intersection(result, set, given.place);
  return result;
}

Value* set_of_items(const Given& given) {
  Values items = given.items(0);
  for (Value*& item : items) item = given.evaluator.ground(item, given.place);
  return given.heap().set(std::move(items));
}

Value* sequence_of_members(const Given& given) {
  const Value* set = given.set(0);
  if (set->form != Form::range) return given.evaluator.sequence_of(given.members(0));
  return given.heap().make({.form = Form::counting, .number = set->items[0]->number}, set->items.last(1));
}

Value* has_item(const Given& given) {
  for (Value* list = given.sequence(1); list->form == Form::cons; list = given.evaluator.force(list->items[1])) {
    given.evaluator.budget().tick();
    if (given.evaluator.equal(given.values[0], list->items[0], given.place)) return given.heap().boolean(true);
  }
  return given.heap().boolean(false);
}

Value* extensions_of(const Given& given) {
  Value* prefix = given.whole(0);
  if (given.evaluator.is_complete(prefix)) {
    throw InputError(given.place, fmt::format("`{}` is complete, so nothing extends it", show(prefix, 60)),
                     "give a channel or a constructor that lacks a field");
  }
  Values rests;
  for (Value* whole : given.evaluator.members(given.evaluator.completions(prefix, given.place), given.place)) {
    rests.push_back(given.heap().dotted(whole->items.subspan(atoms_of(prefix).size())));
  }
  return given.heap().set(std::move(rests));
}

Value* text_of(const Given& given) {
  Values letters;
  for (const char letter : show(given.whole(0))) {
    const auto byte = static_cast<unsigned char>(letter);
    if ((byte & 0xC0U) == 0x80U) continue;
    letters.push_back(given.heap().intern({.form = Form::character, .number = byte < 0x80U ? byte : '?'}));
  }
  return given.evaluator.sequence_of(letters);
}

Value* raise_error(const Given& given) {
  throw InputError(given.place, "the script stops with the error " + show(given.whole(0), 300), "avoid this case");
}

// Where the key is among the map's items, or their number.
std::size_t position_of_key(const Given& given) {
  const std::span<Value*> items = given.map(0)->items;
  const Value* key = given.whole(1);
  std::size_t at = 0;
  while (at < items.size() && items[at] != key) at += 2;
  return at;
}

Value* map_look_up(const Given& given) {
  const std::size_t at = position_of_key(given);
  if (at < given.map(0)->items.size()) return given.map(0)->items[at + 1];
  throw InputError(given.place, fmt::format("the map has no key `{}`", show(given.whole(1), 60)),
                   "test with `mapMember` first");
}

Value* map_without(const Given& given) {
  Values items(given.map(0)->items.begin(), given.map(0)->items.end());
  const auto entry = items.begin() + static_cast<std::ptrdiff_t>(position_of_key(given));
  if (entry != items.end()) items.erase(entry, entry + 2);
  return given.evaluator.map_of(std::move(items));
}

Value* map_with(const Given& given, std::span<Value* const> old, const Values& pairs) {
  Values items(old.begin(), old.end());
  for (Value* pair : pairs) std::ranges::copy(given.as_pair(pair), std::back_inserter(items));
  return given.evaluator.map_of(std::move(items));
}

// FDR lets the first of two updates win.
Value* map_with_all(const Given& given) {
  Values pairs = given.items(1);
  std::ranges::reverse(pairs);
  return map_with(given, given.map(0)->items, pairs);
}

Value* map_entries(const Given& given) {
  Values pairs;
  const std::span<Value*> items = given.map(0)->items;
  for (std::size_t at = 0; at < items.size(); at += 2) pairs.push_back(given.pair(items[at], items[at + 1]));
  return given.evaluator.sequence_of(pairs);
}

Value* transposed(const Given& given) {
  Values pairs;
  for (Value* pair : given.members(0)) pairs.push_back(given.pair(given.as_pair(pair)[1], given.as_pair(pair)[0]));
  return given.heap().set(std::move(pairs));
}

Value* image(const Given& given, std::size_t side) {
  Values found;
  for (Value* pair : given.members(0)) {
    if (given.as_pair(pair)[side] == given.whole(1)) found.push_back(pair->items[1 - side]);
  }
  return given.heap().set(std::move(found));
}

// Under the equivalence that the relation generates, the pairs of a representative and each other member of its class.
Value* representatives(const Given& given) {
  absl::flat_hash_map<const Value*, std::size_t> numbers;
  boost::disjoint_sets_with_storage<> classes(2 * given.members(0).size() + given.members(1).size());
  const auto class_of = [&](const Value* value) {
    return classes.find_set(numbers.try_emplace(value, numbers.size()).first->second);
  };
  for (Value* pair : given.members(0))
    classes.union_set(class_of(given.as_pair(pair)[0]), class_of(given.as_pair(pair)[1]));
  absl::flat_hash_map<std::size_t, Value*> chosen;
  Values pairs;
  for (Value* member : given.members(1)) {
    Value* first = chosen.try_emplace(class_of(member), member).first->second;
    if (first != member) pairs.push_back(given.pair(first, member));
  }
  return given.heap().set(std::move(pairs));
}

constexpr Builtin compression(std::string_view name) {
  return {name, "1", "(Proc) -> Proc", nullptr, Visibility::declared};
}

// A row of the table, whose function is one expression over `given`.
#define SSAR_GIVES(expression)               \
  [](const Arguments& arguments) -> Value* { \
    const Given given(arguments);            \
    return expression;                       \
  }

constexpr Visibility kDeclared = Visibility::declared;

constexpr auto kBuiltins = std::to_array<Builtin>({
    {"true", "", "Bool", SSAR_GIVES(given.heap().boolean(true))},
    {"True", "", "Bool", SSAR_GIVES(given.heap().boolean(true))},
    {"false", "", "Bool", SSAR_GIVES(given.heap().boolean(false))},
    {"False", "", "Bool", SSAR_GIVES(given.heap().boolean(false))},
    {"Bool", "", "{Bool}", SSAR_GIVES(given.heap().set({given.heap().boolean(false), given.heap().boolean(true)}))},
    {"Int", "", "{Int}", SSAR_GIVES(given.evaluator.range(INT64_MIN, INT64_MAX))},
    {"Char", "", "{Char}", SSAR_GIVES(every_value(given, Form::character))},
    {"Proc", "", "{Proc}", SSAR_GIVES(every_value(given, Form::process))},
    {"Events", "", "{Event}", SSAR_GIVES(given.evaluator.events())},

    {"union", "2", "({a}, {a}) -> {a}", SSAR_GIVES(given.evaluator.join({given.set(0), given.set(1)}))},
    {"inter", "2", "({a}, {a}) -> {a}",
     SSAR_GIVES(given.evaluator.intersection(given.set(0), given.set(1), given.place))},
    {"diff", "2", "({a}, {a}) -> {a}", SSAR_GIVES(given.evaluator.difference(given.set(0), given.set(1), given.place))},
    {"Union", "1", "({{a}}) -> {a}", SSAR_GIVES(given.evaluator.join(given.sets_in(0)))},
    {"Inter", "1", "({{a}}) -> {a}", SSAR_GIVES(intersect_all(given))},
    {"member", "2", "(e, {e}) -> Bool",
     SSAR_GIVES(given.heap().boolean(given.evaluator.contains(given.set(1), given.whole(0))))},
    {"card", "1", "({e}) -> Int", SSAR_GIVES(given.heap().integer(std::ssize(given.members(0))))},
    {"empty", "1", "({e}) -> Bool",
     SSAR_GIVES(given.heap().boolean(given.set(0)->form != Form::range && given.members(0).empty()))},
    {"set", "1", "(<a>) -> {a}", SSAR_GIVES(set_of_items(given))},
    {"seq", "1", "({e}) -> <e>", SSAR_GIVES(sequence_of_members(given))},
    {"Set", "1", "({a}) -> {{a}}", SSAR_GIVES(described(given, Form::subsets))},
    {"Seq", "1", "({a}) -> {<a>}", SSAR_GIVES(described(given, Form::sequences))},

    {"length", "1", "(<a>) -> Int", SSAR_GIVES(given.heap().integer(std::ssize(given.items(0))))},
    {"null", "1", "(<a>) -> Bool", SSAR_GIVES(given.heap().boolean(given.sequence(0)->form == Form::nil))},
    {"head", "1", "(<a>) -> a", SSAR_GIVES(given.cell(0, "head"))},
    {"tail", "1", "(<a>) -> <a>", SSAR_GIVES(given.cell(1, "tail"))},
    {"concat", "1", "(<<a>>) -> <a>",
     SSAR_GIVES(given.heap().make({.form = Form::flattening}, std::array{given.sequence(0)}))},
    {"elem", "2", "(e, <e>) -> Bool", SSAR_GIVES(has_item(given))},

    {"productions", "1", "(a) -> {b}", SSAR_GIVES(given.evaluator.completions(given.whole(0), given.place))},
    {"extensions", "1", "(a) -> {b}", SSAR_GIVES(extensions_of(given))},
    {"show", "1", "(a) -> <Char>", SSAR_GIVES(text_of(given))},
    {"error", "1", "(<Char>) -> a", SSAR_GIVES(raise_error(given))},

    {"emptyMap", "", "(|a, b|)", SSAR_GIVES(given.evaluator.map_of({}))},
    {"Map", "2", "({a}, {b}) -> {(|a, b|)}", SSAR_GIVES(described(given, Form::maps))},
    {"mapFromList", "1", "(<(a, b)>) -> (|a, b|)", SSAR_GIVES(map_with(given, {}, given.items(0)))},
    {"mapToList", "1", "((|a, b|)) -> <(a, b)>", SSAR_GIVES(map_entries(given))},
    {"mapLookup", "2", "((|a, b|), a) -> b", SSAR_GIVES(map_look_up(given))},
    {"mapMember", "2", "((|a, b|), a) -> Bool",
     SSAR_GIVES(given.heap().boolean(position_of_key(given) < given.map(0)->items.size()))},
    {"mapDelete", "2", "((|a, b|), a) -> (|a, b|)", SSAR_GIVES(map_without(given))},
    {"mapUpdate", "3", "((|a, b|), a, b) -> (|a, b|)",
     SSAR_GIVES(map_with(given, given.map(0)->items, {given.pair(given.whole(1), given.whole(2))}))},
    {"mapUpdateMultiple", "2", "((|a, b|), <(a, b)>) -> (|a, b|)", SSAR_GIVES(map_with_all(given))},

    {"transpose", "1", "({(a, b)}) -> {(b, a)}", SSAR_GIVES(transposed(given)), kDeclared},
    {"relational_image", "11", "({(a, b)}) -> (a) -> {b}", SSAR_GIVES(image(given, 0)), kDeclared},
    {"relational_inverse_image", "11", "({(a, b)}) -> (b) -> {a}", SSAR_GIVES(image(given, 1)), kDeclared},
    {"mtransclose", "2", "({(e, e)}, {e}) -> {(e, e)}", SSAR_GIVES(representatives(given)), kDeclared},

    {"STOP", "", "Proc"},
    {"SKIP", "", "Proc"},
    {"DIV", "", "Proc"},
    {"CHAOS", "1", "({Event}) -> Proc"},
    {"RUN", "1", "({Event}) -> Proc"},
    {"BUFFER", "2", "(Int, {(Event, Event)}) -> Proc"},
    {"WEAK_BUFFER", "3", "(Int, Event, {(Event, Event)}) -> Proc"},
    {"SIGNAL_BUFFER", "4", "(Int, Event, Event, {(Event, Event)}) -> Proc"},
    {"WAIT", "1", "(Int) -> Proc", nullptr, Visibility::timed},
    {"timed_priority", "1", "(Proc) -> Proc", nullptr, Visibility::timed},
    {"prioritise", "2", "(Proc, <{Event}>) -> Proc", nullptr, kDeclared},
    {"prioritise_nocache", "2", "(Proc, <{Event}>) -> Proc", nullptr, kDeclared},
    {"prioritisepo", "4", "(Proc, {Event}, {(Event, Event)}, {Event}) -> Proc", nullptr, kDeclared},
    {"trace_watchdog", "3", "(Proc, {Event}, Event) -> Proc", nullptr, kDeclared},
    {"failure_watchdog", "3", "(Proc, {Event}, Event) -> Proc", nullptr, kDeclared},
    compression("loop"),
    compression("chase"),
    compression("chase_nocache"),
    compression("deter"),
    compression("explicate"),
    compression("lazyenumerate"),
    compression("sbisim"),
    compression("wbisim"),
    compression("dbisim"),
    compression("diamond"),
    compression("tau_loop_factor"),
    compression("model_compress"),
    compression("normal"),
    compression("normalise"),
    compression("normalize"),
    compression("lazynorm"),
});

#undef SSAR_GIVES

}  // namespace

std::span<const Builtin> builtins() { return kBuiltins; }

const Builtin* find_builtin(std::string_view name) {
  const auto* found = std::ranges::find(kBuiltins, name, &Builtin::name);
  return found == kBuiltins.end() ? nullptr : found;
}

}  // namespace ssar::cspm
