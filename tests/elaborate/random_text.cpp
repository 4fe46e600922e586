#include "elaborate/random_text.h"

#include <algorithm>
#include <array>

#include "elaborate/random_values.h"

namespace ssar::twin {
namespace {

class Generator : ValueGenerator {
 public:
  explicit Generator(Random& random) : ValueGenerator(random), has_ccs_(one_in(3)), has_holes_(one_in(8)) {}

  Document document() {
    declare_values(result_);
    declare("set", "A", [&](const Place& place) { return set_expression(place, 2); });
    declare("proc", "B", [&](const Place& place) { return process({place.bound, {}, true}, 1); });
    declare("step", "S", [&](const Place& place) { return steps(place, 1); });
    add("proc", "Imported", {}, transition_system());
    if (has_holes_) add("hole", "H", {}, {"members", {named("action", "h"), named("action", "p", {number(2)})}});
    declare_recursion();
    declare("proc", "R", [&](const Place& place) { return maybe_refined(process(place, 2), place); });
    declare("formula", "F", [&](const Place& place) { return formula(place, 2); });
    claim();
    return std::move(result_);
  }

 private:
  void add(std::string keyword, std::string name, std::vector<Text> parameters, Text body) {
    result_.declarations.push_back({std::move(keyword), std::move(name), std::move(parameters), std::move(body)});
  }

  std::vector<Text> parameters(const std::string& name, Place& place) {
    std::vector<Text> list{named("binder", "i", {named("type", "T")}),
                           named("binder", "j", {{"range", {number(0), named("value", "i")}}})};
    list.resize(arity_[name] = below(3));
    for (const Text& parameter : list) place.bound.push_back({parameter.name, Kind::number});
    if (!has_data_ || list.size() == 2 || one_in(2)) return list;
    const Kind kind = last_parameter_[name] = pick_kind({Kind::numbers, Kind::colour_set, Kind::message});
    place.bound.push_back({"k", kind});
    list.push_back(named("binder", "k", {small_type(kind)}));
    return list;
  }

  void declare(const std::string& keyword, const std::string& name, const std::function<Text(const Place&)>& body) {
    Place place;
    std::vector<Text> list = parameters(name, place);
    add(keyword, name, std::move(list), body(place));
    declared_.push_back(name);
  }

  void declare_recursion() {
    Place first{.tail_calls = {named("call", "P"), named("call", "Q")}};
    Place second = first;
    std::array lists{parameters("P", first), parameters("Q", second)};
    add("proc", "P", std::move(lists[0]), process(first, 2));
    add("proc", "Q", std::move(lists[1]), process(second, 1));
    declared_.insert(declared_.end(), {"P", "Q"});
  }

  bool is_declared(const std::string& name) const { return std::ranges::count(declared_, name) != 0; }

  Text use(std::string form, const std::string& name, const Place& place) {
    Text result = named(std::move(form), name);
    if (arity_[name] > 0) result.parts.push_back(small(place));
    if (arity_[name] > 1) result.parts.push_back(one_in(2) ? result.parts[0] : number(0));
    if (last_parameter_.contains(name)) result.parts.push_back(small_value(place, last_parameter_.at(name)));
    return result;
  }

  Text transition_system() {
    Text system{"aut"};
    for (std::size_t count = below(4); count > 0; --count)
      system.parts.push_back(
          {"transition", {number(below(3)), number(below(3))}, pick({"a", "tau", "p(1)", "q(0, red)"})});
    return system;
  }

  // `hole` makes the parts of its arguments that are left open.
  Text typed_action(bool is_of_body, const std::function<Text(Kind)>& hole) {
    const auto argument = [&](Kind kind) { return one_in(2) ? value_pattern(kind, hole) : hole(kind); };
    if (is_of_body) return named("action", "z", {hole(Kind::number)});
    if (one_in(2)) return named("action", "read", {argument(Kind::number), argument(Kind::pair)});
    return named("action", "send", {argument(Kind::message)});
  }

  // It binds one name or more in `place`.
  Text input(Place& place) {
    std::string free_names = "ijk";
    const auto hole = [&](Kind kind) {
      place.bound.push_back({{free_names.back()}, kind});
      free_names.pop_back();
      return named("?", place.bound.back().name);
    };
    const Text result = typed_action(place.is_body, hole);
    return free_names.size() < 3 ? result : named("action", "send", {hole(Kind::message)});
  }

