#include "output/plots.hpp"

#include <fmt/format.h>
#include <map>

#include "littoral/results.hpp"
#include "output/sweep_lines.hpp"
#include "output/tables.hpp"
#include "problem/terms.hpp"
#include "problem/validate.hpp"
#include "studies/outputs.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

constexpr double degrees = 180 / pi;
constexpr double decibel_depth = 60;
constexpr double directivity_depth = 40;

using Runs = std::span<const Run>;
using Keep = SweepLines::Keep;

template <class Height>
Chart against_direction(const Problem& problem, Runs runs, std::string_view title, std::string y_label, Height height) {
  const std::string detail = runs.size() == 1 ? describe_run(problem, runs[0])
                                              : fmt::format("{} of {} runs", a_few_of(runs.size()).size(), runs.size());
  Chart chart{fmt::format("{}, {}", title, detail), "direction of observation (degrees)", std::move(y_label),
              Chart::Scale::degrees};
  for (const std::size_t r : a_few_of(runs.size())) {
    Series& series = chart.series.emplace_back(Series{describe_run(problem, runs[r])});
    for (std::size_t i = 0; i < runs[r].angles.size(); ++i)
      series.points.push_back({runs[r].angles[i] * degrees, height(runs[r], i)});
    if (std::isfinite(series.points.back().y)) series.points.push_back({360, series.points[0].y});
  }
  return chart;
}

Chart far_field_chart(const Problem& problem, Runs runs) {
  return against_direction(problem, runs, "Far field",
                           "|u\u221E| (amplitude \u00D7 \u221A" + length_name(problem.terms) + ")",
                           [](const Run& run, std::size_t i) { return std::abs(run.far_field[i]); });
}

Chart polar_chart(const Problem& problem, Runs runs) {
  Chart chart = far_field_chart(problem, runs);
  chart.x_scale = Chart::Scale::polar;
  return chart;
}

Chart directivity_chart(const Problem& problem, Runs runs) {
  Chart chart = against_direction(problem, runs, "Directivity", "directivity index (dB)", directivity_index);
  chart.x_scale = Chart::Scale::polar;
  chart.y_depth = directivity_depth;
  return chart;
}

/// A scattering width in dB: over the wavelength or, with a span, as a radar cross section.
struct Echo {
  const Problem& problem;

  [[nodiscard]] std::string name() const { return problem.output.span ? "radar cross section" : "scattering width"; }
  [[nodiscard]] std::string label() const { return name() + (problem.output.span ? " (dBsm)" : " / wavelength (dB)"); }
  double operator()(const Run& run, double width) const {
    return problem.output.span ? radar_decibels(problem, run.wavenumber, width) : decibels(run, width);
  }
};

Chart bistatic_chart(const Problem& problem, Runs runs) {
  const Echo echo{problem};
  Chart chart =
      against_direction(problem, runs, "Bistatic " + echo.name(), echo.label(),
                        [&](const Run& run, std::size_t i) { return echo(run, bistatic_width(problem, run, i)); });
  chart.y_depth = decibel_depth;
  return chart;
}

CrossSection section_of(const Run& run) {
  return run.cross_section.value_or(CrossSection{missing, missing, missing, missing});
}

Chart monostatic_chart(const Problem& problem, Runs runs) {
  const Echo echo{problem};
  Chart chart = SweepLines(problem, runs, true).chart("Monostatic " + echo.name(), echo.label(), [&](const Run& run) {
    return NamedValues{{"", echo(run, section_of(run).monostatic)}};
  });
  chart.y_depth = decibel_depth;
  return chart;
}

Chart spectrum_chart(const Problem& problem, Runs runs) {
  const bool absorbs = std::ranges::any_of(
      runs, [](const Run& run) { return section_of(run).absorption > 1e-3 * section_of(run).extinction; });
  return SweepLines(problem, runs)
      .chart(absorbs ? "Cross sections" : "Scattering cross section",
             "cross section (" + length_name(problem.terms) + ")", [&](const Run& run) {
               const CrossSection c = section_of(run);
               return absorbs ? NamedValues{{"scattering", c.scattering},
                                            {"extinction", c.extinction},
                                            {"absorption", c.absorption}}
                              : NamedValues{{"", c.scattering}};
             });
}

