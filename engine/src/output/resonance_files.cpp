#include "output/resonance_files.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "fields/near_field.hpp"
#include "fields/near_outputs.hpp"
#include "output/field_picture.hpp"
#include "output/labels.hpp"
#include "output/manifest.hpp"
#include "output/resonance_charts.hpp"
#include "output/tables.hpp"
#include "problem/bloch.hpp"
#include "problem/validate.hpp"
#include "studies/setup.hpp"
#include "support/access.hpp"

namespace littoral {

using namespace detail;

namespace {

constexpr const char* resonances_name = "resonances.json";

void write_fields(const Context& context, const Output& output, const Resonance& pole, const std::string& stem,
                  Staging& staging) {
  constexpr double margin = 0.18;  // of the scene
  const Solved& solved = *Access::parts(pole.modes.at(0)).first;
  const Setup& setup = *solved.setup;
  const Grid grid = output.grid ? *output.grid : grid_round(setup, *solved.system, margin);
  const std::vector<Field> fields =
      near_fields(context, solved, 0, pole.modes.size(),
                  locate_points(context, setup.layout(), setup.outside(), grid_points(grid)), false);
  for (std::size_t m = 0; m < fields.size(); ++m) {
    const std::string name = fields.size() == 1 ? stem : fmt::format("{}-{}", stem, m + 1);
    const Complex k = pole.wavenumber;
    Run label;
    label.wavelength = pole.wavelength;
    label.frequency = pole.frequency;
    const std::string title = joined(
        {fmt::format("Mode, real part: {}", pole.wavelength || pole.frequency
                                                ? describe_wavenumber(setup.problem.terms, label)
                                                : fmt::format("k = {:.6g}{}", k.real(),
                                                              pole.quality ? fmt::format("{:+.3g}i", k.imag()) : "")),
         pole.quality ? fmt::format("Q = {:.3g}", *pole.quality) : "",
         pole.band > 0
             ? fmt::format("band {} at ({:.3g}, {:.3g})", pole.band + m, pole.bloch.value().x, pole.bloch.value().y)
             : ""});
    staging.write(name + ".png", field_picture(grid, fields[m].total, ColourScale::Part::real, setup, title));
    if (output.grid) staging.write(name + ".npy", npy_file(fields[m].total, grid.size[1]));
  }
}

std::string resonance_document(const Problem& problem, const Resonances& resonances, const Listing* listing) {
  using Entry = nlohmann::ordered_json;
  const auto number = [](const std::optional<double>& value) { return value ? Entry(*value) : Entry(); };
  const auto vector = [&](const std::optional<Point>& value) {
    return !value ? Entry() : problem.lattice ? Entry{value->x, value->y} : Entry(value->x);
  };
  const std::vector<std::string> lines = mapped(resonances.poles, [&](const Resonance& pole) {
    Entry entry{{"wavenumber", {{"re", pole.wavenumber.real()}, {"im", pole.wavenumber.imag()}}},
                {"multiplicity", pole.modes.size()},
                {"error_estimate", pole.error_estimate},
                {"quality", number(pole.quality)},
                {"quality_error", number(pole.quality_error)},
                {"on_edge", pole.on_edge}};
    if (pole.wavelength) entry["wavelength"] = *pole.wavelength;
    if (pole.frequency) entry["frequency"] = *pole.frequency;
    if (!pole.variables.empty()) entry["variables"] = pole.variables;
    if (pole.bloch)
      entry.update(
          {{"step", pole.step}, {"bloch", vector(pole.bloch)}, {"group_velocity", vector(pole.group_velocity)}});
    if (pole.band > 0) entry["band"] = pole.band;
    return "\n" + entry.dump();
  });
  std::string more = resonances.notes.empty()
                         ? ""
                         : fmt::format("\"notes\": {},\n",
                                       Entry(resonances.notes).dump(-1, ' ', false, Entry::error_handler_t::replace));
  if (problem.lattice) {
    const auto gap_entry = [](const BandGap& gap) {
      Entry entry{{"below", gap.below}, {"low", gap.low}, {"high", gap.high}};
      if (!gap.variables.empty()) entry["variables"] = gap.variables;
      return entry;
    };
    more += fmt::format("\"gaps\": {},\n", Entry(mapped(resonances.gaps, gap_entry)).dump());
  }
  return fmt::format("{}\"shortfall\": {},\n{}\"resonances\": [{}\n]}}\n", document_head(problem, listing),
                     resonances.shortfall.empty() ? "null" : Entry(resonances.shortfall).dump(), more,
                     fmt::join(lines, ","));
}

}  // namespace

std::set<std::size_t> detail::drawn_poles(const Problem& problem, const Resonances& resonances) {
  const std::vector<BlochStep> steps = bloch_steps(problem);
  std::set<std::size_t> drawn;
  for (const BandGap& gap : resonances.gaps) {
    for (const std::size_t band : {gap.below, gap.below + 1}) {
      const auto away = [&](const Resonance& pole) {
        const bool holds = pole.variables == gap.variables && pole.band <= band && band < pole.band + pole.modes.size();
        return holds ? pole.wavenumber.real() * (band == gap.below ? -1 : 1) : HUGE_VAL;
      };
      if (!problem.output.grid && gap.variables == resonances.gaps[0].variables)
        drawn.insert(std::ranges::min_element(resonances.poles, {}, away) - resonances.poles.begin());
    }
  }
  if (!drawn.empty()) return drawn;
  for (std::size_t p = 0; p < resonances.poles.size() && resonances.poles[p].variables == resonances.poles[0].variables;
       ++p) {
    const std::size_t step = resonances.poles[p].step;
    if (step == 0 || (problem.output.grid && !steps[step].name.empty() &&
                      std::ranges::count(std::span(steps).first(step), steps[step].name, &BlochStep::name) == 0))
      drawn.insert(p);
  }
  return drawn;
}

std::string to_json(const Problem& problem, const Resonances& resonances) {
  return resonance_document(problem, resonances, nullptr);
}

std::vector<std::string> write_resonances(const std::filesystem::path& folder, const Solver& solver,
                                          const Resonances& resonances) {
  const Problem& problem = solver.problem();
  if (!problem.resonances) throw InputError("the problem has no box of resonances");
  const Context context(Access::options(solver));
  Staging staging(folder);
  staging.write("resonances.csv", resonance_table(resonances));
  for (const auto& [name, chart] : resonance_charts(problem, resonances)) staging.write(name, svg_file(chart));
  const std::size_t count = resonances.poles.size();
  for (const std::size_t p : drawn_poles(problem, resonances)) {
    context.report_progress("drawing modes", static_cast<double>(p) / static_cast<double>(count));
    write_fields(context, problem.output, resonances.poles[p],
                 fmt::format("mode-{:0{}}", p + 1, std::to_string(count).size()), staging);
  }
  if (const auto& grid = problem.output.grid) {
    staging.write("mode_x.npy", npy_file(grid_axis(grid->x, grid->size[0])));
    staging.write("mode_y.npy", npy_file(grid_axis(grid->y, grid->size[1])));
  }
  const Listing listing{staging, resonances_name};
  staging.write(resonances_name, resonance_document(problem, resonances, &listing));
  context.check_stop();
  staging.replace(listed_files(folder, resonances_name));
  return staging.names();
}

}  // namespace littoral
