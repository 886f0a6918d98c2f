#include "output/products.hpp"

#include <fmt/format.h>

#include "fields/near_field.hpp"
#include "fields/near_outputs.hpp"
#include "littoral/results.hpp"
#include "output/field_picture.hpp"
#include "output/labels.hpp"
#include "output/plots.hpp"
#include "output/tables.hpp"
#include "output/touchstone.hpp"
#include "problem/validate.hpp"
#include "studies/outputs.hpp"

namespace littoral::detail {

namespace {

struct Picture {
  std::string_view name, title;
  ColourScale::Part part;
};

constexpr std::array<Picture, 5> known_pictures{{{"field", "Total field, real part", ColourScale::Part::real},
                                                 {"magnitude", "Total field, magnitude", ColourScale::Part::magnitude},
                                                 {"db", "Total field in dB", ColourScale::Part::decibels},
                                                 {"phase", "Total field, phase in degrees", ColourScale::Part::phase},
                                                 {"intensity", "|u|\u00B2", ColourScale::Part::intensity}}};

std::vector<Complex> intensities(const Field& field) {
  if (field.electric.empty()) return mapped(field.total, [](Complex u) { return Complex(std::norm(u)); });
  return mapped(field.electric,
                [](const auto& e) { return Complex(std::norm(e[0]) + std::norm(e[1]) + std::norm(e[2])); });
}

using Runs = std::span<const Run>;

/// Such as "-03", or nothing if it is the only one.
std::string suffix_of(std::size_t place, std::size_t count) {
  return count == 1 ? "" : fmt::format("-{:0{}}", place + 1, std::to_string(count).size());
}

std::string draw(const Picture& picture, const Setup& setup, const Grid& grid, const Run& run) {
  const Problem& problem = setup.problem;
  const bool intensity = picture.name == "intensity";
  const std::string_view title = intensity && !problem.terms.polarization.empty() ? "|E|\u00B2" : picture.title;
  return field_picture(grid, intensity ? intensities(run.grid) : run.grid.total, picture.part, setup,
                       fmt::format("{}: {}", title, describe_run(problem, run)));
}

/// One of each kind for each sum over the frequencies or, if there are none, for each run.
void add_maps(const std::shared_ptr<const Setup>& setup, std::vector<Product>& products) {
  const Problem& problem = setup->problem;
  const Grid& grid = problem.output.map.value();
  const bool summed = has_totals(problem);
  const std::size_t each =
      summed ? (problem.coherent ? run_count(problem) : 1) : problem.wavenumbers.size() * run_count(problem);
  const std::size_t count = variant_count(problem) * each;
  const auto sums = std::make_shared<std::vector<Total>>();
  for (std::size_t m = 0; m < count; ++m) {
    for (const bool loss : {false, true}) {
      if (loss && !has_insertion_loss(problem)) continue;
      const auto values = [=, &problem](Runs runs) -> const std::vector<double>& {
        if (!summed) return loss ? runs[m].map_insertion_loss : runs[m].map_level;
        if (sums->empty()) *sums = only(totals(problem, runs), [](const Total& total) { return !total.frequency; });
        return loss ? (*sums)[m].map_insertion_loss : (*sums)[m].map_level;
      };
      const auto picture = [=, &problem, &grid](Runs runs) {
        const std::vector<Complex> shown = mapped(values(runs), [](double level) { return Complex(level); });
        const std::string detail = summed ? joined({describe_variables(problem, (*sums)[m].variables),
                                                    each > 1 ? describe_source(runs[m % each]) : ""})
                                          : describe_run(problem, runs[m]);
        return field_picture(
            grid, shown, loss ? ColourScale::Part::insertion_loss : ColourScale::Part::level,
            *setup_of_variant(Context(), setup, m / each),
            fmt::format("{} in dB{}{}{}", loss ? "Insertion loss" : "Level",
                        problem.output.weighting == "A" ? "(A)" : "", detail.empty() ? "" : ": ", detail));
      };
      const std::string stem = (loss ? "map_insertion_loss" : "map_level") + suffix_of(m, count);
      products.push_back({stem + ".npy", [values, &grid](Runs runs) { return npy_file(values(runs), grid.size[1]); }});
      products.push_back({stem + ".png", picture});
    }
  }
}

void add_touchstone(const Problem& problem, Runs known, std::vector<Product>& products) {
  const std::size_t each = problem.wavenumbers.size();
  for (std::size_t v = 0; v < known.size() / each; ++v) {
    if (const std::size_t size = touchstone_ports(known.subspan(v * each, each)).size(); size > 0)
      products.push_back(
          {fmt::format("ports{}.s{}p", suffix_of(v, known.size() / each), size), [=, &problem](Runs runs) {
             return touchstone_file(problem.variables.empty() ? problem.terms : variant_of(problem, v).terms,
                                    runs.subspan(v * each, each));
           }});
  }
}

}  // namespace

std::vector<Product> summary_products(const std::shared_ptr<const Setup>& setup, Runs known) {
  const Problem& problem = setup->problem;
  const auto of_problem = [&problem](auto table) {
    return [&problem, table](Runs runs) { return table(problem, runs); };
  };
  std::vector<Product> products{{"spectrum.csv", of_problem(spectrum_table)}};
  const Output& output = problem.output;
  if (output.far_field > 0) products.push_back({"far_field.csv", of_problem(far_field_table)});
  if (problem.period) products.push_back({"orders.csv", orders_table});
  if (problem.period && problem.wavenumbers.size() > 1 && run_count(problem) > 1 && variant_count(problem) == 1)
    products.push_back({"reflectance.png", of_problem(reflectance_map)});
  if (!output.points.empty()) products.push_back({"points.csv", points_table});
  if (output.absorbed) products.push_back({"absorbed.csv", absorbed_table});
  if (output.boundary > 0) products.push_back({"boundary.csv", boundary_table});
  if (output.forces) products.push_back({"forces.csv", forces_table});
  if (has_channels(*setup)) products.push_back({"channels.csv", channels_table});
  if (has_totals(problem) && output.levels) products.push_back({"totals.csv", of_problem(totals_table)});
  if (problem.pulse) products.push_back({"signal.csv", of_problem(signal_table)});
  if (has_ports(problem) && !problem.pulse) {
    products.push_back({"ports.csv", ports_table});
    add_touchstone(problem, known, products);
  }
  if (output.map) add_maps(setup, products);
  if (output.grid) {
    const Grid& grid = *output.grid;
    products.push_back({"grid_x.npy", [&](Runs /*runs*/) { return npy_file(grid_axis(grid.x, grid.size[0])); }});
    products.push_back({"grid_y.npy", [&](Runs /*runs*/) { return npy_file(grid_axis(grid.y, grid.size[1])); }});
  }
  for (const Plot& plot : plots_for(*setup))
    products.push_back({plot.name, [&problem, plot](Runs runs) { return svg_file(plot.draw(problem, runs)); }});
  return products;
}

bool is_drawn(const Problem& problem, std::size_t index) {
  const std::size_t each = problem.wavenumbers.size();
  if (!problem.output.grid || !problem.output.grid->at) return problem.output.grid.has_value();
  if (problem.expressions.empty()) return has_grid(problem, problem.wavenumbers[index % each]);
  const Problem variant = variant_of(problem, index / each);
  return has_grid(variant, variant.wavenumbers[index % each]);
}

std::vector<Product> grid_products(const std::shared_ptr<const Setup>& whole, std::size_t run) {
  const Setup& setup = *whole;
  const std::size_t index = run / run_count(setup.problem);
  if (!is_drawn(setup.problem, index)) return {};
  const Grid& grid = *setup.problem.output.grid;
  const std::string suffix = suffix_of(run, run_count(setup.problem) * solve_count(setup.problem));
  std::vector<Product> products;
  const auto add_array = [&](const std::string& name, auto Field::*values) {
    products.push_back({"grid_" + name + suffix + ".npy",
                        [&, values](Runs one) { return npy_file(one[0].grid.*values, grid.size[1]); }});
  };
  add_array("total", &Field::total);
  add_array("scattered", &Field::scattered);
  if (grid.gradient) add_array("total_gradient", &Field::total_gradient);
  if (grid.gradient) add_array("scattered_gradient", &Field::scattered_gradient);
  if (setup.problem.output.electromagnetic) add_array("electric", &Field::electric);
  if (setup.problem.output.electromagnetic) add_array("magnetic", &Field::magnetic);
  for (const Picture& picture : known_pictures) {
    if (picture.name != "field" && std::ranges::count(setup.problem.output.pictures, picture.name) == 0) continue;
    products.push_back({fmt::format("{}{}.png", picture.name, suffix), [&, index](Runs one) {
                          return draw(picture,
                                      one[0].solution ? *source_of(one[0]).first.setup
                                                      : *solve_at(Context(), whole, index).setup,
                                      grid, one[0]);
                        }});
  }
  return products;
}

}  // namespace littoral::detail
