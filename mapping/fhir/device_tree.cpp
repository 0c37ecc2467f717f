#include "ventgate/mapping/fhir/device_tree.hpp"

#include <algorithm>
#include <vector>

#include "ventgate/mapping/base/digest.hpp"
#include "ventgate/mapping/fhir/transaction.hpp"
#include "ventgate/mapping/waveforms/options.hpp"

namespace ventgate::mapping {
namespace {

// A part whose code changes is a new part, so that the Observations of the old one keep their meaning.
Digest part_digest(const Bed& bed, std::string_view level, std::string_view name, const Coding& code) {
  return Digest().add(level).add(bed.device_eui64).add(name).add(code.system).add(code.code);
}

void write_reference(TransactionWriter& out, std::string_view key, const std::string& uuid) {
  out.object(key, [&] { out.text("reference", "urn:uuid:" + uuid); });
}

void write_mds(TransactionWriter& out, const std::string& uuid, const Coding& code, const Bed& bed) {
  out.begin_resource({"Device", "MdsDevice", uuid, eui64_identifier(bed.device_eui64)});
  out.text("status", "active");
  out.text("manufacturer", bed.device.manufacturer);
  out.text("modelNumber", bed.device.model);
  out.object("type", [&] { out.codings({&code, 1}); });
  out.end_resource();
}

// A VMD or a channel. Gives its UUID.
std::string write_part(TransactionWriter& out, const Bed& bed, std::string_view pocd_profile, std::string_view name,
                       const Coding& code, const std::string& parent) {
  std::string uuid = part_digest(bed, pocd_profile, name, code).uuid();
  out.begin_resource({"Device", pocd_profile, uuid, own_identifier(uuid)});
  out.text("status", "active");
  out.object("type", [&] { out.codings({&code, 1}); });
  write_reference(out, "parent", parent);
  out.end_resource();
  return uuid;
}

void write_metric(TransactionWriter& out, const Bed& bed, const Row& row, const std::string& mds,
                  const std::string& channel, bool sampled) {
  const std::string uuid = metric_uuid(bed, row);
  const std::string_view of_values = row.is_text() ? "EnumerationDeviceMetric" : "NumericDeviceMetric";
  out.begin_resource({"DeviceMetric", sampled ? "SampleArrayDeviceMetric" : of_values, uuid, own_identifier(uuid)});
  out.object("type", [&] { out.codings(row.codes, row.label); });
  if (!row.is_text()) {
    out.object("unit", [&] { out.codings({&row.unit_code, 1}); });
  }
  write_reference(out, "source", mds);
  write_reference(out, "parent", channel);
  out.text("category", name_of(row.kind));
  out.end_resource();
}

}  // namespace

std::string write_device_tree(const Profile& profile, const Bed& bed) {
  const DeviceTree& tree = profile.device;
  TransactionWriter out;
  const std::string mds = part_digest(bed, "MdsDevice", "", tree.mds).uuid();
  write_mds(out, mds, tree.mds, bed);
  // Each is written above its first row, so that no empty branch appears.
  std::vector<std::string> vmds(tree.vmds.size());
  std::vector<std::string> channels(tree.channels.size());
  const auto write_row = [&](const Row& row) {
    const DeviceTree::Channel& channel = tree.channels[row.channel];
    const DeviceTree::Vmd& vmd = tree.vmds[channel.vmd];
    if (vmds[channel.vmd].empty()) {
      vmds[channel.vmd] = write_part(out, bed, "VmdDevice", vmd.name, vmd.code, mds);
    }
    if (channels[row.channel].empty()) {
      channels[row.channel] = write_part(out, bed, "ChannelDevice", channel.name, channel.code, vmds[channel.vmd]);
    }
    write_metric(out, bed, row, mds, channels[row.channel], profile.waveforms != nullptr);
  };
  std::ranges::for_each(profile.rows, write_row);
  if (profile.waveforms) {
    std::ranges::for_each(profile.waveforms->signals, write_row, &WaveformOptions::Signal::row);
  }
  return out.finish();
}

std::string metric_uuid(const Bed& bed, const Row& row) {
  return part_digest(bed, "DeviceMetric", row.name, row.codes.front()).add(row.unit).uuid();
}

}  // namespace ventgate::mapping
