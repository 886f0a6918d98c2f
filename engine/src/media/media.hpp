// What fills the regions of a layout, and the kernels by which they act on each other.
#pragma once

#include "layout/layout.hpp"
#include "media/axial.hpp"
#include "media/bound_equation.hpp"
#include "media/condition.hpp"
#include "media/formulation.hpp"

namespace littoral::detail {

/// The plane without its obstacles. Its strata are the first regions of a layout, from the top down. A source in any
/// of them reaches all, so the surfaces between them need no unknowns.
struct Surroundings {
  std::vector<Condition> strata{Condition()};
  std::vector<GreenFunction> greens{};      ///< by the stratum of the targets, and then by that of the sources
  std::optional<Complex> wall{};            ///< the admittance of a ground that bounds it along its last face
  std::vector<Complex> indices_in_plane{};  ///< of the strata, as the kernel has them for fields that vary along z
  Stratification stratification{};
  Loaded<sdk::Kernel> kernel{};  ///< the problem's own
  Loaded<sdk::Stack> stack{};    ///< that it has made, if any

  [[nodiscard]] const GreenFunction& green(std::size_t stratum = background) const {
    return greens[stratum * (strata.size() + 1)];
  }
  [[nodiscard]] bool stratified() const { return strata.size() > 1; }
  [[nodiscard]] bool has_layers() const { return stratification.has_layers(); }
  /// Whether obstacles may stand on y = 0.
  [[nodiscard]] bool has_ground() const { return wall || stratified(); }
  [[nodiscard]] bool is_free_space() const { return green().terms == 1 && !stratified(); }
  /// From the nearest face, or from the edge of the domain, outside which it is negative.
  [[nodiscard]] double clearance(Vec point) const {
    return green(stratification.stratum_at(point.imag())).clearance(point);
  }
  [[nodiscard]] bool contains(Vec point) const { return (stratified() && !wall) || clearance(point) >= 0; }
};

struct Materials;

/// What light needs besides the materials of its first axial field.
struct Light {
  bool magnetic = false;                  ///< the first is H_z, and the second -E_z; or else they are E_z and H_z
  std::shared_ptr<const Materials> dual;  ///< of the second
  std::function<Loaded<sdk::Equation>(const Choice&)> load;
};

/// It serves every wavenumber, unless the problem gives a material that varies.
struct Materials {
  Surroundings outside;
  std::optional<GreenFunction> inside{};  ///< of free space, if obstacles hold any region
  std::vector<Condition> conditions{};    ///< that the layout's indices refer to
  Axial axial{};                          ///< which the kernels are for
  std::optional<Light> light{};
  Dispersion::Host host{};  ///< which the others are relative to
  Complex scale = 1;        ///< the background's wavenumber over the problem's
};

/// What continues a guide in its effective index. Each list has an entry for each region.
struct Branches {
  Complex index;
  std::vector<Complex> in_plane;  ///< the root that its wavenumber is, over k
  std::vector<double> lengths;    ///< 0, or else its kernel has no branch point, and has this in its logarithm
  bool only_to_plan = false;      ///< the roots are not those of the index, and no kernel will be called
};

/// The materials of a layout at one of the problem's wavenumbers. For light, the layout's regions are those of its
/// first field, and are followed by those of its second.
class Media {
 public:
  Media(std::shared_ptr<const Materials> materials, const Layout& layout, Complex k,
        const Branches* branches = nullptr);

  /// One use of an equation in an operator.
  struct Use {
    std::shared_ptr<const BoundEquation> equation;
    bool integrated = false;  ///< as for a Medium
  };
  /// For operators, which know no materials. Each field of each use in turn is a region that all chains face.
  Media(const Media& meshed, const Layout& layout, std::vector<Use> uses);

  [[nodiscard]] bool of_operators() const { return fillings_.empty(); }
  /// Those of operators or of light; any others are the layout's.
  [[nodiscard]] std::span<const Region> regions() const { return regions_; }
  /// The regions of all the fields of the same equation, in order.
  [[nodiscard]] std::vector<std::size_t> fields_with(std::size_t region) const;

  [[nodiscard]] bool is_light() const { return !parts_.empty(); }
  /// Of a problem: 2 for light, and otherwise 1.
  [[nodiscard]] std::size_t fields() const { return is_light() ? 2 : 1; }
  /// The scalar problem of one of those fields.
  [[nodiscard]] const Media& part(std::size_t field) const { return is_light() ? *parts_.at(field) : *this; }
  [[nodiscard]] std::size_t field_of(std::size_t region) const { return is_light() && region >= drawn() ? 1 : 0; }
  /// That of the layout, and the other way.
  [[nodiscard]] std::size_t drawn_region(std::size_t region) const {
    return is_wet(region) ? region - field_of(region) * drawn() : region;
  }
  [[nodiscard]] std::size_t field_region(std::size_t region, std::size_t field) const {
    return is_wet(region) ? region + field * drawn() : region;
  }
  [[nodiscard]] std::size_t other_field(std::size_t region) const {
    return field_region(drawn_region(region), 1 - field_of(region));
  }
  /// Each field of light solves Helmholtz's equation, whose kernel this is. The conormal derivative of a field u, where
  /// v is the other, is (du/dn + twist dv/ds) / strength.
  [[nodiscard]] const Medium& wave(std::size_t region) const { return is_light() ? waves_.at(region) : of(region); }
  [[nodiscard]] Complex strength(std::size_t region) const;
  [[nodiscard]] Complex twist(std::size_t region) const;
  /// What a functional of one region's field makes of the wave in the same or the other.
  [[nodiscard]] Functional on_wave(std::size_t region, std::size_t wave, const Functional& functional) const;
  /// The least size of any strength, and at most 1. Sums of waves lose that share of their accuracy.
  [[nodiscard]] double least_strength() const;

