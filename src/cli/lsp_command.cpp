#include <fmt/core.h>

#include <csignal>
#include <iostream>

#include "cli/input.h"
#include "lsp/server.h"

namespace ssar::cli {
namespace {

Exit run_lsp(const Arguments& arguments) {
  for (const char* option : {"only", "output", "stats", "strict"}) {
    if (arguments.has(option))
      throw api::BadInput(fmt::format("the language server has no --{}", option), "leave it out");
  }
  api::LoadOptions options = load_options_from(arguments);
  // The editor cancels, and has no terminal for progress.
  options.limits.cancelled = nullptr;
  options.limits.on_progress = nullptr;
  std::signal(SIGINT, SIG_DFL);
  return lsp::serve(std::cin, std::cout, options) ? Exit::ok : Exit::unexpected;
}

}  // namespace

Command lsp_command() {
  return {"lsp",
          "[OPTION...]",
          "Serve an editor by the Language Server Protocol, on standard input and output.",
          0,
          0,
          {{"stdio", nullptr, "changes nothing; some editors pass it"}},
          run_lsp};
}

}  // namespace ssar::cli