/// A line for each of a few of the obstacles whose value is not always zero.
Chart by_obstacle(const Problem& problem, Runs runs, const std::string& title, std::string y_label, auto value) {
  std::vector<std::size_t> shown;
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    if (std::ranges::any_of(runs, [&](const Run& run) { return value(run, i) != 0; })) shown.push_back(i);
  }
  return SweepLines(problem, runs)
      .chart(
          shown.size() == 1 ? fmt::format("{}, obstacle {}", title, shown[0] + 1) : title, std::move(y_label),
          [&](const Run& run) {
            return mapped(a_few_of(shown.size()), [&](std::size_t i) {
              return std::pair(fmt::format("obstacle {}", shown[i] + 1), value(run, shown[i]));
            });
          },
          Keep::values);
}

Chart absorbed_chart(const Problem& problem, Runs runs) {
  return by_obstacle(
      problem, runs, "Absorbed power",
      problem.period ? "share of the incident power" : "power / unit intensity (" + length_name(problem.terms) + ")",
      [](const Run& run, std::size_t i) { return run.absorbed.at(i); });
}

Chart forces_chart(const Problem& problem, Runs runs) {
  const bool newtons = problem.terms.depth && length_name(problem.terms) == "m";
  Chart chart = by_obstacle(problem, runs, "Peak force",
                            newtons               ? "force (N)"
                            : problem.terms.depth ? "force"
                                                  : "force on a unit of length",
                            [](const Run& run, std::size_t i) { return peak_of(run.forces.at(i)); });
  // A pile beside a breakwater would not show.
  const auto peaks = mapped(chart.series, [](const Series& series) { return greatest_of(series.points, &Point::y); });
  if (!peaks.empty() && std::ranges::max(peaks) > 10 * std::ranges::min(peaks) &&
      std::ranges::min(peaks) > 1e-6 * std::ranges::max(peaks))
    chart.y_scale = Chart::Scale::logarithmic;
  return chart;
}

Chart supplied_chart(const Problem& problem, Runs runs) {
  constexpr double picowatt = 1e-12;
  const std::optional<double> watts = watts_per_unit(problem.terms);
  const auto shown = [&](double power) { return watts ? 10 * std::log10(power * *watts / picowatt) : power; };
  return SweepLines(problem, runs)
      .chart("Power", watts ? "dB re 1 pW per metre" : "power / unit intensity (" + length_name(problem.terms) + ")",
             [&](const Run& run) {
               return NamedValues{{"radiated", shown(run.power.value().radiated)},
                                  {"supplied", shown(run.power.value().supplied)}};
             });
}

Chart channels_chart(const Problem& problem, Runs runs) {
  static constexpr std::size_t most_modes = 2;
  return SweepLines(problem, runs)
      .chart(
          "Where the power goes",
          problem.guided ? "power, of which a unit mode has 1"
                         : "power / unit intensity (" + length_name(problem.terms) + ")",
          [](const Run& run) {
            const Channels& c = run.channels.value();
            NamedValues lines{{"up", c.up}, {"down", c.down}};
            for (std::size_t m = 0; m < std::min(c.index.size(), most_modes); ++m) {
              lines.emplace_back(fmt::format("mode {}, right", m), c.right_power[m]);
              lines.emplace_back(fmt::format("mode {}, left", m), c.left_power[m]);
            }
            return lines;
          },
          Keep::values);
}

Chart purcell_chart(const Problem& problem, Runs runs) {
  return SweepLines(problem, runs)
      .chart("Purcell factor", "supplied power / that in the medium alone", [](const Run& run) {
        return NamedValues{{"", run.power.value().purcell}};
      });
}

Chart transmission_chart(const Problem& problem, Runs runs) {
  return SweepLines(problem, runs).chart("Transmission loss", "dB", [](const Run& run) {
    return NamedValues{{"", run.ports.value().transmission_loss}};
  });
}

/// What leaves of the first mode.
Chart ports_chart(const Problem& problem, Runs runs) {
  return SweepLines(problem, runs)
      .chart(
          "Power that leaves, of the first mode", "share of the incident power",
          [](const Run& run) {
            const Ports& ports = run.ports.value();
            NamedValues shares;
            for (std::size_t i = 0; i < ports.port.size(); ++i) {
              if (shares.size() < ports.port[i]) shares.resize(ports.port[i], {"", missing});
              auto& [name, share] = shares[ports.port[i] - 1];
              share = (name.empty() ? 0 : share) + std::norm(ports.matrix[i * ports.port.size()]);
              name = fmt::format("port {}", ports.port[i]);
            }
            return shares;
          },
          Keep::values);
}

