#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <ostream>

#include "cli/input.h"
#include "cli/output.h"
#include "cli/read_file.h"

namespace ssar::cli {
namespace {

Exit run_verify(const Arguments& arguments) {
  api::Output document = output_from(arguments, {api::Format::text, api::Format::json});
  const auto output = arguments.text("output");
  if (arguments.files.front() == "-" && arguments.files.back() == "-") {
    throw api::BadInput("standard input cannot be both the file and the certificate", "give a path for one of them");
  }
  if (std::error_code absent; output && std::filesystem::equivalent(*output, arguments.files.back(), absent)) {
    throw api::BadInput(fmt::format("--output would replace the input {}", *output), "choose another path");
  }
  return with_model(arguments, [&](api::Model& model) {
    // The files may have been swapped, which the lack of claims shows best.
    const std::string certificate =
        model.claims().empty() ? "" : read_whole(arguments.files.back(), options_from(arguments));
    std::vector<api::Verification> findings;
    write_output(output, [&](std::ostream& out) {
      document.stream = &out;
      findings = model.verify(certificate, document, options_from(arguments));
    });
    const auto count = [&](api::Standing standing) {
      return static_cast<std::size_t>(std::ranges::count(findings, standing, &api::Verification::standing));
    };
    if (count(api::Standing::rejected) > 0) return Exit::unexpected;
    return count(api::Standing::verified) == findings.size() ? Exit::ok : Exit::unknown;
  });
}

}  // namespace

Command verify_command() {
  return {"verify",
          "FILE CERTIFICATE",
          "Recheck the evidence that `check --certificate` wrote, without the solvers.",
          2,
          2,
          {{"format", "NAME", "text (default) or json"}},
          run_verify};
}

}  // namespace ssar::cli
