#include "elaborate/subject.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/guesses.h"
#include "elaborate/typos.h"
#include "kernel/alphabet.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/substitution.h"

namespace ssar {
namespace {

[[noreturn]] void refuse_unshared(Span place, std::string_view text) {
  throw InputError(place, fmt::format("`{}` has no meaning under a refinement that the process does not share", text),
                   "list the actions, or share the step: `P |= F refined by S`");
}

}  // namespace

bool is_quantifier(const Node& node) {
  return node.kind == NodeKind::forall || node.kind == NodeKind::exists || node.kind == NodeKind::foreign_forall ||
         node.kind == NodeKind::foreign_exists;
}

bool is_universal(const Node& node) {
  return node.kind == NodeKind::forall || node.kind == NodeKind::foreign_forall || node.kind == NodeKind::conjunction;
}

Subject::Subject(Loading& loading, Evaluator& values, const Claim& claim, SetId alphabet,
                 std::span<const ActionId> refined)
    : loading_(loading),
      values_(values),
      foreign_(loading, values),
      actions_(loading.store().actions),
      patterns_(loading, values),
      claim_(claim),
      alphabet_(alphabet),
      refined_(actions_, refined) {
  for (const Step& step : claim.own_steps) refined_.add(step.action);
}

const ActionIndex& Subject::index() {
  if (!index_) index_.emplace(actions_, actions_.members(alphabet_));
  return *index_;
}

void Subject::for_each_value(const Node& quantifier, Frame& frame, absl::FunctionRef<void()> visit) {
  if (quantifier[0].kind == NodeKind::binders) return values_.for_each(quantifier, frame, visit);
  if (!std::exchange(has_foreign_values_, true)) {
    Store& store = loading_.store();
    foreign_.add(actions_.members(alphabet_));
    foreign_.add(refined_.members());
    foreign_.add(
        actions_.members(alphabet(store, refine_process(store, claim_.process, claim_.steps, loading_.budget))));
    for (const Step& step : claim_.steps) foreign_.add({&step.action, 1});
  }
  foreign_.for_each(quantifier, visit);
}

bool Subject::may_guess() const {
  return loading_.guesses != nullptr && loading_.store().processes.has_makers() && has_substitution(claim_.steps);
}

void Subject::note_range(const Node& pattern, SetId members) {
  if (!may_guess() || !ranges_.emplace(&pattern, members).second) return;
  std::vector<ProcId> terms{claim_.process};
  for (const Step& step : claim_.steps) {
    if (step.replaces()) terms.push_back(step.body);
  }
  loading_.guesses->note({Guesses::Place::formula, pattern.span, family_of(pattern), members, std::move(terms)});
}

void Subject::note_open_tau(const Node& action_formula) {
  if (loading_.guesses == nullptr || !loading_.store().processes.has_makers() || has_replacement(claim_.steps)) return;
  loading_.guesses->note({Guesses::Place::weak_modality, action_formula.span, "", SetId::empty, {claim_.process}});
}

// An open set holds the whole alphabet in `among`, and the idle move.
Labels Subject::complement(Labels labels) {
  if (labels.open) return {actions_.intersect(labels.except, alphabet_)};
  return {alphabet_, labels.among, true};
}

Labels Subject::unite(std::span<const Labels> parts) {
  std::vector<ActionId> named;
  std::optional<SetId> except;
  for (const Labels part : parts) {
    if (part.open) except = except ? actions_.intersect(*except, part.except) : part.except;
    if (part.open && part.among == alphabet_) continue;
    for (const ActionId action : actions_.members(part)) named.push_back(action);
  }
  const SetId list = actions_.set(std::move(named));
  if (!except) return {list};
  return {actions_.unite(alphabet_, list), actions_.subtract(*except, list), true};
}

Labels Subject::intersect(Labels left, Labels right) {
  const SetId among = left.among == right.among ? left.among : actions_.intersect(left.among, right.among);
  const Labels both{among, actions_.unite(left.except, right.except), true};
  return left.open && right.open ? both : Labels{actions_.set(actions_.members(both))};
}

Labels Subject::labels(const Node& action_formula, Frame& frame, std::optional<SetId> replaced) {
  guard_stack();
  const NodeKind kind = action_formula.kind;
  if (replaced && (kind == NodeKind::truth || kind == NodeKind::negation))
    refuse_unshared(action_formula.span, loading_.text(action_formula.span));
  if (kind == NodeKind::truth || kind == NodeKind::negation) note_range(action_formula, alphabet_);
  if (kind == NodeKind::truth) return everything();
  if (kind == NodeKind::falsity) return {};
  if (kind == NodeKind::negation) return complement(labels(action_formula[0], frame));
  if (kind != NodeKind::conjunction && kind != NodeKind::disjunction && !is_quantifier(action_formula)) {
    return {patterns_.set(action_formula, frame,
                          [&](const Node& pattern, const Frame& inner) { return match(pattern, inner, replaced); })};
  }
  std::vector<Labels> parts;
  if (is_quantifier(action_formula)) {
    for_each_value(action_formula, frame, [&] { parts.push_back(labels(action_formula[1], frame, replaced)); });
  } else {
    for (const Node* part : action_formula.children) parts.push_back(labels(*part, frame, replaced));
  }
  if (!is_universal(action_formula)) return unite(parts);
  if (parts.empty()) note_range(action_formula, alphabet_);
  if (parts.empty()) return everything();
  // In rounds of halves, so that a long conjunction does not make a set for each of its prefixes.
  for (std::size_t width = 1; width < parts.size(); width *= 2) {
    for (std::size_t at = 0; at + width < parts.size(); at += 2 * width)
      parts[at] = intersect(parts[at], parts[at + width]);
  }
  return parts.front();
}

std::vector<ActionId> Subject::match(const Node& pattern, const Frame& frame, std::optional<SetId> replaced) {
  const bool is_phase = pattern.kind == NodeKind::start || pattern.kind == NodeKind::end;
  if (is_phase && replaced) refuse_unshared(pattern.span, loading_.text(pattern.span));
  if (is_phase) return match_phase(pattern, frame);
  if (const Node* wildcard = replaced ? find_wildcard(pattern) : nullptr) refuse_unshared(wildcard->span, "_");
  bool is_range = false;
  const auto whole_alphabet = [&]() -> const ActionIndex& {
    is_range = true;
    return index();
  };
  std::vector<ActionId> members = pattern.kind == NodeKind::foreign_label ? std::vector{foreign_.action(pattern, frame)}
                                  : replaced                              ? std::vector{patterns_.exact(pattern, frame)}
                                             : patterns_.match(pattern, frame, whole_alphabet);
  if (is_range && may_guess()) note_range(pattern, actions_.set(members));
  const auto is_known = [&](ActionId action) {
    return actions_.contains(alphabet_, action) || (replaced && actions_.contains(*replaced, action));
  };
  if (std::ranges::any_of(members, is_known)) {
    matched_.insert(&pattern);
  } else {
    complain_of_absence(pattern, frame, members);
  }
  return members;
}

Phases& Subject::phases_after(std::size_t steps) {
  if (const auto known = phases_.find(steps); known != phases_.end()) return known->second;
  const std::span<const Step> all = claim_.own_steps;
  const ProcId level = refine_process(loading_.store(), claim_.base, all.first(steps), loading_.budget);
  return phases_.try_emplace(steps, loading_, level, all.subspan(steps)).first->second;
}

std::vector<ActionId> Subject::match_phase(const Node& use, const Frame& frame) {
  const std::string_view text = loading_.text(use.span);
  Phases* phases = &phases_after(0);
  std::vector<ActionId> owners = members_in(phases->leaves(), use[0], frame);
  if (owners.empty()) {
    // One step may bring an action, and a later one refine it.
    const auto first =
        std::ranges::find_first_of(claim_.own_steps, members_in(refined_, use[0], frame), {}, &Step::action);
    phases = &phases_after(static_cast<std::size_t>(first - claim_.own_steps.begin()));
    owners = members_in(phases->leaves(), use[0], frame);
  }
  if (owners.empty() && !members_in(refined_, use[0], frame).empty()) {
    throw InputError(use.span,
                     fmt::format("`{}` needs a step around the whole process, and one that replaces it", text),
                     "move the refinement outward: `(P ||| Q)[S] |= F`");
  }
  if (owners.empty()) return match(use[0], frame, {});
  matched_.insert(&use[0]);
  std::vector<ActionId> members = phases->edge(use, owners);
  add_phases_of_new_components(use, frame, owners, members);
  if (std::ranges::any_of(claim_.steps,
                          [&](const Step& step) { return std::ranges::binary_search(members, step.action); })) {
    throw InputError(use.span,
                     fmt::format("`{}` speaks of the refined process, but the formula is refined along with it", text),
                     "refine the process alone: `P[S] |= F`");
  }
  if (std::ranges::none_of(members, [&](ActionId action) { return actions_.contains(alphabet_, action); })) {
    note_absence(use, fmt::format("the process of `{}` never shows `{}`", claim_.name, text),
                 "its actions are hidden or blocked");
  } else {
    matched_.insert(&use);
  }
  return members;
}

// No step refines them, so each of their actions is its own start and end.
void Subject::add_phases_of_new_components(const Node& use, const Frame& frame, std::span<const ActionId> owners,
                                           std::vector<ActionId>& members) {
  ActionIndex fresh(actions_);
  for (const Step& step : claim_.steps) {
    if (!step.replaces()) continue;
    for (const ActionId action : actions_.members(alphabet(loading_.store(), step.body))) fresh.add(action);
  }
  const std::vector<ActionId> own = members_in(fresh, use[0], frame);
  for (const ActionId action : members) {
    if (!fresh.contains(action) || std::ranges::count(own, action) + std::ranges::count(owners, action) != 0) continue;
    throw InputError(use.span,
                     fmt::format("`{}` is ambiguous: a new component does `{}` too", loading_.text(use.span),
                                 actions_.label(action)),
                     "give the body actions of its own");
  }
  members.insert(members.end(), own.begin(), own.end());
  members = actions_.members(Labels{actions_.set(std::move(members))});
}

std::vector<ActionId> Subject::members_in(const ActionIndex& actions, const Node& pattern, const Frame& frame) {
  std::vector<ActionId> members =
      pattern.kind == NodeKind::foreign_label
          ? std::vector{foreign_.action(pattern, frame)}
          : patterns_.match(pattern, frame, [&]() -> const ActionIndex& { return actions; });
  std::erase_if(members, [&](ActionId action) { return !actions.contains(action); });
  return members;
}

bool Subject::is_listed(const Node& pattern, std::span<const ActionId> members) const {
  if (!members.empty()) return is_listed_action(loading_, members.front());
  return loading_.program.vocabulary.listed.contains(pattern.kind == NodeKind::co ? pattern[0].text : pattern.text);
}

void Subject::note_absence(const Node& pattern, std::string message, std::string help) {
  if (!values_.is_under_binder() && !foreign_.is_under_binder())
    return loading_.warn(pattern.span, std::move(message), std::move(help));
  absences_.try_emplace(&pattern, Diagnostic{Severity::warning, pattern.span, std::move(message), std::move(help)});
}

void Subject::warn_of_absences() {
  for (const auto& [pattern, warning] : absences_) {
    if (!matched_.contains(pattern)) loading_.warn(warning.span, warning.message, warning.help);
  }
}

void Subject::complain_of_absence(const Node& pattern, const Frame& frame, std::span<const ActionId> members) {
  const std::string name =
      members.empty() || (pattern.kind == NodeKind::foreign_label && members_in(refined_, pattern, frame).empty())
          ? std::string(loading_.text(pattern.span))
          : actions_.label(members.front());
  if (!members_in(refined_, pattern, frame).empty()) {
    throw InputError(
        pattern.span, fmt::format("`{}` has been refined away in the process of `{}`", name, claim_.name),
        fmt::format(
            "write `{0}@start` or `{0}@end`, name the actions of its body, or refine the formula too with `refined by`",
            name));
  }
  if (is_listed(pattern, members)) return;
  if (!brought_) {
    brought_.emplace(actions_);
    for (const Step& step : claim_.steps) {
      if (step.replaces()) continue;
      for (const ActionId action : body_actions(loading_.store().processes, step.body, loading_.budget))
        brought_->add(action);
    }
  }
  const std::string absence = fmt::format("the process of `{}` has no action `{}`", claim_.name, name);
  if (members_in(*brought_, pattern, frame).empty()) {
    return note_absence(pattern, absence,
                        "it may be hidden, blocked or misspelt; if it is meant, list its name in an `act`");
  }
  loading_.warn(pattern.span, absence + " before its steps, and a formula that shares them does not look inside a body",
                "to speak of the body's actions, refine the process alone: `P[S] |= F`");
}

}  // namespace ssar