/// Along the sweep for each of a few points, or else along the points for each of a few runs.
Chart decibels_chart(const Problem& problem, Runs runs, const std::string& title, const std::string& unit,
                     std::vector<double> Run::*decibels_at, Keep keep) {
  const std::vector<Point>& points = problem.output.points;
  if (solve_count(problem) > 1) {
    return SweepLines(problem, runs)
        .chart(
            points.size() == 1 ? fmt::format("{}, at ({:.4g}, {:.4g})", title, points[0].x, points[0].y) : title, unit,
            [&](const Run& run) {
              return mapped(a_few_of(points.size()), [&](std::size_t i) {
                return std::pair(fmt::format("at ({:.4g}, {:.4g})", points[i].x, points[i].y), (run.*decibels_at)[i]);
              });
            },
            keep);
  }
  Chart chart{title, "number of the point", unit};
  for (const std::size_t r : a_few_of(runs.size())) {
    Series& series = chart.series.emplace_back(Series{describe_run(problem, runs[r])});
    for (const double value : runs[r].*decibels_at)
      series.points.push_back({static_cast<double>(series.points.size() + 1), value});
  }
  if (chart.series.size() == 1) chart.title = joined({title, chart.series[0].name});
  return chart;
}

/// Totals are drawn as the runs of a problem whose sources have become one, and for the whole sum its frequencies too.
template <std::vector<double> Run::*decibels_at, bool whole>
Chart levels_chart(const Problem& problem, Runs runs) {
  const std::string name = decibels_at == &Run::level ? "Level" : "Insertion loss";
  const std::string& bands = problem.terms.bands;
  const std::string title = name + (whole ? " over all frequencies" : bands.empty() ? "" : " in " + bands + " bands");
  const Keep keep = variant_count(problem) > 1 ? Keep::lines : Keep::values;
  if (problem.coherent && !whole) return decibels_chart(problem, runs, title, "dB", decibels_at, keep);
  Problem summed = problem;
  if (!std::exchange(summed.coherent, true)) summed.incident.clear();
  if (whole) summed.wavenumbers.resize(1);
  std::vector<Run> sums;
  for (const Total& total : totals(problem, runs)) {
    if (total.frequency.has_value() == (whole || problem.wavenumbers.size() == 1)) continue;
    Run& sum = sums.emplace_back(runs[0]);
    std::tie(sum.variables, sum.angle, sum.level, sum.insertion_loss) =
        std::tie(total.variables, total.angle, total.level, total.insertion_loss);
    sum.source.reset();
    if (total.frequency) sum.wavenumber = wavenumber_at(problem.terms, *(sum.frequency = total.frequency));
  }
  Chart chart = decibels_chart(summed, sums, title, problem.output.weighting == "A" ? "dB(A)" : "dB", decibels_at,
                               whole ? Keep::values : keep);
  const std::string first = ", " + describe_wavenumber(problem.terms, runs[0]);
  if (const std::size_t at = chart.title.find(first); whole && at != std::string::npos)
    chart.title.erase(at, first.size());
  return chart;
}

Chart signal_chart(const Problem& problem, Runs runs) {
  const std::vector<Signal> all = signals(problem, runs);
  const FrequencyUnit rate(1000 / problem.pulse.value().duration);
  const std::map<std::string_view, std::string> units{
      {"Hz", "s"}, {"kHz", "ms"}, {"MHz", "\u00B5s"}, {"GHz", "ns"}, {"THz", "ps"}};
  const bool brief = rate.size == 1 && problem.pulse.value().duration < 1;
  Chart chart{"Signal", "time (" + (brief ? "ms" : units.at(rate.name)) + ")", "total field"};
  const std::vector<Point>& points = problem.output.points;
  for (const std::size_t line : a_few_of(all.size() * points.size())) {
    const Signal& signal = all[line / points.size()];
    const Point point = points[line % points.size()];
    const Run& run = runs[line / points.size() % run_count(problem)];
    Series& series = chart.series.emplace_back(Series{
        joined({fmt::format("at ({:.4g}, {:.4g})", point.x, point.y), describe_variables(problem, signal.variables),
                run_count(problem) > 1 ? describe_source(run) : ""})});
    for (std::size_t t = 0; t < signal.times.size(); ++t)
      series.points.push_back({signal.times[t] * (brief ? 1000 : rate.size), signal.values[line % points.size()][t]});
  }
  if (chart.series.size() == 1) chart.title += " " + chart.series[0].name;
  return chart;
}

Chart grating_chart(const Problem& problem, Runs runs, const std::string& title, auto lines,
                    std::string y_label = "share of the incident power") {
  return SweepLines(problem, runs)
      .chart(
          title, std::move(y_label), [&](const Run& run) { return lines(run.diffraction.value()); }, Keep::values);
}

