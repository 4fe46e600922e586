#pragma once

#include <span>

#include "base/diagnostic.h"
#include "kernel/action.h"

namespace ssar {

// The error of a bad value, with the run that leads to it.
InputError after_run(const Diagnostic& error, const Actions& actions, std::span<const ActionId> run);

}  // namespace ssar
