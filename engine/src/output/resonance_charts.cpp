#include "output/resonance_charts.hpp"

#include <fmt/format.h>

#include "output/labels.hpp"
#include "problem/bloch.hpp"
#include "problem/terms.hpp"
#include "problem/user_variables.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

std::string titled(const std::string& title, const Resonances& resonances) {
  return resonances.shortfall.empty() ? title : title + " (not confirmed)";
}

/// The real part of a pole, in the terms of the box.
class PoleAxis {
 public:
  explicit PoleAxis(const Problem& problem) : terms_(problem.terms) {
    terms_.variable = problem.resonances.value().variable;
    if (terms_.variable == Terms::Variable::frequency)
      hertz_ = FrequencyUnit(value_at(terms_, problem.resonances->re[1]));
  }

  [[nodiscard]] bool is_plain() const { return terms_.variable == Terms::Variable::wavenumber; }
  [[nodiscard]] double of(double value) const { return value / hertz_.size; }
  [[nodiscard]] double of(const Resonance& pole) const {
    return of(pole.wavelength.value_or(pole.frequency.value_or(pole.wavenumber.real())));
  }
  [[nodiscard]] std::string label() const {
    if (is_plain()) return terms_.length_unit.empty() ? "Re k" : "Re k (1 / " + length_name(terms_) + ")";
    return terms_.variable == Terms::Variable::wavelength ? coordinate_label("wavelength", terms_)
                                                          : fmt::format("frequency ({})", hertz_.name);
  }

 private:
  Terms terms_;
  FrequencyUnit hertz_{0};
};

Chart pole_map(const Problem& problem, const Resonances& resonances) {
  const ResonanceBox box = box_of(problem);
  const PoleAxis axis(problem);
  Chart chart{titled("Resonances", resonances), axis.label(), axis.is_plain() ? "Im k" : "1 / Q"};
  if (axis.is_plain())
    chart.series.push_back({"box",
                            {{box.re[0], box.im[0]},
                             {box.re[1], box.im[0]},
                             {box.re[1], box.im[1]},
                             {box.re[0], box.im[1]},
                             {box.re[0], box.im[0]}},
                            Series::Style::outline});
  std::map<std::size_t, std::vector<Point>> by_multiplicity;
  for (const Resonance& pole : resonances.poles)
    by_multiplicity[pole.modes.size()].push_back(
        {axis.of(pole), axis.is_plain() ? pole.wavenumber.imag() : 1 / pole.quality.value_or(HUGE_VAL)});
  for (const auto& [times, points] : by_multiplicity)
    chart.series.push_back(
        {times == 1 ? "simple" : fmt::format("multiplicity {}", times), points, Series::Style::dots});
  return chart;
}

/// Of the first value of any variables. A band that is missing at the zone's centre has its point at 0 there.
Chart band_diagram(const Problem& problem, const Resonances& resonances) {
  const std::vector<BlochStep> steps = bloch_steps(problem);
  const PoleAxis axis(problem);
  const std::map<std::string, double> first =
      resonances.poles.empty() ? std::map<std::string, double>() : resonances.poles[0].variables;
  Chart chart{joined({titled("Bands", resonances), describe_variables(problem, first)}), "Bloch vector", axis.label()};
  std::vector<double> places{0};
  for (std::size_t s = 1; s < steps.size(); ++s)
    places.push_back(places.back() + length(steps[s].vector - steps[s - 1].vector));
  for (std::size_t s = 0; s < steps.size(); ++s) {
    if (!steps[s].name.empty()) chart.x_marks.emplace_back(places[s], steps[s].name == "G" ? "\u0393" : steps[s].name);
  }
  if (chart.x_marks.empty()) chart.x_label = "distance along the Bloch vectors";
  std::map<std::size_t, std::vector<double>> bands;
  for (const Resonance& pole : resonances.poles) {
    for (std::size_t m = 0; m < pole.modes.size() && pole.variables == first; ++m)
      bands.try_emplace(pole.band + m, steps.size(), missing).first->second[pole.step] = axis.of(pole);
  }
  Series lines{"bands", {}, Series::Style::lines};
  for (const auto& [band, values] : bands) {
    for (std::size_t s = 0; s < steps.size(); ++s) {
      const bool at_zero =
          band == 1 && std::isnan(values[s]) && steps[s].vector == Vec() && problem.resonances.value().re[0] == 0;
      lines.points.push_back({places[s], at_zero ? 0 : values[s]});
    }
    lines.points.push_back({missing, missing});
  }
  Series gaps{"gaps", {}, Series::Style::shade};
  for (const BandGap& gap : resonances.gaps) {
    const double low = axis.of(gap.low);
    const double high = axis.of(gap.high);
    if (gap.variables == first)
      gaps.points.insert(gaps.points.end(),
                         {{0, low}, {places.back(), low}, {places.back(), high}, {0, high}, {missing, missing}});
  }
  chart.series = {lines};
  if (!gaps.points.empty()) chart.series.push_back(gaps);
  return chart;
}

/// Along the Bloch wavenumbers of a grating, or else the variable that has the most values.
std::map<std::string, Chart> sweep_charts(const Problem& problem, const Resonances& resonances) {
  const PoleAxis axis(problem);
  const bool by_bloch = problem.period && problem.bloch.vectors.size() > 1;
  const std::string variable = by_bloch ? "" : std::ranges::max(problem.variables, {}, [](const UserVariable& one) {
                                                 return one.values.size();
                                               }).name;
  const bool by_angle = by_bloch && std::ranges::all_of(resonances.poles, [](const Resonance& pole) {
                          return std::abs(pole.bloch.value().x) < pole.wavenumber.real();
                        });
  const std::string label = by_angle ? "angle from the normal (degrees)" : by_bloch ? "Bloch wavenumber" : variable;
  Series places{"", {}, Series::Style::dots};
  Series qualities = places;
  for (const Resonance& pole : resonances.poles) {
    const double x = by_angle   ? std::asin(pole.bloch.value().x / pole.wavenumber.real()) * 180 / pi
                     : by_bloch ? pole.bloch.value().x
                                : pole.variables.at(variable);
    places.points.push_back({x, axis.of(pole)});
    if (pole.quality > 0) qualities.points.push_back({x, pole.quality.value()});
  }
  std::map<std::string, Chart> charts{
      {"resonances.svg",
       {.title = titled("Resonances", resonances), .x_label = label, .y_label = axis.label(), .series = {places}}}};
  if (!qualities.points.empty())
    charts["quality.svg"] = {
        titled("Quality factor", resonances), label, "Q", Chart::Scale::linear, Chart::Scale::logarithmic, {qualities}};
  return charts;
}

}  // namespace

std::map<std::string, Chart> resonance_charts(const Problem& problem, const Resonances& resonances) {
  const std::size_t steps = bloch_steps(problem).size();
  if (problem.lattice && steps > 1) return {{"bands.svg", band_diagram(problem, resonances)}};
  if (steps > 1 || variant_count(problem) > 1) return sweep_charts(problem, resonances);
  return {{"resonances.svg", pole_map(problem, resonances)}};
}

}  // namespace littoral::detail
