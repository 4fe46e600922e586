#pragma once

#include <functional>

#include "cli/command.h"

namespace ssar::cli {

// --max-states, --max-memory, --timeout, --threads and --stats, with Ctrl-C and the progress line.
api::Options options_from(const Arguments& arguments);

// --workers and --hostfile, once the engine is chosen.
void add_cluster(const Arguments& arguments, api::Options& options);

// Those limits, --set, --only, --tau and --proc.
api::LoadOptions load_options_from(const Arguments& arguments);

// --only and --level.
api::Level level_from(const Arguments& arguments);

// --format, which is one of `formats` and by default the first, and the colour. It has no stream yet.
api::Output output_from(const Arguments& arguments, const std::vector<api::Format>& formats);

// Whether the messages end the command, which under --strict a warning does too.
bool is_refused(const Arguments& arguments, const std::vector<api::Message>& messages);

// Loads the first file and prints its messages. Unless it is refused, runs `work`, and prints a BadInput from it with
// its source line.
Exit with_model(const Arguments& arguments, const std::function<Exit(api::Model&)>& work);

bool is_source_of(const api::Model& model, const std::string& path);
// Refuses a --output or --certificate that would replace one of the model's own files.
void protect_sources(const Arguments& arguments, const api::Model& model);

// Writes a specification or a formula to --output.
Exit print_text(const Arguments& arguments, const std::function<std::string()>& make);

}  // namespace ssar::cli
