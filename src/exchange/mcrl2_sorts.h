#pragma once

#include <map>
#include <set>
#include <span>
#include <string>

#include "kernel/action.h"

namespace ssar {

struct Program;

// The actions that an `act` gives types, with their arguments as data of mCRL2's own sorts.
struct TypedActions {
  std::string declarations;  // of the sorts and the actions
  std::map<ActionId, std::string> names;
};

// It leaves out an action with a name that mCRL2 would not take. `reserved` are its keywords.
TypedActions type_actions(const Program& program, const Actions& actions, std::span<const ActionId> wanted,
                          const std::set<std::string>& reserved);

}  // namespace ssar
