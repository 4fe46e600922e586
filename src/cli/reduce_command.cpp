#include "cli/input.h"

namespace ssar::cli {
namespace {

Exit run_reduce(const Arguments& arguments) {
  return with_model(arguments, [&](api::Model& model) {
    return print_text(arguments, [&] { return model.reduce(level_from(arguments), options_from(arguments)); });
  });
}

}  // namespace

Command reduce_command() {
  return {"reduce",
          "FILE --only NAME [--level K]",
          "Print one claim with its refinements applied, as a specification that runs.",
          1,
          1,
          {{"level", "K", "apply only the first K shared substitutions (default: all)"}},
          run_reduce};
}

}  // namespace ssar::cli
