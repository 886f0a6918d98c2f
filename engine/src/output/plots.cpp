#include "output/plots.hpp"

#include <fmt/format.h>
#include <map>

#include "output/tables.hpp"
#include "problem/terms.hpp"
#include "problem/validate.hpp"
#include "studies/outputs.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

constexpr double degrees = 180 / pi;
constexpr double decibel_depth = 60;
constexpr const char* width_label = "scattering width / wavelength (dB)";

/// At most six of `count` things, evenly spread.
std::vector<std::size_t> a_few_of(std::size_t count) {
  const std::size_t shown = std::min<std::size_t>(count, 6);
  return tabulated(shown, [&](std::size_t i) { return shown == 1 ? 0 : i * (count - 1) / (shown - 1); });
}

std::string describe_wavenumber(const Run& run) {
  if (run.wavelength) return fmt::format("\u03BB = {:.5g}", *run.wavelength);
  if (run.frequency) return fmt::format("{:.5g} Hz", *run.frequency);
  return "k = " + describe_number(run.wavenumber, 5);
}

std::string length_name(const Terms& terms) { return terms.length_unit.empty() ? "length" : terms.length_unit; }

/// Against the user's variable, which gets a logarithmic axis if it grows by a constant factor.
Chart along_sweep(const Problem& problem, std::string title, std::string y_label) {
  const std::string unit = length_name(problem.terms);
  const std::array<std::string, 4> labels{"wavenumber (1 / " + unit + ")", "wavelength (" + unit + ")",
                                          "frequency (Hz)", "wave period (s)"};
  const std::vector<Complex>& k = problem.wavenumbers;
  bool geometric = k.size() > 2 && std::abs(std::log(k.back() / k.front())) > 1;
  for (std::size_t i = 2; i < k.size(); ++i)
    geometric = geometric && std::abs(k[i] * k[i - 2] / (k[i - 1] * k[i - 1]) - 1.0) < 1e-9;
  return {std::move(title), labels.at(static_cast<std::size_t>(problem.terms.variable)), std::move(y_label),
          geometric ? Chart::Scale::logarithmic : Chart::Scale::linear};
}

std::string describe_angle(const Run& run) {
  return fmt::format("incidence {:.4g}\u00B0", run.angle.value_or(0) * degrees);
}

template <class Height>
Chart against_direction(std::span<const Run> runs, std::string_view title, std::string y_label, Height height) {
  const std::string detail = runs.size() == 1 ? describe_run(runs[0])
                                              : fmt::format("{} of {} runs", a_few_of(runs.size()).size(), runs.size());
  Chart chart{fmt::format("{}, {}", title, detail), "direction of observation (degrees)", std::move(y_label),
              Chart::Scale::degrees};
  for (const std::size_t r : a_few_of(runs.size())) {
    Series& series = chart.series.emplace_back(Series{describe_run(runs[r])});
    for (std::size_t i = 0; i < runs[r].angles.size(); ++i)
      series.points.push_back({runs[r].angles[i] * degrees, height(runs[r], i)});
    if (std::isfinite(series.points.back().y)) series.points.push_back({360, series.points[0].y});
  }
  return chart;
}

/// A value of every run at one angle, against the user's variable.
Series over_sweep(std::string name, const Problem& problem, std::span<const Run> runs, std::size_t angle, auto value) {
  Series series{std::move(name)};
  for (std::size_t r = angle; r < runs.size(); r += run_count(problem))
    series.points.push_back({value_at(problem.terms, runs[r].wavenumber), value(runs[r])});
  return series;
}

double section(const Run& run, double CrossSection::*which) {
  return run.cross_section ? (*run.cross_section).*which : missing;
}

Chart spectrum_chart(const Problem& problem, std::span<const Run> runs) {
  const std::size_t angles = run_count(problem);
  Chart chart =
      along_sweep(problem, angles == 1 ? "Cross sections, " + describe_angle(runs[0]) : "Scattering cross section",
                  "cross section (" + length_name(problem.terms) + ")");
  const auto add = [&](std::string name, std::size_t angle, double CrossSection::*which) {
    chart.series.push_back(
        over_sweep(std::move(name), problem, runs, angle, [&](const Run& run) { return section(run, which); }));
  };
  for (const std::size_t angle : a_few_of(angles))
    add(angles == 1 ? "scattering" : describe_angle(runs[angle]), angle, &CrossSection::scattering);
  const bool absorbs = std::ranges::any_of(runs, [](const Run& run) {
    return section(run, &CrossSection::absorption) > 1e-3 * section(run, &CrossSection::extinction);
  });
  if (angles == 1 && absorbs) {
    add("extinction", 0, &CrossSection::extinction);
    add("absorption", 0, &CrossSection::absorption);
  } else if (angles == 1) {
    chart.title = "Scattering cross section, " + describe_angle(runs[0]);
  }
  return chart;
}

