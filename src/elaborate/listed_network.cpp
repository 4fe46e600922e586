#include "elaborate/listed_network.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/instance_maker.h"
#include "kernel/refine/replacement.h"

namespace ssar {
namespace {

class NetworkLister {
 public:
  explicit NetworkLister(Loading& loading) : loading_(loading), processes_(loading.store().processes) {}

  ProcId listed(ProcId term) {
    if (!leads_on(term)) return term;
    if (const auto [known, is_new] = images_.try_emplace(term, term); !is_new) return known->second;
    guard_stack();
    loading_.budget.tick();
    const std::vector<ProcId> before = ListedTerms{processes_}.children(term);
    std::vector<ProcId> after = before;
    if (processes_.is_on_demand(term) && may_be_network(term)) {
      if (const ProcId body = unfold(loading_.store(), term, loading_.budget); leads_on(body)) after = {body};
    }
    for (ProcId& child : after) child = listed(child);
    if (after == before) return term;
    return images_[term] = with_parts(loading_.store(), term, std::move(after));
  }

 private:
  bool leads_on(ProcId term) const {
    return processes_[term].kind == ProcKind::call || holds_components(processes_[term]);
  }

  // Any other call that is kept is sequential, and its body may have a bad value that no run reaches.
  bool may_be_network(ProcId call) const {
    const auto is_its = [&](const Declaration* process) {
      return process->span == processes_.called(call).span &&
             loading_.instances->workshop().graph[*process].may_be_other;
    };
    return !processes_.is_kept(call) || std::ranges::any_of(loading_.instances->policy().observed, is_its);
  }

  Loading& loading_;
  Processes& processes_;
  absl::flat_hash_map<ProcId, ProcId> images_;
};

}  // namespace

ProcId with_listed_network(Loading& loading, ProcId process) {
  if (!loading.has_replacements || !loading.store().processes.has_makers()) return process;
  return NetworkLister(loading).listed(process);
}

}  // namespace ssar
