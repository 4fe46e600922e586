#include "cli/input.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <unistd.h>

#include <charconv>
#include <climits>
#include <cmath>
#include <filesystem>
#include <ostream>

#include "cli/console.h"
#include "cli/output.h"

namespace ssar::cli {
namespace {

// The positive number that `text` starts with, and the rest.
std::optional<std::pair<double, std::string>> leading_number(const std::string& text) {
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || !std::isfinite(value) || value <= 0) return std::nullopt;
  return std::pair(value, absl::AsciiStrToLower(stop));
}

std::uint64_t parse_size(const std::string& text) {
  constexpr double kLargestSize = 1e19;
  if (const auto number = leading_number(text)) {
    double bytes = number->first;
    for (const std::string unit : {"", "k", "m", "g", "t"}) {
      const std::string& given = number->second;
      if (given == unit || given == unit + "b" || given == unit + "ib") {
        return static_cast<std::uint64_t>(std::min(bytes, kLargestSize));
      }
      bytes *= 1024;
    }
  }
  throw api::BadInput(fmt::format("--max-memory cannot be `{}`", text), "give a size such as 500M or 8G");
}

double parse_seconds(const std::string& text) {
  const auto number = leading_number(text);
  if (number && (number->second.empty() || number->second == "s")) return number->first;
  throw api::BadInput(fmt::format("--timeout cannot be `{}`", text), "give a positive number of seconds");
}

}  // namespace

api::Options options_from(const Arguments& arguments) {
  api::Options options{.max_states = arguments.number("max-states", 1),
                       .cancelled = catch_interrupt(),
                       .on_progress = show_progress,
                       .statistics = arguments.has("stats") ? &statistics() : nullptr};
  options.threads =
      static_cast<unsigned>(std::min<std::uint64_t>(arguments.number("threads", 1).value_or(1), UINT_MAX));
  if (const auto size = arguments.text("max-memory")) options.max_memory = parse_size(*size);
  if (const auto seconds = arguments.text("timeout")) options.timeout = parse_seconds(*seconds);
  return options;
}

void add_cluster(const Arguments& arguments, api::Options& options) {
  constexpr std::uint64_t kMostWorkers = 65'535;  // LTSmin keeps a worker's number in 16 bits
  if (options.engine != api::Engine::ltsmin && (arguments.has("workers") || arguments.has("hostfile"))) {
    throw api::BadInput("--workers and --hostfile are for LTSmin", "add --engine ltsmin, or use --threads");
  }
  const std::uint64_t workers = arguments.number("workers", 1).value_or(1);
  if (workers > kMostWorkers)
    throw api::BadInput("LTSmin has at most 65,535 workers", "give --workers a smaller number");
  options.workers = static_cast<unsigned>(workers);
  options.hostfile = arguments.text("hostfile").value_or("");
  if (std::error_code error; arguments.has("hostfile") && !std::filesystem::is_regular_file(options.hostfile, error)) {
    throw api::BadInput(fmt::format("there is no file `{}`", options.hostfile), "give --hostfile the list of machines");
  }
}

api::LoadOptions load_options_from(const Arguments& arguments) {
  api::LoadOptions options{
      .only = arguments.all("only"), .process = arguments.text("proc"), .limits = options_from(arguments)};
  options.tau_label = arguments.text("tau").value_or(options.tau_label);
  const std::string instances = arguments.text("instances").value_or("auto");
  if (instances != "auto" && instances != "listed" && instances != "on-demand")
    throw api::BadInput(fmt::format("--instances cannot be `{}`", instances), "give `auto`, `listed` or `on-demand`");
  if (instances != "auto")
    options.instances = instances == "listed" ? api::Instances::listed : api::Instances::on_demand;
  for (const std::string& setting : arguments.all("set")) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos || equals == 0) {
      throw api::BadInput(fmt::format("--set cannot be `{}`", setting), "write it as --set N=40");
    }
    options.constants[setting.substr(0, equals)] = setting.substr(equals + 1);
  }
  return options;
}

api::Level level_from(const Arguments& arguments) {
  return {arguments.text("only").value_or(""), arguments.number("level")};
}

api::Output output_from(const Arguments& arguments, const std::vector<api::Format>& formats) {
  using enum api::Format;
  const std::map<api::Format, const char*> names = {{text, "text"}, {json, "json"},        {sarif, "sarif"},
                                                    {html, "html"}, {aut, "aut"},          {dot, "dot"},
                                                    {svg, "svg"},   {markdown, "markdown"}};
  std::vector<std::pair<std::string, api::Format>> table;
  table.reserve(formats.size());
  for (const api::Format format : formats) table.emplace_back(names.at(format), format);
  return {.format = arguments.chosen("format", table),
          .colour = !arguments.has("output") && has_colour(STDOUT_FILENO),
          .list_passes = arguments.has("list-passes"),
          .verbose = arguments.has("verbose")};
}

bool is_refused(const Arguments& arguments, const std::vector<api::Message>& messages) {
  return arguments.has("strict") ? !messages.empty() : std::ranges::any_of(messages, &api::Message::is_error);
}

Exit with_model(const Arguments& arguments, const std::function<Exit(api::Model&)>& work) {
  api::Model model = api::Model::load(arguments.files.front(), load_options_from(arguments));
  const std::vector<api::Message> messages = model.messages();
  print_messages(messages, &model);
  if (is_refused(arguments, messages)) return Exit::bad_input;
  try {
    protect_sources(arguments, model);
    return work(model);
  } catch (const api::BadInput& error) {
    print_messages({error.message()}, &model);
    return Exit::bad_input;
  }
}

bool is_source_of(const api::Model& model, const std::string& path) {
  return std::ranges::any_of(model.files(), [&](const std::string& source) {
    std::error_code absent;
    return std::filesystem::equivalent(path, source, absent);
  });
}

void protect_sources(const Arguments& arguments, const api::Model& model) {
  for (const char* option : {"output", "certificate"}) {
    const auto path = arguments.text(option);
    if (path && is_source_of(model, *path)) {
      throw api::BadInput(fmt::format("--{} would replace the input {}", option, *path), "choose another path");
    }
  }
}

Exit print_text(const Arguments& arguments, const std::function<std::string()>& make) {
  write_output(arguments.text("output"), [&](std::ostream& out) {
    const std::string text = make();
    clear_progress();
    out << text;
  });
  return Exit::ok;
}

}  // namespace ssar::cli
