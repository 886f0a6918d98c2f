#include "components/fixture.hpp"
#include "mesh/data_survey.hpp"
#include "problem/sampled_function.hpp"

using namespace testing;

namespace {

/// Of the unit circle, in the order of its parameter.
std::vector<DataPiece> pieces_for(const std::string& data) {
  const auto setup = setup_of(scattering({"circle"}, {"neumann", {{"value", data}}}, 1));
  const auto media = setup->media(1);
  DataSurvey survey(*setup->scene, *media, 0, 1e-8);
  std::vector<DataPiece> all;
  for (const SurveyedInterval& interval : setup->scene->surveys[0])
    std::ranges::copy(survey.pieces(interval, 1), std::back_inserter(all));
  return all;
}

}  // namespace

TEST_CASE("a survey finds the wavenumber of data, and grades towards a kink") {
  const double wavenumber = greatest_of(pieces_for("cos(30 * atan2(y, x))"), &DataPiece::wavenumber);
  CHECK(wavenumber > 20);
  CHECK(wavenumber < 60);
  const DataPiece narrowest =
      std::ranges::min(pieces_for("abs(y - sin(1))"), {}, [](const DataPiece& one) { return one.end - one.begin; });
  CHECK(narrowest.graded);
  CHECK(std::abs(std::sin(narrowest.begin) - std::sin(1)) < 1e-3);
}

TEST_CASE("a spline through a cubic's samples is that cubic, in either order") {
  const auto cubic = [](double x) { return Complex(x * x * x - x, 2 * x * x); };
  for (const char* text :
       {"0 0 0\n0.5 -0.375 0.5\n2 6 8\n3 24 18\n", "x,re,im\n4,60,32\n3,24,18\n2,6,8\n1,0,2\n0,0,0"}) {
    const CubicSpline spline(parse_samples(text));
    for (const double x : {0.0, 0.1, 1.7, 2.99}) CHECK(std::abs(spline(x) - cubic(x)) < 1e-13);
    CHECK_THROWS_AS(spline(-0.1), std::invalid_argument);
  }
  for (const char* text : {"", "1\n2\n", "1 2\n1 3\n", "1 2\n3 4\n2 5\n", "1 2\n3 4 5\n", "f,size,phase\n1,2,3\n2,3,4"})
    CHECK_THROWS_AS(parse_samples(text), std::invalid_argument);
}
