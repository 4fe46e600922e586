#pragma once

#include <functional>
#include <list>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "compare/changes.h"
#include "evidence/result.h"
#include "kernel/specification.h"
#include "ssar/changes.h"
#include "ssar/model.h"

// What stands behind the public types. In this namespace a bare name is the public one, and ssar:: the inner one.

namespace ssar::api {

// A claim that a limit or an error stopped before it was ground. Only its name, places and kind count.
struct AbandonedClaim {
  Claim claim;
  std::variant<LimitReached, InputError> cause;

  [[noreturn]] void rethrow() const {
    if (const auto* limit = std::get_if<LimitReached>(&cause)) throw *limit;
    throw std::get<InputError>(cause);
  }
};

struct Model::Contents {
  std::string path;
  LoadOptions options;
  // The claims that are not selected may be there too, as a sequent may use them as lemmas.
  Specification specification;
  std::list<AbandonedClaim> abandoned;
  std::vector<const Claim*> selected;  // in the order of the file, the abandoned ones too
};

struct Inside {
  using ModelContents = Model::Contents;

  static const std::shared_ptr<ModelContents>& of(const Model& model) { return model.contents_; }
};

using ModelContents = Inside::ModelContents;

struct Result::Details {
  std::shared_ptr<ModelContents> model;
  ClaimResult result;
  bool is_review = false;
};

struct Changes::Details {
  std::shared_ptr<ModelContents> model;
  FileChanges changes;
};

// Every call of the library does its work through here: on the large stack, with its phases recorded, and with BadInput
// and Stopped for the inner exceptions.
void enter(const Sources& sources, const Options& options, const std::function<void()>& work);
// The same for a command, which needs a model without errors. It is the phase of that name.
void run_command(const ModelContents& model, const char* name, const Options& options,
                 const std::function<void()>& work);

// Throws its cause for an abandoned claim, and InputError if the name does not pick one.
const Claim& chosen_claim(const ModelContents& model, const std::string& name);
const Claim& chosen_requirement(const ModelContents& model, const std::string& name);
// The shared steps that `level` applies. Throws InputError.
std::span<const Step> chosen_steps(const Claim& claim, const Level& level);

// Throws BadInput unless the format is one of these.
void require_format(const Output& output, std::initializer_list<Format> formats);

}  // namespace ssar::api
