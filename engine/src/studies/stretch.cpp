#include "studies/stretch.hpp"

#include "mesh/data_survey.hpp"

namespace littoral::detail {

namespace {

/// Of the mesh's, which are two more than the outputs have. Those magnify the errors of the corrections too.
constexpr double spared_table_digits = 0.5;
constexpr double faint_table_digits = 0.5;  // that it has instead, as a level magnifies them in a shadow
constexpr double least_reuse =
    1.3;  // solves for each that can be counted on, as some will not be able to use the table
constexpr double most_tabulated = 4000;    // unknowns, beyond which the plain sum and the factors take the time
constexpr double elements_in_row = 2;      // across which its corrections reach, from its own node
constexpr double band_limited_phase = 12;  // as for a panel, within which a band-limited rule has most of its weight
constexpr double bessel_orders = 1.1;      // beyond its argument x, in which it falls by d digits, over (x d^2)^(1/3)
constexpr double rows_per_vertex = 200;    // that take as long to correct as it takes to compress
constexpr double most_further_unknowns = 1.2;  // of the shared mesh, over a solve's own
/// By which the waves from a vertex's image lie below its block's own entries, if its panels are a radian long. They go
/// as the square of that length. Measured at the top of a screen.
constexpr double image_digits = 3.5;

std::vector<Complex> combination(std::span<const std::vector<Complex>> lists, std::span<const double> weights) {
  std::vector<Complex> sum(lists[0].size());
  for (std::size_t j = 0; j < lists.size(); ++j) {
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += weights[j] * lists[j][i];
  }
  return sum;
}

/// The greatest from a screen's vertex to its own image. Only an equation of the first kind shows so faint a part of a
/// block in its outputs.
double image_distance(const Setup& setup) {
  double greatest = 0;
  for (const Chain& chain : setup.layout().chains()) {
    if (chain.regions[front] != chain.regions[back]) continue;
    for (const std::size_t vertex : chain.vertices) {
      const Vec place = setup.layout().vertices()[vertex].position;
      greatest = greatest_of(
          setup.outside().green().images(place), [&](Vec image) { return length(image - place); }, greatest);
    }
  }
  return greatest;
}

bool have_same_skins(const Formulation& one, const Formulation& other) {
  return one.components == other.components && std::ranges::equal(one.sides, other.sides, {}, &Side::skin, &Side::skin);
}

}  // namespace

std::vector<Complex> material_values(const Setup& setup, const Media& media) {
  std::vector<Complex> values = setup.dispersion.values();
  values.push_back(media.materials().scale);
  for (const Medium& medium : media.all()) values.insert(values.end(), {medium.k / media.k(), medium.flux_ratio});
  for (const Chain& chain : setup.layout().chains()) {
    if (const std::optional<Sheet> sheet = media.sheet(chain)) {
      values.insert(values.end(), {sheet->series, sheet->lean, sheet->skew, sheet->shunt});
    } else if (const Condition* wall = media.wall(chain)) {
      values.push_back(wall->admittance);
    } else {  // which vanishes where an interface guides the shortest waves
      values.push_back(media.of(chain.regions[front]).flux_ratio + media.of(chain.regions[back]).flux_ratio);
    }
  }
  values.push_back(media.outside().stratified() ? 1.0 + media.strata().back().flux_ratio
                                                : media.outside().wall.value_or(0));
  return values;
}

Equations equations_at(const Planner& planned, std::shared_ptr<const Discretisation> mesh,
                       std::shared_ptr<const Media> media) {
  std::vector<Formulation> formulations = planned.formulations(*media);
  return {std::move(mesh), std::move(media), std::move(formulations)};
}

struct Stretch::Table {
  Planner planner;
  std::shared_ptr<const Discretisation> mesh;
  LobattoInterpolation rule;
  bool whole;  // it has all corrections, and not only the blocks
  std::vector<std::shared_ptr<const Media>>
      media{};  // at each of its points until it is sampled, as are the next three
  std::vector<std::vector<Complex>> materials{};
  std::vector<Corrections> samples = std::vector<Corrections>(rule.points().size());
  std::vector<std::once_flag> sampled = std::vector<std::once_flag>(samples.size());
  std::atomic<std::size_t> next = 0;  // that no thread has begun
  std::vector<Block> blocks{};        // with no entries
  std::once_flag finished{};
  std::shared_ptr<const Corrections> last_term{};  // null if the samples do not match
};

// Entries have a logarithm of k, and so converge at the rate of the Bernstein ellipse through 0. They also turn with
// the distance between their points.
std::shared_ptr<Stretch::Table> Stretch::plan_table(const Context& context, const Resolution& resolution) const {
  const std::shared_ptr<const Setup> top = setup_at(context, setup_, highest_);
  Planner planner = top->planner(context, highest_);
  // The meshes and corrections follow k alone, and would not see a wall's profile change with it.
  const auto varies = [](const Condition& condition) { return DataSurvey::is_needed(&condition); };
  if (top->scene != setup_->scene ||
      (top->dispersion.used() && std::ranges::any_of(top->materials->conditions, varies)) ||
      planner.unknowns(resolution) / static_cast<double>(top->layout().copies()) > most_tabulated)
    return nullptr;
  auto mesh = planner.discretise(context, resolution);
  double longest = 0;  // phases, along any panel and along one at a vertex
  double at_vertex = 0;
  for (const ChainMesh& chain : mesh->meshes()) {
    const double wavenumber = greatest_of(planner.formulations()[chain.index].sides,
                                          [](const Side& side) { return side.skin ? 0 : side.wavenumber; });
    if (!chain.method->spectral)
      longest = std::max(longest, wavenumber * greatest_of(chain.shapes, &ElementShape::length));
    else if (chain.dense_log_weights.empty())
      longest = std::max(longest, band_limited_phase);
    for (const std::size_t vertex : chain.chain->vertices) {
      for (const Arm& arm : top->layout().vertices()[vertex].arms) {
        if (arm.curve == chain.index)
          at_vertex = std::max(at_vertex, wavenumber * chain.shapes[chain.element_beside(arm)].length);
      }
    }
  }
  const double half = (highest_ - lowest_) / 2;
  const double digits = resolution.digits - (top->problem.output.levels ? -faint_table_digits : spared_table_digits);
  const auto degree_for = [&](double phase, double wanted) {
    const double turn = phase * half / highest_;
    return wanted > 0 ? turn + bessel_orders * std::cbrt(turn * wanted * wanted) : 0;
  };
  const double for_images = degree_for(length(planner.k()) * image_distance(*top),
                                       digits - image_digits + 2 * std::log10(at_vertex + epsilon));
  const auto samples_for = [&](double phase) {
    return 1 + std::ceil(std::max({digits / std::log10(ellipse_radius((lowest_ + half) / half)),
                                   degree_for(elements_in_row * phase, digits), for_images, 2.0}));
  };
  const auto copies = static_cast<double>(top->layout().copies());
  const auto solves = static_cast<double>(solves_) / least_reuse;
  const double rows = mesh->is_spectral() ? 0 : static_cast<double>(mesh->size()) / copies;
  const double vertices = rows_per_vertex * static_cast<double>(top->layout().vertices().size()) / copies;
  const double saved_by_blocks = (solves - samples_for(at_vertex)) * vertices;
  const double saved_by_all = (solves - samples_for(longest)) * (vertices + rows);
  if (!(std::max(saved_by_blocks, saved_by_all) > 0)) return nullptr;
  const bool whole = saved_by_all >= saved_by_blocks;

  auto table = std::make_shared<Table>(
      std::move(planner), std::move(mesh),
      LobattoInterpolation(static_cast<std::size_t>(samples_for(whole ? longest : at_vertex)) - 1), whole);
  for (const double u : table->rule.points()) {
    const double k = std::lerp(lowest_, highest_, (1 + u) / 2);
    const std::shared_ptr<const Setup> there = setup_at(context, setup_, k);
    table->materials.push_back(material_values(*there, *table->media.emplace_back(there->media(k))));
    if (there->scene != setup_->scene || table->materials.back().size() != table->materials[0].size()) return nullptr;
  }
  const std::vector<Complex> last = combination(table->materials, table->rule.weights_of_last_term());
  for (std::size_t i = 0; i < last.size(); ++i) {
    if (!(length(last[i]) <= std::pow(10, -digits) * length(table->materials[0][i]))) return nullptr;
  }
  return table;
}

void Stretch::fill(const Context& context, Table& table) const {
  const auto sample = [&](std::size_t j) {
    try {
      const BoundarySystem system(context, setup_->scene,
                                  equations_at(table.planner, table.mesh, std::exchange(table.media[j], {})));
      table.samples[j] = table.whole ? system.corrections(context, true) : block_rows(system);
      if (j == 0)
        table.blocks = mapped(system.equations().blocks(), [](const Block& block) {
          return Block{block.unknowns, nullptr};
        });
    } catch (const InputError&) {
      table.samples[j].clear();  // no solve was asked for at that wavenumber, so it is no fault
    }
  };
  for (std::size_t j = table.next++; j < table.samples.size(); j = table.next++)
    std::call_once(table.sampled[j], sample, j);
  for (std::size_t j = 0; j < table.samples.size(); ++j) std::call_once(table.sampled[j], sample, j);
  std::call_once(table.finished, [&] {
    if (!table.samples[0].empty() &&
        std::ranges::all_of(table.samples, std::bind_front(have_same_pattern, std::cref(table.samples[0]))))
      table.last_term = std::make_shared<const Corrections>(combined(table.samples, table.rule.weights_of_last_term()));
  });
}

std::optional<Stretch::Interpolated> Stretch::system_for(const Context& context, const Setup& setup, const Planner& own,
                                                         const Resolution& resolution) const {
  const double k = own.media()->nominal().real();
  if (own.media()->nominal().imag() != 0 || !(k >= lowest_ && k <= highest_ && lowest_ < highest_) ||
      setup.scene != setup_->scene)
    return std::nullopt;
  std::unique_lock lock(mutex_);
  const std::array key{resolution.digits, resolution.spectral ? resolution.growth : 0, resolution.base_digits};
  if (!tables_.contains(key)) tables_.emplace(key, plan_table(context, resolution));
  const std::shared_ptr<Table> table = tables_.at(key);
  lock.unlock();
  if (!table || !std::ranges::equal(own.formulations(), table->planner.formulations(), have_same_skins))
    return std::nullopt;
  for (const ChainMesh& mesh : table->mesh->meshes()) {
    if (static_cast<double>(mesh.unknowns()) < own.unknowns_by_chain(resolution)[mesh.index]) return std::nullopt;
  }
  if (static_cast<double>(table->mesh->size()) > most_further_unknowns * own.unknowns(resolution)) return std::nullopt;

  // A narrow line of a material may lie between the samples, where the last term would not show it.
  const std::vector<double> weights = table->rule.weights_at((2 * k - lowest_ - highest_) / (highest_ - lowest_));
  const std::vector<Complex> values = material_values(setup, *own.media());
  const std::vector<Complex> expected = combination(table->materials, weights);
  const std::vector<Complex> last = combination(table->materials, table->rule.weights_of_last_term());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i >= last.size() || !(length(values[i] - expected[i]) <= length(last[i]) + 100 * epsilon * length(values[i])))
      return std::nullopt;
  }

  fill(context, *table);
  if (!table->last_term) return std::nullopt;
  Equations equations = equations_at(table->planner, table->mesh, own.media());
  for (const Block& block : table->blocks) equations.add_block(block);
  equations.set_known({std::make_shared<const Corrections>(combined(table->samples, weights)), table->whole});
  return Interpolated{std::make_shared<const BoundarySystem>(setup_->scene, std::move(equations)), table->last_term};
}

}  // namespace littoral::detail
