#include "ssar/changes.h"

#include "api/conversions.h"
#include "compare/compare.h"

namespace ssar::api {
namespace {

Revision revision_of(Model& model, const Options& options) {
  const ModelContents& contents = *Inside::of(model);
  return {contents.specification, contents.selected,
          [&](const Claim& claim) { return model.review(claim.name, options).details->result; },
          [&](const Claim& claim) { return model.check(claim.name, options).details->result; }};
}

Trend public_trend(ssar::Trend trend) {
  switch (trend) {
    case ssar::Trend::better: return Trend::better;
    case ssar::Trend::unknown: return Trend::unknown;
    case ssar::Trend::worse: return Trend::worse;
    case ssar::Trend::neutral: break;
  }
  return Trend::neutral;
}

}  // namespace

Changes compare(const Baseline& before, Model& after, const Options& options) {
  const std::shared_ptr<ModelContents>& model = Inside::of(after);
  FileChanges found;
  run_command(*model, "compare", options, [&] {
    std::optional<Revision> earlier;
    if (before.model != nullptr) earlier.emplace(revision_of(*before.model, options));
    // The place of an error on the earlier side means nothing in the present text.
    if (earlier) {
      earlier->check = [check = earlier->check](const Claim& claim) {
        try {
          return check(claim);
        } catch (const BadInput& error) {
          return ClaimResult{.claim = &claim, .reason = error.what()};
        }
      };
    }
    found = compare_revisions(earlier ? &*earlier : nullptr, revision_of(after, options), before.only);
  });
  found.base = before.name;
  Changes changes{public_trend(found.trend())};
  for (const ssar::Change& change : found.changes) {
    changes.list.push_back({key_of(change.kind), public_trend(change.trend), change.line(),
                            public_place(model->specification.sources, change.place), change.claims});
  }
  changes.details = std::make_shared<Changes::Details>(Changes::Details{model, std::move(found)});
  return changes;
}

}  // namespace ssar::api
