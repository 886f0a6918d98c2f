#include "fuzz/readers.hpp"

#include "curves/any_file.hpp"
#include "curves/drawing/straight_sides.hpp"
#include "curves/formats/svg_path.hpp"
#include "curves/point_table.hpp"
#include "curves/refit.hpp"
#include "littoral/problem.hpp"
#include "problem/expression.hpp"
#include "problem/index_table.hpp"
#include "problem/sampled_function.hpp"
#include "problem/source_spectrum.hpp"
#include "problem/table.hpp"
#include "problem/text.hpp"
#include "problem/user_variables.hpp"

int read_every_way(std::string_view bytes) {
  using namespace littoral;
  int accepted = 0;
  const auto attempt = [&](auto read) {
    try {
      read();
      ++accepted;
    } catch (const std::invalid_argument&) {
    } catch (const InputError&) {
    }
  };
  std::string text;
  curves::Notes notes;
  attempt([&] { text = detail::decode_text(bytes); });
  for (const curves::Ends ends : {curves::Ends::closed, curves::Ends::open}) {
    attempt(
        [&] { curves::contours_from_table(detail::parse_table(text, detail::TableOf::outline), "auto", ends, notes); });
    attempt([&] {
      curves::Selection selection;
      auto marks = curves::read_drawing(text, selection, notes).value_or(std::vector<curves::Mark>());
      curves::Contours contours = curves::contours_from_marks(std::move(marks), ends, notes);
      curves::merge_straight_sides(contours, notes);
      if (text.ends_with(' ')) curves::refit(contours, 0.01, notes);
    });
  }
  attempt([&] {
    curves::Selection selection;
    curves::compose(curves::read_binary_drawing(bytes, "", selection, notes).value_or(std::vector<curves::Mark>()),
                    notes);
  });
  attempt([&] { curves::compose({{curves::Mark::Kind::fill, {curves::parse_path(text, notes)}}}, notes); });
  attempt([&] { (void)detail::IndexTable(text, std::vector<std::string>{"um"}).at(5e-7); });
  attempt([&] { (void)detail::IndexTable(text, {}).at(5e-7); });
  attempt([&] { (void)detail::CubicSpline(detail::parse_samples(text))(100); });
  attempt([&] { detail::parse_spectrum(text, "A"); });
  attempt([&] { curves::parse_transform(text); });
  attempt([&] { detail::parse_constant(text); });
  attempt([&] { detail::parse_formula(text)(1); });
  if (text.find("points") == std::string::npos &&
      text.find("spectrum") == std::string::npos) {  // which would open files
    attempt([&] { detail::evaluated(parse_problem(text)); });
    attempt([&] {
      parse_problem("wavenumber = 1\nincident = [{ type = 'plane' }]\nobstacle = [{ shape = 'kite' }]", {text});
    });
  }
  return accepted;
}

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  read_every_way({reinterpret_cast<const char*>(data), size});
  return 0;
}
