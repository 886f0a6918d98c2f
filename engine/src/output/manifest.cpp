#include "output/manifest.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <nlohmann/json.hpp>

#include "littoral/results.hpp"
#include "output/derived_record.hpp"
#include "output/problem_record.hpp"
#include "support/checksum.hpp"

namespace littoral::detail {

namespace fs = std::filesystem;

namespace {

constexpr std::string_view opening = R"({"format": 1, )";
constexpr std::string_view files_key = R"("files": )";
constexpr std::string_view checksums_key = R"("checksums": )";
constexpr std::string_view seal_word = "Littoral's checksum ";
constexpr std::size_t png_ending = 12;  // bytes of its last chunk

bool is_own_table(const fs::path& file) {
  return line_of(file, 0).find("wavenumber_re,wavenumber_im,incident_angle_rad,") != std::string::npos;
}

bool is_own_chart(const fs::path& file) {
  const std::string line = line_of(file, 0);
  return line.starts_with("<svg xmlns=") &&
         line.ends_with(R"(font-family="Helvetica, Arial, sans-serif" font-size="17" fill="#222">)");
}

/// Release 0.1 kept no list, so its files are known by their names, their first lines, and the company that they keep.
bool is_unlisted_result(const fs::path& file) {
  std::string stem = file.stem();
  std::string number;
  if (const std::size_t last = stem.find_last_not_of("0123456789");
      last + 1 < stem.size() && last != std::string::npos && stem[last] == '-') {
    number = stem.substr(last);
    stem.erase(last);
  }
  static const std::set<std::string> tables{"spectrum.csv", "far_field.csv", "points.csv", "boundary.csv"};
  static const std::set<std::string> charts{"far_field.svg", "bistatic.svg", "spectrum.svg", "monostatic.svg"};
  static const std::set<std::string> axes{"grid_x.npy", "grid_y.npy"};
  static const std::set<std::string> of_grids{"grid_total.npy", "grid_scattered.npy", "field.png"};
  const auto has = [&](const std::string& name) { return fs::exists(file.parent_path() / name); };
  if (tables.contains(file.filename())) return is_own_table(file);
  if (charts.contains(file.filename())) return is_own_chart(file);
  if (!std::ranges::all_of(axes, has)) return false;
  return axes.contains(file.filename()) ||
         (of_grids.contains(stem + file.extension().string()) && has("grid_total" + number + ".npy") &&
          has("grid_scattered" + number + ".npy"));
}

std::set<std::string> files_where(const fs::path& folder, const std::function<bool(const fs::path&)>& wanted) {
  std::set<std::string> found;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (std::error_code ignored; !entry.is_directory(ignored) && wanted(entry)) found.insert(entry.path().filename());
  }
  return found;
}

/// Of the key that ends a line of a document's head; discarded if it is not there.
nlohmann::json value_in(const std::string& line, std::string_view key) {
  const std::size_t place = line.find(key);
  const bool found = place != std::string::npos && line.ends_with(',');
  return nlohmann::json::parse(found ? line.substr(place + key.size(), line.size() - place - key.size() - 1) : "",
                               nullptr, false);
}

std::string png_word(std::size_t value) {
  return {static_cast<char>(value >> 24U), static_cast<char>(value >> 16U), static_cast<char>(value >> 8U),
          static_cast<char>(value)};
}

std::string png_seal(std::string_view png) {
  const std::string chunk = fmt::format("tEXtComment{}{}{}", '\0', seal_word, checksum(png));
  return png_word(chunk.size() - 4) + chunk +
         png_word(crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size()));
}

}  // namespace

std::vector<std::string> Listing::names() const {
  std::vector<std::string> all = staging.names();
  all.push_back(document);
  return all;
}

std::string document_head(const Problem& problem, const Listing* listing) {
  using Json = nlohmann::json;
  const auto text = [](const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); };
  std::error_code ignored;
  const fs::path origin = problem.origin.file.empty() ? "" : fs::absolute(problem.origin.file, ignored);
  std::string files;
  if (listing != nullptr) {
    files = fmt::format(" {}{},\n{}{},", files_key, text(listing->names()), checksums_key,
                        text(listing->staging.checksums()));
  }
  if (listing != nullptr && !origin.empty()) {
    const fs::path way = fs::relative(origin.parent_path(), listing->staging.folder(), ignored) / origin.filename();
    files += fmt::format("\n\"problem_file_from_here\": {},", text(way.lexically_normal().string()));
  }
  return fmt::format("{}\"version\": \"{}\",{}\n\"problem_file\": {},\n\"problem\": {},\n", opening, version(), files,
                     text(origin.empty() ? Json() : Json(origin.string())), problem_record(problem));
}

std::string result_document(const Problem& problem, std::span<const Run> runs, const Listing* listing) {
  std::string document = to_json(runs);
  document.insert(document.rfind('}'), derived_record(problem, runs));
  return document.replace(0, opening.size(), document_head(problem, listing));
}

// The lists of release 0.2 have no checksums, and no document can hold its own.
std::set<std::string> listed_files(const fs::path& folder, const std::string& document) {
  const std::string line = line_of(folder / document, 0);
  const nlohmann::json list = value_in(line, files_key);
  if (!line.starts_with(opening) || !list.is_array()) return {};
  const nlohmann::json sums = value_in(line_of(folder / document, 1), checksums_key);
  const std::set<nlohmann::json> listed(list.begin(), list.end());
  if (!listed.contains(document)) return {};
  return files_where(folder, [&](const fs::path& file) {
    const std::string name = file.filename();
    if (!listed.contains(name)) return false;
    return name == document || !sums.is_object() || (sums.contains(name) && sums[name] == file_checksum(file));
  });
}

std::set<std::string> earlier_results(const fs::path& folder) {
  const bool unlisted = line_of(folder / result_name, 0).starts_with(fmt::format("{}\"runs\"", opening)) &&
                        is_own_table(folder / "spectrum.csv");
  if (!unlisted) return listed_files(folder, result_name);
  std::set<std::string> found = files_where(folder, is_unlisted_result);
  found.insert(result_name);
  return found;
}

std::string sealed_png(std::string_view png) { return std::string(png).insert(png.size() - png_ending, png_seal(png)); }

bool is_sealed_png(std::string_view bytes) {
  const std::size_t seal = png_seal("").size();
  return bytes.size() > seal + png_ending &&
         bytes == sealed_png(std::string(bytes).erase(bytes.size() - png_ending - seal, seal));
}

std::string sealed_svg(std::string_view svg, std::string_view table) {
  return fmt::format("{}<!-- {}{}, and its table's {} -->\n", svg, seal_word, checksum(svg), checksum(table));
}

std::set<std::string> earlier_chart(const fs::path& chart, const fs::path& table, std::string_view header) {
  const std::string bytes = contents_of(chart);
  const std::size_t start = bytes.rfind(fmt::format("<!-- {}", seal_word));
  const auto seals = [&](const std::string& sum) {
    return !sum.empty() && bytes.find(sum, start) != std::string::npos;
  };
  const bool sealed = start != std::string::npos;
  std::set<std::string> own;
  if (sealed ? seals(checksum(bytes.substr(0, start))) : is_own_chart(chart)) own.insert(chart.filename());
  if (sealed ? seals(file_checksum(table)) : !own.empty() && line_of(table, 0) == header) own.insert(table.filename());
  return own;
}

}  // namespace littoral::detail
