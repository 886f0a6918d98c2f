#include "components/fixture.hpp"
#include "media/layers.hpp"

using namespace testing;

namespace {

/// The field at a target of a unit source, or 0 if no kernel joins their regions.
Complex green_between(const Media& media, std::size_t target_region, Vec target, std::size_t source_region,
                      Vec source) {
  const Medium* medium = media.between(target_region, source_region);
  const Samples pair{{(target - source).real()}, {(target - source).imag()}, {1}, {0}, {1}, {}};
  KernelEvaluator evaluator;
  Complex sum = 0;
  for (int term = 0; medium != nullptr && term < medium->green->terms; ++term)
    sum += evaluator.respond(*medium, term, {target}, 1, {1, 0}, pair).charge[0];
  return sum;
}

std::shared_ptr<const Media> media_over(const Choice& kernel) {
  return Setting{{{{"circle"}, filled(2), {0, 3}}}, 1.5, {kernel}}.planner().media();
}

}  // namespace

TEST_CASE("an obstacle's region has the free kernel of its own wavenumber, and no other reaches it") {
  const auto media = media_over({"helmholtz"});
  CHECK(media->between(1, background) == nullptr);
  CHECK(media->between(background, 1) == nullptr);
  CHECK(std::abs(green_between(*media, 1, {0, 3}, 1, {0.5, 3}) - i / 4.0 * hankel_of(0, 1.5)) < 1e-15);

  CHECK(media->is_lossless());
}

TEST_CASE("the strata of a substrate reach each other, continuously and by reciprocity") {
  const auto media = media_over({"substrate", {{"index", 1.5}, {"flux_ratio", 0.25}}});
  REQUIRE(media->strata().size() == 2);
  CHECK(media->between(2, 1) == nullptr);
  CHECK(media->at_height(background, -1).k == 2.25);
  CHECK(media->at_height(1, 0).region == 1);
  CHECK(media->image_strength(background, 0) == 0.6);
  const Vec above(0.3, 0.8);
  const Vec below(-0.4, -0.5);
  CHECK(std::abs(green_between(*media, background, above, 1, below) -
                 0.25 * green_between(*media, 1, below, background, above)) < 1e-13);
  CHECK(std::abs(green_between(*media, background, 1, background, above) -
                 green_between(*media, 1, 1, background, above)) < 1e-13);
}

TEST_CASE("the adapter tells a mirror from a ground that absorbs") {
  const auto mirror = media_over({"half-plane", {{"ground", "neumann"}}});
  const GreenFunction& green = mirror->outside().green();
  CHECK(green.only_images);
  CHECK(green.mirrors.at(1).value_or(Mirror())({1, 2}) == Vec(1, -2));
  CHECK(green.with_images({0, 1, 2, 3}).bottom == -3);
  const auto absorbing = media_over({"half-plane", {{"ground", "impedance"}, {"admittance", 0.5}}});
  CHECK(absorbing->outside().wall == 0.5);
  CHECK(!absorbing->radiates_all());
}

TEST_CASE("one scene serves a sweep whose materials vary, unless two of them become equal") {
  Problem problem =
      scene_of({{.shape = square(),
                 .edges = {{"neumann"},
                           {"neumann"},
                           {"impedance", {{"admittance", "wavenumber / 10"}}},
                           {"impedance", {{"admittance", 0.5}}}}},
                {.shape = {"circle"}, .boundary = {"penetrable", {{"index", "1 + wavenumber"}}}, .center = {0, 4}}});
  const auto setup = setup_of(problem);
  const auto other = setup_at(context, setup, 2);
  CHECK(other->scene == setup->scene);
  CHECK(other->media(2)->material(1).index == 3.0);
  CHECK(setup_at(context, setup, 5)->layout().chains().size() == setup->layout().chains().size() - 1);
}
