#include "output/tables.hpp"

#include <fmt/format.h>

#include <bit>

#include "problem/source_spectrum.hpp"
#include "support/numerics.hpp"

namespace littoral::detail {

namespace {

class Table {
 public:
  explicit Table(std::string_view header) : text_(header) { text_ += '\n'; }

  template <class... Cells>
  Table& add(const Cells&... cells) {
    (cell(cells), ...);
    return *this;
  }
  /// Between the columns that every table of runs begins and ends with.
  void add_row(const Run& run, const auto&... cells) { add(run, cells...).end_row(run); }
  void end_row(const Run& run) { add(!run.shortfall.empty()).end_row(); }
  void end_row() { text_.back() = '\n'; }
  std::string take() { return std::move(text_); }

 private:
  void cell(double value) {
    if (std::isfinite(value)) fmt::format_to(std::back_inserter(text_), "{}", value);
    text_ += ',';
  }
  void cell(bool flag) { text_ += flag ? "1," : "0,"; }
  void cell(const char* word) { text_.append(word) += ','; }
  /// Quoted, and so that no spreadsheet takes it for a formula.
  void cell(const std::string& words) {
    text_ += words.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
    for (const char c : words) text_.append(c == '"' ? 2 : 1, c);
    text_ += "\",";
  }
  void cell(std::size_t value) { fmt::format_to(std::back_inserter(text_), "{},", value); }
  void cell(Complex z) { std::isnan(std::abs(z)) ? add(missing, missing) : add(z.real(), z.imag()); }
  /// The columns that every table of runs begins with.
  void cell(const Run& run) {
    if (run.wavelength || run.frequency) cell(run.wavelength ? run.wavelength : run.frequency);
    add(run.wavenumber, run.angle);
  }
  void cell(Point p) { add(p.x, p.y); }
  void cell(const std::array<Complex, 2>& gradient) { add(gradient[0], gradient[1]); }
  template <class T>
  void cell(const std::optional<T>& value) {
    value ? cell(*value) : cell(missing);
  }

