#include <fmt/core.h>

#include <filesystem>

#include "cli/claims_run.h"
#include "cli/input.h"
#include "cli/output.h"

namespace ssar::cli {
namespace {

api::Mode mode_from(const Arguments& arguments) {
  using api::Mode;
  const std::vector<std::pair<const char*, Mode>> modes = {
      {"a-priori", Mode::a_priori}, {"direct", Mode::direct}, {"confirm", Mode::confirm}};
  Mode chosen = Mode::most_abstract;
  for (const auto& [name, mode] : modes) {
    if (!arguments.has(name)) continue;
    if (chosen != Mode::most_abstract) {
      throw api::BadInput("--a-priori, --direct and --confirm exclude each other", "keep one of them");
    }
    chosen = mode;
  }
  return chosen;
}

void require_certificate_path(const Arguments& arguments, const std::string& path) {
  namespace fs = std::filesystem;
  if (arguments.files.size() > 1) {
    throw api::BadInput("a certificate is for one file", "run `ssar check --certificate` once for each file");
  }
  if (is_same_output(path, arguments.text("output").value_or("-"))) {
    throw api::BadInput("the certificate and the report would go to the same place",
                        "give --certificate a path of its own");
  }
  std::error_code error;
  if (path.empty() || fs::is_directory(path, error) ||
      !fs::is_directory(fs::absolute(path, error).parent_path(), error)) {
    throw api::BadInput(fmt::format("cannot write the certificate to `{}`", path),
                        "name a file in a folder that exists");
  }
}

api::Engine engine_from(const Arguments& arguments) {
  using enum api::Engine;
  return arguments.chosen<api::Engine>("engine", {{"auto", automatic},
                                                  {"local", local},
                                                  {"symbolic", symbolic},
                                                  {"compositional", compositional},
                                                  {"proof", proof},
                                                  {"ltsmin", ltsmin}});
}

Exit run_check(const Arguments& arguments) {
  api::Options options = claim_options_from(arguments);
  options.engine = engine_from(arguments);
  add_cluster(arguments, options);
  options.mode = mode_from(arguments);
  options.certify = arguments.has("certificate");
  ClaimsTask task;
  std::vector<api::Result> certified;
  std::optional<OutputFile> certificate;
  task.answer = [&](api::Model& model, const std::string& claim) {
    api::Result result = model.check(claim, options);
    if (options.certify) certified.push_back(result);
    return result;
  };
  if (options.certify) {
    require_certificate_path(arguments, arguments.required("certificate"));
    // Opened now, so that a refusal does not come after an hour of checking.
    certificate.emplace(arguments.text("certificate"));
    task.finish = [&](const api::Model& model) {
      model.write_certificate(certificate->stream(), certified);
      certificate->commit();
    };
  }
  task.judge = [](const api::Result& result) {
    if (result.verdict == result.expected) return Exit::ok;
    return result.verdict == api::Verdict::unknown ? Exit::unknown : Exit::unexpected;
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
           {"confirm", nullptr, "do both, also with other engines, and compare the verdicts"},
           {"engine", "NAME", "auto (default), local, symbolic, compositional, proof or ltsmin"},
           {"workers", "N", "with --engine ltsmin, the number of its processes (default: 1)"},
           {"hostfile", "PATH", "their machines, for mpirun (default: this one)"},
           {"certificate", "PATH", "write the evidence there, for `ssar verify`"},
           {"verbose", nullptr, "in text, show every note and run in full"},
           {"list-passes", nullptr, "in SARIF, also the claims that came out as expected"},
           {"format", "NAME", "text (default), json, sarif, html or markdown"}},
          run_check};
}

}  // namespace ssar::cli
