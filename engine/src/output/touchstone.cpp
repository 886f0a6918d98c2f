#include "output/touchstone.hpp"

#include <fmt/format.h>

#include <set>

#include "problem/terms.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

std::vector<std::pair<std::size_t, int>> touchstone_ports(std::span<const Run> runs) {
  std::set<std::pair<std::size_t, int>> all;
  for (const Run& run : runs) {
    for (std::size_t i = 0; i < run.ports.value().port.size(); ++i) all.emplace(run.ports->port[i], run.ports->mode[i]);
  }
  return {all.begin(), all.end()};
}

// Two ports are listed by columns on one line, and more by rows, with at most four entries on a line.
std::string touchstone_file(const Terms& terms, std::span<const Run> runs) {
  const auto modes = touchstone_ports(runs);
  const std::size_t n = modes.size();
  std::string text =
      "! Littoral's scattering matrix, conjugated for exp(+j omega t). Waves are scaled to power, so the\n"
      "! reference impedance is nominal. A mode has zeros where it does not propagate.\n";
  if (!frequency_at(terms, 1)) text += "! The problem has no speed, so the frequency is k / 2 pi.\n";
  for (std::size_t i = 0; i < n; ++i)
    text += fmt::format("! {} is mode {} of port {}\n", i + 1, modes[i].second, modes[i].first);
  text += "# Hz S RI R 50\n";
  std::map<double, const Run*> rising;
  for (const Run& run : runs)
    rising[run.frequency.value_or(
        frequency_at(terms, wavenumber_at(terms, value_of(run))).value_or(run.wavenumber.real() / two_pi))] = &run;
  for (const auto& [frequency, run] : rising) {
    const Ports& ports = run->ports.value();
    const auto place = [&](std::size_t i) {
      return static_cast<std::size_t>(std::ranges::lower_bound(modes, std::pair(ports.port[i], ports.mode[i])) -
                                      modes.begin());
    };
    std::vector<Complex> entries(n * n);
    for (std::size_t e = 0; e < ports.matrix.size(); ++e) {
      const std::size_t i = place(e / ports.port.size());
      const std::size_t j = place(e % ports.port.size());
      entries[n == 2 ? j * n + i : i * n + j] = std::conj(ports.matrix[e]);
    }
    if (!run->shortfall.empty()) text += "! The next missed its tolerance.\n";
    text += fmt::format("{}", frequency);
    for (std::size_t e = 0; e < entries.size(); ++e)
      text +=
          fmt::format("{} {} {}", n > 2 && e > 0 && e % n % 4 == 0 ? "\n" : "", entries[e].real(), entries[e].imag());
    text += '\n';
  }
  return text;
}

}  // namespace littoral::detail