  std::string text_;
};

Table table_of_runs(const Run& first, std::string_view columns) {
  const char* variable = first.wavelength ? "wavelength," : first.frequency ? "frequency_hz," : "";
  return Table(fmt::format("{}wavenumber_re,wavenumber_im,incident_angle_rad,{},missed_tolerance", variable, columns));
}

std::string npy(std::string_view type, const std::string& shape, std::span<const std::byte> data) {
  std::string header = fmt::format("{{'descr': '{}{}', 'fortran_order': False, 'shape': ({}), }}",
                                   std::endian::native == std::endian::little ? '<' : '>', type, shape);
  header.resize(117, ' ');  // with the preamble and newline, 128 bytes
  return std::string("\x93NUMPY\x01\x00\x76\x00", 10)
      .append(header)
      .append("\n")
      .append(reinterpret_cast<const char*>(data.data()), data.size());
}

}  // namespace

double bistatic_width(const Problem& problem, const Run& run, std::size_t angle) {
  return run.cross_section ? two_pi * std::norm(run.far_field[angle] / amplitude_at(problem, 0, run.wavenumber))
                           : missing;
}

double decibels(const Run& run, double width) { return 10 * std::log10(width * run.wavenumber.real() / two_pi); }

std::string spectrum_table(std::span<const Run> runs) {
  if (runs[0].diffraction) {
    Table table = table_of_runs(runs[0], "unknowns,error_estimate,reflectance,transmittance,absorption");
    for (const Run& run : runs) {
      const Diffraction& d = run.diffraction.value();
      table.add_row(run, run.unknowns, run.error_estimate, d.reflectance, d.transmittance, d.absorption);
    }
    return table.take();
  }
  Table table = table_of_runs(runs[0],
                              "unknowns,error_estimate,scattering_length,extinction_length,absorption_length,"
                              "monostatic_width_length,monostatic_width_db_re_wavelength");
  for (const Run& run : runs) {
    const CrossSection c = run.cross_section.value_or(CrossSection{missing, missing, missing, missing});
    table.add_row(run, run.unknowns, run.error_estimate, c.scattering, c.extinction, c.absorption, c.monostatic,
                  decibels(run, c.monostatic));
  }
  return table.take();
}

std::string orders_table(std::span<const Run> runs) {
  Table table = table_of_runs(runs[0], "side,order,angle_rad,re,im,efficiency");
  for (const Run& run : runs) {
    for (const auto& [side, orders] : {std::pair("reflected", &run.diffraction.value().reflected),
                                       std::pair("transmitted", &run.diffraction.value().transmitted)}) {
      for (std::size_t i = 0; i < orders->order.size(); ++i)
        table.add_row(run, side, static_cast<double>(orders->order[i]), orders->angle[i], orders->amplitude[i],
                      orders->efficiency[i]);
    }
  }
  return table.take();
}

std::string far_field_table(const Problem& problem, std::span<const Run> runs) {
  Table table = table_of_runs(runs[0], "angle_rad,re,im,bistatic_width_length,bistatic_width_db_re_wavelength");
  for (const Run& run : runs) {
    for (std::size_t i = 0; i < run.angles.size(); ++i) {
      const double width = bistatic_width(problem, run, i);
      table.add_row(run, run.angles[i], run.far_field[i], width, decibels(run, width));
    }
  }
  return table.take();
}

std::string points_table(std::span<const Run> runs) {
  const bool gradient = !runs[0].field.total_gradient.empty();
  Table table = table_of_runs(
      runs[0], fmt::format("x,y,scattered_re,scattered_im,total_re,total_im{}{}",
                           gradient ? ",scattered_dx_re,scattered_dx_im,scattered_dy_re,scattered_dy_im,total_dx_re,"
                                      "total_dx_im,total_dy_re,total_dy_im"
                                    : "",
                           runs[0].level.empty() ? "" : ",level_db,insertion_loss_db"));
  for (const Run& run : runs) {
    for (std::size_t i = 0; i < run.points.size(); ++i) {
      table.add(run, run.points[i], run.field.scattered[i], run.field.total[i]);
      if (gradient) table.add(run.field.scattered_gradient[i], run.field.total_gradient[i]);
      if (!run.level.empty()) table.add(run.level[i], run.insertion_loss[i]);
      table.end_row(run);
    }
  }
  return table.take();
}

std::string absorbed_table(std::span<const Run> runs) {
  Table table = table_of_runs(runs[0], "obstacle,absorbed_length");
  for (const Run& run : runs) {
    for (std::size_t i = 0; i < run.absorbed.size(); ++i) table.add_row(run, i + 1, run.absorbed[i]);
  }
  return table.take();
}

std::string boundary_table(std::span<const Run> runs) {
  Table table =
      table_of_runs(runs[0], "obstacle,x,y,nx,ny,total_re,total_im,normal_derivative_re,normal_derivative_im");
  for (const Run& run : runs) {
    const BoundarySamples& b = run.boundary;
    for (std::size_t i = 0; i < b.points.size(); ++i) {
      table.add_row(run, b.obstacle[i], b.points[i], b.normals[i], b.total[i], b.normal_derivative[i]);
    }
  }
  return table.take();
}

std::string resonance_table(const Resonances& resonances) {
  Table table("wavenumber_re,wavenumber_im,multiplicity,error_estimate,quality,quality_error,on_edge,missed_tolerance");
  for (const Resonance& pole : resonances.poles)
    table
        .add(pole.wavenumber, pole.modes.size(), pole.error_estimate, pole.quality, pole.quality_error, pole.on_edge,
             !resonances.shortfall.empty())
        .end_row();
  return table.take();
}

std::string convergence_table(std::span<const ConvergenceStep> steps) {
  Table table("unknowns,error,observed_order");
  for (const ConvergenceStep& step : steps) table.add(step.unknowns, step.error, step.order).end_row();
  return table.take();
}

std::string convergence_table(std::span<const Convergence> methods) {
  Table table("unknowns,error,observed_order,seconds,method");
  for (const Convergence& one : methods) {
    for (const ConvergenceStep& step : one.steps)
      table.add(step.unknowns, step.error, step.order, step.seconds, one.method).end_row();
  }
  return table.take();
}

std::string npy_file(std::span<const Complex> values, std::size_t rows) {
  return npy("c16", fmt::format("{}, {}", rows, values.size() / rows), std::as_bytes(values));
}

std::string npy_file(std::span<const std::array<Complex, 2>> gradients, std::size_t rows) {
  return npy("c16", fmt::format("{}, {}, 2", rows, gradients.size() / rows), std::as_bytes(gradients));
}

std::string npy_file(std::span<const std::array<Complex, 3>> vectors, std::size_t rows) {
  return npy("c16", fmt::format("{}, {}, 3", rows, vectors.size() / rows), std::as_bytes(vectors));
}

std::string npy_file(std::span<const double> values) {
  return npy("f8", fmt::format("{},", values.size()), std::as_bytes(values));
}

}  // namespace littoral::detail
