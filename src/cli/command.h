#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ssar/ssar.h"

namespace ssar::cli {

enum class Exit { ok = 0, unexpected = 1, bad_input = 2, unknown = 3, internal_error = 4 };

struct Option {
  const char* name;
  const char* value;  // how the help calls its value; null for a switch
  const char* help;
};

// The parsed command line of one command.
class Arguments {
 public:
  std::vector<std::string> files;
  std::map<std::string, std::vector<std::string>> options;

  bool has(const std::string& name) const { return options.contains(name); }
  std::vector<std::string> all(const std::string& name) const;
  // The rest throw BadInput for an option that is given twice, is missing, or has a value of the wrong kind.
  std::optional<std::string> text(const std::string& name) const;
  std::string required(const std::string& name) const;
  std::optional<std::uint64_t> number(const std::string& name, std::uint64_t least = 0) const;
  // The first of `values` is the default.
  std::string choice(const std::string& name, const std::vector<std::string>& values) const;
  // The same, for the names of a table's entries.
  template <typename Value>
  Value chosen(const std::string& name, const std::vector<std::pair<std::string, Value>>& table) const {
    std::vector<std::string> names;
    names.reserve(table.size());
    for (const auto& entry : table) names.push_back(entry.first);
    return table[std::ranges::find(names, choice(name, names)) - names.begin()].second;
  }
};

struct Command {
  const char* name;
  const char* usage;    // what follows the name
  const char* summary;  // one line
  std::size_t least_files;
  std::size_t most_files;
  std::vector<Option> options;  // besides those that every command has
  // May throw BadInput (without a place, unless from within `with_model`) and Stopped.
  Exit (*run)(const Arguments&);
};

Command check_command();
Command review_command();
Command reduce_command();
Command abstract_command();
Command lts_command();
Command simulate_command();
Command export_command();
Command require_command();
Command verify_command();
Command lsp_command();

// Throws BadInput.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);
std::string help_text(const Command& command);

}  // namespace ssar::cli
