#include "lsp/analysis.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace ssar::lsp {
namespace {

// Those of the document that lie on this line or use one that does, directly or not. By lines, as it is only a guess.
std::set<std::string> claims_resting_on(const Analysis& analysis, unsigned line) {
  const std::string& path = analysis.snapshot.root().path;
  std::map<unsigned, const api::Name*> unreached;  // by the last line of the declaration
  for (const api::Name& name : analysis.names) {
    if (name.kind != api::Name::Kind::variable && name.declaration.file == path) {
      unreached.emplace(name.declaration.end_line, &name);
    }
  }
  std::set<std::string> claims;
  for (std::vector<unsigned> lines{line}; !lines.empty();) {
    const unsigned next = lines.back();
    lines.pop_back();
    const auto found = unreached.lower_bound(next);
    if (found == unreached.end() || found->second->declaration.line > next) continue;
    const api::Name& name = *found->second;
    unreached.erase(found);
    if (name.kind == api::Name::Kind::claim) claims.insert(name.text);
    for (const api::Place& mention : name.mentions) {
      if (mention.file == path) lines.push_back(mention.line);
    }
  }
  return claims;
}

}  // namespace

Answer::Answer(api::Result given)
    : result(std::move(given)),
      summary(result.summary()),
      carried_by(result.carried_by()),
      steps(result.steps()),
      moves(result.moves()) {
  result.details.reset();
}

void ClaimState::take_check(ClaimState found) {
  found.review = std::move(review);
  found.is_running = is_running;
  *this = std::move(found);
}

ClaimState* Analysis::claim(const std::string& name) {
  const auto found = std::ranges::find(claims, name, &ClaimState::name);
  return found != claims.end() ? &*found : nullptr;
}

// Between two names that touch, the cursor is on the second. The name of an assertion is its text, which holds others.
Analysis::Mention Analysis::mention_at(const Json& position) const {
  const File& root = snapshot.root();
  const std::size_t offset = root.text->offset_of(position);
  const unsigned line = root.text->library_line_at(offset);
  Mention found;
  for (const api::Name& name : names) {
    for (const api::Place& place : name.mentions) {
      if (place.line != line || place.file != root.path) continue;
      const Bytes range = root.text->bytes_of(place);
      if (offset < range.begin || range.end < offset) continue;
      if (offset < range.end && name.kind != api::Name::Kind::claim) return {&name, &place};
      if (found.name == nullptr || name.kind != api::Name::Kind::claim) found = {&name, &place};
    }
  }
  return found;
}

std::optional<api::Model> load_analysis(Analysis& analysis, const std::string& path, const Buffers& buffers,
                                        const api::LoadOptions& options) {
  try {
    api::Model model = analysis.snapshot.load(path, buffers, options);
    analysis.messages = model.messages();
    analysis.names = api::names_in(model);
    for (const std::string& name : model.claims()) analysis.claims.push_back({name});
    return model;
  } catch (const api::Stopped& stop) {
    analysis.messages = {{.is_error = false, .text = std::string("the file was not read to its end: ") + stop.what()}};
  } catch (const std::exception& error) {
    analysis.messages = {{.text = std::string("internal error: ") + error.what()}};
  }
  return std::nullopt;
}

std::set<std::string> claims_with_findings(const Analysis& analysis) {
  const auto stops_verdict = [](const api::StepReview& step) {
    return step.is_shared && std::ranges::any_of(step.conditions, &api::Condition::stops_verdict);
  };
  std::set<std::string> names;
  for (const ClaimState& claim : analysis.claims) {
    if (claim.review ? !claim.review->result.findings.empty() || std::ranges::any_of(claim.review->steps, stops_verdict)
                     : claim.had_findings)
      names.insert(claim.name);
  }
  return names;
}

void order_claims(Analysis& analysis, const Text* earlier, const std::set<std::string>& with_findings) {
  analysis.order.resize(analysis.claims.size());
  std::iota(analysis.order.begin(), analysis.order.end(), 0);
  if (earlier == nullptr || analysis.claims.empty()) return;
  const Text& text = *analysis.snapshot.root().text;
  const auto edit = std::ranges::mismatch(text.bytes(), earlier->bytes()).in1 - text.bytes().begin();
  const std::set<std::string> touched =
      claims_resting_on(analysis, text.library_line_at(static_cast<std::size_t>(edit)));
  for (ClaimState& claim : analysis.claims) claim.had_findings = with_findings.contains(claim.name);
  const auto others = std::stable_partition(analysis.order.begin(), analysis.order.end(),
                                            [&](std::size_t at) { return touched.contains(analysis.claims[at].name); });
  const auto rest = std::stable_partition(others, analysis.order.end(),
                                          [&](std::size_t at) { return analysis.claims[at].had_findings; });
  analysis.touched =
      static_cast<std::size_t>((others == analysis.order.begin() ? rest : others) - analysis.order.begin());
}

ClaimState checked_claim(api::Model& model, const std::string& name, const api::Options& options) {
  ClaimState state{name};
  try {
    state.check.emplace(model.check(name, options));
  } catch (const api::BadInput& error) {
    state.failure =
        error.message().help.empty() ? error.message().text : error.message().text + "\n" + error.message().help;
    state.failure_place = error.message().place();
  } catch (const std::exception& error) {
    state.failure = std::string("internal error: ") + error.what();
  }
  return state;
}

}  // namespace ssar::lsp
