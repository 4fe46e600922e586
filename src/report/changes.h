#pragma once

#include <iosfwd>
#include <string>

#include "report/report.h"
#include "report/terminal.h"

// The reports of `review --base`. In JSON the changes are one more key.

namespace ssar {

// "1 claim broke; the change reaches 2 of 5 claims". It holds none of the user's text.
std::string summary_of_changes(const Report& report);
// The revision that the report compares with; empty if it has no file that was compared.
std::string base_of(const Report& report);

void write_changes_text(std::ostream& out, const Report& report, Style style);
void write_changes_sarif(std::ostream& out, const Report& report);

}  // namespace ssar
