"""Usage: manual_examples.py PAGE OUTPUT

Makes a test of each C++ example on the page: it has to print the block of text that follows it.
"""
import pathlib
import re
import sys

page, output = map(pathlib.Path, sys.argv[1:])
text = page.read_text(encoding="utf-8")
examples = re.findall(r"(?ms)^```cpp\n(.*?)^```\n```text\n(.*?)^```$", text)
assert 0 < len(examples) == text.count("```cpp"), "each example needs its output"
tests = [f"""TEST(Manual, Example{number}) {{
testing::internal::CaptureStdout();
{{
{code}}}
std::cout.flush();
EXPECT_EQ(testing::internal::GetCapturedStdout(), R"output({printed})output");
}}
""" for number, (code, printed) in enumerate(examples, 1)]
head = "#include <gtest/gtest.h>\n#include <ssar/ssar.h>\n#include <iostream>\n#include <sstream>\n"
output.write_text(head + "using namespace ssar::api;\n" + "".join(tests), encoding="utf-8")
