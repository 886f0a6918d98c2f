#include "mesh/transfer.hpp"

namespace littoral::detail {

namespace {

/// Calls add(source, weight) for each node of `from` that the value at a place depends on.
void for_weights(const ChainMesh& from, Place place, sdk::Interpolation& weights, auto add) {
  const auto element = std::partition_point(from.elements.begin(), from.elements.end() - 1,
                                            [&](const sdk::Element& e) { return place - e.end > 0; });
  const auto offset = static_cast<double>(place - element->begin);
  from.interpolate(static_cast<std::size_t>(element - from.elements.begin()), {&offset, 1}, weights);
  for (std::size_t j = 0; j < weights.rows.size(); ++j)
    add(wrap(weights.first_node + static_cast<std::ptrdiff_t>(j), from.nodes.size()), weights.rows[j]);
}

}  // namespace

void transfer(const Context& context, const ChainMesh& from, std::span<const Complex> densities, std::size_t from_size,
              const ChainMesh& to, std::span<Complex> guesses) {
  if (!from.path.has_parameter_of(to.path)) return;
  const std::size_t columns = densities.size() / from_size;
  const std::size_t to_size = guesses.size() / columns;
  context.parallel_ranges(to.nodes.size(), 1024, [&](std::size_t first, std::size_t last) {
    sdk::Interpolation weights;
    for (std::size_t node = first; node < last; ++node) {
      for_weights(from, to.places[node], weights, [&](std::size_t source, double weight) {
        for (std::size_t column = 0; column < columns; ++column) {
          for (std::size_t c = 0; c < to.components; ++c)
            guesses[column * to_size + to.unknown(node, c)] +=
                weight * densities[column * from_size + from.unknown(source, c)];
        }
      });
    }
  });
}

std::vector<Complex> resampled(const ChainMesh& from, std::span<const Complex> values, const ChainMesh& to) {
  sdk::Interpolation weights;
  return mapped(to.places, [&](Place place) {
    Complex sum = 0;
    for_weights(from, place, weights, [&](std::size_t source, double weight) { sum += weight * values[source]; });
    return sum;
  });
}

}  // namespace littoral::detail
