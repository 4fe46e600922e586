#include "elaborate/instance_maker.h"

#include <fmt/core.h>

#include <algorithm>

#include "elaborate/processes.h"
#include "syntax/text.h"

namespace ssar {

InstanceMaker::InstanceMaker(std::shared_ptr<Workshop> workshop, InstancePolicy policy)
    : workshop_(std::move(workshop)), policy_(std::move(policy)), outlines_(*workshop_, policy_.seen) {}

// A store without makers takes the fast paths, so this one joins it only when it is needed.
MakerId InstanceMaker::id(Loading& loading) {
  if (id_) return *id_;
  workshop_->keep_sources(loading);
  std::size_t widest = 0;
  for (const Declaration& declaration : loading.program.declarations) {
    if (declaration.sort != Sort::process) continue;
    numbers_.emplace(&declaration, processes_.size());
    processes_.push_back(&declaration);
    widest = std::max(widest, declaration.parameters.size());
  }
  keys_.emplace(widest + 1);
  return id_.emplace(loading.store().processes.add_maker(shared_from_this()));
}

Loading InstanceMaker::reopen(Store& store, Budget& budget) {
  Loading loading = workshop_->reopen(store, budget);
  loading.instances = this;
  return loading;
}

Instance InstanceMaker::instance(std::uint32_t key) const {
  const InstanceTable::Row row = keys_.value()[key];
  const Declaration* process = processes_[static_cast<std::size_t>(row.back().as_small())];
  return {process, Frame(row.begin(), row.begin() + std::ssize(process->parameters))};
}

bool InstanceMaker::is_listable(Loading& loading, const Instance& instance) {
  if (policy_.most_listed == 0) return instance.second.empty() && !workshop_->graph[*instance.first].is_recursive;
  return workshop_->census.is_listable(instance, policy_.most_listed, loading.budget);
}

bool InstanceMaker::is_kept(const Declaration& process) const {
  return policy_.observed.contains(&process) || !workshop_->graph[process].may_be_other;
}

ProcId InstanceMaker::call(Loading& loading, const Instance& instance) {
  const MakerId self = id(loading);
  Frame row = instance.second;
  row.resize(keys_.value().width() - 1, Value::small(0));
  row.push_back(Value::small(static_cast<std::int64_t>(numbers_.at(instance.first))));
  const Demand demand{self, keys_.value().number(row, loading.budget)};
  Processes& processes = loading.store().processes;
  if (const std::optional<ProcId> known = processes.find(demand)) return *known;
  return processes.on_demand(demand, workshop_->values.print(instance), instance.first->span,
                             {is_kept(*instance.first), workshop_->graph[*instance.first].may_terminate});
}

ProcId InstanceMaker::enter(Loading& loading, const Node& use, const Instance& instance) {
  if (const Node* hole = workshop_->graph[*instance.first].hole) {
    throw InputError(
        use.span,
        fmt::format("`{}` has too many instances to list, so it cannot have the hole `{}`", use.text, hole->text),
        "use smaller domains, or put the hole beside it");
  }
  const ProcId result = call(loading, instance);
  outlines_.of(loading, instance);
  if (workshop_->graph[*instance.first].may_call) unfold(loading.store(), result, loading.budget);
  return result;
}

Diagnostic in_instance(const InputError& error, const std::string& instance) {
  Diagnostic result = error.diagnostic();
  if (instance.ends_with(')')) result.help = fmt::format("this is in `{}`; {}", abbreviate(instance), result.help);
  return result;
}

ProcId InstanceMaker::bad_value(Loading& loading, const InputError& error, const std::string& instance) {
  errors_.push_back(in_instance(error, instance));
  const Demand demand{id(loading), kFirstError + static_cast<std::uint32_t>(errors_.size() - 1)};
  return loading.store().processes.on_demand(demand, abbreviate(loading.text(error.diagnostic().span)),
                                             error.diagnostic().span, {.is_kept = true, .may_terminate = false});
}

void InstanceMaker::note_action(const Node& leaf, const std::string& label) {
  if (!outlines_.is_open(leaf)) return;
  if (const auto seen = policy_.seen.find(&leaf); seen != policy_.seen.end() && seen->second.contains(label)) return;
  if (collected_ != nullptr) return void((*collected_)[&leaf].insert(label));
  throw NotListed(
      fmt::format("the action at {} has too many values to list, and `{}` is beyond those that a first search "
                  "saw; give it a finite type with `act`",
                  workshop_->sources().describe(leaf.span), abbreviate(label)));
}

ProcId InstanceMaker::body(Store& store, std::uint32_t key, Budget& budget) {
  if (key >= kFirstError) {
    const Diagnostic& error = errors_[key - kFirstError];
    throw InputError(error.span, error.message, error.help);
  }
  Loading loading = reopen(store, budget);
  const Evaluator::Charge charge(workshop_->values, budget);
  const Instance own = instance(key);
  const ProcId result = ProcessElaborator(loading, workshop_->values)
                            .on_demand(*own.first->body, own.second, workshop_->values.print(own));
  if (workshop_->graph[*own.first].may_call && workshop_->graph[*own.first].is_recursive)
    require_guarded(loading, key, result);
  return result;
}

void refuse_endless_calls(const Declaration& process, const std::string& instance) {
  throw InputError(process.name_span,
                   fmt::format("unguarded recursion: `{}` is reached by more than {} calls with no action in between, "
                               "which is the limit",
                               abbreviate(instance), kMaxUnguardedCalls),
                   "put an action before the call, as in `a; P`");
}

// The outline keeps both branches of a condition, so it would refuse a loop that ends. This follows the real calls:
// making the body of one checks it in turn.
void InstanceMaker::require_guarded(Loading& loading, std::uint32_t key, ProcId body) {
  const Instance own = instance(key);
  if (making_.size() == kMaxUnguardedCalls) refuse_endless_calls(*own.first, workshop_->values.print(own));
  if (std::ranges::count(making_, key) != 0) {
    throw InputError(
        own.first->name_span,
        fmt::format("unguarded recursion: {} reaches itself with no action in between", workshop_->values.print(own)),
        "put an action before the call, as in `a; P`");
  }
  const auto may_loop = [&](ProcId call) {
    const Definition& definition = loading.store().processes.called(call);
    const Demand demand = definition.demand.value();
    return !definition.made && demand.maker == id_ && demand.key < kFirstError &&
           workshop_->graph[*instance(demand.key).first].may_call;
  };
  making_.push_back(key);
  try {
    Guardedness(loading.store(), loading.budget, may_loop).require(body);
  } catch (...) {
    making_.pop_back();
    throw;
  }
  making_.pop_back();
}

ProcId InstanceMaker::outline(Store& store, std::uint32_t key) {
  if (key >= kFirstError) return ProcId::stop;
  Budget budget;
  Loading loading = reopen(store, budget);
  const Evaluator::Charge charge(workshop_->values, budget);
  workshop_->values.start_claim();
  return outlines_.of(loading, instance(key));
}

std::unique_ptr<Machine> InstanceMaker::machine(Store& store, std::uint32_t key, Budget& budget) {
  return key >= kFirstError ? nullptr : make_sequential_machine(*this, store, instance(key), budget);
}

}  // namespace ssar