Chart balance_chart(const Problem& problem, Runs runs) {
  return grating_chart(problem, runs, "Power", [](const Diffraction& d) {
    NamedValues lines{{"reflected", d.reflectance}};
    if (!d.transmitted.order.empty()) lines.emplace_back("transmitted", d.transmittance);
    if (d.absorption != 0) lines.emplace_back("absorbed", d.absorption);
    return lines;
  });
}

/// Of order 0, with no jumps of a whole turn.
Chart phase_chart(const Problem& problem, Runs runs) {
  Chart chart = grating_chart(
      problem, runs, "Phase of order 0",
      [](const Diffraction& d) {
        NamedValues lines;
        for (const auto& [side, orders] :
             {std::pair("reflected", &d.reflected), std::pair("transmitted", &d.transmitted)}) {
          if (const auto zero = std::ranges::find(orders->order, 0); zero != orders->order.end())
            lines.emplace_back(
                side, degrees * std::arg(orders->amplitude[static_cast<std::size_t>(zero - orders->order.begin())]));
        }
        return lines;
      },
      "phase at the origin (degrees)");
  for (Series& series : chart.series) {
    for (std::size_t i = 1; i < series.points.size(); ++i) {
      const double step = series.points[i].y - series.points[i - 1].y;
      if (std::isfinite(step)) series.points[i].y -= 360 * std::round(step / 360);
    }
  }
  return chart;
}

/// The orders that are strongest anywhere along the sweep.
Chart orders_chart(const Problem& problem, Runs runs) {
  constexpr std::size_t most_orders = 6;
  const auto all = [](const Diffraction& d) {
    NamedValues lines;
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
  NamedValues strongest(peaks.begin(), peaks.end());
  std::ranges::sort(strongest, std::greater(), &NamedValues::value_type::second);
  strongest.resize(std::min(strongest.size(), most_orders));
  return grating_chart(problem, runs, "Efficiencies of the orders", [&](const Diffraction& d) {
    NamedValues lines = all(d);
    std::erase_if(lines, [&](const auto& line) {
      return std::ranges::count(strongest, line.first, &NamedValues::value_type::first) == 0;
    });
    return lines;
  });
}

}  // namespace

std::vector<Plot> plots_for(const Setup& setup) {
  const Problem& problem = setup.problem;
  if (problem.pulse) return {{"signal.svg", signal_chart}};
  const Output& output = problem.output;
  const bool widths = std::ranges::any_of(
      problem.wavenumbers, [&](Complex k) { return has_cross_sections(problem, k * setup.dispersion.scale()); });
  const bool swept = solve_count(problem) > 1;
  const bool lines = swept || (problem.coherent && run_count(problem) > 1);
  const bool losses = output.levels && has_insertion_loss(problem);
  const bool sums = has_totals(problem) && problem.wavenumbers.size() > 1;
  std::vector<Plot> plots;
  const auto add = [&](bool wanted, const Plot& plot) {
    if (wanted) plots.push_back(plot);
  };
  add(output.far_field > 0, {"far_field.svg", far_field_chart});
  add(output.far_field > 0 && widths, {"bistatic.svg", bistatic_chart});
  add(widths && swept, {"spectrum.svg", spectrum_chart});
  add(widths && lines, {"monostatic.svg", monostatic_chart});
  add(problem.period && lines, {"spectrum.svg", balance_chart});
  add(problem.period && lines, {"orders.svg", orders_chart});
  add(problem.period && lines, {"phase.svg", phase_chart});
  add(output.absorbed && swept, {"absorbed.svg", absorbed_chart});
  add(std::ranges::count(output.pictures, "polar") > 0, {"polar.svg", polar_chart});
  add(has_directivity(problem), {"directivity.svg", directivity_chart});
  add(has_channels(setup) && lines, {"channels.svg", channels_chart});
  add(has_supplied_power(problem) && swept, {"power.svg", supplied_chart});
  add(has_supplied_power(problem) && swept && !has_driven_wall(problem), {"purcell.svg", purcell_chart});
  add(output.forces && lines && !problem.obstacles.empty(), {"forces.svg", forces_chart});
  add(has_ports(problem) && swept, {"transmission_loss.svg", transmission_chart});
  add(has_ports(problem) && swept, {"ports.svg", ports_chart});
  add(output.levels, {"level.svg", levels_chart<&Run::level, false>});
  add(losses, {"insertion_loss.svg", levels_chart<&Run::insertion_loss, false>});
  add(output.levels && sums, {"total_level.svg", levels_chart<&Run::level, true>});
  add(losses && sums, {"total_insertion_loss.svg", levels_chart<&Run::insertion_loss, true>});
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
