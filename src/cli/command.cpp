#include "cli/command.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/program_options.hpp>
#include <charconv>

namespace ssar::cli {
namespace {

namespace po = boost::program_options;

std::vector<Option> options_of(const Command& command) {
  std::vector<Option> options = command.options;
  options.insert(options.end(), {{"set", "NAME=VALUE", "override a constant; may be repeated"},
                                 {"only", "NAME", "the claim to work on; check and review take several"},
                                 {"output", "PATH", "write there, whole or not at all, instead of to standard output"},
                                 {"tau", "LABEL", "the silent action of .aut files (default: tau)"},
                                 {"instances", "HOW", "spell out instances first: auto, listed or on-demand"},
                                 {"max-states", "N", "give up on a claim after N states"},
                                 {"max-memory", "SIZE", "give up above 500M, 8G, ... (default: 3/4 of the machine's)"},
                                 {"timeout", "SECONDS", "give up on a claim after this time"},
                                 {"threads", "N", "explore with N threads (default: 1)"},
                                 {"stats", nullptr, "print the time and the counts of each phase, on standard error"},
                                 {"strict", nullptr, "treat warnings as errors"},
                                 {"help", nullptr, "show this text"},
                                 {"version", nullptr, "show the version"}});
  return options;
}

}  // namespace

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? options.at(name) : std::vector<std::string>{};
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  if (options.at(name).size() > 1) throw api::BadInput(fmt::format("--{} is given twice", name), "keep one of them");
  return options.at(name).front();
}

std::string Arguments::required(const std::string& name) const {
  if (auto value = text(name)) return *value;
  throw api::BadInput(fmt::format("this command needs --{}", name), "add --help to see how it is used");
}

std::optional<std::uint64_t> Arguments::number(const std::string& name, std::uint64_t least) const {
  const auto value = text(name);
  if (!value) return std::nullopt;
  std::uint64_t result = 0;
  const char* end = value->data() + value->size();
  const auto [stop, error] = std::from_chars(value->data(), end, result);
  if (error != std::errc() || stop != end || result < least) {
    throw api::BadInput(fmt::format("--{} cannot be `{}`", name, *value),
                        fmt::format("give a whole number from {} up", least));
  }
  return result;
}

std::string Arguments::choice(const std::string& name, const std::vector<std::string>& values) const {
  std::string value = text(name).value_or(values.front());
  if (std::ranges::find(values, value) != values.end()) return value;
  std::string list;
  for (const std::string& allowed : values) list += (list.empty() ? "" : ", ") + allowed;
  throw api::BadInput(fmt::format("--{} cannot be `{}`", name, value), "choose one of " + list);
}

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  po::options_description known;
  for (const Option& option : options_of(command)) {
    option.value != nullptr ? known.add_options()(option.name, po::value<std::string>())
                            : known.add_options()(option.name, "");
  }
  const std::string usage =
      fmt::format("usage: ssar {} {} (see `ssar {} --help`)", command.name, command.usage, command.name);
  Arguments arguments;
  try {
    // An abbreviation that works today would break when a later release adds an option.
    const int style = po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
    for (const auto& option : po::command_line_parser(words).options(known).style(style).run().options) {
      auto& values = option.string_key.empty() ? arguments.files : arguments.options[option.string_key];
      values.insert(values.end(), option.value.begin(), option.value.end());
    }
  } catch (const po::error& error) {
    throw api::BadInput(error.what(), usage);
  }
  if (arguments.has("help") || arguments.has("version")) return arguments;
  if (arguments.files.size() < command.least_files) throw api::BadInput("a file is missing", usage);
  if (arguments.files.size() > command.most_files) {
    throw api::BadInput(fmt::format("`{}` is one file too many", arguments.files[command.most_files]), usage);
  }
  return arguments;
}

std::string help_text(const Command& command) {
  std::string text = fmt::format("usage: ssar {} {}\n\n{}\n\noptions:\n", command.name, command.usage, command.summary);
  for (const Option& option : options_of(command)) {
    text += fmt::format("  {:<24} {}\n",
                        fmt::format("--{} {}", option.name, option.value != nullptr ? option.value : ""), option.help);
  }
  return text;
}

}  // namespace ssar::cli
