#include "cspm/late_bodies.h"

namespace ssar::cspm {

LateBodies& LateBodies::add_to(Store& store, std::shared_ptr<void> owner, Evaluator& evaluator,
                               const Sources& sources) {
  const auto maker = std::make_shared<LateBodies>(std::move(owner), evaluator, sources);
  maker->id_ = store.processes.add_maker(maker);
  return *maker;
}

ProcId LateBodies::call(Store& store, Value* process) {
  const auto [entry, is_new] = keys_.try_emplace(process, processes_.size());
  if (is_new) processes_.push_back(process);
  const Demand demand{id_, entry->second};
  if (const auto known = store.processes.find(demand)) return *known;
  return store.processes.on_demand(demand, process_name(process, sources_), place_of(process),
                                   {.may_terminate = false});
}

// On a budget of its own: the caller's may hand over to another engine, which would enter the evaluator a second time.
template <typename Work>
ProcId LateBodies::translate(Store& store, Limits limits, Work work) {
  limits.on_progress = nullptr;
  Budget budget(std::move(limits));
  evaluator_.charge_to(budget);
  std::unique_ptr<Translator> own = std::move(translator_);
  if (!own || store_ != &store) own = std::make_unique<Translator>(evaluator_, store, sources_, Use::in_script);
  store_ = &store;
  const ProcId result = work(*own);
  translator_ = std::move(own);
  return result;
}

ProcId LateBodies::body(Store& store, std::uint32_t key, Budget& budget) {
  return translate(store, budget.limits(), [&](Translator& translator) {
    return translator.body(processes_[key], {0, [&](Value* process) { return call(store, process); }});
  });
}

ProcId LateBodies::outline(Store& store, std::uint32_t /*key*/) {
  if (outline_) return *outline_;
  return outline_.emplace(translate(store, {}, [&](Translator& translator) {
    Value* events = evaluator_.events();
    if (!evaluator_.is_listable(events)) throw NotListed("the process has too many calls to list, and too many events");
    const DefinitionId loop = store.processes.declare("x");
    const ProcId again = store.processes.call(loop);
    std::vector<ProcId> branches{store.processes.action(translator.tick()), translator.prefixed(ActionId::tau, again)};
    for (Value* event : evaluator_.members(events, {}))
      branches.push_back(translator.prefixed(translator.event(event, {}), again));
    store.processes.define(loop, store.processes.choice(std::move(branches)));
    return again;
  }));
}

void LateBodies::forget() {
  translator_.reset();
  outline_.reset();
}

}  // namespace ssar::cspm
