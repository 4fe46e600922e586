#include "cspm/translator.h"

#include <absl/cleanup/cleanup.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include "base/reachable.h"
#include "base/stack.h"
#include "kernel/alphabet.h"
#include "syntax/input_limits.h"
#include "syntax/text.h"

namespace ssar::cspm {
namespace {

constexpr std::size_t kLongestName = 100;

bool is_named(const Value* process) { return process->form == Form::call; }

bool is_constant_process(const Value* process, std::string_view name) {
  return is_named(process) && process->binding->builtin != nullptr && process->binding->name == name;
}

}  // namespace

std::string process_name(const Value* process, const Sources& sources) {
  return is_named(process) ? show(process, kLongestName) : abbreviate(sources.text(process->expr->span));
}

Span place_of(const Value* process) { return is_named(process) ? process->binding->span : process->expr->span; }

Translator::Translator(Evaluator& evaluator, Store& store, const Sources& sources, Use use)
    : evaluator_(evaluator),
      store_(store),
      processes_(store.processes),
      sources_(sources),
      use_(use),
      tick_(store.actions.make(kTick)) {}

ProcId Translator::body(Value* value, const Defer& defer) {
  process(value, defer);
  return entries_[value].body.value().id;
}

ProcId Translator::process(Value* value, const Defer& defer) {
  instances_ = 0;
  const ProcId result = now(value).id;
  const std::size_t terms = processes_.size();
  for (std::size_t next = 0; next < waiting_.size(); ++next) {
    evaluator_.heap().drop_scratch();
    Entry& entry = entries_[waiting_[next]];
    if (entry.body) continue;
    if (processes_.size() - terms < defer.after_terms) {
      expand(waiting_[next], entry);
      continue;
    }
    entry.is_deferred = true;
    processes_.define(processes_[entry.call.value()].definition(), defer.call(waiting_[next]));
    unmade_.erase(*entry.call);
  }
  waiting_.clear();
  evaluator_.heap().drop_scratch();
  return result;
}

Translator::Term Translator::now(Value* value) {
  if (is_constant_process(value, "STOP")) return {};
  if (is_constant_process(value, "SKIP")) return {processes_.action(tick_), false, true};
  Entry& entry = entries_[value];
  if (!entry.body) expand(value, entry);
  Term term = entry.body.value();
  if (is_named(value)) term.id = call_of(value, entry);
  return term;
}

ProcId Translator::later(Value* value) {
  if (is_constant_process(value, "STOP") || is_constant_process(value, "SKIP")) return now(value).id;
  Entry& entry = entries_[value];
  return entry.body && !is_named(value) ? entry.body->id : call_of(value, entry);
}

ProcId Translator::later(const Expr& expr, const Env* env) {
  if (expr.op == Op::prefix && expr.parts.size() == 2) return translate(expr, env).id;
  return later(evaluator_.expect(Form::process, expr, env));
}

ProcId Translator::call_of(Value* value, Entry& entry) {
  if (entry.call) return *entry.call;
  std::string name = process_name(value, sources_);
  // `:=` finds a component by its name, as the importing file spells it.
  if (use_ != Use::in_script && is_named(value)) name = absl::StrReplaceAll(name, {{", ", ","}, {")(", ","}});
  const DefinitionId definition = processes_.declare(std::move(name), place_of(value));
  entry.call = processes_.call(definition);
  if (entry.body) {
    processes_.define(definition, entry.body->id);
  } else {
    unmade_[*entry.call] = value;
    waiting_.push_back(value);
  }
  return *entry.call;
}

void Translator::expand(Value* value, Entry& entry) {
  guard_stack();
  const auto name = [&] { return is_named(value) ? "`" + show(value, kLongestName) + "`" : "this process"; };
  if (entry.depth != 0 && entry.depth <= operand_depth_) throw UnfinishedOperand{};
  if (entry.depth != 0) {
    throw InputError(place_of(value).known() ? place_of(value) : place_,
                     fmt::format("{} calls itself before it does anything", name()),
                     "put an event or an internal choice before the call");
  }
  if (++instances_ > kMaxInstances) {
    throw TooLarge(place_of(value), fmt::format("there are over {} process calls, up to {}; is a parameter unbounded?",
                                                kMaxInstances, name()));
  }
  entry.depth = ++depth_;
  const absl::Cleanup leave = [&, outer_sign = sign_] {
    sign_ = outer_sign;
    entry.depth = 0;
    --depth_;
  };
  if (is_named(value) && value->binding->builtin != nullptr) {
    entry.body = builtin(value);
  } else {
    const auto [expr, env] = evaluator_.unfold(value);
    entry.body = translate(*expr, env);
  }
  if (!entry.call || entry.is_deferred) return;
  processes_.define(processes_[*entry.call].definition(), entry.body->id);
  unmade_.erase(*entry.call);
}

bool Translator::complete(ProcId term) {
  const absl::Cleanup leave = [this, outer = std::exchange(operand_depth_, depth_)] { operand_depth_ = outer; };
  try {
    reachable(term, [&](ProcId part) {
      evaluator_.budget().tick();
      if (const auto found = unmade_.find(part); found != unmade_.end()) expand(found->second, entries_[found->second]);
      if (processes_.is_on_demand(part)) throw UnfinishedOperand{};
      return processes_.children(part);
    });
  } catch (const UnfinishedOperand&) {
    return false;
  }
  return true;
}

// A constructor keeps its fields, so that all events of a channel have as many arguments.
std::vector<std::string> Translator::as_arguments(Evaluator::Atoms atoms) {
  guard_stack();
  std::vector<std::string> arguments;
  for (std::size_t first = 0, end = 0; first < atoms.size(); first = end) {
    end = evaluator_.field_end(atoms, first).value_or(atoms.size());
    arguments.push_back(as_argument(atoms[first]));
    if (end > first + 1)
      arguments.back() += "(" + absl::StrJoin(as_arguments(atoms.subspan(first + 1, end - first - 1)), ",") + ")";
  }
  return arguments;
}

// As data::Values prints it, or an action of the importing file would never meet this event.
std::string Translator::as_argument(Value* atom) {
  const bool is_string = atom->form == Form::cons && atom->items[0]->form == Form::character;
  const bool is_map = atom->form == Form::map;
  Values items(atom->items.begin(), atom->items.end());
  const char* brackets = "[]";
  if (atom->is_sequence() && !is_string) {
    items = evaluator_.items_of(atom, place_);
  } else if (atom->is_set()) {
    const Evaluator::Atoms members = evaluator_.members(atom, place_);
    items.assign(members.begin(), members.end());
    brackets = "{}";
  } else if (atom->form == Form::tuple) {
    brackets = "()";
  } else if (!is_map) {
    return show(atom);
  }
  std::string text(1, brackets[0]);
  if (is_map && items.empty()) text += "->";
  for (std::size_t at = 0; at < items.size(); ++at) {
    if (at > 0) text += is_map && at % 2 == 1 ? "->" : ",";
    text += absl::StrJoin(as_arguments(atoms_of(items[at])), ".");
  }
  return text + brackets[1];
}

ActionId Translator::event(Value* value, Span place) {
  if (const auto known = actions_.find(value); known != actions_.end()) return known->second;
  if (!evaluator_.is_event(value)) {
    const Value* head = atoms_of(value)[0];
    const bool has_channel = head->form == Form::symbol && head->binding->kind == Binding::Kind::channel;
    throw InputError(place, fmt::format("`{}` is not an event", show(value, kLongestName)),
                     has_channel
                         ? fmt::format("give `{0}` one value for each field; `{{| {0} |}}` is the set of its events",
                                       head->binding->name)
                         : "an event is a channel with a value for each field");
  }
  std::string name = show(use_ == Use::in_script ? value : atoms_of(value)[0]);
  // The kernel's `tau` is the silent action.
  if (name == "tau") name += "′";
  std::vector<std::string> arguments;
  if (use_ != Use::in_script) arguments = as_arguments(atoms_of(value).subspan(1));
  const ActionId action = store_.actions.make(name, std::move(arguments));
  events_[action] = value;
  return actions_[value] = action;
}

Values Translator::events_in(Value* set, std::span<const Term> operands, Span place) {
  constexpr double kListedAnyway = 20'000;
  const auto is_whole = [&](const Term& operand) { return complete(operand.id); };
  if (use_ == Use::imported_with_steps || evaluator_.size_bound(set) <= kListedAnyway || operands.empty() ||
      !std::ranges::all_of(operands, is_whole)) {
    const Evaluator::Atoms members = evaluator_.members(set, place);
    return {members.begin(), members.end()};
  }
  SetId possible = SetId::empty;
  for (const Term& operand : operands) possible = store_.actions.unite(possible, alphabet(store_, operand.id));
  Values result;
  for (const ActionId action : store_.actions.members(possible)) {
    const auto known = events_.find(action);
    if (known != events_.end() && evaluator_.contains(set, known->second)) result.push_back(known->second);
  }
  return result;
}

SetId Translator::event_set(Value* set, std::span<const Term> operands, Span place) {
  set = evaluator_.expect(Form::set, set, place);
  if (const auto known = sets_.find(set); known != sets_.end()) return known->second;
  std::vector<ActionId> actions;
  for (Value* member : events_in(set, operands, place)) {
    evaluator_.budget().tick();
    actions.push_back(event(member, place));
  }
  const Value* listed = set->form == Form::set ? set : set->cache;
  const bool is_all = listed != nullptr && listed->items.size() == actions.size();
  const SetId result = store_.actions.set(std::move(actions));
  if (is_all) sets_[set] = result;
  return result;
}

SetId Translator::event_set(const Expr& set, const Env* env, std::span<const Term> operands) {
  return event_set(evaluator_.evaluate(set, env), operands, set.span);
}

SetId Translator::with(SetId set, std::vector<ActionId> more) {
  return store_.actions.unite(set, store_.actions.set(std::move(more)));
}

}  // namespace ssar::cspm
