#pragma once

#include <span>

#include "elaborate/program.h"
#include "syntax/parse_tree.h"

// How loading goes on after an error, so that the other declarations still get their diagnostics and no false ones.
namespace ssar {

// Notes the names that these tokens, which the parser has passed over, might have declared.
void note_gap(Loading& loading, std::span<const Token> tokens);

// Where an error lies within a label that was pasted as ssar prints it, says to quote it.
void suggest_quotes(Loading& loading);

// Elaborates the declarations that neither have an error nor use one that has, for the sake of their diagnostics.
void diagnose_sound_claims(Loading& loading);

}  // namespace ssar
