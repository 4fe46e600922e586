#include "explain/pictures.h"

#include <fmt/core.h>

#include "base/phrases.h"
#include "exchange/dot_writer.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "replay/stepper.h"

namespace ssar {

std::vector<SpacePicture> small_state_spaces(Specification& specification, const ClaimResult& result,
                                             const Limits& limits) {
  constexpr std::size_t kMostDrawnStates = 30;
  constexpr std::size_t kMostDrawnEdges = 80;
  constexpr std::size_t kLongestSubject = 60;
  const Claim& claim = *result.claim;
  if (claim.kind == ClaimKind::sequent || (claim.has_inner_refinement && result.verdict == Verdict::unknown)) return {};
  Store& store = specification.store;
  std::vector<SpacePicture> pictures;
  const auto add = [&](ProcId process, std::size_t level, const std::string& subject) {
    if_room_allows([&] {
      Limits share = limits_for_explaining(limits);
      share.max_states = kMostDrawnStates;
      // The claim has had its time already, so its pictures together get less than that again.
      if (share.timeout) *share.timeout /= 4;
      Budget budget(share);
      const ProcId refined = refine_process(store, process, std::span(claim.steps).first(level), budget);
      const Graph graph = explore(*make_state_space(store, refined, budget), budget);
      if (graph.edges.size() > kMostDrawnEdges) return;
      pictures.push_back({subject, graph.size(), graph.edges.size(), to_dot(graph, store.actions)});
    });
  };
  const auto quote = [&](Span span) {
    return "`" + clipped(one_line(specification.sources.text(span)), kLongestSubject) + "`";
  };
  const bool has_steps = !claim.steps.empty() || !claim.own_steps.empty();
  add(unrefined_process(claim), 0, quote(claim.process_span) + (has_steps ? " before any step" : ""));
  if (claim.other_span.known()) add(claim.other, 0, quote(claim.other_span));
  if (const std::size_t level = result.decided_at.value_or(0); level > 0) {
    add(claim.process, level, fmt::format("The system of {}, {}", claim.name, level_in_words(claim, level)));
  }
  return pictures;
}

}  // namespace ssar
