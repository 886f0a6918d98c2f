#include "kernels/fmm/multipole.hpp"

#include <omp.h>

#include <algorithm>
#include <set>
#include <utility>

namespace littoral::kernels::fmm {

namespace {

constexpr std::size_t boxes_per_batch = 64;
constexpr std::size_t moves_per_box = 8;  // no distance is shared by more offsets

sdk::SplitComplex column(std::vector<double>& storage, std::size_t size, std::size_t j) {
  return {std::span(storage).subspan(2 * j * size, size), std::span(storage).subspan((2 * j + 1) * size, size)};
}

// Smaller boxes have shorter expansions, until they are below a wavelength or so.
LevelCosts costs_of(Complex k, const Translations& t) {
  const auto order = static_cast<double>(t.order());
  const auto samples = static_cast<double>(t.samples());
  const double size = std::abs(k) * t.width();
  if (t.diagonal()) return {200 + 0.5 * samples, samples / 3, 100, t.opaque()};
  return {450 + 0.15 * order * order, 20 + order * order / 20, size > 30 ? 12U : size > 10 ? 60U : 4000U, t.opaque()};
}

}  // namespace

Multipole::Multipole(Complex k, const sdk::OrientedPoints& sources, std::span<const double> excluded, Cloud targets,
                     double tolerance)
    : k_(k) {
  tree_ = build_tree({sources.x, sources.y}, excluded, targets, 1e-3 / std::abs(k), [&](double width) {
    const bool allow_diagonal =
        translations_.empty() || translations_.back().diagonal() || translations_.back().opaque();
    return costs_of(k, translations_.emplace_back(k, width, std::max(tolerance, 1e-16), allow_diagonal));
  });
  for (std::size_t l = tree_.levels.size(); l-- > 0;) prepare(l);
  for (const std::uint32_t i : tree_.sources.index) {
    nx_.push_back(sources.nx[i]);
    ny_.push_back(sources.ny[i]);
    excluded_.push_back(excluded.empty() ? 0 : excluded[i]);
  }
  for (std::size_t l = 0; l < tree_.levels.size(); ++l) {
    const Level& level = tree_.levels[l];
    const Translations& t = translations_[l];
    const bool active = std::ranges::any_of(level.boxes, [](const Box& box) { return box.emits || box.receives; });
    const std::size_t boxes = active ? level.boxes.size() : 0;
    expansions_.push_back(
        {Buffer(boxes * (t.diagonal() ? t.samples() : t.expansion_size())), Buffer(boxes * t.expansion_size())});
    const std::size_t for_moves = 2 * t.expansion_size() * boxes_per_batch * moves_per_box;
    if (active) scratch_size_ = std::max(scratch_size_, t.diagonal() ? 3 * t.samples() : for_moves);
  }
}

void Multipole::prepare(std::size_t l) {
  const Level& level = tree_.levels[l];
  std::set<Offset> offsets;
  for (const Box& box : level.boxes) {
    for (const std::uint32_t s : part(level.separated, box.separated))
      offsets.insert(level.offset(level.boxes[s], box));
  }
  const auto active = [](const Box& box) { return box.emits || box.receives; };
  if (std::ranges::none_of(level.boxes, active)) return;
  const bool has_children =
      std::ranges::any_of(level.boxes, [&](const Box& box) { return active(box) && box.children.count > 0; });
  translations_[l].prepare({offsets.begin(), offsets.end()}, has_children ? &translations_[l + 1] : nullptr);
}

Frame Multipole::frame(std::size_t l, const Box& box) const {
  const Translations& t = translations_[l];
  return {k_, box.center, t.width(), t.order()};
}

std::span<Complex> Multipole::outgoing(std::size_t l, std::size_t b) const {
  if (translations_[l].diagonal()) return incoming(l, b);
  const std::size_t size = translations_[l].expansion_size();
  return expansions_[l].translated.part(b * size, size);
}

std::span<Complex> Multipole::incoming(std::size_t l, std::size_t b) const {
  const std::size_t size = translations_[l].expansion_size();
  return expansions_[l].local.part(b * size, size);
}

std::span<Complex> Multipole::signature(std::size_t l, std::size_t b) const {
  const std::size_t size = translations_[l].samples();
  return expansions_[l].translated.part(b * size, size);
}

template <class Work>
void Multipole::for_batches(std::size_t l, Work work) const {
  const Level& level = tree_.levels[l];
  const std::size_t count = level.boxes.size();
  const std::size_t batch = translations_[l].diagonal() ? 1 : std::clamp<std::size_t>(count / 8, 4, boxes_per_batch);
#pragma omp parallel for schedule(dynamic) num_threads(scratch_.size())
  for (std::size_t first = 0; first < count; first += batch) {
    const Range boxes{static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(std::min(batch, count - first))};
    work(boxes, scratch_[static_cast<std::size_t>(omp_get_thread_num())]);
  }
}

Sources Multipole::load_strengths(std::span<const Complex> charge, std::span<const Complex> dipole) const {
  scratch_.resize(static_cast<std::size_t>(omp_get_max_threads()));
  for (Scratch& scratch : scratch_) {
    if (scratch.moves.capacity() > 0) continue;
    scratch.numbers = Buffer(scratch_size_);
    scratch.moves.reserve(boxes_per_batch * moves_per_box);
  }
  const std::size_t n = nx_.size();
  strengths_.resize(6 * n);
  const Sources sources{tree_.sources.x, tree_.sources.y, column(strengths_, n, 0), column(strengths_, n, 1),
                        column(strengths_, n, 2)};
  const Complex quarter_i(0, 0.25);
#pragma omp parallel for if (n > 4096)
  for (std::size_t i = 0; i < n; ++i) {
    const std::size_t j = tree_.sources.index[i];
    const Complex moment = dipole.empty() ? Complex() : quarter_i * k_ * dipole[j];
    sources.charge.set(i, charge.empty() ? Complex() : quarter_i * charge[j]);
    sources.moment_x.set(i, moment * nx_[i]);
    sources.moment_y.set(i, moment * ny_[i]);
  }
  return sources;
}

void Multipole::gather_expansions(std::size_t l, Range boxes, const Sources& sources, Scratch& scratch) const {
  const Level& level = tree_.levels[l];
  scratch.moves.clear();
  for (std::size_t b = boxes.first; b < boxes.first + boxes.count; ++b) {
    const Box& box = level.boxes[b];
    if (!box.emits) continue;
    if (box.children.count == 0) {
      form_outgoing(frame(l, box), sources.part(box.sources.first, box.sources.count), outgoing(l, b));
      continue;
    }
    std::ranges::fill(outgoing(l, b), Complex());
    for (std::size_t c = box.children.first; c < box.children.first + box.children.count; ++c) {
      const Box& child = tree_.levels[l + 1].boxes[c];
      if (!child.emits) continue;
      scratch.moves.push_back(
          {outgoing(l + 1, c), outgoing(l, b), translations_[l].factors(towards(child, box)).data()});
    }
  }
  translate(translations_[l].from_child(), scratch.moves, scratch.numbers.part(0, scratch_size_));
}

void Multipole::gather_signature(std::size_t l, std::size_t b, const Sources& sources, Scratch& scratch) const {
  const Translations& t = translations_[l];
  const Box& box = tree_.levels[l].boxes[b];
  if (!box.emits) return;
  const std::span<Complex> sum = signature(l, b);
  const std::span<Complex> spectrum = scratch.numbers.part(0, t.samples());
  const std::span<Complex> samples = scratch.numbers.part(t.samples(), t.samples());
  if (box.children.count == 0)
    form_signature(frame(l, box), t.directions(), sources.part(box.sources.first, box.sources.count), sum);
  bool first = true;
  for (std::size_t c = box.children.first; c < box.children.first + box.children.count; ++c) {
    const Box& child = tree_.levels[l + 1].boxes[c];
    if (!child.emits) continue;
    translations_[l + 1].to_spectrum(outgoing(l + 1, c), true, spectrum);
    t.fourier().synthesise(spectrum, samples);
    (std::exchange(first, false) ? multiply : add_products)(samples, t.factors(towards(child, box)).data(), sum.data());
  }
  t.fourier().analyse(sum, spectrum);
  t.from_spectrum(spectrum, true, outgoing(l, b));
}

void Multipole::ascend(const Sources& sources) const {
  for (std::size_t l = tree_.levels.size(); l-- > 0;) {
    for_batches(l, [&](Range boxes, Scratch& scratch) {
      translations_[l].diagonal() ? gather_signature(l, boxes.first, sources, scratch)
                                  : gather_expansions(l, boxes, sources, scratch);
    });
  }
}

void Multipole::spread_expansions(std::size_t l, Range boxes, const Targets& targets, Scratch& scratch) const {
  const Level& level = tree_.levels[l];
  const Translations& t = translations_[l];
  for (const auto& [square, translation] : t.by_squared_distance()) {
    scratch.moves.clear();
    for (std::size_t b = boxes.first; b < boxes.first + boxes.count; ++b) {
      for (const std::uint32_t s : part(level.separated, level.boxes[b].separated)) {
        const Offset offset = level.offset(level.boxes[s], level.boxes[b]);
        if (offset[0] * offset[0] + offset[1] * offset[1] != square) continue;
        scratch.moves.push_back({outgoing(l, s), incoming(l, b), t.factors(offset).data()});
      }
    }
    translate(translation, scratch.moves, scratch.numbers.part(0, scratch_size_));
  }
  scratch.moves.clear();
  for (std::size_t b = boxes.first; b < boxes.first + boxes.count; ++b) {
    const Box& box = level.boxes[b];
    if (!box.receives) continue;
    if (box.children.count == 0)
      add_incoming(frame(l, box), incoming(l, b), targets.part(box.targets.first, box.targets.count));
    for (std::size_t c = box.children.first; c < box.children.first + box.children.count; ++c) {
      const Box& child = tree_.levels[l + 1].boxes[c];
      if (child.receives)
        scratch.moves.push_back({incoming(l, b), incoming(l + 1, c), t.factors(towards(box, child)).data()});
    }
  }
  translate(t.to_child(), scratch.moves, scratch.numbers.part(0, scratch_size_));
}

void Multipole::spread_signature(std::size_t l, std::size_t b, const Targets& targets, Scratch& scratch) const {
  const Level& level = tree_.levels[l];
  const Translations& t = translations_[l];
  const Box& box = level.boxes[b];
  if (!box.receives) return;
  const std::span<Complex> sum = scratch.numbers.part(0, t.samples());
  const std::span<Complex> spectrum = scratch.numbers.part(t.samples(), t.samples());
  const std::span<Complex> shifted = scratch.numbers.part(2 * t.samples(), t.samples());
  t.to_spectrum(incoming(l, b), false, spectrum);
  t.fourier().synthesise(spectrum, sum);
  for (const std::uint32_t s : part(level.separated, box.separated)) {
    add_products(signature(l, s), t.factors(level.offset(level.boxes[s], box)).data(), sum.data());
  }
  if (box.children.count == 0) {
    add_signature(frame(l, box), t.directions(), sum, targets.part(box.targets.first, box.targets.count));
  }
  for (std::size_t c = box.children.first; c < box.children.first + box.children.count; ++c) {
    const Box& child = tree_.levels[l + 1].boxes[c];
    if (!child.receives) continue;
    multiply(sum, t.factors(towards(box, child)).data(), shifted.data());
    t.fourier().analyse(shifted, spectrum);
    translations_[l + 1].from_spectrum(spectrum, false, incoming(l + 1, c));
  }
}

void Multipole::apply(std::span<const Complex> charge, std::span<const Complex> dipole, std::span<Complex> value,
                      std::span<Complex> gradient_x, std::span<Complex> gradient_y) const {
  const std::size_t n = tree_.targets.x.size();
  if (n == 0) return;
  const std::lock_guard lock(busy_);
  const Sources sources = load_strengths(charge, dipole);
  const bool gradient = !gradient_x.empty();
  results_.assign((gradient ? 6 : 2) * n, 0.0);
  const Targets targets{tree_.targets.x, tree_.targets.y, column(results_, n, 0),
                        gradient ? column(results_, n, 1) : sdk::SplitComplex(),
                        gradient ? column(results_, n, 2) : sdk::SplitComplex()};
  ascend(sources);
  for (std::size_t l = 0; l < tree_.levels.size(); ++l) {
    const Level& level = tree_.levels[l];
    for_batches(l, [&](Range boxes, Scratch& scratch) {
      for (const Box& box : part(level.boxes, boxes)) {
        for (std::size_t c = box.children.first; c < box.children.first + box.children.count; ++c) {
          if (tree_.levels[l + 1].boxes[c].receives) std::ranges::fill(incoming(l + 1, c), Complex());
        }
        const Targets own = targets.part(box.targets.first, box.targets.count);
        for (const Range near : part(level.direct, box.direct))
          add_direct(k_, sources.part(near.first, near.count), part(excluded_, near), own);
      }
      translations_[l].diagonal() ? spread_signature(l, boxes.first, targets, scratch)
                                  : spread_expansions(l, boxes, targets, scratch);
    });
  }
#pragma omp parallel for if (n > 4096)
  for (std::size_t i = 0; i < n; ++i) {
    const std::size_t j = tree_.targets.index[i];
    value[j] = targets.value[i];
    if (!gradient) continue;
    gradient_x[j] = targets.gradient_x[i];
    gradient_y[j] = targets.gradient_y[i];
  }
}

void Multipole::gather_spectrum(std::span<const Complex> charge, std::span<const Complex> dipole,
                                std::span<Complex> spectrum) const {
  const std::lock_guard lock(busy_);
  ascend(load_strengths(charge, dipole));
  translations_[0].to_spectrum(outgoing(0, 0), true, spectrum);
}

}  // namespace littoral::kernels::fmm