  Text plain_action(const Place& place, bool is_of_body, bool has_wildcards = false) {
    const auto argument = [&](Text given) { return has_wildcards && one_in(2) ? Text{"_"} : std::move(given); };
    if (has_data_ && one_in(3)) {
      if (!is_of_body && one_in(2)) return named("action", "d", {argument(value(place, any_kind(), 2))});
      return typed_action(is_of_body, [&](Kind kind) {
        if (kind == Kind::pair) return argument({"tuple", {small(place), value(place, Kind::colour, 1)}});
        return argument(kind == Kind::number ? small(place) : value(place, kind, 1));
      });
    }
    if (one_in(3)) return named("action", is_of_body ? "w" : "p", {argument(small(place))});
    if (is_of_body) return named("action", pick({"u", "v"}));
    if (one_in(8)) return named("action", "q", {argument(small(place)), argument(value(place, Kind::colour, 1))});
    return one_in(10) ? named("quoted", pick({"a", "p", "p( 1 )", "Big \"x\""}))
                      : named("action", pick({"a", "b", "next", "p"}));
  }

  Text action(const Place& place, bool is_of_body, bool has_wildcards = false) {
    Text result = plain_action(place, is_of_body, has_wildcards);
    return has_ccs_ && !is_of_body && one_in(4) ? Text{"co", {result}} : result;
  }

  Text pattern(const Place& place) {
    if (is_declared("A") && one_in(8)) return use("set", "A", place);
    const auto one = [&] { return action(place, one_in(6), !place.is_refined); };
    if (!has_ccs_ || !one_in(6)) return one();
    const std::size_t idle = below(3);
    return {"pair", {idle == 1 ? Text{"_"} : one(), idle == 2 ? Text{"_"} : one()}};
  }

  // `item` as it is, or for each value of some binders.
  Text maybe_for(Place place, const std::function<Text(const Place&)>& item) {
    if (!one_in(4)) return item(place);
    const Text list = binders(place);
    return {"for", {list, item(place)}};
  }

  Text set_list(const Place& outer) {
    return maybe_for(outer, [&](const Place& place) {
      Text members{"members"};
      for (std::size_t count = 1 + below(2); count > 0; --count)
        members.parts.push_back(place.is_body ? action(place, true, true) : pattern(place));
      return members;
    });
  }

  Text set_term(const Place& place) { return is_declared("A") && one_in(4) ? use("set", "A", place) : set_list(place); }

  Text set_expression(const Place& place, int depth) {
    const Random::Part part(random_, depth);
    if (depth <= 0 || one_in(2)) return set_list(place);
    return {pick({"union", "difference"}), {set_expression(place, depth - 1), set_expression(place, depth - 1)}};
  }

  Text step(Place place, int depth) {
    if (component_ && !place.is_body && one_in(2))
      return {"new component",
              {one_in(4) ? use("call", component_->name, place) : *component_, process({place.bound}, depth)}};
    const Text old =
        has_data_ && !place.is_body && one_in(4) ? input(place) : plain_action(place, place.is_body || one_in(6));
    return {"replace", {old, process({place.bound, {}, true}, depth)}};
  }

  Text steps(const Place& outer, int depth) {
    const Random::Part part(random_, depth);
    Text list{"steps"};
    for (std::size_t count = one_in(3) ? 2 : 1; count > 0; --count) {
      list.parts.push_back(is_declared("S") && one_in(4)
                               ? use("step", "S", outer)
                               : maybe_for(outer, [&](const Place& place) { return step(place, depth); }));
    }
    return list;
  }

  Text maybe_refined(Text term, const Place& place) {
    return one_in(3) ? Text{"refine", {std::move(term), steps(place, 1)}} : term;
  }

  Text parallel_sign(const Place& place) {
    if (has_ccs_ && !place.is_body && one_in(2)) return {one_in(3) ? "><" : "|"};
    return one_in(2) ? Text{"||", {set_list(place)}} : Text{pick({"|||", "||*"})};
  }

