#include <fmt/core.h>

#include <filesystem>

#include "check/certify_file.h"
#include "check/check.h"
#include "cli/claims_run.h"
#include "cli/console.h"
#include "cli/input.h"

namespace ssar {
namespace {

Mode mode_from(const Arguments& arguments) {
  const std::vector<std::pair<const char*, Mode>> modes = {
      {"a-priori", Mode::a_priori}, {"direct", Mode::direct}, {"confirm", Mode::confirm}};
  Mode chosen = Mode::most_abstract;
  for (const auto& [name, mode] : modes) {
    if (!arguments.has(name)) continue;
    if (chosen != Mode::most_abstract) {
      throw InputError({}, "--a-priori, --direct and --confirm exclude each other", "keep one of them");
    }
    chosen = mode;
  }
  return chosen;
}

// Found out now, and not after an hour of checking.
void require_certificate_path(const Arguments& arguments, const std::string& path) {
  namespace fs = std::filesystem;
  if (arguments.files.size() > 1) {
    throw InputError({}, "a certificate is for one file", "run `ssar check --certificate` once for each file");
  }
  const std::string report = arguments.text("output").value_or("-");
  std::error_code error;
  const auto resolved = [&](const std::string& name) { return fs::weakly_canonical(fs::absolute(name, error), error); };
  if (path == report || (resolved(path) == resolved(report) && !error)) {
    throw InputError({}, "the certificate and the report would go to the same place",
                     "give --certificate a path of its own");
  }
  if (path.empty() || fs::is_directory(path, error) ||
      !fs::is_directory(fs::absolute(path, error).parent_path(), error)) {
    throw InputError({}, fmt::format("cannot write the certificate to `{}`", path),
                     "name a file in a folder that exists");
  }
}

void save_certificate(const Arguments& arguments, const FileReport& file) {
  const Specification& specification = *file.specification;
  // A claim turned out to be bad input, and an earlier certificate is better than one that lacks it.
  if (has_error(specification.diagnostics)) return;
  write_output(arguments.text("certificate"), [&](std::ostream& out) {
    write_certificate(out, specification.store, file.results, {arguments.all("only"), arguments.all("set")});
  });
}

void warn_if_uncertified(ClaimResult& result) {
  const auto reason = why_uncertified(result);
  if (!reason || result.verdict == Verdict::unknown) return;
  result.warnings.push_back({Severity::warning, result.claim->name_span,
                             fmt::format("the certificate does not cover {}", result.claim->name), *reason});
}

Exit run_check(const Arguments& arguments) {
  const std::string engine = arguments.choice("engine", {"local", "compositional", "proof"});
  const CheckOptions options{.mode = mode_from(arguments),
                             .engine = engine,
                             .limits = limits_from(arguments),
                             .certify = arguments.has("certificate"),
                             .pictures = arguments.text("format") == "html"};
  ClaimsTask task;
  task.answer = [&](Specification& file, const Claim& claim) {
    ClaimResult result = check_claim(file, claim, options);
    if (options.certify) warn_if_uncertified(result);
    return result;
  };
  if (options.certify) {
    require_certificate_path(arguments, arguments.required("certificate"));
    task.finish = [&](const Report& report) { save_certificate(arguments, report.files.front()); };
  }
  task.judge = [](const ClaimResult& result) {
    return result.as_expected() ? Exit::ok : result.verdict == Verdict::unknown ? Exit::unknown : Exit::unexpected;
  };
  return run_claims(arguments, task);
}

}  // namespace

Command check_command() {
  return {"check",
          "FILE...",
          "Decide every `check` and `refute`, each at the most abstract level that settles it.",
          1,
          SIZE_MAX,
          {{"a-priori", nullptr, "never explore a state that a refinement added"},
           {"direct", nullptr, "check only the fully refined claim"},
           {"confirm", nullptr, "do both, and compare the verdicts"},
           {"engine", "NAME", "local (default), compositional or proof"},
           {"certificate", "PATH", "write the evidence there, for `ssar verify`"},
           {"format", "NAME", "text (default), json, sarif or html"}},
          run_check};
}

}  // namespace ssar
