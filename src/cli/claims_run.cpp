#include "cli/claims_run.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <ostream>
#include <set>

#include "cli/console.h"
#include "cli/input.h"
#include "cli/output.h"

namespace ssar::cli {
namespace {

// Bad input outranks a wrong verdict, and that an unknown one.
Exit worse(Exit one, Exit other) {
  for (const Exit exit : {Exit::bad_input, Exit::unexpected, Exit::unknown}) {
    if (one == exit || other == exit) return exit;
  }
  return Exit::ok;
}

bool is_script(const std::string& path) {
  const std::string name = absl::AsciiStrToLower(path);
  return name.ends_with(".csp") || name.ends_with(".cspm");
}

class ClaimsRun {
 public:
  ClaimsRun(const Arguments& arguments, const ClaimsTask& task)
      : arguments_(arguments), task_(task), only_(names_to_select(arguments)) {
    using enum api::Format;
    output_ = task.compare ? output_from(arguments, {text, json, sarif, markdown})
                           : output_from(arguments, {text, json, sarif, html, markdown});
  }

  Exit run() {
    load();
    const bool loaded = exit_ != Exit::bad_input;
    // Bad input leaves an earlier report in place, unless a script is waiting for its diagnostics.
    if (!loaded && is_for_people()) return exit_;
    write_output(arguments_.text("output"), [&](std::ostream& out) {
      output_.stream = &out;
      api::Report report(task_.kind, output_, options_from(arguments_));
      for (const api::Model& model : models_) report.add(model);
      if (loaded) task_.compare ? compare_all(report) : answer_all(report);
      for (const api::Message& message : refusals_) report.add(message);
      report.finish();
    });
    return exit_;
  }

 private:
  // Such a format leaves the messages to standard error.
  bool is_for_people() const { return output_.format == api::Format::text || output_.format == api::Format::html; }

  void load() {
    api::LoadOptions options = load_options_from(arguments_);
    // With several files, a name that --only gives need be in only one of them.
    if (arguments_.files.size() > 1) options.only.clear();
    std::set<std::string> unmatched(only_.begin(), only_.end());
    for (const std::string& path : arguments_.files) {
      const api::Model& model = models_.emplace_back(api::Model::load(path, options));
      protect_sources(arguments_, model);
      take(model, model.messages());
      for (const std::string& claim : model.claims()) unmatched.erase(claim);
      // A pull request may well change a file that only others use.
      if (!model.ok() || !model.claims().empty() || task_.compare) continue;
      const std::string name = model.files().front();
      refuse(model, {.file = name,
                     .text = fmt::format("{} has no claim to decide", name),
                     .help = is_script(name) ? "add an `assert`"
                                             : "add a `check` or a `refute`; `ssar require` answers a `require`"});
    }
    if (unmatched.empty() || !refusals_.empty() || !std::ranges::all_of(models_, &api::Model::ok)) return;
    refuse(models_.back(),
           {.text = fmt::format("no `check` or `refute` is named {}", *unmatched.begin()), .help = "see --only"});
  }

  void take(const api::Model& model, const std::vector<api::Message>& messages) {
    if (is_for_people() || output_.format == api::Format::markdown) print_messages(messages, &model);
    if (is_refused(arguments_, messages)) exit_ = Exit::bad_input;
  }

  void refuse(const api::Model& model, const api::Message& message) {
    refusals_.push_back(message);
    take(model, {message});
  }

  void compare_all(api::Report& report) {
    for (api::Model& model : models_) {
      try {
        const api::Changes changes = task_.compare(model);
        if (changes.trend == api::Trend::worse) exit_ = worse(exit_, Exit::unexpected);
        if (changes.trend == api::Trend::unknown) exit_ = worse(exit_, Exit::unknown);
        report.add(changes);
      } catch (const api::BadInput& error) {
        refuse(model, error.message());
      }
    }
    clear_progress();
  }

  void answer_all(api::Report& report) {
    for (api::Model& model : models_) {
      for (const std::string& claim : model.claims()) {
        // Nobody reads the rest once the pipe is closed.
        if (!*output_.stream) return;
        if (only_.empty() || std::ranges::count(only_, claim) > 0) answer(report, model, claim);
      }
    }
    // An earlier certificate is better than one that lacks a claim.
    if (!*output_.stream || !task_.finish || !refusals_.empty()) return;
    try {
      task_.finish(models_.front());
    } catch (const api::BadInput& error) {
      if (output_.format == api::Format::json || output_.format == api::Format::sarif)
        print_messages({error.message()});
      refuse(models_.front(), error.message());
    }
  }

  void answer(api::Report& report, api::Model& model, const std::string& claim) {
    try {
      const api::Result result = task_.answer(model, claim);
      exit_ = worse(exit_, task_.judge(result));
      clear_progress();
      report.add(result);
      take(model, result.warnings);
    } catch (const api::BadInput& error) {
      refuse(model, error.message());
    }
  }

  const Arguments& arguments_;
  const ClaimsTask& task_;
  std::vector<std::string> only_;
  api::Output output_;
  std::vector<api::Model> models_;
  std::vector<api::Message> refusals_;
  Exit exit_ = Exit::ok;
};

}  // namespace

std::vector<std::string> names_to_select(const Arguments& arguments) {
  if (arguments.files.size() == 1 && is_script(arguments.files.front())) return {};
  return arguments.all("only");
}

api::Options claim_options_from(const Arguments& arguments) {
  api::Options options = options_from(arguments);
  options.pictures = arguments.text("format") == "html";
  return options;
}

Exit run_claims(const Arguments& arguments, const ClaimsTask& task) { return ClaimsRun(arguments, task).run(); }

}  // namespace ssar::cli
