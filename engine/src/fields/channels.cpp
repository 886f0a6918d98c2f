// By reciprocity, the amplitude of a mode is what all sources make of the one that runs the other way.
#include "fields/channels.hpp"

#include "fields/far_field.hpp"
#include "media/guided.hpp"

namespace littoral::detail {

namespace {

Complex launched(const GuidedMode& mode, double way, const Media& media, const Medium& medium, const Nodes& nodes,
                 const Strengths& strengths) {
  CauchyData field(nodes.size());
  mode.add_to({media, medium, nodes, 0, field.value, field.derivative}, -way, 1);
  Complex sum = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i)
    sum += strengths.charge[i] * field.value[i] + strengths.dipole[i] * field.derivative[i];
  return mode.launching(medium) * sum;
}

Complex amplitude_of(const GuidedMode& mode, double way, const Solved& solved, const FarPatterns& patterns,
                     std::size_t column) {
  const Media& media = solved.system->media();
  Complex amplitude = 0;
  for (const Radiators& chains : patterns.radiators())
    amplitude += launched(mode, way, media, chains.medium(), chains.nodes(), chains.strengths(column));
  for (const PointSource& source : solved.excitations[column].sources) {
    const Medium& home = media.at_height(background, source.position.y);
    Nodes at;
    at.add({to_vec(source.position)}, std::polar(1.0, source.axis));
    amplitude +=
        launched(mode, way, media, home, at,
                 {{source.order == 0 ? source.amplitude : 0}, {source.order == 1 ? source.amplitude / home.k : 0}});
  }
  return amplitude;
}

Extent edges_of(const Solved& solved) {
  Extent edges;
  for (const Chain& chain : solved.system->layout().chains()) {
    edges.include(chain.curve->box().left);
    edges.include(chain.curve->box().right);
  }
  for (const PointSource& source : solved.excitations[0].sources) edges.include(source.position.x);
  return edges.low <= edges.high ? edges : Extent{0, 0};
}

std::vector<Complex> both_ways(const Channels& channels) {
  std::vector<Complex> all = channels.left;
  all.insert(all.end(), channels.right.begin(), channels.right.end());
  return all;
}

}  // namespace

void ChannelPowers::evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const {
  const Media& media = solved.system->media();
  const FarPatterns patterns(context, solved, true);
  const AngleRule rule = power_rule(*solved.system, solved.excitations[0].sources);
  const std::vector<GuidedMode> modes = guided_modes(media);
  const Extent edges = edges_of(solved);
  context.parallel_for(runs.size(), [&](std::size_t c) {
    Channels& found = runs[c].channels.emplace();
    const std::vector<Complex> pattern = patterns(c, 1, rule.angles);
    for (std::size_t j = 0; j < pattern.size(); ++j)
      (std::sin(rule.angles[j]) > 0 ? found.up : found.down) += rule.weights[j] * std::norm(pattern[j]);
    for (std::size_t m = 0; m < modes.size(); ++m) {
      found.index.push_back(modes[m].along() / media.k() * media.materials().host.index);
      for (const double way : {-1.0, 1.0}) {
        const bool passes = c < solved.runs && incident_ && incident_->mode == m && incident_->leftwards == (way < 0);
        const Complex amplitude =
            amplitude_of(modes[m], way, solved, patterns, c) + (passes ? incident_->amplitude : 0);
        (way < 0 ? found.left : found.right).push_back(amplitude);
        (way < 0 ? found.left_power : found.right_power)
            .push_back(std::norm(amplitude * std::exp(-modes[m].along().imag() * (way < 0 ? -edges.low : edges.high))));
      }
    }
  });
}

// All are judged beside the whole power that leaves, of which each may be any share.
void ChannelPowers::compare(Comparison& comparison) const {
  const Channels& own = comparison.run.channels.value();
  const Channels& other = comparison.other.channels.value();
  const Channels probe = comparison.probe.channels.value_or(Channels());
  const Media& media = comparison.solved.system->media();
  const double root = std::sqrt(own.up + own.down + sum_of(own.left_power) + sum_of(own.right_power));
  const double sources =
      sum_of(comparison.excitation.sources, [](const PointSource& one) { return length(one.amplitude); });
  const double terms = std::max({root, sources / std::sqrt(4 * media.k().real()),
                                 comparison.incident * std::sqrt(std::min(comparison.smallest, 1 / media.k().real()))});
  const bool hidden = comparison.excitation.is_hidden();
  OutputError radiated{{Site::channels, Part::radiated},
                       root * root,
                       std::max(finite_gap(own.up, other.up), finite_gap(own.down, other.down)),
                       root * terms,
                       2 * root * std::sqrt(probe.up + probe.down),
                       true,
                       hidden};
  radiated.count_noise(peak_error(media) * root * root);
  comparison.outputs.push_back(radiated);
  if (own.index.empty()) return;
  const double size = std::max(largest(both_ways(own)), root);
  comparison.outputs.push_back({{Site::channels, Part::amplitude},
                                size,
                                largest_gap(both_ways(own), both_ways(other)),
                                std::max(terms, size),
                                largest(both_ways(probe)),
                                true,
                                hidden});
}

}  // namespace littoral::detail
