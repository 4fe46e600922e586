#include <fmt/core.h>

#include <filesystem>
#include <ostream>

#include "cli/input.h"
#include "cli/output.h"

namespace ssar::cli {
namespace {

using ExportedTexts = std::map<std::string, std::string>;

// The files belong together, so none is replaced before all are written.
void write_together(const std::filesystem::path& folder, ExportedTexts::const_iterator first,
                    ExportedTexts::const_iterator last) {
  if (first == last) return;
  write_output(folder / first->first, [&](std::ostream& out) {
    if (out << first->second << std::flush) write_together(folder, std::next(first), last);
  });
}

void write_folder(const std::filesystem::path& folder, const ExportedTexts& texts, const api::Model& model) {
  for (const auto& entry : texts) protect_sources({.options = {{"output", {folder / entry.first}}}}, model);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw api::BadInput(fmt::format("cannot make the folder {}: {}", folder.string(), error.message()),
                        "give --output a folder, or a path where one can be made");
  }
  write_together(folder, texts.begin(), texts.end());
}

Exit run_export(const Arguments& arguments) {
  const auto tool = arguments.chosen<api::Tool>("to", {{"mcrl2", api::Tool::mcrl2}, {"ltsmin", api::Tool::ltsmin}});
  const std::string folder = arguments.required("output");
  if (folder == "-") throw api::BadInput("an export is two files, so --output cannot be `-`", "name a folder");
  return with_model(arguments, [&](api::Model& model) {
    write_folder(folder, model.export_to(tool, level_from(arguments), options_from(arguments)), model);
    return Exit::ok;
  });
}

}  // namespace

Command export_command() {
  return {
      "export",
      "FILE --only NAME --to mcrl2|ltsmin --output DIR [--level K]",
      "Write one claim for the tools of mCRL2 or of LTSmin.",
      1,
      1,
      {{"to", "TOOL", "mcrl2 or ltsmin"}, {"level", "K", "apply only the first K shared substitutions (default: all)"}},
      run_export};
}

}  // namespace ssar::cli
