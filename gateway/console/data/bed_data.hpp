#pragma once

#include <atomic>

#include "ventgate/gateway/console/views/excerpt.hpp"
#include "ventgate/gateway/records/breaths/series.hpp"
#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/gateway/records/patients/choose_patient.hpp"

// A bed's data, read beside the running gateway.
namespace ventgate::gateway {

// The parts of a period that belong to whoever was in the bed at one moment, or else to no one. A page shows only
// these, so that one patient's breaths never stand under another's name.
struct OwnPeriods {
  Occupant occupant;
  std::vector<Period> periods;

  [[nodiscard]] bool contain(Period period) const;
};

OwnPeriods own_periods(Transaction& transaction, StreamId stream, Period period, Instant moment);

// Reads the bed's journal or recording, and gives up when `stopping` is set. Throws if it cannot be read.
Excerpt read_excerpt(const Config& config, const BedConfig& bed, const Stream& stream, const EngineSettings& engine,
                     Period period, const std::atomic<bool>& stopping);
// Reads only the last minute or so of a journal, which is cheap enough to ask for every second.
Excerpt read_journal_end(const Config& config, const BedConfig& bed, const EngineSettings& engine, Period period);

struct ManualEntries {
  std::vector<ManualEntry> entries;
  std::string problem;  // why some or all may be missing
};

// Tidal volumes on the FHIR server that are final and come from no device.
ManualEntries search_manual_entries(const Config& config, const mapping::PatientId& patient, Period period,
                                    Instant now);

}  // namespace ventgate::gateway
