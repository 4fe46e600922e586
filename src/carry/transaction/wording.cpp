#include "carry/transaction/wording.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <map>

#include "base/phrases.h"

namespace ssar::transaction {
namespace {

constexpr std::size_t kMostClauses = 3;
constexpr std::size_t kMostLinks = 8;
constexpr std::size_t kLongestReason = 140;

// The actions of each name as one pattern, with `_` where their arguments differ.
using Patterns = std::map<std::string, std::vector<std::string>>;

Patterns patterns_of(const Actions& actions, std::span<const ActionId> members) {
  Patterns patterns;
  for (const ActionId id : members) {
    const Action& action = actions[id];
    const auto [entry, is_new] =
        patterns.try_emplace(action.name.empty() ? action.label : action.name, action.arguments);
    for (std::size_t at = 0; at < entry->second.size(); ++at) {
      if (at >= action.arguments.size() || entry->second[at] != action.arguments[at]) entry->second[at] = "_";
    }
  }
  return patterns;
}

// `general` is an argument that is written as `m`.
std::string spell(const Patterns& patterns, std::string_view conjunction, const std::string& general = {}) {
  std::vector<std::string> texts;
  for (auto [name, arguments] : patterns) {
    std::ranges::replace(arguments, general, std::string("m"));
    const bool is_bare = std::ranges::all_of(arguments, [](const std::string& one) { return one == "_"; });
    texts.push_back(is_bare ? fmt::format("`{}`", name)
                            : fmt::format("`{}({})`", name, absl::StrJoin(arguments, ", ")));
  }
  return listed(texts, conjunction, 4);
}

void keep_few(std::vector<std::string>& clauses) {
  if (clauses.size() <= kMostClauses) return;
  const std::size_t more = clauses.size() - kMostClauses + 1;
  clauses.resize(kMostClauses - 1);
  clauses.push_back(fmt::format("and likewise for {} more resources", more));
}

// "1 < 2" for Lock(1) and Lock(2).
std::string chain_of(std::vector<std::string> names) {
  const std::string family = names.front().substr(0, names.front().find('(') + 1);
  const auto is_member = [&](const std::string& name) { return name.starts_with(family) && name.ends_with(')'); };
  if (!family.empty() && std::ranges::all_of(names, is_member)) {
    for (std::string& name : names) name = name.substr(family.size(), name.size() - family.size() - 1);
  }
  if (names.size() > kMostLinks) {
    names.erase(names.begin() + 4, names.end() - 1);
    names[3] = "…";
  }
  return absl::StrJoin(names, " < ");
}

}  // namespace

Wording::Wording(Specification& specification, std::span<const Step> steps, const Study& study)
    : store_(specification.store),
      sources_(specification.sources),
      steps_(steps),
      study_(study),
      system_(study.system) {
  for (const Step& step : steps) step_of_.try_emplace(step.action, &step);
}

std::string Wording::label(MoveId move) const { return store_.actions.label(system_.operation(move).named); }

// The resource has the action too, and mostly comes first in the text.
Span Wording::place(MoveId move) const {
  const ProcId leaf = store_.processes.action(system_.operation(move).named);
  const std::uint32_t own = system_.threads[move.thread].part;
  std::vector<Span> scopes;
  if (own != kAbsent) {
    for (const ActionId action : study_.parts.parts[own].refined) scopes.push_back(step_of_.at(action)->body_span);
    scopes.push_back(study_.parts.parts[own].span);
  }
  for (const Span scope : scopes) {
    const Span found = store_.process_places.find(leaf, scope);
    if (scope.known() && scope.contains(found)) return found;
  }
  Span found = store_.process_places.find(leaf);
  for (const Parts::Port port : study_.parts.vectors[system_.operation(move).vector].ports) {
    const Span other = study_.parts.parts[port.part].span;
    if (port.part == own || !other.known() || !other.contains(found)) continue;
    found = store_.process_places.find(leaf, {other.file, other.end, UINT32_MAX});
  }
  return found;
}

std::string Wording::name(const Body& body) const {
  return body.action ? "the body of " + store_.actions.label(*body.action) : system_.threads[body.thread].name;
}

Span Wording::place(const Body& body) const {
  return body.action ? step_of_.at(*body.action)->span : study_.parts.parts[system_.threads[body.thread].part].span;
}

std::string Wording::names(std::span<const ThreadId> threads) const {
  std::vector<std::string> all;
  for (const ThreadId thread : threads) {
    if (system_.threads[thread].part != kAbsent) all.push_back(system_.threads[thread].name);
  }
  return listed(all);
}

Phrase Wording::placed(MoveId move) const { return label(move) + at_line(sources_, place(move)); }

// The moves that take the resource are right movers that can be kept waiting; those that give it back are left movers.
std::vector<ActionId> Wording::actions_on(ResourceId resource, bool takes) const {
  std::vector<ActionId> actions;
  for (const Kind& kind : study_.movers.kinds()) {
    const Operation& operation = system_.operation(kind.example);
    if (kind.is_right != takes || kind.is_left == takes) continue;
    if (std::ranges::count(operation.uses, resource, &Use::resource) > 0) actions.push_back(operation.named);
  }
  return actions;
}

std::string Wording::guarded_by(const Protection& protection, bool is_general) const {
  const Patterns guarded = patterns_of(store_.actions, protection.actions);
  const char* verb = guarded.size() == 1 ? "happens" : "happen";
  if (protection.guard == kAbsent) return fmt::format("{} never {} side by side", spell(guarded, "and"), verb);
  const Patterns guards = patterns_of(store_.actions, actions_on(protection.guard, true));
  if (guards.empty()) {
    return fmt::format("{} {} only as {} allows", spell(guarded, "and"), verb,
                       system_.resources[protection.guard].name);
  }
  std::string general;
  for (const Patterns* patterns : {&guarded, &guards}) {
    for (const std::string& argument : patterns->begin()->second)
      general = is_general && argument != "_" ? argument : general;
  }
  return fmt::format("{} {} only under {}", spell(guarded, "and", general), verb, spell(guards, "or", general));
}

std::vector<std::string> Wording::protections() const {
  std::vector<std::pair<std::string, std::string>> both;  // the general clause, and the one for this resource
  for (const Protection& protection : study_.movers.protections()) {
    if (protection.guard != protection.resource)
      both.emplace_back(guarded_by(protection, true), guarded_by(protection, false));
  }
  std::map<std::string, std::size_t> uses;
  for (const auto& [general, own] : both) ++uses[general];
  std::vector<std::string> clauses;
  for (const auto& [general, own] : both) {
    const std::size_t count = std::exchange(uses[general], 0);
    if (count > 0) clauses.push_back(count > 1 ? general : own);
  }
  keep_few(clauses);
  return clauses;
}

// For the locks and pools that guard no other resource.
std::vector<std::string> Wording::counts() const {
  std::vector<std::string> clauses;
  std::vector<bool> is_told(system_.resources.size());
  for (const Protection& protection : study_.movers.protections()) {
    if (protection.guard != kAbsent && protection.guard != protection.resource) is_told[protection.guard] = true;
  }
  for (ResourceId id = 0; id < system_.resources.size() && clauses.size() <= kMostLinks; ++id) {
    if (is_told[id]) continue;
    const Patterns takes = patterns_of(store_.actions, actions_on(id, true));
    const Patterns gives = patterns_of(store_.actions, actions_on(id, false));
    if (takes.empty() || gives.empty()) continue;
    clauses.push_back(fmt::format("{} of {} can always come later, and {} earlier", spell(takes, "and"),
                                  system_.resources[id].name, spell(gives, "and")));
  }
  if (clauses.size() > kMostClauses) clauses = {clauses.front() + ", and likewise for the other locks"};
  return clauses;
}

std::string Wording::order() const {
  const char* no_circle = "no threads can wait for each other in a circle";
  std::map<ResourceId, std::set<ResourceId>> held_before;
  const auto contested = [&](MoveId move) { return study_.movers[move].against_left.resource; };
  for (const Wait& wait : study_.waits.waits) {
    const auto takes_a_lock = [&](MoveId move) { return study_.movers[move].is_right; };
    if (!wait.taken.empty() && !std::ranges::all_of(wait.wanted, takes_a_lock)) return no_circle;
    for (const MoveId taken : wait.taken) {
      held_before[contested(taken)];
      for (const MoveId wanted : wait.wanted) held_before[contested(wanted)].insert(contested(taken));
    }
  }
  if (held_before.empty()) return no_circle;
  std::vector<std::string> names;
  while (!held_before.empty()) {
    const auto next = std::ranges::find_if(held_before, [](const auto& entry) { return entry.second.empty(); });
    if (next == held_before.end()) return no_circle;
    const ResourceId resource = next->first;
    names.push_back(system_.resources[resource].name);
    held_before.erase(next);
    for (auto& [later, earlier] : held_before) earlier.erase(resource);
  }
  return "locks are taken in the order " + chain_of(std::move(names));
}

std::vector<std::string> Wording::reasons() const {
  std::vector<std::string> clauses = protections();
  std::ranges::move(counts(), std::back_inserter(clauses));
  if (clauses.empty()) clauses.emplace_back("its moves but one commute with those of the other threads");
  if (study_.question.needs_progress() && study_.waits.cycles.empty()) clauses.push_back(order());
  const std::string line = absl::StrJoin(clauses, "; ");
  return line.size() <= kLongestReason ? std::vector{line} : clauses;
}

Phrase Wording::clash(MoveId move, const Conflict& conflict, const char* side) const {
  if (!conflict.with.exists()) return fill("{} can break the claim", {placed(move)});
  const Resource& resource = system_.resources[conflict.resource];
  const Kind& kind = study_.movers[move];
  const Phrase other = fill("{} of {}", {placed(conflict.with), system_.threads[conflict.with.thread].name});
  if (resource.monitor != kAbsent) return fill("the claim sees the order of {} and {}", {placed(move), other});
  if (!kind.is_left && !kind.is_right) return fill("{} races with {} on {}", {placed(move), other, resource.name});
  return fill("{} cannot be moved {} {} on {}", {placed(move), side, other, resource.name});
}

Wording::Fault Wording::race(const Split& split) const {
  const Conflict& first = study_.movers[split.commit].against_right;
  const Conflict& second = study_.movers[split.offender].against_left;
  Fault fault;
  fault.lines = {fmt::format("`two_phase` is not met: another thread can get between {} and {} in {}",
                             label(split.commit), label(split.offender), name(*split.body)),
                 "  " + clash(split.commit, first, "after"), "  " + clash(split.offender, second, "before")};
  const bool relocks = study_.movers[split.commit].is_left && study_.movers[split.offender].is_right;
  fault.finding = {.kind = "race",
                   .message = fmt::format("{}: {}; {}", fault.lines[0].text, fault.lines[1].text.substr(2),
                                          fault.lines[2].text.substr(2)),
                   .place = place(split.offender),
                   .related = {place(split.commit)},
                   .repair = relocks ? "take every lock before the first is given back"
                                     : "hold one lock from the first of these moves to the second, in both threads",
                   .action = label(split.offender)};
  for (const Conflict* conflict : {&first, &second}) {
    if (conflict->with.exists()) fault.finding.related.push_back(place(conflict->with));
  }
  return fault;
}

Wording::Fault Wording::cycle(std::span<const Hindrance> cycle) const {
  Fault fault{{.kind = "lock_cycle",
               .message = "`ordered` is not met: threads can wait for each other in a circle",
               .place = place(cycle.front().wanted),
               .repair = "take the locks in one order in every body, and a pool only once",
               .action = label(cycle.front().wanted)}};
  fault.lines.emplace_back(fault.finding.message);
  for (std::size_t at = 0; at < std::min(cycle.size(), kMostLinks); ++at) {
    const Hindrance& link = cycle[at];
    const MoveId held = cycle[(at + cycle.size() - 1) % cycle.size()].taken;
    const Phrase line =
        fill("{} has done {} and waits for {} on {}", {system_.threads[link.wanted.thread].name, placed(held),
                                                       placed(link.wanted), system_.resources[link.resource].name});
    fault.lines.push_back("  " + line);
    fault.finding.message += (at == 0 ? ": " : "; ") + line.text;
    fault.finding.related.push_back(place(held));
  }
  if (cycle.size() > kMostLinks) fault.lines.emplace_back(fmt::format("  and {} more", cycle.size() - kMostLinks));
  return fault;
}

Wording::Fault Wording::dead_end(Position position, bool is_late) const {
  const Thread& thread = system_.threads[position.thread];
  const MoveId move{position.thread, thread.starts[position.place]};
  const Phrase line = fill("`{}` is not met: {} can have to wait at {}, for a move that only another thread can make",
                           {is_late ? "finishes" : "never_waits", thread.name, placed(move)});
  return {{.kind = "waiting_body", .message = line.text, .place = place(move), .action = label(move)}, {line}};
}

}  // namespace ssar::transaction