  Text process_leaf(const Place& place) {
    if (one_in(14)) return {pick({"0", "STOP"})};
    if (place.is_body && !place.tail_calls.empty() && one_in(2))
      return {";", {action(place, true), place.tail_calls[below(place.tail_calls.size())]}};
    if (place.is_body) return is_declared("B") && one_in(5) ? use("call", "B", place) : action(place, !one_in(6));
    if (has_holes_ && one_in(3)) return named("call", "H");
    if (is_declared("P") && one_in(4)) return use("call", pick({"P", "Q", is_declared("R") ? "R" : "B"}), place);
    if (one_in(12)) return named("call", "Imported");
    Text first = one_in(10) ? Text{"tau"} : action(place, false);
    if (place.tail_calls.empty() || one_in(4)) return first;
    const Text& call = place.tail_calls[below(place.tail_calls.size())];
    return {pick({";", "."}), {first, call.form == "call" ? use("call", call.name, place) : call}};
  }

  // In a body, where it needs a way out.
  Text loop(Place place, int depth) {
    const Text first = action(place, true);
    const Text exit = action(place, true);
    place.tail_calls.push_back(named("variable", pick({"x", "y"})));
    const Text again =
        one_in(2) ? process(place, depth - 1) : Text{";", {action(place, true), place.tail_calls.back()}};
    const Text choice{"+", {exit, again}};
    return named("loop", place.tail_calls.back().name, {one_in(2) ? choice : Text{";", {first, choice}}});
  }

  Text process(Place place, int depth) {
    const Random::Part part(random_, depth);
    if (depth <= 0) return process_leaf(place);
    const auto last = [&] { return process(place, depth - 1); };
    const auto inner = [&] { return process(place.without_tail(), depth - 1); };
    if (has_data_ && one_in(4)) {
      const Maker arm = [&](const Place& within) { return process(within, depth - 1); };
      if (one_in(2)) return {"input", {input(place), last()}};
      return one_in(2) ? Text{"let", let(place, 2, arm)} : Text{"match", match(place, 2, arm)};
    }
    if (place.is_body && one_in(8)) return loop(place, depth);
    switch (below(place.is_body ? 11 : 16)) {
      case 0:
      case 1:
      case 2: return {";", {inner(), last()}};
      case 3:
      case 4: return {"+", {last(), last()}};
      case 5: return {"sum", {binders(place), last()}};
      case 6: return {"+", {{"when", {value(place, Kind::truth, 2), last()}}, last()}};
      case 7:
        if (one_in(3)) return {pick({"if", "when"}), {value(place, Kind::truth, 2), last()}};
        return {"if", {value(place, Kind::truth, 2), last(), last()}};
      case 8: return {"indexed", {parallel_sign(place), binders(place), inner()}};
      case 9:
        std::erase_if(place.tail_calls, [](const Text& call) { return call.form == "call"; });
        return {"refine", {last(), steps(place, depth - 1)}};
      case 10:
      case 11: return {"parallel", {parallel_sign(place), inner(), inner()}};
      case 12: return {"hide", {set_term(place), one_in(2) ? last() : inner()}};
      case 13:
        if (!has_ccs_) break;
        if (!one_in(3)) return {pick({"restrict", "only"}), {set_term(place), inner()}};
        return {"rename",
                {maybe_for(place,
                           [&](const Place& each) {
                             return Text{"mapping", {action(each, false, true), action(each, false)}};
                           }),
                 inner()}};
      default: break;
    }
    place.tail_calls.push_back(named("variable", pick({"x", "y"})));
    return named("fix", place.tail_calls.back().name, {last()});
  }

  Text action_formula(const Place& place, int depth) {
    const Random::Part part(random_, depth);
    const auto operand = [&] { return action_formula(place, depth - 1); };
    if (depth > 0 && one_in(4))
      return {pick({"||", "&&", place.is_refined ? "||" : "=>"}) + " actions", {operand(), operand()}};
    if (depth > 0 && !place.is_refined && one_in(4)) return {"! actions", {operand()}};
    if (!place.is_refined && one_in(5)) return {pick({"true", "-", "false"}) + " actions"};
    if (has_phases_ && !place.is_refined && one_in(3)) return {pick({"start", "end"}), {plain_action(place, false)}};
    return one_in(10) ? Text{"tau"} : one_in(8) ? set_list(place) : pattern(place);
  }

  Text regular(const Place& place, int depth) {
    const Random::Part part(random_, depth);
    if (depth <= 0 || one_in(2)) return action_formula(place, 2);
    if (one_in(2)) return {pick({"star", "plus"}), {regular(place, depth - 1)}};
    return {pick({"then", "either"}), {regular(place, depth - 1), regular(place, depth - 1)}};
  }

