#pragma once

#include <atomic>
#include <string>
#include <string_view>
#include <vector>

#include "ssar/ssar.h"

namespace ssar::cli {

// Colour is for a terminal only, and NO_COLOR turns it off.
bool has_colour(int file_descriptor);

// The first Ctrl-C sets the flag that this returns, and the second ends the program.
const std::atomic<bool>* catch_interrupt();

// Shows progress on standard error after a second of work, if that is a terminal.
void show_progress(const api::Progress& progress);
void clear_progress();

// On standard error, with their lines in `model`.
void print_messages(const std::vector<api::Message>& messages, const api::Model* model = nullptr);

// The phases that --stats has collected, and their table on standard error, if there are any.
std::vector<api::Phase>& statistics();
void print_statistics();

}  // namespace ssar::cli
