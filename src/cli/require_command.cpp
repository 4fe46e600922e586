#include "cli/input.h"

namespace ssar::cli {
namespace {

Exit run_require(const Arguments& arguments) {
  return with_model(arguments, [&](api::Model& model) {
    return print_text(arguments, [&] { return model.require(level_from(arguments).claim, options_from(arguments)); });
  });
}

}  // namespace

Command require_command() {
  return {"require", "FILE --only NAME", "Print exactly what the holes of one `require` must satisfy.", 1, 1,
          {},        run_require};
}

}  // namespace ssar::cli
