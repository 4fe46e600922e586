#include "ssar/model.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "api/conversions.h"
#include "base/statistics.h"
#include "check/certify_file.h"
#include "check/check.h"
#include "elaborate/load.h"

namespace ssar::api {
namespace {

using Loader = std::function<Specification(const ssar::LoadOptions&)>;

void select_claims(ModelContents& model) {
  const std::vector<std::string>& only = model.options.only;
  for (const Claim& claim : model.specification.claims) model.selected.push_back(&claim);
  for (const AbandonedClaim& abandoned : model.abandoned) model.selected.push_back(&abandoned.claim);
  const bool has_lemmas = !only.empty() && !model.specification.store.actions.is_cspm;
  std::erase_if(model.selected,
                [&](const Claim* claim) { return has_lemmas && std::ranges::count(only, claim->name) == 0; });
  std::ranges::stable_sort(model.selected, {}, [](const Claim* claim) { return claim->span; });
}

std::shared_ptr<ModelContents> load_contents(const std::string& path, const LoadOptions& options, const Loader& load) {
  auto model = std::make_shared<ModelContents>();
  model->path = path;
  model->options = {options.constants, options.only, options.process, options.tau_label};
  model->options.instances = options.instances;
  ssar::LoadOptions inner{.constants = options.constants,
                          .only = options.only,
                          .term = options.process,
                          .tau_label = options.tau_label,
                          .limits = inner_limits(options.limits)};
  inner.instances = static_cast<ssar::Instances>(options.instances);
  inner.on_abandoned = [&](const Claim& claim, const LimitReached& limit) {
    model->abandoned.push_back({claim, limit});
  };
  inner.on_faulty = [&](const Claim& claim, const InputError& error) { model->abandoned.push_back({claim, error}); };
  if (options.files) {
    inner.files = [&](const std::string& name) {
      std::optional<std::string> bytes = options.files(name);
      if (!bytes) throw std::runtime_error("there is no such file");
      return bytes;
    };
  }
  enter({}, options.limits, [&] {
    const PhaseTimer timer("load");
    model->specification = load(inner);
    timer.count("claims", model->specification.claims.size());
  });
  if (!has_error(model->specification.diagnostics)) select_claims(*model);
  return model;
}

std::shared_ptr<ModelContents> load_or_tell(const std::string& path, const Model::Constants& constants,
                                            const Loader& load) {
  try {
    return load_contents(path, {constants}, load);
  } catch (const Stopped& stop) {
    auto model = std::make_shared<ModelContents>();
    model->specification.diagnostics.push_back({.message = stop.what()});
    return model;
  }
}

void warn_if_uncertified(ClaimResult& result) {
  const auto reason = why_uncertified(result);
  if (!reason || result.verdict == ssar::Verdict::unknown) return;
  result.warnings.push_back({Severity::warning, result.claim->name_span,
                             fmt::format("the certificate does not cover {}", result.claim->name), *reason});
}

Result answer_claim(const std::shared_ptr<ModelContents>& model, const std::string& name, const Options& options,
                    bool is_review) {
  const auto found = std::ranges::find(model->selected, name, &Claim::name);
  if (found == model->selected.end()) throw std::invalid_argument("no claim is named " + name);
  const Claim& claim = **found;
  for (const AbandonedClaim& abandoned : model->abandoned) {
    if (&abandoned.claim != &claim) continue;
    const auto* limit = std::get_if<LimitReached>(&abandoned.cause);
    if (limit == nullptr)
      throw BadInput(public_message(model->specification.sources, std::get<InputError>(abandoned.cause).diagnostic()));
    return public_result(model, {.claim = &claim, .reason = limit->what(), .limit = limit->limit()}, is_review);
  }
  Result result;
  enter(model->specification.sources, options, [&] {
    const PhaseTimer timer(is_review ? "review" : "check");
    ClaimResult inner = (is_review ? review_claim : check_claim)(model->specification, claim, inner_options(options));
    if (options.certify) warn_if_uncertified(inner);
    if (!is_review) timer.count("states", inner.states_explored);
    result = public_result(model, std::move(inner), is_review);
  });
  return result;
}

}  // namespace

Model::Model(std::shared_ptr<Contents> contents) : contents_(std::move(contents)) {}
Model::Model(Model&& other) noexcept = default;
Model& Model::operator=(Model&& other) noexcept = default;
Model::~Model() = default;

Model Model::from_file(const std::string& path, const Constants& constants) {
  return Model(load_or_tell(path, constants, [&](const ssar::LoadOptions& inner) { return load_file(path, inner); }));
}

Model Model::from_text(const std::string& text, const Constants& constants) {
  const std::string path = "input.ssar";
  const auto load = [&](const ssar::LoadOptions& inner) { return load_text(text, path, inner); };
  return Model(load_or_tell(path, constants, load));
}

Model Model::load(const std::string& path, const LoadOptions& options) {
  return Model(load_contents(path, options, [&](const ssar::LoadOptions& inner) { return load_file(path, inner); }));
}

bool Model::ok() const { return !has_error(contents_->specification.diagnostics); }

std::vector<Message> Model::messages() const {
  return public_messages(contents_->specification.sources, contents_->specification.diagnostics);
}

std::vector<std::string> Model::claims() const {
  std::vector<std::string> names;
  names.reserve(contents_->selected.size());
  for (const Claim* claim : contents_->selected) names.push_back(claim->name);
  return names;
}

std::vector<std::string> Model::files() const {
  const Sources& sources = contents_->specification.sources;
  std::vector<std::string> paths;
  for (std::size_t file = 0; file < sources.size(); ++file) {
    // The texts of the options are sources too.
    const std::string& path = sources.path(id_at<FileId>(file));
    if (file == 0 || (path != "--proc" && !path.starts_with("--set "))) paths.push_back(path);
  }
  return paths;
}

Result Model::check(const std::string& claim, const Options& options) {
  return answer_claim(contents_, claim, options, false);
}

Result Model::review(const std::string& claim, const Options& options) {
  return answer_claim(contents_, claim, options, true);
}

}  // namespace ssar::api
