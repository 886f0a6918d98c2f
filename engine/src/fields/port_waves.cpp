#include "fields/port_waves.hpp"

#include "fields/near_outputs.hpp"
#include "systems/port_terms.hpp"

namespace littoral::detail {

namespace {

/// Each has one mode, and together they list all that propagate.
std::span<const Excitation> port_columns(const Solved& solved) {
  return std::span(solved.excitations).subspan(solved.runs, solved.needed_columns() - solved.runs);
}

std::vector<Complex> outgoing_of(const Solved& solved, std::size_t column) {
  return mapped(port_columns(solved), [&](const Excitation& unit) {
    const auto& [port, mode, amplitude] = unit.modes[0];
    Complex leaving = amplitude_at(*solved.system, solved.system->scene().ports[port], mode, solved.density(column));
    for (const Excitation::Mode& incoming : solved.excitations[column].modes)
      leaving -= incoming.port == port && incoming.mode.number == mode.number ? incoming.amplitude : 0;
    return leaving / amplitude;
  });
}

/// What the other ports get of the first mode of the first. It is empty if there is no such mode.
std::vector<Complex> transmitted(const Ports& ports) {
  std::vector<Complex> waves;
  for (std::size_t i = 0; i < ports.port.size() && ports.port[0] == 1; ++i) {
    if (ports.port[i] > 1) waves.push_back(ports.matrix[i * ports.port.size()]);
  }
  return waves;
}

double root_power(std::span<const Complex> waves) {
  return std::sqrt(sum_of(waves, [](Complex wave) { return std::norm(wave); }));
}

}  // namespace

void PortWaves::evaluate(const Context& /*context*/, const Solved& solved, std::span<Run> runs) const {
  Ports ports;
  const std::size_t count = port_columns(solved).size();
  ports.matrix.resize(count * count);
  for (std::size_t j = 0; j < count; ++j) {
    ports.port.push_back(port_columns(solved)[j].modes[0].port + 1);
    ports.mode.push_back(port_columns(solved)[j].modes[0].mode.number);
    const std::vector<Complex> column = outgoing_of(solved, solved.runs + j);
    for (std::size_t i = 0; i < count; ++i) ports.matrix[i * count + j] = column[i];
  }
  const double passed = root_power(transmitted(ports));
  ports.transmission_loss = passed > 0 ? -20 * std::log10(passed) : missing;
  for (std::size_t c = 0; c < runs.size(); ++c) {
    if (solved.excitations[c].auxiliary) continue;
    runs[c].ports = c < solved.runs ? ports : Ports();
    runs[c].ports->outgoing = outgoing_of(solved, c);
  }
}

// The matrix comes from columns of its own, whose errors are to the run's as their densities are. Near its cut-off, a
// mode's wavenumber gamma magnifies the rounding of k by (k / gamma)^2, and the mode's share of an entry is its root.
void PortWaves::compare(Comparison& comparison) const {
  const Solved& solved = comparison.solved;
  const Ports& own = comparison.run.ports.value();
  const Ports& other = comparison.other.ports.value();
  if (own.port.empty() || own.port != other.port) return;
  double densities = 0;
  double rounding = 0;
  double amplitude = HUGE_VAL;  // of a mode of unit power
  for (std::size_t j = 0; j < own.port.size(); ++j) {
    const Excitation::Mode& unit = port_columns(solved)[j].modes[0];
    densities = std::max(densities, largest(solved.density(solved.runs + j)));
    rounding =
        std::max(rounding,
                 epsilon * std::pow(length(Complex(unit.mode.across, length(unit.mode.along)) / unit.mode.along), 1.5));
    amplitude = std::min(amplitude, length(unit.amplitude));
  }
  const double probed = comparison.probe.ports ? largest(comparison.probe.ports->outgoing) : 0;
  const double run_density = largest(solved.density(source_of(comparison.run).second));
  const double response = run_density > 0 ? probed * densities / run_density : 0;
  const double size = largest(own.outgoing);
  comparison.outputs.push_back({{Site::ports, Part::outgoing},
                                size,
                                std::max(largest_gap(own.outgoing, other.outgoing), rounding * size),
                                std::max(size, comparison.incident / amplitude),
                                probed,
                                true,
                                comparison.excitation.is_hidden()});
  comparison.outputs.push_back({{Site::ports, Part::matrix},
                                largest(own.matrix),
                                std::max(largest_gap(own.matrix, other.matrix), rounding),
                                1,
                                response,
                                true});
  if (std::isnan(own.transmission_loss)) return;
  const double scale = decibels_per_neper / root_power(transmitted(own));
  comparison.outputs.push_back({{Site::ports, Part::transmission_loss},
                                decibels_per_neper,
                                scale * largest_gap(transmitted(own), transmitted(other)),
                                std::max(scale, decibels_per_neper),
                                scale * response,
                                true});
}

}  // namespace littoral::detail
