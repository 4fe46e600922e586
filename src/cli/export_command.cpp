#include <fmt/core.h>

#include <filesystem>
#include <ostream>

#include "cli/console.h"
#include "cli/input.h"
#include "exchange/mcrl2_export.h"
#include "kernel/refine/reduce.h"

namespace ssar {
namespace {

void write_folder(const std::filesystem::path& folder, const Mcrl2Files& files, const Sources& sources) {
  const std::string model = folder / "model.mcrl2";
  const std::string property = folder / "property.mcf";
  for (const std::string& path : {model, property}) protect_sources({.options = {{"output", {path}}}}, sources);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw InputError({}, fmt::format("cannot make the folder {}: {}", folder.string(), error.message()),
                     "give --output a folder, or a path where one can be made");
  }
  write_output(model, [&](std::ostream& out) {
    // The two belong together, so neither is replaced before both are written.
    if (out << files.model << std::flush) write_output(property, [&](std::ostream& inner) { inner << files.property; });
  });
}

Exit run_export(const Arguments& arguments) {
  arguments.choice("to", {"mcrl2"});
  const std::string folder = arguments.required("output");
  if (folder == "-") throw InputError({}, "an export is two files, so --output cannot be `-`", "name a folder");
  return with_specification(arguments, [&](Specification& specification) {
    const Claim& claim = chosen_claim(arguments, specification.claims);
    const auto steps = std::span(claim.steps).first(chosen_level(arguments, claim));
    Store& store = specification.store;
    Budget budget(limits_from(arguments));
    const ProcId process = refine_process(store, claim.process, steps, budget);
    const FormulaId formula = refine_formula(store, claim.formula, steps, budget);
    write_folder(folder, export_to_mcrl2(store, claim, process, formula, budget), specification.sources);
    return Exit::ok;
  });
}

}  // namespace

Command export_command() {
  return {"export",
          "FILE --only NAME --to mcrl2 --output DIR [--level K]",
          "Write one claim as model.mcrl2 and property.mcf, for mCRL2's tools.",
          1,
          1,
          {{"to", "TOOL", "mcrl2"}, {"level", "K", "apply only the first K shared substitutions (default: all)"}},
          run_export};
}

}  // namespace ssar
