#include "ssar/results.h"

#include "api/conversions.h"
#include "explain/move_places.h"
#include "report/account.h"
#include "report/hypotheses.h"

// What a result works out only when it is asked.

namespace ssar::api {

std::string Result::summary() const { return details ? headline_of(details->result, details->is_review) : ""; }

std::string Result::carried_by() const {
  if (!details) return {};
  Citation citation;
  for (const Passage& passage : passages_of(details->result, details->is_review)) citation.add(passage.citation);
  return citation.empty() ? "" : citation.text();
}

std::vector<StepReview> Result::steps() const {
  std::vector<StepReview> reviews;
  if (!details) return reviews;
  const Sources& sources = details->model->specification.sources;
  for (const ssar::StepReview& step : review_named_steps(details->result, SIZE_MAX).shown) {
    StepReview& review = reviews.emplace_back(
        StepReview{step.first->name, public_place(sources, step.first->span), step.is_shared, step.outcome()});
    for (const Hypothesis& hypothesis : step.hypotheses) {
      const Witness witness = hypothesis.example->witness.value_or(Witness{});
      review.conditions.push_back({hypothesis.example->name, hypothesis.unmet == 0,
                                   expected == Verdict::holds ? hypothesis.blocks_holds : hypothesis.blocks_fails,
                                   witness.message, public_place(sources, witness.place),
                                   public_place(sources, witness.other_place)});
    }
  }
  return reviews;
}

std::vector<RunMove> Result::moves() const {
  std::vector<RunMove> told;
  if (!details || !details->result.trace) return told;
  const ClaimResult& result = details->result;
  Specification& specification = details->model->specification;
  enter(specification.sources, {}, [&] {
    MovePlaces places(specification, result);
    for (const std::vector<Move>* part : {&result.trace->prefix, &result.trace->loop}) {
      for (const Move& move : *part) {
        const std::size_t at = told.size();
        RunMove& entry = told.emplace_back();
        entry.action = specification.store.actions.label(move.action);
        entry.place = public_place(specification.sources, places.of(at));
        if (at >= result.story.moves.size()) continue;
        entry.part_of = result.story.moves[at].origin;
        for (const std::uint32_t component : result.story.moves[at].components) {
          entry.components.push_back(result.story.components[component]);
        }
      }
    }
  });
  return told;
}

}  // namespace ssar::api
