#include "problem/sampled_function.hpp"

#include <fmt/format.h>

#include "problem/delimited.hpp"
#include "problem/limits.hpp"
#include "support/lists.hpp"
#include "support/suggestion.hpp"

namespace littoral::detail {

using sdk::Complex;

FunctionSamples parse_samples(std::string_view text) {
  const char delimiter = choose_delimiter(text);
  NumberStyle style(text, delimiter);
  FunctionSamples samples;
  std::size_t width = 0;
  bool falls = false;
  for_each_line(text, [&](const Line& line) {
    Fields fields = split_fields(line.text, delimiter);
    fields.erase(fields.begin(), std::ranges::find_if_not(fields, &std::string::empty));
    if (width == 0 && !fields.empty() && (line.comment || !read_number(fields[0])) && count_numbers(fields) == 0) {
      if (samples.header.size() != fields.size()) samples.header.assign(fields.size(), "");  // else these are its units
      for (std::size_t i = 0; i < fields.size(); ++i) samples.header[i] += lowered(fields[i]) + ' ';
      return true;
    }
    if (line.comment || fields.empty() || (width == 0 && fields.size() == 1 && !read_number(fields[0]))) return true;
    if (width == 0) width = fields.size();
    if (fields.size() != width || width < 2 || width > 3)
      fail_at(line, fmt::format("expected {}, and not \"{}\"",
                                samples.values.empty() ? "an argument, a value and perhaps its imaginary part"
                                                       : fmt::format("{} columns", width),
                                line.text.substr(0, 60)));
    if (samples.values.size() == limits::points)
      fail_at(line, fmt::format("more than the limit of {} rows", limits::points));
    const double x = style.read(line, fields[0]);
    if (samples.arguments.size() == 1) falls = x < samples.arguments[0];
    if (!samples.arguments.empty() && !(falls ? x < samples.arguments.back() : x > samples.arguments.back()))
      fail_at(line, fmt::format("{:g} is repeated or out of order", x));
    samples.arguments.push_back(x);
    samples.values.emplace_back(style.read(line, fields[1]), width == 3 ? style.read(line, fields[2]) : 0);
    return true;
  });
  if (samples.values.empty()) throw std::invalid_argument("it has no rows of numbers");
  if (width == 3 && samples.header.size() == 3 && samples.header[2].find("im") == std::string::npos)
    throw std::invalid_argument(
        fmt::format(R"(its third column is taken for the imaginary part, so call it "im" or leave it out; it is "{}")",
                    samples.header[2].substr(0, std::min<std::size_t>(samples.header[2].size() - 1, 60))));
  if (falls) {
    std::ranges::reverse(samples.arguments);
    std::ranges::reverse(samples.values);
  }
  return samples;
}

// The slopes solve a tridiagonal system (de Boor, A Practical Guide to Splines, chapter IV). Two or three samples give
// their polynomial.
CubicSpline::CubicSpline(FunctionSamples samples) : x_(std::move(samples.arguments)), y_(std::move(samples.values)) {
  const std::size_t n = x_.size();
  if (n < 2) throw std::invalid_argument("it needs at least two rows");
  const auto h = [&](std::size_t i) { return x_[i + 1] - x_[i]; };
  const auto chord = [&](std::size_t i) { return (y_[i + 1] - y_[i]) / h(i); };
  if (n < 4) {
    const Complex bend = n == 3 ? (chord(1) - chord(0)) / (x_[2] - x_[0]) : 0;
    slopes_ = mapped(x_, [&](double x) { return chord(0) + bend * (2 * x - x_[0] - x_[1]); });
    return;
  }
  const auto at_end = [&](std::size_t outer, std::size_t inner) {
    const double both = h(outer) + h(inner);
    return ((h(outer) + 2 * both) * h(inner) * chord(outer) + h(outer) * h(outer) * chord(inner)) / both;
  };
  std::vector<double> upper{(h(0) + h(1)) / h(1)};
  slopes_ = {at_end(0, 1) / h(1)};
  for (std::size_t i = 1; i < n; ++i) {
    const bool last = i + 1 == n;
    const double lower = last ? h(i - 1) + h(i - 2) : h(i);
    const double pivot = (last ? h(i - 2) : 2 * (h(i - 1) + h(i))) - lower * upper.back();
    const Complex side = last ? at_end(i - 1, i - 2) : 3.0 * (h(i) * chord(i - 1) + h(i - 1) * chord(i));
    upper.push_back(h(i - 1) / pivot);
    slopes_.push_back((side - lower * slopes_.back()) / pivot);
  }
  for (std::size_t i = n - 1; i-- > 0;) slopes_[i] -= upper[i] * slopes_[i + 1];
}

Complex CubicSpline::operator()(double x) const {
  constexpr double rounded_end = 1e-9;  // of the range, by which a wall may pass a table that was typed to fit it
  const double slack = rounded_end * (x_.back() - x_.front());
  if (!(x >= x_.front() - slack && x <= x_.back() + slack))
    throw std::invalid_argument(fmt::format(
        "its table runs from {:g} to {:g}, and {:.10g} is needed; it is never extrapolated", x_.front(), x_.back(), x));
  const auto i = static_cast<std::size_t>(std::upper_bound(x_.begin() + 1, x_.end() - 1, x) - x_.begin()) - 1;
  const double h = x_[i + 1] - x_[i];
  const double t = (x - x_[i]) / h;
  const Complex rise = y_[i + 1] - y_[i];
  return y_[i] + t * rise + t * (1 - t) * ((1 - t) * (h * slopes_[i] - rise) - t * (h * slopes_[i + 1] - rise));
}

}  // namespace littoral::detail