  /// The background's wavenumber, and the problem's own, which may be that in vacuum.
  [[nodiscard]] Complex k() const { return k_; }
  [[nodiscard]] Complex nominal() const { return nominal_; }
  [[nodiscard]] const Axial& axial() const { return axial_; }
  /// The background's wavenumber in the plane.
  [[nodiscard]] Complex transverse() const { return of_operators() ? k_ : own_[0].k; }
  /// A region's wavenumber in the plane, over that.
  [[nodiscard]] Complex relative_index(std::size_t region) const {
    return axial().upright() ? material(region).index : of(region).k / transverse();
  }
  [[nodiscard]] const Materials& materials() const { return *materials_; }
  [[nodiscard]] const Surroundings& outside() const { return materials_->outside; }
  [[nodiscard]] const Condition& material(std::size_t region) const { return *fillings_.at(region); }
  /// As the chain's own front and back see it; empty if it is no sheet.
  [[nodiscard]] std::optional<Sheet> sheet(const Chain& chain) const;
  /// Null if it is an interface.
  [[nodiscard]] const Condition* wall(const Chain& chain) const {
    return chain.condition == none ? nullptr : &materials_->conditions[chain.condition];
  }

  [[nodiscard]] bool is_outside(std::size_t region) const { return drawn_region(region) < strata().size(); }
  /// Each region's own kernel.
  [[nodiscard]] std::span<const Medium> all() const { return own_; }
  [[nodiscard]] std::span<const Medium> strata() const {
    return all().first(of_operators() ? 0 : outside().strata.size());
  }
  [[nodiscard]] const Medium& of(std::size_t region) const { return own_.at(region); }
  /// The kernels by which chains reach the targets of a region. Its own is the first.
  [[nodiscard]] std::span<const Medium> reaching(std::size_t region) const;
  /// Null if no wave goes from the sources' region to the targets' but through the unknowns.
  [[nodiscard]] const Medium* between(std::size_t targets, std::size_t sources) const;
  /// For a stratum, the one that lies at this height, with itself taken on a surface. Any other region is its own.
  [[nodiscard]] const Medium& at_height(std::size_t region, double y) const;
  /// The half-space that a direction points into, given its sine. Along the ground, or into a wall, it is the upper.
  [[nodiscard]] const Medium& towards(double sine) const {
    return of(sine < 0 && !outside().wall ? strata().size() - 1 : background);
  }
  /// The strength of a source's image in an interface of its stratum, as the source comes close to it.
  [[nodiscard]] Complex image_strength(std::size_t stratum, std::size_t face) const;
  /// Those of the stack that lie near the real axis, from the slowest; none without one.
  [[nodiscard]] std::vector<sdk::StackMode> stack_modes() const;
  /// The radians that a wave may gain down through the layers and back.
  [[nodiscard]] double layers_phase() const;

  /// Whether a region of light may be summed as scalar waves, for its values alone or its derivatives too.
  [[nodiscard]] bool sums_waves(std::size_t region, bool derivatives) const;
  /// Whether every kernel has fast sums.
  [[nodiscard]] bool summable() const;
  /// Whether the surroundings absorb nothing.
  [[nodiscard]] bool conserves_power() const;
  /// Whether they guide nothing either, so that it all leaves in the far field.
  [[nodiscard]] bool radiates_all() const;
  /// Whether neither they nor any material or wall absorbs.
  [[nodiscard]] bool is_lossless() const;

 private:
  struct Scalar {};
  Media(Scalar /*tag*/, std::shared_ptr<const Materials> materials, const Layout& layout, Complex k,
        const Branches* branches);
  void couple_fields(const Layout& layout, const Branches* branches);
  [[nodiscard]] std::size_t drawn() const { return own_.size() / 2; }

  std::shared_ptr<const Materials> materials_;
  Complex nominal_, k_ = nominal_ * materials_->scale;
  Axial axial_ = materials_->axial;
  std::vector<const Condition*> fillings_;
  std::vector<std::optional<Sheet>> sheets_;  // by condition
  std::vector<Medium> own_;
  std::vector<std::vector<Medium>> reaching_;  // of each stratum, or field of an operator's equation
  std::vector<Medium> across_;                 // between all strata, as for their Green functions
  std::vector<Use> uses_;
  std::vector<Region> regions_;
  std::vector<std::shared_ptr<const Media>> parts_;
  std::vector<Medium> waves_;
  std::vector<bool> entire_;  // by region of the layout: its kernel is not that of its waves
};

/// The index times k. A product that is real but for rounding error is made so.
Complex wavenumber_in(const Condition& filling, Complex k);

}  // namespace littoral::detail