Chart absorbed_chart(const Problem& problem, std::span<const Run> runs) {
  Chart chart = along_sweep(problem, "Absorbed power", "power / unit intensity (" + length_name(problem.terms) + ")");
  std::vector<std::size_t> absorbing;
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    if (std::ranges::any_of(runs, [&](const Run& run) { return run.absorbed.at(i) != 0; })) absorbing.push_back(i);
  }
  for (const std::size_t i : a_few_of(absorbing.size()))
    chart.series.push_back(over_sweep(fmt::format("obstacle {}", absorbing[i] + 1), problem, runs, 0,
                                      [&](const Run& run) { return run.absorbed[absorbing[i]]; }));
  if (chart.series.size() == 1) chart.title += ", " + chart.series[0].name;
  if (runs[0].angle) chart.title += ", " + describe_angle(runs[0]);
  return chart;
}

Chart monostatic_chart(const Problem& problem, std::span<const Run> runs) {
  const std::size_t angles = run_count(problem);
  const auto height = [](const Run& run) { return decibels(run, section(run, &CrossSection::monostatic)); };
  Chart chart = along_sweep(problem, "Monostatic scattering width", width_label);
  if (angles > 1) chart.x_label = "direction of incidence (degrees)";
  chart.y_depth = decibel_depth;
  if (angles == 1) chart.series = {over_sweep(describe_angle(runs[0]), problem, runs, 0, height)};
  for (const std::size_t k : a_few_of(angles > 1 ? runs.size() / angles : 0)) {
    chart.x_scale = Chart::Scale::degrees;
    Series& series = chart.series.emplace_back(Series{describe_wavenumber(runs[k * angles])});
    for (const Run& run : runs.subspan(k * angles, angles))
      series.points.push_back({run.angle.value_or(0) * degrees, height(run)});
  }
  if (chart.series.size() == 1) chart.title += ", " + chart.series[0].name;
  return chart;
}

Chart far_field_chart(const Problem& /*problem*/, std::span<const Run> runs) {
  return against_direction(runs, "Far field", "|u\u221E| (amplitude \u00D7 \u221Alength)",
                           [](const Run& run, std::size_t i) { return std::abs(run.far_field[i]); });
}

Chart polar_chart(const Problem& problem, std::span<const Run> runs) {
  Chart chart = far_field_chart(problem, runs);
  chart.x_scale = Chart::Scale::polar;
  return chart;
}

/// A line for each of a few points along a sweep, or else for each of a few runs along the points.
template <std::vector<double> Run::*decibels_at>
Chart levels_chart(const Problem& problem, std::span<const Run> runs) {
  const std::string name = decibels_at == &Run::level ? "Level" : "Insertion loss";
  const std::string& bands = problem.terms.bands;
  Chart chart = along_sweep(problem, name + (bands.empty() ? "" : " in " + bands + " bands"), "dB");
  const std::vector<Point>& points = problem.output.points;
  const std::size_t angles = run_count(problem);
  if (problem.wavenumbers.size() == 1) {
    chart.x_label = "number of the point";
    for (const std::size_t r : a_few_of(runs.size())) {
      Series& series = chart.series.emplace_back(Series{describe_run(runs[r])});
      for (const double value : runs[r].*decibels_at)
        series.points.push_back({static_cast<double>(series.points.size() + 1), value});
    }
  }
  for (const std::size_t i : a_few_of(problem.wavenumbers.size() > 1 ? points.size() : 0))
    chart.series.push_back(over_sweep(fmt::format("at ({:.4g}, {:.4g})", points[i].x, points[i].y), problem, runs, 0,
                                      [&](const Run& run) { return (run.*decibels_at)[i]; }));
  if (chart.series.size() == 1) chart.title += ", " + chart.series[0].name;
  if (angles > 1 && problem.wavenumbers.size() > 1) chart.title += ", " + describe_angle(runs[0]);
  return chart;
}

Chart bistatic_chart(const Problem& problem, std::span<const Run> runs) {
  Chart chart = against_direction(runs, "Bistatic scattering width", width_label, [&](const Run& run, std::size_t i) {
    return decibels(run, bistatic_width(problem, run, i));
  });
  chart.y_depth = decibel_depth;
  return chart;
}

