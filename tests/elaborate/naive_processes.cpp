#include "elaborate/naive_processes.h"

#include <fmt/format.h>

#include <algorithm>

namespace ssar::twin {
namespace {

std::vector<const Process*> reachable(const Process* root) {
  std::vector<const Process*> all{root};
  for (std::size_t at = 0; at < all.size(); ++at) {
    for (const Process* part : all[at]->parts) {
      if (std::ranges::count(all, part) == 0) all.push_back(part);
    }
  }
  return all;
}

bool is_unfinished(const Process* node) { return node->kind == ProcKind::call && node->parts.empty(); }

// The `_` of a `match` in an argument is none.
bool is_open(const Text& pattern, const char* form) {
  const bool is_made = pattern.form == "action" || pattern.form == "variant" || pattern.form == "tuple";
  return pattern.form == form ||
         (is_made && std::ranges::any_of(pattern.parts, [&](const Text& part) { return is_open(part, form); }));
}

// Tells apart the states of a body.
std::string key_of(const Process* node) {
  if (node->kind != ProcKind::sequence && node->kind != ProcKind::parallel)
    return node->kind == ProcKind::done ? "0" : fmt::format("{}", fmt::ptr(node));
  return fmt::format("({}{}{})", key_of(node->parts[0]), node->kind == ProcKind::sequence ? ';' : '|',
                     key_of(node->parts[1]));
}

bool unfold_alike(const Process* one, const Process* other,
                  std::set<std::pair<const Process*, const Process*>>& assumed) {
  if (!assumed.emplace(one, other).second) return true;
  if (one->kind == ProcKind::call) return unfold_alike(one->parts[0], other, assumed);
  if (other->kind == ProcKind::call) return unfold_alike(one, other->parts[0], assumed);
  return one->kind == other->kind && one->actions == other->actions &&
         std::ranges::equal(one->parts, other->parts,
                            [&](auto left, auto right) { return unfold_alike(left, right, assumed); });
}

}  // namespace

ActionId NaiveProcesses::exact(const Text& action, const Environment& names) {
  const std::string& form = form_of(action);
  if (form == "tau") return ActionId::tau;
  if (form == "_") return ActionId::idle;
  if (form == "quoted") return actions_.from_label(action.name);
  if (form == "co") return actions_.co(exact(action[0], names));
  if (form == "pair") return actions_.pair(exact(action[0], names), exact(action[1], names));
  if (is_open(action, "_")) throw Refused("no alphabet for `_`");
  return actions_.make(action.name, values(action.parts, names));
}

bool NaiveProcesses::fits(const Text& pattern, const Environment& names, ActionId action) {
  const Action entry = actions_[action];
  const std::string& form = form_of(pattern);
  if (form == "pair")
    return entry.pair && fits(pattern[0], names, entry.pair->first) && fits(pattern[1], names, entry.pair->second);
  if (form == "co") return entry.is_co && fits(pattern[0], names, actions_.co(action));
  if (form != "action") return exact(pattern, names) == action;
  Environment inner = names;
  return !entry.is_co && entry.name == pattern.name &&
         (pattern.parts.empty() || matches(pattern.parts, entry.arguments, inner));
}

Alphabet NaiveProcesses::match(const Text& set, const Environment& names, const Alphabet* alphabet) {
  const std::string& form = form_of(set);
  Alphabet found;
  if (form == "set") {
    const auto [body, inner] = unfold(set, names);
    return match(*body, inner, alphabet);
  }
  if (form == "for") {
    for (const Environment& inner : bind(set[0], names)) found.merge(match(set[1], inner, alphabet));
  } else if (form == "members" || form == "union") {
    for (const Text& part : set.parts) found.merge(match(part, names, alphabet));
  } else if (form == "difference") {
    found = match(set[0], names, alphabet);
    for (const ActionId action : match(set[1], names, alphabet)) found.erase(action);
  } else if (alphabet == nullptr) {
    found.insert(exact(set, names));
  } else {
    for (const ActionId action : *alphabet) {
      if (fits(set, names, action)) found.insert(action);
    }
    // One that the alphabet lacks may still come with a step.
    const Text& plain = form == "co" ? set[0] : set;
    if (found.empty() && form != "pair" && !is_open(plain, "_")) found.insert(exact(set, names));
  }
  return found;
}

Replacement NaiveProcesses::substitution(ActionId action, const Text& body, const Environment& names) {
  const Process* expanded = expand(process(body, names));
  const auto is_empty = [](const Process* node) {
    return node->kind == ProcKind::done || node->kind == ProcKind::stop;
  };
  if (std::ranges::any_of(reachable(expanded), is_empty)) throw Refused("`0` or `STOP` in a body");
  return {action, expanded};
}

Replacements NaiveProcesses::steps(const Text& text, const Environment& names, Alphabet& present) {
  const std::string& form = form_of(text);
  Replacements all;
  const auto add = [&](const Text& part, const Environment& inner) {
    std::ranges::copy(steps(part, inner, present), std::back_inserter(all));
  };
  const auto keep = [&](const Replacement& step) {
    all.push_back(step);
    if (!step.component.empty() || present.erase(step.action) != 0) present.merge(leaves(step.body));
  };
  if (form == "new component") {
    keep({ActionId::tau, whole_process(text[1], names), applied(text[0].name, values(text[0].parts, names))});
  } else if (form == "replace" && is_open(text[0], "?")) {
    const Alphabet before(present.begin(), present.end());  // `keep` changes it
    for (const ValueTexts& row : rows(declared(text[0].name).parameters, {})) {
      Environment inner = names;
      const ActionId action = actions_.make(text[0].name, row);
      if (before.contains(action) && matches(text[0].parts, row, inner)) keep(substitution(action, text[1], inner));
    }
  } else if (form == "replace") {
    keep(substitution(exact(text[0], names), text[1], names));
  } else if (form == "for") {
    for (const Environment& inner : bind(text[0], names)) add(text[1], inner);
  } else if (form == "step") {
    const auto [body, inner] = unfold(text, names);
    add(*body, inner);
  } else {
    for (const Text& part : text.parts) add(part, names);
  }
  return all;
}

// For a body whose operands are expanded, so that a terminated one is `0`.
std::vector<std::pair<ActionId, const Process*>> NaiveProcesses::moves(const Process* body) {
  std::vector<std::pair<ActionId, const Process*>> all;
  if (body->kind == ProcKind::action) all.emplace_back(*body->actions.begin(), make({}));
  for (std::size_t at = 0; at < (body->kind == ProcKind::sequence ? 1 : body->parts.size()); ++at) {
    for (const auto& [action, rest] : moves(body->parts[at])) {
      Process after = *body;
      after.parts[at] = rest;
      if (body->kind == ProcKind::choice || body->kind == ProcKind::call) {
        all.emplace_back(action, rest);
      } else if (body->kind == ProcKind::sequence && rest->kind == ProcKind::done) {
        all.emplace_back(action, body->parts[1]);
      } else if (!body->actions.contains(action)) {
        all.emplace_back(action, make(after));
      } else if (at == 0) {
        for (const auto& [answer, other] : moves(body->parts[1])) {
          after.parts[1] = other;
          if (answer == action) all.emplace_back(action, make(after));
        }
      }
    }
  }
  return all;
}

// What `make_body` gives; behind a call, if it comes back to the same key.
const Process* NaiveProcesses::tied(const std::string& key, const std::function<const Process*()>& make_body) {
  if (pool_.size() > 20'000) throw std::length_error("too large for the twin");
  const auto [entry, is_new] = open_loops_.emplace(key, nullptr);
  if (!is_new)
    return entry->second != nullptr ? entry->second : entry->second = &pool_.emplace_back(Process{ProcKind::call});
  const Process* body = make_body();
  Process* loop = open_loops_.extract(entry).mapped();
  if (loop == nullptr) return body;
  loop->parts = {body};
  return loop;
}

const Process* NaiveProcesses::interleavings(const Process* state) {
  if (key_of(state) == "(0|0)") return make({});
  return tied(key_of(state), [&] {
    Process choice{ProcKind::choice};
    for (const auto& [action, after] : moves(state)) {
      const Process* first = make({ProcKind::action, {}, {action}});
      const Process* rest = interleavings(after);
      choice.parts.push_back(rest->kind == ProcKind::done ? first : make({ProcKind::sequence, {first, rest}}));
    }
    return choice.parts.empty() ? make({ProcKind::stop}) : choice.parts.size() == 1 ? choice.parts[0] : make(choice);
  });
}

const Process* NaiveProcesses::expand(const Process* body) {
  if (body->kind == ProcKind::call) return tied(key_of(body), [&] { return expand(body->parts.at(0)); });
  if (body->parts.empty()) return body;
  Process result = *body;
  for (const Process*& part : result.parts) part = expand(part);
  const auto is_done = [](const Process* part) { return part->kind == ProcKind::done; };
  if (std::ranges::all_of(result.parts, is_done)) return make({});
  if (result.kind == ProcKind::parallel) return interleavings(make(result));
  std::erase_if(result.parts, [&](const Process* part) {
    return is_done(part) || (result.kind == ProcKind::choice && part->kind == ProcKind::stop);
  });
  return result.parts.empty() ? make({ProcKind::stop}) : result.parts.size() == 1 ? result.parts[0] : make(result);
}

// A set that depends on itself through recursion is guessed, and the whole process made again, until the guess is
// right.
const Process* NaiveProcesses::whole_process(const Text& text, const Environment& names) {
  // A new component is a whole process inside another.
  const auto outer = std::tuple(instances_, unfinished_, std::exchange(guesses_, {}));
  for (int round = 0; round < 20; ++round) {
    instances_.clear();
    unfinished_.clear();
    const Process* result = process(text, names);
    std::vector<Alphabet> found;
    for (const Process* operand : unfinished_) found.push_back(alphabet(operand));
    if (found != std::exchange(guesses_, found)) continue;
    std::tie(instances_, unfinished_, guesses_) = outer;
    return result;
  }
  throw Refused("a set does not settle");
}

Alphabet NaiveProcesses::alphabet_of_operand(const Process* operand) {
  if (std::ranges::none_of(reachable(operand), is_unfinished)) return alphabet(operand);
  unfinished_.push_back(operand);
  return unfinished_.size() <= guesses_.size() ? guesses_[unfinished_.size() - 1] : Alphabet();
}

const Process* NaiveProcesses::process(const Text& text, const Environment& names) {
  const std::string& form = form_of(text);
  const auto part = [&](std::size_t at) { return process(text[at], names); };
  if (form == "0" || form == "STOP") return make({form == "0" ? ProcKind::done : ProcKind::stop});
  if (form == ";" || form == "." || form == "+")
    return make({form == "+" ? ProcKind::choice : ProcKind::sequence, {part(0), part(1)}});
  if (form == "if" || form == "when") {
    if (value(text[0], names) == "true") return part(1);
    return text.parts.size() == 3 ? part(2) : make({form == "if" ? ProcKind::done : ProcKind::stop});
  }
  if (form == "sum" || form == "indexed") {
    std::vector<const Process*> operands;
    for (const Environment& inner : bind(text[text.parts.size() - 2], names))
      operands.push_back(process(text.parts.back(), inner));
    if (form == "indexed") return parallel(text[0], names, operands);
    return make({operands.empty() ? ProcKind::stop : ProcKind::choice, operands});
  }
  if (form == "parallel") return parallel(text[0], names, {part(1), part(2)});
  if (form == "hide" || form == "restrict" || form == "only" || form == "rename") return relabelling(text, names);
  if (form == "refine") {
    const Process* operand = part(0);
    Alphabet present = leaves(operand);
    return refine(operand, steps(text[1], names, present));
  }
  if (form == "let" || form == "match") {
    const auto [body, inner] = arm(text, names);
    return process(*body, inner);
  }
  if (form == "input") return input(text, names);
  if (form == "variable") return names.processes.at(text.name);
  if (form == "call" || form == "fix" || form == "loop") return call(text, names);
  return form == "aut" ? transition_system(text) : make({ProcKind::action, {}, {exact(text, names)}});
}

const Process* NaiveProcesses::input(const Text& text, const Environment& names) {
  Process choice{ProcKind::choice};
  for (const ValueTexts& row : rows(declared(text[0].name).parameters, {})) {
    Environment inner = names;
    if (!matches(text[0].parts, row, inner)) continue;
    const Process* first = make({ProcKind::action, {}, {actions_.make(text[0].name, row)}});
    choice.parts.push_back(make({ProcKind::sequence, {first, process(text[1], inner)}}));
  }
  return make(choice);
}

const Process* NaiveProcesses::call(const Text& text, const Environment& names) {
  auto [body, inner] = text.form != "call" ? std::pair(&text[0], names) : unfold(text, names);
  if (text.name == "H") return make({ProcKind::hole, {}, match(*body, {}, nullptr)});
  Process& result = pool_.emplace_back(Process{ProcKind::call});
  if (pool_.size() > 20'000) throw std::length_error("too large for the twin");
  if (text.form == "call") result.name = applied(text.name, values(text.parts, names));
  if (text.form != "call") {
    inner.processes[text.name] = &result;
  } else if (const auto [entry, is_new] = instances_.emplace(std::pair(body, inner.values), &result); !is_new) {
    return entry->second;
  }
  result.parts = {process(*body, inner)};
  return &result;
}

const Process* NaiveProcesses::transition_system(const Text& text) {
  std::map<std::string, std::pair<Process*, Process*>> states;
  for (const char* number : {"0", "1", "2"}) {
    Process& choice = pool_.emplace_back(Process{ProcKind::choice, {make({ProcKind::stop})}});
    states[number] = {&pool_.emplace_back(Process{ProcKind::call, {&choice}}), &choice};
  }
  for (const Text& move : text.parts) {
    const Process* first = make({ProcKind::action, {}, {actions_.from_label(move.name)}});
    states.at(move[0].name).second->parts.push_back(make({ProcKind::sequence, {first, states.at(move[1].name).first}}));
  }
  return states.at("0").first;
}

const Process* NaiveProcesses::parallel(const Text& sign, const Environment& names,
                                        std::vector<const Process*> operands) {
  const std::string& form = form_of(sign);
  Process node{form == "|" ? ProcKind::ccs : form == "><" ? ProcKind::product : ProcKind::parallel};
  if (form == "||") {
    Alphabet all;
    for (const Process* operand : operands) all.merge(alphabet_of_operand(operand));
    node.actions = match(sign[0], names, &all);
  }
  const Process* left = operands.empty() ? make({}) : operands[0];
  for (std::size_t at = 1; at < operands.size(); ++at) {
    node.parts = {left, operands[at]};
    if (form == "||*") {
      node.actions = alphabet_of_operand(left);
      const Alphabet right = alphabet_of_operand(operands[at]);
      std::erase_if(node.actions, [&](ActionId action) { return action == ActionId::tau || !right.contains(action); });
    }
    left = make(node);
  }
  return left;
}

const Process* NaiveProcesses::relabelling(const Text& text, const Environment& names) {
  const std::string& form = text.form;
  Process node{form == "hide"   ? ProcKind::hide
               : form == "only" ? ProcKind::only
                                : ProcKind::restrict,
               {process(text[1], names)}};
  Alphabet shown = alphabet_of_operand(node.parts[0]);
  if (form == "restrict" || form == "rename") {
    for (const ActionId action : Alphabet(shown)) shown.insert(actions_.co(action));
  }
  if (form != "rename") {
    node.actions = match(text[0], names, &shown);
    return make(node);
  }
  node.kind = ProcKind::rename;
  const bool has_for = text[0].form == "for";
  const Text& mapping = has_for ? text[0][1] : text[0];
  const auto is_bare = [](const Text& side) {
    const Text& plain = side.form == "co" ? side[0] : side;
    return plain.form == "action" && plain.parts.empty();
  };
  for (const Environment& inner : has_for ? bind(text[0][0], names) : std::vector{names}) {
    for (const ActionId from : match(mapping[0], inner, &shown)) {
      ActionId to = exact(mapping[1], inner);
      if (is_bare(mapping[0]) && is_bare(mapping[1])) {
        const ActionId plain = actions_.make(actions_[to].name, actions_[from].arguments);
        to = actions_[to].is_co ? actions_.co(plain) : plain;
      }
      if (node.renaming.emplace(from, to).first->second != to) throw Refused("renamed twice");
      node.renaming.emplace(actions_.co(from), actions_.co(to));
    }
  }
  return make(node);
}

const Process* NaiveProcesses::with_component(const Process* process, const Replacement& step) {
  static const std::set kAbove{ProcKind::call,   ProcKind::parallel, ProcKind::ccs, ProcKind::hide,
                               ProcKind::rename, ProcKind::restrict, ProcKind::only};
  if (process->name == step.component) return step.body;
  // A `sum` of one value is no choice, and `0; P` is P.
  const bool is_only_part = (process->kind == ProcKind::choice && process->parts.size() == 1) ||
                            (process->kind == ProcKind::sequence && process->parts[0]->kind == ProcKind::done);
  if (!is_only_part && !kAbove.contains(process->kind)) return process;
  Process copy = *process;
  for (const Process*& part : copy.parts) part = with_component(part, step);
  return copy.parts == process->parts ? process : make(copy);
}

// It stops at a recursion variable that is bound further out.
const Process* NaiveProcesses::refine(const Process* process, const Replacements& steps) {
  for (const auto& [action, body, component] : steps) {
    if (!component.empty()) {
      process = with_component(process, {action, body, component});
      continue;
    }
    if (pool_.size() > 20'000) throw std::length_error("too large for the twin");
    std::map<const Process*, const Process*> images;
    std::vector<Process*> copies;
    for (const Process* node : reachable(process)) {
      if (is_unfinished(node) || node->kind == ProcKind::action) {
        images[node] = node->actions.contains(action) ? body : node;
      } else {
        images[node] = copies.emplace_back(&pool_.emplace_back(*node));
      }
    }
    for (Process* copy : copies) {
      for (const Process*& part : copy->parts) part = images.at(part);
      if (copy->actions.erase(action) != 0) copy->actions.merge(leaves(body));
    }
    process = images.at(process);
  }
  return process;
}

Alphabet NaiveProcesses::leaves(const Process* process) {
  Alphabet all;
  for (const Process* node : reachable(process)) {
    if (node->kind == ProcKind::action) all.insert(*node->actions.begin());
  }
  return all;
}

std::set<std::string> NaiveProcesses::calls(const Process* process) {
  std::set<std::string> all;
  for (const Process* node : reachable(process)) {
    if (!node->name.empty()) all.insert(node->name);
  }
  return all;
}

bool NaiveProcesses::are_equal(const Process* body, const Process* other) {
  std::set<std::pair<const Process*, const Process*>> assumed;
  return unfold_alike(body, other, assumed);
}

Alphabet NaiveProcesses::shown_by(const Process& node, const std::vector<Alphabet>& operands) {
  if (node.kind == ProcKind::action || node.kind == ProcKind::hole) return node.actions;
  Alphabet shown;
  if (node.kind == ProcKind::product) {
    for (const ActionId right : operands[1]) shown.insert(actions_.pair(ActionId::idle, right));
    for (const ActionId left : operands[0]) {
      shown.insert(actions_.pair(left, ActionId::idle));
      for (const ActionId right : operands[1]) shown.insert(actions_.pair(left, right));
    }
    return shown;
  }
  for (const Alphabet& operand : operands) {
    for (const ActionId action : operand) {
      const bool is_listed = node.actions.contains(action);
      const ActionId partner = actions_.co(action);
      if (node.kind == ProcKind::ccs && partner != action && operands[0].contains(action) &&
          operands[1].contains(partner))
        shown.insert(ActionId::tau);
      if (node.kind == ProcKind::restrict && (is_listed || node.actions.contains(partner))) continue;
      if (node.kind == ProcKind::only && !is_listed) continue;
      shown.insert(node.kind == ProcKind::hide && is_listed ? ActionId::tau
                   : node.renaming.contains(action)         ? node.renaming.at(action)
                                                            : action);
    }
  }
  return shown;
}

Alphabet NaiveProcesses::alphabet(const Process* process) {
  const std::vector<const Process*> nodes = reachable(process);
  std::map<const Process*, Alphabet> shown;
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
      std::vector<Alphabet> operands;
      for (const Process* part : (*node)->parts) operands.push_back(shown[part]);
      const Alphabet now = shown_by(**node, operands);
      if (now.size() > 200) throw std::length_error("too large for the twin");
      has_grown = std::exchange(shown[*node], now) != now || has_grown;
    }
  }
  return shown[process];
}

ProcId NaiveProcesses::term(const Process* process) {
  if (terms_.contains(process)) return terms_.at(process);
  Processes& processes = store_.processes;
  if (process->kind == ProcKind::call) {
    const DefinitionId definition = processes.declare("Twin");
    terms_[process] = processes.call(definition);
    processes.define(definition, term(process->parts[0]));
    return terms_.at(process);
  }
  std::vector<ProcId> parts;
  for (const Process* part : process->parts) parts.push_back(term(part));
  const SetId set = actions_.set({process->actions.begin(), process->actions.end()});
  Renaming renaming;
  std::ranges::copy_if(process->renaming, std::back_inserter(renaming),
                       [&](const auto& entry) { return !actions_[entry.first].is_co; });
  if (process->kind == ProcKind::action) return processes.action(*process->actions.begin());
  if (process->kind == ProcKind::hole) return processes.hole({"H", set, {}});
  if (process->kind == ProcKind::choice) return processes.choice(parts);
  if (process->kind == ProcKind::rename) return processes.rename(renaming, parts[0]);
  parts.resize(2, ProcId::done);
  return terms_[process] = processes.make({process->kind, parts[0], parts[1], index(set)});
}

}  // namespace ssar::twin
