#include "cli/input.h"

namespace ssar::cli {
namespace {

Exit run_abstract(const Arguments& arguments) {
  return with_model(arguments, [&](api::Model& model) {
    return print_text(arguments, [&] { return model.abstract(level_from(arguments).claim, options_from(arguments)); });
  });
}

}  // namespace

Command abstract_command() {
  return {"abstract",
          "FILE --only NAME",
          "Print a flat claim as an abstract process and steps, in a specification that runs.",
          1,
          1,
          {},
          run_abstract};
}

}  // namespace ssar::cli
