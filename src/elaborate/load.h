#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/limits.h"
#include "kernel/specification.h"

namespace ssar {

// Gives the bytes of a file that is not read from the disk, such as an unsaved buffer or a file of a git revision. With
// no value, the disk is read. To say that there is no such file, it throws std::runtime_error with the reason.
// The path of an import is its text behind the importer's folder, in lexically normal form.
using FileSource = std::function<std::optional<std::string>(const std::string& path)>;

// Which instances of a `proc` are spelt out: those of a recursion that has few, all, or none.
enum class Instances { automatic, listed, on_demand };

struct LoadOptions {
  std::map<std::string, std::string> constants;  // --set N=40; a name that is no constant is an error
  std::vector<std::string> only;    // the claims to elaborate, or none for all; a name that matches none is an error
  std::optional<std::string> term;  // --proc: a process in the file's scope, elaborated instead of the claims
  std::string tau_label = "tau";    // the silent action of .aut files
  Limits limits;                    // for reading the files, and then for each claim
  // If set, a `check` or `refute` whose elaboration reaches a limit is left out, and the others are still loaded. This
  // gets its name, spans, kind and expected verdict; nothing else in that claim is filled.
  std::function<void(const Claim&, const LimitReached&)> on_abandoned;
  // If set, the same for an assertion of a CSPM script in which evaluation meets an error.
  std::function<void(const Claim&, const InputError&)> on_faulty;
  FileSource files;  // if set, it is asked first, for the file and for each import
  Instances instances = Instances::automatic;
};

// Bad input becomes diagnostics, several in one run: an error in one declaration hides only those of the
// declarations that use it. Reaching one of `limits` throws LimitReached.
// The path "-" is standard input. The file may also be a .ccs or .csp file, or an .aut file, which is then the default
// `term`.
Specification load_file(const std::string& path, const LoadOptions& options = {});

// `path` names the text in diagnostics, and imports are relative to it.
Specification load_text(std::string bytes, const std::string& path = "input.ssar", const LoadOptions& options = {});

}  // namespace ssar