  Text equations(Place place, int depth) {
    Text block{one_in(3) ? "equations" : "fixed point"};
    const std::size_t first = below(3);
    for (std::size_t at = first, end = first + (block.form == "equations" ? 2 + below(2) : 1); at < end; ++at) {
      block.parts.push_back(named(pick({"nu", "mu"}), std::string(1, "XYZ"[at % 3])));
      place.bound.push_back({block.parts.back().name, Kind::formula});
      if (has_data_ && one_in(2)) place.bound.back().parameter = one_in(4) ? Kind::colour_set : Kind::number;
    }
    for (std::size_t at = 0; at < block.parts.size(); ++at) {
      Place inner = place;
      const std::optional<Kind> kind = place.bound[place.bound.size() - block.parts.size() + at].parameter;
      if (kind) inner.bound.push_back({pick({"i", "k"}), *kind});
      block.parts[at].parts.push_back(formula(inner, depth - 1));
      if (!kind) continue;
      block.parts[at].parts.push_back(named("parameter", inner.bound.back().name, {small_type(*kind)}));
      if (at == 0) block.parts[at].parts.back().parts.push_back(small_value(place, *kind));
    }
    return block;
  }

  Text recursion(const Place& place, const std::string& name) {
    const std::optional<Kind> kind =
        std::ranges::find(place.bound.rbegin(), place.bound.rend(), name, &Bound::name)->parameter;
    Text move{pick({"box", "diamond"}), {action_formula(place, 0), named("recur", name)}};
    if (!kind) return move;
    const bool is_guarded = kind == Kind::number && one_in(3);
    const Text argument = is_guarded ? value(place, *kind, 1) : small_value(place, *kind);
    move.parts[1].parts.push_back(argument);
    if (!is_guarded) return move;
    const Text fits{"val", {named("binary", "in", {argument, {"values", {number(0), number(1)}}})}};
    return one_in(3) ? Text{"or", {move, {"not", {fits}}}} : Text{pick({"and", "implies"}), {fits, move}};
  }

  Text call_test(Place place) {
    Text test{"at"};
    std::string free_names = "ijk";
    const auto hole = [&](Kind kind) {
      if (free_names.empty() || one_in(3)) return Text{"_"};
      place.bound.push_back({{free_names.back()}, kind});
      free_names.pop_back();
      return named("?", place.bound.back().name);
    };
    const auto argument = [&](Kind kind) { return one_in(3) ? value_pattern(kind, hole) : hole(kind); };
    for (std::size_t count = 1 + below(2); count > 0; --count) {
      Text& call = test.parts.emplace_back(named("call", pick({"P", "Q"})));
      if (one_in(5)) continue;
      while (call.parts.size() < arity_[call.name]) call.parts.push_back(argument(Kind::number));
      if (last_parameter_.contains(call.name)) call.parts.push_back(argument(last_parameter_.at(call.name)));
    }
    if (one_in(2)) test.parts.push_back({"where", {value(place, Kind::truth, 1)}});
    return test;
  }

  Text formula(Place place, int depth) {
    const Random::Part part(random_, depth);
    if (depth <= 0) {
      const std::vector<std::string> variables = place.names(Kind::formula);
      if (!variables.empty() && !one_in(4)) return recursion(place, pick(variables));
      if (has_data_ && !has_holes_ && one_in(5)) return call_test(place);
      if (is_declared("F") && one_in(6)) return use("formula", "F", place);
      if (one_in(6)) return one_in(2) ? Text{"terminated"} : Text{"val", {value(place, Kind::truth, 2)}};
      const bool is_box = one_in(2);
      return {is_box ? "box" : "diamond", {action_formula(place, 0), {is_box ? "false" : "true"}}};
    }
    const auto operand = [&] { return formula(place, depth - 1); };
    if (place.is_run && one_in(2)) {
      if (one_in(4)) return {"state", {formula(place.closed(false), depth - 1)}};
      return one_in(4) ? Text{"until", {operand(), operand()}}
                       : Text{pick({"next", "always", "eventually"}), {operand()}};
    }
    switch (below(13)) {
      case 0:
      case 1: return {pick({"diamond", "box"}), {regular(place, 2), operand()}};
      case 2:
      case 3: return {pick({"and", "or"}), {operand(), operand()}};
      case 4: return {"not", {formula(place.negated(), depth - 1)}};
      case 5: return {"implies", {formula(place.negated(), depth - 1), operand()}};
      case 6: return {pick({"forall", "exists"}), {binders(place), operand()}};
      case 7: return {pick({"weak diamond", "weak box"}), {action_formula(place, 1), operand()}};
      case 8:
      case 9:
        if (place.is_run) break;
        place.is_refined = true;
        return {"refine", {operand(), steps(place, 1)}};
      case 10:
        if (place.is_refined) break;
        return {pick({"allruns", "someruns"}), {formula(place.closed(true), depth - 1)}};
      default: break;
    }
    return equations(place, depth);
  }

