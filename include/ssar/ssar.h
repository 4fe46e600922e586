#pragma once

// The whole library; docs/library.md is its manual. Later releases add to this interface and take nothing away: a
// struct may gain members at its end, and an enum values.

#include "ssar/changes.h"
#include "ssar/model.h"
#include "ssar/names.h"
#include "ssar/options.h"
#include "ssar/report.h"
#include "ssar/results.h"
#include "ssar/simulation.h"
#include "ssar/text.h"
#include "ssar/version.h"
