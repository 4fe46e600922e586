#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <iostream>

#include "cli/command.h"
#include "cli/console.h"
#include "cli/output.h"

namespace ssar::cli {
namespace {

using Words = std::vector<std::string>;

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "usage: ssar COMMAND FILE [OPTION...]\n\nRefinement-driven design of concurrent systems.\n\ncommands:\n";
  for (const Command& command : commands) text += fmt::format("  {:<9} {}\n", command.name, command.summary);
  return text +
         "\n`ssar COMMAND --help` lists a command's options. A FILE of - is standard input.\n"
         "Exit codes: 0 as expected, 1 not as expected, 2 bad input, 3 unknown, 4 internal error.\n";
}

Exit print(const std::string& text) {
  write_output({}, [&](std::ostream& out) { out << text; });
  return Exit::ok;
}

Exit dispatch(const Words& words) {
  const std::vector<Command> commands = {check_command(),  review_command(),   reduce_command(), abstract_command(),
                                         lts_command(),    simulate_command(), export_command(), require_command(),
                                         verify_command(), lsp_command()};
  const std::string version = fmt::format("ssar {}\n", kVersion);
  if (words.empty()) {
    std::cerr << overview(commands);
    return Exit::bad_input;
  }
  const std::string& name = words.front();
  if (name == "--help" || name == "-h" || name == "help") return print(overview(commands));
  if (name == "--version") return print(version);
  const auto command = std::ranges::find(commands, name, &Command::name);
  if (command == commands.end()) {
    throw api::BadInput(fmt::format("`{}` is not a command", name), name.ends_with(".ssar")
                                                                        ? "put `check` before the file's name"
                                                                        : "`ssar --help` lists the commands");
  }
  const Arguments arguments = parse_arguments(*command, {words.begin() + 1, words.end()});
  if (arguments.has("help")) return print(help_text(*command));
  return arguments.has("version") ? print(version) : command->run(arguments);
}

// Read from the words themselves, as a command line that does not parse still owes a script its document.
bool asks_for(const Words& words, const std::string& format) {
  const auto is_split = [&](const std::string& one, const std::string& next) {
    return one == "--format" && next == format;
  };
  return std::ranges::count(words, "--format=" + format) > 0 ||
         std::ranges::adjacent_find(words, is_split) != words.end();
}

Exit fail(const Words& words, Exit exit, const api::Message& message) {
  if (asks_for(words, "json") || asks_for(words, "sarif")) {
    const api::Format format = asks_for(words, "json") ? api::Format::json : api::Format::sarif;
    api::Report report(api::Report::Kind::check, {&std::cout, format});
    report.add(message);
    report.finish();
  }
  print_messages({message});
  return exit;
}

Exit run_program(const Words& words) {
  try {
    return dispatch(words);
  } catch (const ClosedPipe&) {
    return Exit::bad_input;
  } catch (const api::BadInput& error) {
    return fail(words, Exit::bad_input, error.message());
  } catch (const api::Stopped& limit) {
    return fail(words, Exit::unknown, {.text = fmt::format("stopped without an answer: {}", limit.what())});
  } catch (const std::bad_alloc&) {
    return fail(words, Exit::unknown, {.text = "stopped without an answer: the machine's memory ran out"});
  } catch (const std::exception& error) {
    return fail(words, Exit::internal_error,
                {.text = fmt::format("internal error: {}", error.what()),
                 .help = "this is a fault in ssar; please report it, with the input"});
  }
}

}  // namespace
}  // namespace ssar::cli

int main(int argc, char** argv) {
  // A closed pipe and a file that is too large become failed writes, so that no draft is left behind.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  std::ios::sync_with_stdio(false);
  const ssar::cli::Exit exit = ssar::cli::run_program({argv + 1, argv + argc});
  ssar::cli::print_statistics();
  return static_cast<int>(exit);
}