  Text fairness() {
    if (one_in(6)) return {"progress"};
    return maybe_for({}, [&](const Place& place) {
      if (!one_in(3)) return Text{pick({"weak", "strong"}), {set_term(place)}};
      const auto one_move = [&] {
        const Text state{"state", {formula(place, 1)}};
        return one_in(2) ? state : Text{pick({"diamond", "box"}), {action_formula(place, 1), state}};
      };
      return Text{"often", {one_move(), one_move()}};
    });
  }

  // The process of a claim. If it has a component, the steps that are made from now on may replace that.
  Text subject(int depth) {
    if (has_holes_ || !one_in(4)) return process({}, depth);
    const Text call = use("call", pick({"P", "Q", "R"}), {});
    Text whole{"parallel", {parallel_sign({}), call, process({}, depth - 2)}};
    if (one_in(2)) whole = {has_ccs_ ? pick({"hide", "restrict", "only"}) : "hide", {set_term({}), whole}};
    component_ = call;
    return one_in(3) ? whole : Text{"refine", {whole, steps({}, 1)}};
  }

  // A process and a formula, which may share some of their outermost steps.
  Text assertion(int depth) {
    Text left = subject(depth);
    if (has_holes_) left = {"parallel", {parallel_sign({}), left, named("call", "H")}};
    has_phases_ = one_in(4);
    if (has_phases_) left = {"refine", {left, steps({}, 1)}};
    Text right = formula({}, 3);
    has_phases_ = false;
    if (!one_in(5)) return {"|=", {left, right}};
    const Text shared = steps({}, 1);
    return {"|=", {{"refine", {left, shared}}, {"refine", {right, shared}}}};
  }

  void claim() {
    if (has_holes_ && one_in(2)) return add("require", "c", {}, assertion(1));
    Text body{"|-", {{"assertions"}, {"assertions"}}};
    if (has_holes_) {
      for (Text& side : body.parts) {
        for (std::size_t count = below(3); count > 0; --count) side.parts.push_back(assertion(1));
      }
    } else if (one_in(8)) {
      body = {"relation",
              {subject(2), subject(2)},
              pick({"bisimilar", "branching bisimilar", "weakly bisimilar", "simulates", "[T=", "[F=", "[FD="})};
    } else if (one_in(8)) {
      body = {"property", {maybe_refined(subject(3), {})}, pick({"deadlock free", "divergence free"})};
    } else if (one_in(6)) {
      body = {"|=", {subject(2), {"allruns", {formula({.is_run = true}, 3)}}, {"assuming", {fairness(), fairness()}}}};
    } else if (one_in(8)) {
      body = {"invariant", {subject(2), formula({}, 2)}};
    } else {
      body = assertion(3);
    }
    const bool takes_steps =
        body.name == "deadlock free" || body.form == "invariant" || (body.form == "|=" && body.parts.size() == 2);
    if (takes_steps && one_in(4)) body.parts.push_back({"refined by", {steps({}, 2), steps({}, 0)}});
    add(pick({"check", "refute"}), "c", {}, body);
  }

  bool has_ccs_;  // few steps are legal on its operators, so most documents have none
  bool has_holes_;
  bool has_phases_ = false;
  std::map<std::string, std::size_t> arity_;
  std::map<std::string, Kind> last_parameter_;  // a further one, for structured data
  std::optional<Text> component_;
  std::vector<std::string> declared_;
  Document result_;
};

}  // namespace

Document random_document(Random& random) { return Generator(random).document(); }

}  // namespace ssar::twin
