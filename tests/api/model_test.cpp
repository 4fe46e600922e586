#include <gmock/gmock.h>

#include <sstream>

#include "ssar/ssar.h"

namespace ssar::api {
namespace {

using testing::ElementsAre;

constexpr const char* kCounter = R"(
const N = 2
proc Count(n: 0..N) = when n < N then up; Count(n + 1)
refute stuck: Count(0) deadlock free refined by [up ~> load; store]
)";

TEST(Model, GivesTheVerdictAndTheRefinedRun) {
  Model model = Model::from_text(kCounter, {{"N", "1"}});
  ASSERT_TRUE(model.ok());
  EXPECT_THAT(model.claims(), ElementsAre("stuck"));
  const Result result = model.check("stuck");
  EXPECT_EQ(result.verdict, Verdict::fails);
  EXPECT_EQ(result.expected, Verdict::fails);
  EXPECT_EQ(result.decided_at, 0U);
  EXPECT_THAT(result.run.value().prefix, ElementsAre("load", "store"));
  EXPECT_EQ(model.check("stuck", {.mode = Mode::direct}).decided_at, 1U);
}

TEST(Model, ALimitGivesUnknown) {
  const Result result = Model::from_text(kCounter).check("stuck", {.max_states = 1});
  EXPECT_EQ(result.verdict, Verdict::unknown);
  EXPECT_THAT(result.reason, testing::HasSubstr("states"));
}

TEST(Model, BadInputIsAMessageAndLeavesNoClaim) {
  Model model = Model::from_text("\ncheck c: Missing deadlock free");
  EXPECT_FALSE(model.ok());
  EXPECT_EQ(model.messages().at(0).line, 2U);
  EXPECT_THROW(model.check("c"), std::invalid_argument);
  EXPECT_FALSE(Model::from_file("no/such/file.ssar").ok());
}

// As a program that was written for release 1.0 has them.
TEST(Model, TheFirstReleasesAggregatesKeepTheirOrder) {
  const Options options{Mode::direct, Engine::proof, 7, std::nullopt, 2.5, 3};
  const Message message{false, "m.ssar", 4, 5, "text", "help"};
  const Result result{
      Verdict::fails, Verdict::holds, "reason", Verdict::fails, 1, false, 9, api::Run{{"a"}, {"b"}, true}, {message}};
  EXPECT_EQ(std::tuple(options.max_states, options.timeout, options.threads), std::tuple(7U, 2.5, 3U));
  EXPECT_EQ(std::tuple(result.states_explored, result.warnings.at(0).column, result.warnings.at(0).help),
            std::tuple(9U, 5U, "help"));
  EXPECT_EQ(result.summary(), "");
  Model (*const from_text)(const std::string&, const Model::Constants&) = &Model::from_text;
  EXPECT_EQ((from_text(kCounter, {}).*&Model::check)("stuck", {}).verdict, Verdict::fails);
}

TEST(Model, WithFilesFromMemoryTheDiskIsNotRead) {
  const Files files = [](const std::string& path) {
    return path == "m.ssar" ? std::optional<std::string>("import \"specs/coffee.ssar\"") : std::nullopt;
  };
  EXPECT_THAT(Model::load("m.ssar", {.files = files}).messages().at(0).text, testing::HasSubstr("no such file"));
  EXPECT_FALSE(Model::load("specs/coffee.ssar", {.files = files}).ok());
}

TEST(Model, ACommandThrowsBadInputWithItsPlaceOrStoppedWithItsLimit) {
  Model model = Model::from_text(kCounter);
  try {
    model.reduce({"stuck", 9});
    ADD_FAILURE();
  } catch (const BadInput& error) {
    EXPECT_EQ(error.message().place(), (Place{"input.ssar", 4, 8, 4, 13}));
  }
  try {
    Simulation(model, {}, {.max_states = 1}).walk(5);
    ADD_FAILURE();
  } catch (const Stopped& stop) {
    EXPECT_EQ(stop.limit(), Limit::states);
  }
  EXPECT_THROW(model.lts(), BadInput);
  EXPECT_THROW(model.verify("{}", {.format = Format::svg}), BadInput);
  EXPECT_THROW(Model::from_text("check c:").reduce(), BadInput);
  EXPECT_THROW(Simulation(model).take(1), BadInput);
}

TEST(Report, AResultOutlivesItsModelAndFitsOnlyItsOwn) {
  const Result result = Model::from_text(kCounter).check("stuck", {.certify = true});
  std::ostringstream out;
  EXPECT_THROW(Model::from_text(kCounter).write_certificate(out, {result}), BadInput);
  EXPECT_THROW(Report(Report::Kind::review, {&out}).add(result), BadInput);
  Report report(Report::Kind::check, {&out, Format::json});
  report.add(result);
  report.finish();
  EXPECT_THAT(out.str(), testing::HasSubstr("\"store\""));
}

TEST(Report, AnAddedMessageLeavesTheModelSound) {
  const Model model = Model::from_text(kCounter);
  std::ostringstream out;
  Report report(Report::Kind::check, {&out, Format::json});
  report.add(model);
  report.add(Message{.text = "one more"});
  report.finish();
  EXPECT_THAT(out.str(), testing::HasSubstr("one more"));
  EXPECT_TRUE(model.ok());
}

}  // namespace
}  // namespace ssar::api