/// Along the wavenumbers at the first angle, or along the angles at the first wavenumber. `lines` gives a run's values
/// with their names, and a line breaks where a run has none.
template <class Lines>
Chart grating_chart(const Problem& problem, std::span<const Run> runs, const std::string& title, Lines lines) {
  const std::size_t angles = run_count(problem);
  const bool spectrum = problem.wavenumbers.size() > 1;
  Chart chart = along_sweep(problem, title + ", " + (spectrum ? describe_angle(runs[0]) : describe_wavenumber(runs[0])),
                            "share of the incident power");
  if (!spectrum) chart.x_label = "direction of incidence (degrees)";
  for (std::size_t r = 0; r < runs.size(); r += spectrum ? angles : 1) {
    const double x = spectrum ? value_at(problem.terms, runs[r].wavenumber) : runs[r].angle.value_or(0) * degrees;
    for (Series& series : chart.series) series.points.push_back({x, missing});
    for (const auto& [name, value] : lines(runs[r].diffraction.value())) {
      const auto found = std::ranges::find(chart.series, name, &Series::name);
      (found != chart.series.end() ? *found : chart.series.emplace_back(Series{name, {{x, 0}}})).points.back().y =
          value;
    }
  }
  return chart;
}

using Named = std::vector<std::pair<std::string, double>>;

Chart power_chart(const Problem& problem, std::span<const Run> runs) {
  return grating_chart(problem, runs, "Power", [](const Diffraction& d) {
    Named lines{{"reflected", d.reflectance}};
    if (!d.transmitted.order.empty()) lines.emplace_back("transmitted", d.transmittance);
    if (d.absorption != 0) lines.emplace_back("absorbed", d.absorption);
    return lines;
  });
}

/// The orders that are strongest anywhere along the sweep.
Chart orders_chart(const Problem& problem, std::span<const Run> runs) {
  constexpr std::size_t most_orders = 6;
  const auto all = [](const Diffraction& d) {
    Named lines;
    for (const auto& [side, orders] :
         {std::pair("reflected", &d.reflected), std::pair("transmitted", &d.transmitted)}) {
      for (std::size_t i = 0; i < orders->order.size(); ++i)
        lines.emplace_back(fmt::format("{} {}", side, orders->order[i]), orders->efficiency[i]);
    }
    return lines;
  };
  std::map<std::string, double> peaks;
  for (const Run& run : runs) {
    for (const auto& [name, value] : all(run.diffraction.value())) peaks[name] = std::max(peaks[name], value);
  }
  Named strongest(peaks.begin(), peaks.end());
  std::ranges::sort(strongest, std::greater(), &Named::value_type::second);
  strongest.resize(std::min(strongest.size(), most_orders));
  return grating_chart(problem, runs, "Efficiencies of the orders", [&](const Diffraction& d) {
    Named lines = all(d);
    std::erase_if(lines, [&](const auto& line) {
      return std::ranges::count(strongest, line.first, &Named::value_type::first) == 0;
    });
    return lines;
  });
}

}  // namespace

std::string describe_run(const Run& run) {
  return describe_wavenumber(run) + (run.angle ? ", " + describe_angle(run) : "") +
         (run.shortfall.empty() ? "" : " (tolerance missed)");
}

std::vector<Plot> plots_for(const Problem& problem) {
  const bool widths = std::ranges::any_of(problem.wavenumbers, std::bind_front(has_cross_sections, std::cref(problem)));
  std::vector<Plot> plots;
  if (problem.output.far_field > 0) plots.push_back({"far_field.svg", far_field_chart});
  if (problem.output.far_field > 0 && widths) plots.push_back({"bistatic.svg", bistatic_chart});
  if (widths && problem.wavenumbers.size() > 1) plots.push_back({"spectrum.svg", spectrum_chart});
  if (widths && problem.wavenumbers.size() * run_count(problem) > 1)
    plots.push_back({"monostatic.svg", monostatic_chart});
  if (problem.period && problem.wavenumbers.size() * run_count(problem) > 1)
    plots.insert(plots.end(), {{"spectrum.svg", power_chart}, {"orders.svg", orders_chart}});
  if (problem.output.absorbed && problem.wavenumbers.size() > 1) plots.push_back({"absorbed.svg", absorbed_chart});
  if (std::ranges::count(problem.output.pictures, "polar") > 0) plots.push_back({"polar.svg", polar_chart});
  if (problem.output.levels)
    plots.insert(plots.end(), {{"level.svg", levels_chart<&Run::level>},
                               {"insertion_loss.svg", levels_chart<&Run::insertion_loss>}});
  return plots;
}

Chart convergence_chart(std::span<const Convergence> methods, bool timed) {
  Chart chart{"Convergence", timed ? "seconds" : "unknowns", "relative error", Chart::Scale::logarithmic,
              Chart::Scale::logarithmic};
  for (const Convergence& one : methods) {
    const auto point = [&](const ConvergenceStep& step) {
      return Point{timed ? step.seconds : static_cast<double>(step.unknowns), step.error};
    };
    if (!one.steps.empty()) chart.series.push_back({one.method, mapped(one.steps, point)});
  }
  if (chart.series.size() == 1 && !chart.series[0].name.empty()) chart.title += " of " + chart.series[0].name;
  return chart;
}

}  // namespace littoral::detail
