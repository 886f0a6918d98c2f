#include "output/resonance_sweep.hpp"

#include <nlohmann/json.hpp>

#include "output/checkpoints.hpp"
#include "output/resonance_files.hpp"
#include "studies/resonance_study.hpp"
#include "support/access.hpp"

namespace littoral {

using namespace detail;

namespace {

constexpr std::size_t places_with_modes = 256;  // enough for a band diagram; later ones would only fill the memory

// CBOR keeps every bit of a number, and one that is not finite.
std::string search_record(const Resonances& found) {
  nlohmann::json record{{"shortfall", found.shortfall}, {"poles", nlohmann::json::array()}};
  for (const Resonance& pole : found.poles) {
    nlohmann::json& entry = record["poles"].emplace_back();
    entry["k"] = {pole.wavenumber.real(), pole.wavenumber.imag()};
    entry["error"] = pole.error_estimate;
    entry["on_edge"] = pole.on_edge;
    entry["multiplicity"] = pole.modes.size();
    if (pole.quality) entry["quality"] = *pole.quality;
    if (pole.quality_error) entry["quality_error"] = *pole.quality_error;
    if (pole.group_velocity) entry["velocity"] = {pole.group_velocity->x, pole.group_velocity->y};
  }
  std::string bytes;
  nlohmann::json::to_cbor(record, bytes);
  return bytes;
}

/// Its modes are empty, and only their number counts.
Resonances recorded_search(const std::string& bytes) {
  const nlohmann::json record = nlohmann::json::from_cbor(bytes);
  Resonances found;
  found.shortfall = record.at("shortfall");
  for (const nlohmann::json& entry : record.at("poles")) {
    Resonance& pole = found.poles.emplace_back();
    pole.wavenumber = {entry.at("k").at(0).get<double>(), entry.at("k").at(1).get<double>()};
    pole.error_estimate = entry.at("error");
    pole.on_edge = entry.at("on_edge");
    pole.modes.assign(entry.at("multiplicity").get<std::size_t>(), Access::solution(nullptr, 0));
    if (entry.contains("quality")) pole.quality = entry["quality"].get<double>();
    if (entry.contains("quality_error")) pole.quality_error = entry["quality_error"].get<double>();
    if (entry.contains("velocity")) {
      const std::array<double, 2> velocity = entry["velocity"];
      pole.group_velocity = Point{velocity[0], velocity[1]};
    }
  }
  return found;
}

}  // namespace

struct ResonanceSweep::State {
  explicit State(const Solver& given)
      : solver(given), context(Access::options(solver)), study(context, Access::setup(solver)) {}

  Solver solver;
  Context context;
  ResonanceStudy study;
  bool draws = false;
  std::optional<Checkpoints> checkpoints;
  std::map<std::size_t, Resonances> with_modes;
};

ResonanceSweep::ResonanceSweep(const Solver& solver, const std::optional<std::filesystem::path>& folder)
    : state_(std::make_shared<State>(solver)) {
  state_->draws = folder.has_value();
  if (folder && size() > 1) state_->checkpoints.emplace(*folder / (".unfinished-poles-" + solver.fingerprint()));
}

std::size_t ResonanceSweep::size() const { return state_->study.size(); }

void ResonanceSweep::search(std::span<const std::size_t> places,
                            const std::function<void(std::size_t, std::string)>& take) {
  state_->study.search(state_->context, places, [&](std::size_t place, Resonances found) {
    take(place, search_record(found));
    if (state_->draws && place < places_with_modes) state_->with_modes[place] = std::move(found);
  });
}

std::optional<std::string> ResonanceSweep::saved(std::size_t place) const {
  if (!state_->checkpoints) return std::nullopt;
  const std::vector<std::filesystem::path> files = state_->checkpoints->files(place);
  return files.empty() ? std::nullopt : std::optional(contents_of(files[0]));
}

void ResonanceSweep::save(std::size_t place, const std::string& record) const {
  if (state_->checkpoints)
    state_->checkpoints->save(
        place, [&](const Checkpoints::Writer& write) { write(std::to_string(place) + ".cbor", record); });
}

// Modes that are to be drawn, and were found by another process or an earlier run, are sought again. Rounding may then
// move the edge of a gap to another place, so this is repeated; each turn leaves fewer places without modes.
Resonances ResonanceSweep::collect(const std::map<std::size_t, std::string>& records) {
  std::map<std::size_t, Resonances>& with_modes = state_->with_modes;
  while (true) {
    std::vector<Resonances> found;
    std::vector<std::size_t> place_of_pole;
    for (std::size_t place = 0; place < size(); ++place) {
      found.push_back(with_modes.contains(place) ? with_modes[place] : recorded_search(records.at(place)));
      place_of_pole.insert(place_of_pole.end(), found.back().poles.size(), place);
    }
    Resonances all = state_->study.collect(std::move(found));
    if (!state_->draws) return all;
    std::set<std::size_t> wanted;
    for (const std::size_t pole : drawn_poles(state_->solver.problem(), all)) {
      if (!with_modes.contains(place_of_pole[pole])) wanted.insert(place_of_pole[pole]);
    }
    if (wanted.empty()) return all;
    state_->study.search(state_->context, std::vector(wanted.begin(), wanted.end()),
                         [&](std::size_t place, Resonances one) { with_modes[place] = std::move(one); });
  }
}

void ResonanceSweep::discard() const {
  if (state_->checkpoints) state_->checkpoints->discard();
}

}  // namespace littoral
