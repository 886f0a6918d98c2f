#include "fields/observable.hpp"

#include "support/access.hpp"

namespace littoral::detail {

std::string OutputId::name() const {
  static constexpr std::array sites{"far_field",
                                    "points",
                                    "grid",
                                    "boundary",
                                    "absorbed",
                                    "cross_section",
                                    "diffraction",
                                    "diffraction.reflected",
                                    "diffraction.transmitted",
                                    "ports",
                                    "power",
                                    "forces",
                                    "channels"};
  static constexpr std::array parts{"",
                                    ".scattered",
                                    ".total",
                                    ".scattered_gradient",
                                    ".total_gradient",
                                    ".level",
                                    ".normal_derivative",
                                    ".scattering",
                                    ".monostatic",
                                    ".extinction",
                                    ".absorption",
                                    ".amplitude",
                                    ".efficiency",
                                    ".matrix",
                                    ".outgoing",
                                    ".transmission_loss",
                                    ".electric",
                                    ".magnetic",
                                    ".supplied",
                                    ".radiated",
                                    ".jones",
                                    ".cross"};
  return std::string(sites.at(static_cast<std::size_t>(site))) + parts.at(static_cast<std::size_t>(part));
}

OutputError* find_output(OutputErrors& outputs, OutputId id) {
  const auto found = std::ranges::find(outputs, id, &OutputError::id);
  return found == outputs.end() ? nullptr : &*found;
}

double largest(std::span<const Complex> values) {
  return greatest_of(values, [](Complex value) { return is_finite(value) ? std::abs(value) : 0; });
}

double finite_gap(Complex value, Complex other) {
  return is_finite(value) && is_finite(other) ? std::abs(value - other) : HUGE_VAL;
}

double largest_gap(std::span<const Complex> values, std::span<const Complex> others) {
  double gap = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double own = finite_gap(values[i], others[i]);
    if (own != HUGE_VAL || !std::isnan(std::abs(values[i])) || !std::isnan(std::abs(others[i])))
      gap = std::max(gap, own);
  }
  return gap;
}

std::pair<const Solved&, std::size_t> source_of(const Run& run) {
  const auto [solved, column] = Access::parts(run.solution.value());
  return {*solved, column};
}

Comparison::Comparison(const Context& context, const Run& own, const Run& coarser, const Run& probed)
    : run(own),
      other(coarser),
      probe(probed),
      solved(source_of(own).first),
      excitation(solved.excitations[source_of(own).second]) {
  const BoundarySystem& system = *solved.system;
  for (const ChainMesh& mesh : system.meshes()) {
    Nodes ends;
    for (const ElementShape& shape : mesh.shapes) ends.add(shape.begin);
    incident = std::max(incident, largest(excitation.given(context, system.media(), background, ends).value));
  }
  for (const Excitation::Wave& wave : excitation.waves)
    incident = std::max(incident, system.media().is_light() || wave.region != background ? length(wave.amplitude) : 0);
  for (const Outline& outline : system.layout().outlines().all()) smallest = std::min(smallest, outline.curve->size());
  rate = std::max(std::abs(system.k()), 2 / smallest);
  for (const Excitation::Mode& mode : excitation.modes) incident = std::max(incident, length(mode.amplitude));
  for (const ChainMesh& mesh : system.meshes()) {
    if (!excitation.drives(system, *mesh.chain)) continue;
    const Condition* wall = system.media().wall(*mesh.chain);
    const Side& side = system.formulation(mesh).sides[0];
    const double data =
        largest(wall->data_at(system.k(), mesh.nodes, side.facing < 0 ? -1 : 1, side.medium.flux_ratio));
    incident = std::max(incident, wall->type == Condition::Type::dirichlet
                                      ? data
                                      : data / (rate + length(system.k() * wall->admittance)));
  }
  invisible = !system.outside().stratified() &&
              std::ranges::all_of(system.media().materials().conditions, [&](const Condition& c) {
                if (c.sheet) return c.sheet->at(system.k()) == Sheet();
                return c.penetrable() && c.index == 1.0 && c.flux_ratio == 1.0;
              });
}

double Comparison::add_linear(OutputId id, const std::function<std::span<const Complex>(const Run&)>& values,
                              double terms, bool total, double least) {
  const double size = std::max(largest(values(run)), least);
  if (!values(run).empty())
    outputs.push_back({id, size, largest_gap(values(run), values(other)), std::max(size, terms), largest(values(probe)),
                       total, total ? excitation.is_hidden() : invisible});
  return size;
}

std::vector<Run> observe(const Context& context, const std::shared_ptr<const Solved>& solved, std::size_t columns,
                         const Observables& observables) {
  std::vector<Run> runs(columns);
  for (std::size_t c = 0; c < columns; ++c) {
    runs[c].wavenumber = solved->system->k();
    runs[c].solution = Access::solution(solved, c);
  }
  for (const auto& observable : observables) observable->evaluate(context, *solved, runs);
  return runs;
}

OutputErrors compare_outputs(const Context& context, const Observables& observables, const Run& run, const Run& other,
                             const Run& probe) {
  Comparison comparison(context, run, other, probe);
  for (const auto& observable : observables) observable->compare(comparison);
  return std::move(comparison.outputs);
}

}  // namespace littoral::detail
