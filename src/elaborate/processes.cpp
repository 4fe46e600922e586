#include "elaborate/processes.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/stack.h"
#include "elaborate/instance_maker.h"
#include "elaborate/listed_network.h"
#include "elaborate/scripts.h"
#include "kernel/refine/body.h"
#include "kernel/refine/chain.h"
#include "syntax/input_limits.h"
#include "syntax/text.h"

namespace ssar {
namespace {

constexpr const char* kBodyHelp =
    "a body has actions, `+`, `;`, parallels, `sum`, `if`, `when`, calls and loops; `[Old := New]` takes any process";

}  // namespace

GroundProcess ProcessElaborator::elaborate(const Node& process, Frame frame) {
  Uses uses;
  uses_ = &uses;
  first_of_term_ = recursions_.size();
  const ProcId term = is_on_demand_ ? deferring(process, frame) : this->process(process, frame);
  uses_ = nullptr;
  for (std::size_t at = first_of_term_; at < recursions_.size(); ++at) guardedness_.require(recursions_[at].call);
  return gather(is_on_demand_ ? term : with_listed_network(loading_, term), uses);
}

ProcId ProcessElaborator::on_demand(const Node& process, Frame frame, const std::string& instance) {
  is_on_demand_ = true;
  instance_ = &instance;
  values_.start_claim();
  return elaborate(process, std::move(frame)).term;
}

ProcId ProcessElaborator::body(const Node& process, Frame& frame) {
  Uses unused;
  Uses* outer_uses = std::exchange(uses_, &unused);
  const bool was_in_body = std::exchange(is_in_body_, true);
  ProcId term = ProcId::done;
  try {
    term = this->process(process, frame);
  } catch (const data::ValueError& error) {
    // A step is spelt out whole, so its error does not wait for a run.
    throw InputError(error.diagnostic().span, error.diagnostic().message, error.diagnostic().help);
  }
  refuse_open_loops(term, process.span);
  is_in_body_ = was_in_body;
  uses_ = outer_uses;
  return term;
}

[[gnu::noinline]] void ProcessElaborator::require_allowed_in_body(const Node& node) const {
  const bool is_hole = node.kind == NodeKind::use && node.target->sort == Sort::hole;
  constexpr std::array kRefused = {NodeKind::file, NodeKind::hide, NodeKind::restrict, NodeKind::only,
                                   NodeKind::rename};
  if (!is_hole && std::ranges::count(kRefused, node.kind) == 0) return;
  throw InputError(outermost_call_.known() ? outermost_call_ : node.head,
                   fmt::format("a refinement body cannot contain {}`{}`", is_hole ? "the hole " : "",
                               abbreviate(loading_.text(node.span))),
                   kBodyHelp);
}

GroundProcess ProcessElaborator::gather(ProcId term, const Uses& uses) const {
  GroundProcess result{term};
  if (!met_refinement_or_hole_) return result;
  absl::flat_hash_set<std::size_t> seen;
  for (std::vector<const Uses*> pending{&uses}; !pending.empty();) {
    loading_.budget.tick();
    const Uses& next = *pending.back();
    pending.pop_back();
    result.refined.insert(result.refined.end(), next.refined.begin(), next.refined.end());
    if (result.hole == nullptr) result.hole = next.hole;
    for (const std::size_t recursion : next.recursions) {
      if (seen.insert(recursion).second) pending.push_back(&recursions_[recursion].uses);
    }
  }
  return result;
}

// A chain of a million instances nests these calls, so the cases that need much stack are not inlined.
ProcId ProcessElaborator::process(const Node& node, Frame& frame) {
  guard_stack();
  loading_.budget.tick();
  if (is_in_body_) require_allowed_in_body(node);
  switch (node.kind) {
    case NodeKind::done: return ProcId::done;
    case NodeKind::stop: return ProcId::stop;
    case NodeKind::action:
    case NodeKind::label:
    case NodeKind::co: return leaf(node, frame);
    case NodeKind::file: return imported_process(loading_, values_, node, frame);
    case NodeKind::use:
      if (is_in_body_) return call_in_place(node, frame);
      return node.target->sort == Sort::hole ? hole(node) : call(node, frame);
    case NodeKind::local: {
      const auto number = frame[static_cast<std::size_t>(node.number)].number();
      return is_in_body_ ? id_at<ProcId>(number) : refer(number, node);
    }
    case NodeKind::fix: return is_in_body_ ? loop_in_place(node, frame) : fix(node, frame);
    case NodeKind::condition: return process(node[values_.holds(node[0], frame) ? 1 : 2], frame);
    case NodeKind::match: return branch(node, frame);
    case NodeKind::refine: return refinement(node, frame);
    case NodeKind::sequence:
    case NodeKind::choice:
    case NodeKind::sum: return combination(node, frame);
    default: return operation(node, frame);
  }
}

ProcId ProcessElaborator::deferring(const Node& node, Frame& frame) {
  if (is_in_body_) return process(node, frame);
  const std::size_t size = frame.size();
  const Reach before = reach_;
  try {
    return process(node, frame);
  } catch (const data::ValueError& error) {
    frame.resize(size);
    merge(before);
    return loading_.instances->bad_value(loading_, error, instance_ == nullptr ? "" : *instance_);
  }
}

[[gnu::noinline]] ProcId ProcessElaborator::branch(const Node& node, Frame& frame) {
  const std::size_t size = frame.size();
  const ProcId result = process(values_.select(node, frame), frame);
  frame.resize(size);
  return result;
}

[[gnu::noinline]] ProcId ProcessElaborator::leaf(const Node& node, const Frame& frame) {
  const ActionId action = patterns_.performed(node, frame);
  if (is_on_demand_ && !is_in_body_) loading_.instances->note_action(node, store_.actions.label(action));
  const ProcId result = store_.processes.action(action);
  store_.process_places.note(result, node.span);
  return result;
}

[[gnu::noinline]] ProcId ProcessElaborator::hole(const Node& use) {
  const Declaration& declaration = *use.target;
  if (!holes_.contains(&declaration)) {
    Frame none;
    const SetId set = patterns_.set(*declaration.body, none, [&](const Node& action, const Frame& frame) {
      return std::vector{patterns_.exact(action, frame)};
    });
    holes_[&declaration] = store_.processes.hole({declaration.name, set, declaration.span});
  }
  met_refinement_or_hole_ = true;
  if (uses_->hole == nullptr) uses_->hole = &use;
  store_.process_places.note(holes_.at(&declaration), use.span);
  return holes_.at(&declaration);
}

[[gnu::noinline]] ProcId ProcessElaborator::combination(const Node& node, Frame& frame) {
  std::vector<ProcId> parts;
  if (node.kind == NodeKind::sum) {
    values_.for_each(node, frame, [&] { parts.push_back(process(node[1], frame)); });
  } else {
    for (const Node* part : node.children)
      parts.push_back(node.kind == NodeKind::sequence && !parts.empty() ? deferring(*part, frame)
                                                                        : process(*part, frame));
  }
  return node.kind == NodeKind::sequence ? join_in_sequence(store_.processes, parts)
                                         : store_.processes.choice(std::move(parts));
}

std::size_t ProcessElaborator::declare(std::string name, Span span, bool is_kept) {
  if (recursions_.size() - first_of_term_ == kMaxInstances) {
    throw TooLargeToList(
        span,
        fmt::format("a process has more than {} instances, which is the limit; the last is `{}`", kMaxInstances, name),
        "each instance that the text can reach is spelt out; use smaller domains");
  }
  const std::size_t number = recursions_.size();
  recursions_.push_back(
      {store_.processes.call(store_.processes.declare(std::move(name), span, {.is_kept = is_kept})), number});
  unfinished_.push_back(number);
  return number;
}

[[gnu::noinline]] std::size_t ProcessElaborator::declare_instance(const Instance& instance) {
  return instances_[instance] = declare(values_.print(instance), instance.first->span,
                                        loading_.instances->policy().observed.contains(instance.first));
}

void ProcessElaborator::define(std::size_t recursion, const Node& body, Frame& frame) {
  Recursion& entry = recursions_[recursion];
  const Reach outer = std::exchange(reach_, {});
  Uses* outer_uses = std::exchange(uses_, &entry.uses);
  const std::size_t first_provisional = provisional_.size();
  const std::string* outer_instance = std::exchange(instance_, &store_.processes.called(entry.call).name);
  const ProcId term = deferring(body, frame);
  instance_ = outer_instance;
  store_.processes.define(store_.processes[entry.call].definition(), term);
  if (reach_.low < recursion) {
    entry.low = reach_.low;
  } else {
    for (; !unfinished_.empty() && unfinished_.back() >= recursion; unfinished_.pop_back())
      recursions_[unfinished_.back()].low = kComplete;
    settle(first_provisional);
    reach_ = {};
  }
  uses_ = outer_uses;
  merge(outer);
}

void ProcessElaborator::merge(Reach other) {
  reach_.low = std::min(reach_.low, other.low);
  if (other.call != nullptr) reach_.call = other.call;
}

[[gnu::noinline]] ProcId ProcessElaborator::refer(std::size_t recursion, const Node& place) {
  const Recursion& entry = recursions_[recursion];
  if (entry.low != kComplete) merge({entry.low, place.kind == NodeKind::use ? &place : nullptr});
  uses_->recursions.push_back(recursion);
  store_.process_places.note(entry.call, place.span);
  return entry.call;
}

[[gnu::noinline]] ProcId ProcessElaborator::call(const Node& use, const Frame& frame) {
  Instance instance = values_.instance(use, frame);
  if (const auto known = instances_.find(instance); known != instances_.end()) return refer(known->second, use);
  if (is_on_demand_ || !loading_.instances->is_listable(loading_, instance)) return call_on_demand(use, instance);
  const std::size_t recursion = declare_instance(instance);
  define(recursion, *use.target->body, instance.second);
  return refer(recursion, use);
}

[[gnu::noinline]] ProcId ProcessElaborator::call_on_demand(const Node& use, const Instance& instance) {
  InstanceMaker& maker = *loading_.instances;
  if (is_on_demand_) return maker.call(loading_, instance);
  if (loading_.options.instances == Instances::listed) {
    throw TooLargeToList(
        use.span,
        fmt::format("`{}` leads to over {} instances, or to values too large to list", use.text, kMaxInstances),
        "use smaller domains, or leave out `--instances listed`");
  }
  const ProcId result = maker.enter(loading_, use, instance);
  store_.process_places.note(result, use.span);
  has_met_operator_ = true;
  if (!maker.workshop().graph[*instance.first].has_refinement) return result;
  met_refinement_or_hole_ = true;
  std::ranges::copy(maker.outlines().refined(), std::back_inserter(uses_->refined));
  return result;
}

[[gnu::noinline]] ProcId ProcessElaborator::call_in_place(const Node& use, const Frame& frame) {
  const Span place = outermost_call_.known() ? outermost_call_ : use.span;
  Instance instance = values_.instance(use, frame);
  if (const auto known = in_place_.find(instance); known != in_place_.end()) {
    // Its span is not the declaration's, so no replacement takes the loop for a component.
    if (!known->second) known->second = declare_loop(values_.print(instance), use.target->body->span);
    return *known->second;
  }
  if (in_place_.size() == kMaxInstances) {
    throw InputError(
        place, fmt::format("the refinement bodies call more than {} instances, which is the limit", kMaxInstances),
        "use smaller domains");
  }
  in_place_.emplace(instance, std::nullopt);
  const Span outer = std::exchange(outermost_call_, place);
  const ProcId result = process(*use.target->body, instance.second);
  outermost_call_ = outer;
  std::optional<ProcId>& image = in_place_.at(instance);
  if (!image) return image.emplace(result);
  store_.processes.define(store_.processes[*image].definition(), result);
  return *image;
}

[[gnu::noinline]] ProcId ProcessElaborator::loop_in_place(const Node& fix, Frame& frame) {
  const ProcId call = declare_loop(fix.text, fix.span);
  frame.push_back(variable_value(index(call)));
  const ProcId term = process(fix[0], frame);
  frame.pop_back();
  store_.processes.define(store_.processes[call].definition(), term);
  return std::ranges::count(subterms(store_.processes, term), call) == 0 ? term : call;
}

ProcId ProcessElaborator::declare_loop(std::string name, Span span) {
  has_met_loop_ = true;
  return store_.processes.call(store_.processes.declare(std::move(name), span));
}

[[gnu::noinline]] void ProcessElaborator::refuse_open_loops(ProcId term, Span place) const {
  if (!has_met_loop_) return;
  const Processes& processes = store_.processes;
  for (const ProcId part : subterms(processes, term)) {
    if (processes[part].kind != ProcKind::call) continue;
    const Definition& definition = processes[processes[part].definition()];
    if (definition.body) continue;
    throw InputError(place, fmt::format("`{}` cannot call itself from inside a refinement", definition.name),
                     "refine the whole loop from outside");
  }
}

[[gnu::noinline]] ProcId ProcessElaborator::fix(const Node& node, Frame& frame) {
  const std::size_t recursion = declare(node.text, node.span);
  frame.push_back(variable_value(recursion));
  define(recursion, node[0], frame);
  frame.pop_back();
  return refer(recursion, node);
}

[[gnu::noinline]] ProcId ProcessElaborator::operation(const Node& node, Frame& frame) {
  const Reach outer = std::exchange(reach_, {});
  std::vector<ProcId> operands;
  if (node.kind == NodeKind::indexed) {
    values_.for_each(node, frame, [&] { operands.push_back(process(node[2], frame)); });
  } else {
    for (std::size_t at = node.kind == NodeKind::chain ? 0 : 1; at < node.size(); at += 2)
      operands.push_back(process(node[at], frame));
  }
  has_met_operator_ = has_met_operator_ || !is_in_body_;
  auto [result, used_alphabet] = apply_operator(loading_, values_, node, frame, operands,
                                                reach_.low == kComplete && !is_in_body_ ? &rows_ : nullptr);
  if (used_alphabet && reach_.low != kComplete) {
    const DefinitionId definition =
        store_.processes.declare("(" + abbreviate(loading_.text(node.span)) + ")", node.span);
    store_.processes.define(definition, result);
    provisional_.push_back({definition, &node, frame, std::move(operands)});
    result = store_.processes.call(definition);
  }
  merge(outer);
  return result;
}

[[gnu::noinline]] void ProcessElaborator::settle(std::size_t first_provisional) {
  constexpr std::size_t kMaxRounds = 100;
  const auto component = std::span(provisional_).subspan(first_provisional);
  for (std::size_t round = 0;; ++round) {
    const Node* changed = nullptr;
    for (Provisional& entry : component) {
      const ProcId body = apply_operator(loading_, values_, *entry.node, entry.frame, entry.operands).process;
      if (body != store_.processes[entry.definition].body) changed = entry.node;
      store_.processes.define(entry.definition, body);
    }
    if (changed == nullptr) break;
    if (round == kMaxRounds) refuse_unsettled_set(*changed);
  }
  provisional_.resize(first_provisional);
}

[[gnu::noinline]] ProcId ProcessElaborator::refinement(const Node& node, Frame& frame) {
  const Reach outer = std::exchange(reach_, {});
  const std::size_t first_provisional = provisional_.size();
  const ProcId operand = process(node[0], frame);
  if (reach_.call != nullptr) {
    throw InputError(node.head,
                     fmt::format("a `proc` cannot call itself from inside a refinement, as this one does through `{}`",
                                 reach_.call->text),
                     "refine the whole process from outside, as in `proc Refined = P[a ~> Q]`");
  }
  if (provisional_.size() > first_provisional) {
    throw InputError(provisional_.back().node->head,
                     "the set of this operator depends on a recursion variable from outside the refinement",
                     "list its actions, or move the refinement outside the `fix`");
  }
  merge(outer);
  std::vector<Step> steps;
  steps_.append(node[1], frame, steps, steps_.leaves_of(operand));
  if (is_in_body_) refuse_open_loops(operand, node.head);
  if (is_in_body_ && has_replacement(steps)) {
    throw InputError(node.head, "a refinement body has no components for `:=` to replace", kBodyHelp);
  }
  for (const Step& step : steps) uses_->refined.push_back(step.action);
  met_refinement_or_hole_ = true;
  return steps_.refine(with_listed_network(loading_, operand), steps);
}

}  // namespace ssar
