// Written by scripts/record-release. It is only compiled, and no line of it runs.
#include <ventgate/core/base/digits.hpp>
#include <ventgate/core/base/encoding.hpp>
#include <ventgate/core/base/error.hpp>
#include <ventgate/core/base/overloaded.hpp>
#include <ventgate/core/base/text.hpp>
#include <ventgate/core/base/time.hpp>
#include <ventgate/core/base/unit.hpp>
#include <ventgate/core/breath_finding/breath_finder.hpp>
#include <ventgate/core/breath_finding/onset_detector.hpp>
#include <ventgate/core/effort/calibration.hpp>
#include <ventgate/core/effort/effort.hpp>
#include <ventgate/core/effort/efforts.hpp>
#include <ventgate/core/effort/matching.hpp>
#include <ventgate/core/effort/settings.hpp>
#include <ventgate/core/effort/signals/airway.hpp>
#include <ventgate/core/effort/signals/clean_signals.hpp>
#include <ventgate/core/effort/signals/emg.hpp>
#include <ventgate/core/effort/signals/heartbeat.hpp>
#include <ventgate/core/effort/signals/quality.hpp>
#include <ventgate/core/effort/stream/annotator.hpp>
#include <ventgate/core/effort/stream/blocks.hpp>
#include <ventgate/core/engine/breath.hpp>
#include <ventgate/core/engine/classifier.hpp>
#include <ventgate/core/engine/engine.hpp>
#include <ventgate/core/engine/fusion.hpp>
#include <ventgate/core/engine/measure.hpp>
#include <ventgate/core/engine/rules.hpp>
#include <ventgate/core/engine/settings.hpp>
#include <ventgate/core/mechanics/lung.hpp>
#include <ventgate/core/mechanics/lung_analyser.hpp>
#include <ventgate/core/mechanics/mechanics.hpp>
#include <ventgate/core/mechanics/power_correlation.hpp>
#include <ventgate/core/mechanics/stress_index.hpp>
#include <ventgate/core/signal/filters.hpp>
#include <ventgate/core/signal/lanes.hpp>
#include <ventgate/core/signal/statistics.hpp>
#include <ventgate/core/signal/trace.hpp>
#include <ventgate/core/summary/catalogue.hpp>
#include <ventgate/core/summary/columns/breath_columns.hpp>
#include <ventgate/core/summary/columns/lung_columns.hpp>
#include <ventgate/core/summary/columns/ventmap_columns.hpp>
#include <ventgate/core/summary/statistic.hpp>
#include <ventgate/core/summary/tally.hpp>
#include <ventgate/core/summary/window.hpp>
#include <ventgate/core/watch/alert.hpp>
#include <ventgate/core/watch/alert_watch.hpp>
#include <ventgate/core/watch/strip_cutter.hpp>
#include <ventgate/core/waveform/frame.hpp>
#include <ventgate/core/waveform/held_waveform.hpp>
#include <ventgate/core/waveform/integral.hpp>
#include <ventgate/core/waveform/strip.hpp>
#include <ventgate/core/waveform/timeline.hpp>
#include <ventgate/core/waveform/waveform.hpp>

#include <type_traits>
#include <utility>

#define ARG(...) std::declval<__VA_ARGS__>()
// The expression is valid, and gives what can be used as the released type.
#define GIVES(type, ...) static_assert(std::is_convertible_v<decltype(__VA_ARGS__), Unwrap<void type>::Type>)
#define VALID(...) static_assert(std::is_void_v<decltype(void(__VA_ARGS__))>)
template <class> struct Unwrap;
template <class T> struct Unwrap<void(T)> { using Type = T; };

namespace ventgate::uses_is_digit {
using ::ventgate::is_digit;
GIVES((bool), is_digit(ARG(char)));
}

namespace ventgate::uses_trim {
using ::ventgate::trim;
GIVES((std::string_view), trim(ARG(std::string_view)));
}

namespace ventgate::uses_split {
using ::ventgate::split;
GIVES((std::vector<std::string_view>), split(ARG(std::string_view), ARG(char)));
}

namespace ventgate::uses_lower_case {
using ::ventgate::lower_case;
GIVES((std::string), lower_case(ARG(std::string_view)));
}

namespace ventgate::uses_equal_ignoring_case {
using ::ventgate::equal_ignoring_case;
GIVES((bool), equal_ignoring_case(ARG(std::string_view), ARG(std::string_view)));
}

namespace ventgate::uses_parse_number {
using ::ventgate::parse_number;
GIVES((std::optional<double>), parse_number(ARG(std::string_view)));
}

namespace ventgate::uses_append_fixed {
using ::ventgate::append_fixed;
VALID(append_fixed(ARG(std::string &), ARG(double), ARG(int)));
}

namespace ventgate::uses_format_fixed {
using ::ventgate::format_fixed;
GIVES((std::string), format_fixed(ARG(double), ARG(int)));
}

namespace ventgate::uses_printable {
using ::ventgate::printable;
GIVES((std::string), printable(ARG(std::string_view)));
GIVES((std::string), printable(ARG(std::string_view), ARG(std::size_t)));
}

namespace ventgate::uses_quote {
using ::ventgate::quote;
GIVES((std::string), quote(ARG(std::string_view)));
GIVES((std::string), quote(ARG(std::string_view), ARG(std::size_t)));
}

namespace ventgate::uses_suggest {
using ::ventgate::suggest;
GIVES((std::string), suggest(ARG(std::string_view), ARG(std::span<const std::string_view>)));
}

namespace ventgate::uses_Duration {
using ::ventgate::Duration;
}

namespace ventgate::uses_Instant {
using ::ventgate::Instant;
}

namespace ventgate::uses_Timestamp {
using ::ventgate::Timestamp;
GIVES((Instant), ARG(Timestamp&).time);
GIVES((bool), ARG(Timestamp&).zoned);
GIVES((bool), ARG(Timestamp&).operator==(ARG(const Timestamp &)));
VALID(Timestamp{.time = ARG(Instant), .zoned = ARG(bool)});
}

namespace ventgate::uses_Period {
using ::ventgate::Period;
GIVES((Instant), ARG(Period&).start);
GIVES((Instant), ARG(Period&).end);
GIVES((bool), ARG(const Period&).contains(ARG(Instant)));
GIVES((bool), ARG(const Period&).operator==(ARG(const Period &)));
VALID(Period{.start = ARG(Instant), .end = ARG(Instant)});
}

namespace ventgate::uses_Now {
using ::ventgate::Now;
GIVES((Instant), ARG(Now&).wall);
GIVES((Duration), ARG(Now&).steady);
VALID(Now{.wall = ARG(Instant), .steady = ARG(Duration)});
}

namespace ventgate::uses_CivilTime {
using ::ventgate::CivilTime;
GIVES((int), ARG(CivilTime&).year);
GIVES((int), ARG(CivilTime&).month);
GIVES((int), ARG(CivilTime&).day);
GIVES((int), ARG(CivilTime&).hour);
GIVES((int), ARG(CivilTime&).minute);
GIVES((int), ARG(CivilTime&).second);
GIVES((int), ARG(CivilTime&).microsecond);
VALID(CivilTime{.year = ARG(int), .month = ARG(int), .day = ARG(int), .hour = ARG(int), .minute = ARG(int), .second = ARG(int), .microsecond = ARG(int)});
}

namespace ventgate::uses_to_seconds {
using ::ventgate::to_seconds;
GIVES((double), to_seconds(ARG(Duration)));
}

namespace ventgate::uses_from_seconds {
using ::ventgate::from_seconds;
GIVES((Duration), from_seconds(ARG(double)));
}

namespace ventgate::uses_to_civil {
using ::ventgate::to_civil;
GIVES((CivilTime), to_civil(ARG(Instant)));
}

namespace ventgate::uses_from_civil {
using ::ventgate::from_civil;
GIVES((std::optional<Instant>), from_civil(ARG(const CivilTime &)));
}

namespace ventgate::uses_append_iso {
using ::ventgate::append_iso;
VALID(append_iso(ARG(std::string &), ARG(Timestamp)));
VALID(append_iso(ARG(std::string &), ARG(Timestamp), ARG(int)));
}

namespace ventgate::uses_format_iso {
using ::ventgate::format_iso;
GIVES((std::string), format_iso(ARG(Timestamp)));
GIVES((std::string), format_iso(ARG(Timestamp), ARG(int)));
GIVES((std::string), format_iso(ARG(Instant)));
GIVES((std::string), format_iso(ARG(Instant), ARG(int)));
}

namespace ventgate::uses_parse_timestamp {
using ::ventgate::parse_timestamp;
GIVES((std::optional<Timestamp>), parse_timestamp(ARG(std::string_view)));
}

namespace ventgate::uses_parse_duration {
using ::ventgate::parse_duration;
GIVES((std::optional<Duration>), parse_duration(ARG(std::string_view)));
}

namespace ventgate::uses_format_duration {
using ::ventgate::format_duration;
GIVES((std::string), format_duration(ARG(Duration)));
}

namespace ventgate::uses_longest_value_text {
using ::ventgate::longest_value_text;
}

namespace ventgate::uses_digit_groups {
using ::ventgate::digit_groups;
}

namespace ventgate::uses_write_group {
using ::ventgate::write_group;
GIVES((char *), write_group(ARG(char *), ARG(std::size_t), ARG(std::size_t)));
}

namespace ventgate::uses_write_large {
using ::ventgate::write_large;
GIVES((char *), write_large(ARG(char *), ARG(std::uint64_t)));
}

namespace ventgate::uses_write_whole {
using ::ventgate::write_whole;
GIVES((char *), write_whole(ARG(char *), ARG(std::uint64_t)));
}

namespace ventgate::uses_write_any_fixed {
using ::ventgate::write_any_fixed;
GIVES((char *), write_any_fixed(ARG(char *), ARG(double), ARG(int)));
}

namespace ventgate::uses_write_fixed {
using ::ventgate::write_fixed;
}

namespace ventgate::uses_IsoWriter {
using ::ventgate::IsoWriter;
GIVES((char *), ARG(IsoWriter&).write(ARG(char *), ARG(Timestamp)));
}

namespace ventgate::uses_Character {
using ::ventgate::Character;
GIVES((char32_t), ARG(Character&).code);
GIVES((std::size_t), ARG(Character&).length);
VALID(Character{.code = ARG(char32_t), .length = ARG(std::size_t)});
}

namespace ventgate::uses_first_character {
using ::ventgate::first_character;
GIVES((std::optional<Character>), first_character(ARG(std::string_view)));
}

namespace ventgate::uses_is_utf8 {
using ::ventgate::is_utf8;
GIVES((bool), is_utf8(ARG(std::string_view)));
}

namespace ventgate::uses_convert_text {
using ::ventgate::convert_text;
GIVES((std::optional<std::string>), convert_text(ARG(std::string_view), ARG(const char *), ARG(const char *)));
}

namespace ventgate::uses_UnicodeForm {
using ::ventgate::UnicodeForm;
GIVES((const char *), ARG(UnicodeForm&).name);
GIVES((std::size_t), ARG(UnicodeForm&).mark_length);
GIVES((std::size_t), ARG(UnicodeForm&).unit_length);
VALID(UnicodeForm{.name = ARG(const char *), .mark_length = ARG(std::size_t), .unit_length = ARG(std::size_t)});
}

namespace ventgate::uses_detect_unicode_form {
using ::ventgate::detect_unicode_form;
GIVES((UnicodeForm), detect_unicode_form(ARG(std::string_view)));
}

namespace ventgate::uses_read_text_file {
using ::ventgate::read_text_file;
GIVES((std::string), read_text_file(ARG(const std::filesystem::path &)));
}

namespace ventgate::uses_ErrorKind {
using ::ventgate::ErrorKind;
VALID(ErrorKind::usage);
VALID(ErrorKind::configuration);
VALID(ErrorKind::input);
VALID(ErrorKind::storage);
VALID(ErrorKind::network);
}

namespace ventgate::uses_Error {
using ::ventgate::Error;
VALID(Error(ARG(ErrorKind), ARG(const std::string &)));
GIVES((ErrorKind), ARG(const Error&).kind());
}

namespace ventgate::uses_exit_status {
using ::ventgate::exit_status;
GIVES((int), exit_status(ARG(ErrorKind)));
}

namespace ventgate::uses_Overloaded {
using ::ventgate::Overloaded;
}

namespace ventgate::uses_Unit {
using ::ventgate::Unit;
GIVES((std::string_view), ARG(Unit&).ucum);
GIVES((std::string_view), ARG(Unit&).dimension);
GIVES((double), ARG(Unit&).size);
VALID(Unit{.ucum = ARG(std::string_view), .dimension = ARG(std::string_view), .size = ARG(double)});
}

namespace ventgate::uses_units {
using ::ventgate::units;
GIVES((std::span<const Unit>), units());
}

namespace ventgate::uses_find_unit {
using ::ventgate::find_unit;
GIVES((const Unit *), find_unit(ARG(std::string_view)));
}

namespace ventgate::uses_conversion_factor {
using ::ventgate::conversion_factor;
GIVES((std::optional<double>), conversion_factor(ARG(std::string_view), ARG(std::string_view)));
}

namespace ventgate::uses_Onset {
using ::ventgate::Onset;
GIVES((std::uint64_t), ARG(Onset&).sample);
GIVES((bool), ARG(Onset&).assisted);
VALID(Onset{.sample = ARG(std::uint64_t), .assisted = ARG(bool)});
}

namespace ventgate::uses_OnsetDetector {
using ::ventgate::OnsetDetector;
VALID(OnsetDetector(ARG(double)));
VALID(ARG(OnsetDetector&).add(ARG(double), ARG(double)));
VALID(ARG(OnsetDetector&).finish());
GIVES((std::uint64_t), ARG(const OnsetDetector&).settled_until());
GIVES((std::optional<Onset>), ARG(OnsetDetector&).take_before(ARG(std::uint64_t)));
}

namespace ventgate::uses_EffortFault {
using ::ventgate::EffortFault;
VALID(EffortFault::missing_channel);
VALID(EffortFault::unknown_unit);
VALID(EffortFault::low_rate);
VALID(EffortFault::too_short);
VALID(EffortFault::no_ecw);
VALID(EffortFault::flat);
VALID(EffortFault::clipped);
VALID(EffortFault::damaged);
}

namespace ventgate::uses_name_of {
using ::ventgate::name_of;
GIVES((std::string_view), name_of(ARG(EffortFault)));
GIVES((std::string_view), name_of(ARG(Unfit)));
GIVES((std::string_view), name_of(ARG(Artifact)));
}

namespace ventgate::uses_BreathEffort {
using ::ventgate::BreathEffort;
GIVES((std::optional<EffortFault>), ARG(BreathEffort&).fault);
GIVES((std::optional<double>), ARG(BreathEffort&).ptp_mus_cmh2o_s);
GIVES((std::optional<double>), ARG(BreathEffort&).ptp_di_cmh2o_s);
GIVES((std::optional<double>), ARG(BreathEffort&).etp_uv_s);
GIVES((std::optional<double>), ARG(BreathEffort&).ptp_mus_emg_cmh2o_s);
GIVES((std::optional<double>), ARG(BreathEffort&).trigger_delay_s);
GIVES((std::optional<double>), ARG(BreathEffort&).cycling_delay_s);
GIVES((std::optional<double>), ARG(BreathEffort&).ptp_mus_total_cmh2o_s);
GIVES((std::optional<double>), ARG(BreathEffort&).ptp_di_total_cmh2o_s);
GIVES((std::optional<int>), ARG(BreathEffort&).ineffective_efforts);
GIVES((std::optional<bool>), ARG(BreathEffort&).auto_triggered);
GIVES((bool), ARG(BreathEffort&).operator==(ARG(const BreathEffort &)));
VALID(BreathEffort{.fault = ARG(std::optional<EffortFault>), .ptp_mus_cmh2o_s = ARG(std::optional<double>), .ptp_di_cmh2o_s = ARG(std::optional<double>), .etp_uv_s = ARG(std::optional<double>), .ptp_mus_emg_cmh2o_s = ARG(std::optional<double>), .trigger_delay_s = ARG(std::optional<double>), .cycling_delay_s = ARG(std::optional<double>), .ptp_mus_total_cmh2o_s = ARG(std::optional<double>), .ptp_di_total_cmh2o_s = ARG(std::optional<double>), .ineffective_efforts = ARG(std::optional<int>), .auto_triggered = ARG(std::optional<bool>)});
}

namespace ventgate::uses_fuse_efforts {
using ::ventgate::fuse_efforts;
GIVES((BreathEffort), fuse_efforts(ARG(const BreathEffort &), ARG(const BreathEffort &)));
}

namespace ventgate::uses_DeviceModel {
using ::ventgate::DeviceModel;
GIVES((std::string), ARG(DeviceModel&).manufacturer);
GIVES((std::string), ARG(DeviceModel&).model);
GIVES((bool), ARG(const DeviceModel&).operator==(ARG(const DeviceModel &)));
VALID(DeviceModel{.manufacturer = ARG(std::string), .model = ARG(std::string)});
}

namespace ventgate::uses_Signal {
using ::ventgate::Signal;
VALID(Signal::oesophageal_pressure);
VALID(Signal::gastric_pressure);
VALID(Signal::emg);
VALID(Signal::ecg);
VALID(Signal::other);
}

namespace ventgate::uses_Channel {
using ::ventgate::Channel;
GIVES((Signal), ARG(Channel&).signal);
GIVES((std::string), ARG(Channel&).name);
GIVES((std::string), ARG(Channel&).unit);
GIVES((double), ARG(Channel&).rate_hz);
VALID(Channel{.signal = ARG(Signal), .name = ARG(std::string), .unit = ARG(std::string), .rate_hz = ARG(double)});
}

namespace ventgate::uses_StreamStart {
using ::ventgate::StreamStart;
GIVES((DeviceModel), ARG(StreamStart&).device);
GIVES((double), ARG(StreamStart&).rate_hz);
GIVES((std::vector<Channel>), ARG(StreamStart&).channels);
VALID(StreamStart{.device = ARG(DeviceModel), .rate_hz = ARG(double), .channels = ARG(std::vector<Channel>)});
}

namespace ventgate::uses_ClockMark {
using ::ventgate::ClockMark;
GIVES((Timestamp), ARG(ClockMark&).stamp);
GIVES((bool), ARG(ClockMark&).steady);
VALID(ClockMark{.stamp = ARG(Timestamp), .steady = ARG(bool)});
}

namespace ventgate::uses_ClockLost {
using ::ventgate::ClockLost;
}

namespace ventgate::uses_BreathStart {
using ::ventgate::BreathStart;
GIVES((std::optional<std::uint32_t>), ARG(BreathStart&).number);
GIVES((bool), ARG(BreathStart&).simulated);
GIVES((std::optional<BreathEffort>), ARG(BreathStart&).effort);
VALID(BreathStart{.number = ARG(std::optional<std::uint32_t>), .simulated = ARG(bool), .effort = ARG(std::optional<BreathEffort>)});
}

namespace ventgate::uses_BreathEnd {
using ::ventgate::BreathEnd;
}

namespace ventgate::uses_Samples {
using ::ventgate::Samples;
GIVES((std::span<const double>), ARG(Samples&).flow_l_min);
GIVES((std::span<const double>), ARG(Samples&).pressure_cmh2o);
VALID(Samples{.flow_l_min = ARG(std::span<const double>), .pressure_cmh2o = ARG(std::span<const double>)});
}

namespace ventgate::uses_ChannelSamples {
using ::ventgate::ChannelSamples;
GIVES((std::size_t), ARG(ChannelSamples&).channel);
GIVES((std::span<const double>), ARG(ChannelSamples&).values);
VALID(ChannelSamples{.channel = ARG(std::size_t), .values = ARG(std::span<const double>)});
}

namespace ventgate::uses_Damage {
using ::ventgate::Damage;
GIVES((std::uint64_t), ARG(Damage&).line);
VALID(Damage{.line = ARG(std::uint64_t)});
}

namespace ventgate::uses_Gap {
using ::ventgate::Gap;
GIVES((Duration), ARG(Gap&).missing);
VALID(Gap{.missing = ARG(Duration)});
}

namespace ventgate::uses_Reading {
using ::ventgate::Reading;
GIVES((std::string_view), ARG(Reading&).quantity);
GIVES((std::variant<double, std::string>), ARG(Reading&).value);
VALID(Reading{.quantity = ARG(std::string_view), .value = ARG(std::variant<double, std::string>)});
}

namespace ventgate::uses_DeviceReport {
using ::ventgate::DeviceReport;
GIVES((Instant), ARG(DeviceReport&).time);
GIVES((std::vector<Reading>), ARG(DeviceReport&).readings);
GIVES((bool), ARG(DeviceReport&).simulated);
VALID(DeviceReport{.time = ARG(Instant), .readings = ARG(std::vector<Reading>), .simulated = ARG(bool)});
}

namespace ventgate::uses_StreamEnd {
using ::ventgate::StreamEnd;
}

namespace ventgate::uses_WaveformEvent {
using ::ventgate::WaveformEvent;
}

namespace ventgate::uses_WaveformSink {
using ::ventgate::WaveformSink;
}

namespace ventgate::uses_HeldWaveform {
using ::ventgate::HeldWaveform;
VALID(ARG(HeldWaveform&).hold(ARG(const WaveformEvent &)));
VALID(ARG(HeldWaveform&).release_until(ARG(std::uint64_t), ARG(const WaveformSink &)));
VALID(ARG(HeldWaveform&).release_all(ARG(const WaveformSink &)));
GIVES((std::uint64_t), ARG(const HeldWaveform&).end());
GIVES((bool), ARG(const HeldWaveform&).overfull());
}

namespace ventgate::uses_DeviceMarks {
using ::ventgate::DeviceMarks;
VALID(DeviceMarks::ignored);
VALID(DeviceMarks::preferred);
}

namespace ventgate::uses_BreathStartCounts {
using ::ventgate::BreathStartCounts;
GIVES((std::uint64_t), ARG(BreathStartCounts&).marked);
GIVES((std::uint64_t), ARG(BreathStartCounts&).found);
GIVES((std::uint64_t), ARG(BreathStartCounts&).found_by_flow_alone);
VALID(BreathStartCounts{.marked = ARG(std::uint64_t), .found = ARG(std::uint64_t), .found_by_flow_alone = ARG(std::uint64_t)});
}

namespace ventgate::uses_BreathFinder {
using ::ventgate::BreathFinder;
VALID(BreathFinder(ARG(DeviceMarks), ARG(BreathStartCounts &), ARG(WaveformSink)));
VALID(ARG(BreathFinder&).push(ARG(const WaveformEvent &)));
}

namespace ventgate::uses_EffortSettings {
using ::ventgate::EffortSettings;
GIVES((std::optional<double>), ARG(EffortSettings&).ecw_cmh2o_l);
GIVES((std::optional<double>), ARG(EffortSettings&).balloon_factor);
GIVES((std::string), ARG(EffortSettings&).emg_channel);
GIVES((std::optional<double>), ARG(EffortSettings&).k_occl_cmh2o_uv);
GIVES((std::optional<double>), ARG(EffortSettings&).alpha);
GIVES((std::optional<double>), ARG(EffortSettings&).set_rate_per_min);
GIVES((std::optional<std::vector<double>>), ARG(EffortSettings&).r_peaks_s);
GIVES((double), ARG(EffortSettings&).median_breaths);
GIVES((double), ARG(EffortSettings&).template_beats);
GIVES((double), ARG(EffortSettings&).template_corner);
GIVES((double), ARG(EffortSettings&).low_pass_hz);
GIVES((std::optional<double>), ARG(EffortSettings&).ecw_from_s);
GIVES((std::optional<double>), ARG(EffortSettings&).ecw_until_s);
GIVES((double), ARG(EffortSettings&).ecw_breaths);
GIVES((double), ARG(EffortSettings&).quiet_cmh2o);
GIVES((double), ARG(EffortSettings&).baseline_s);
GIVES((double), ARG(EffortSettings&).baseline_lead_s);
GIVES((double), ARG(EffortSettings&).onset_cmh2o);
GIVES((double), ARG(EffortSettings&).end_share);
GIVES((double), ARG(EffortSettings&).shortest_effort_s);
GIVES((double), ARG(EffortSettings&).merge_s);
GIVES((bool), ARG(EffortSettings&).merge_first);
GIVES((double), ARG(EffortSettings&).outlier_cmh2o_s);
GIVES((double), ARG(EffortSettings&).occlusion_flow_l_min);
GIVES((double), ARG(EffortSettings&).occlusion_depth_cmh2o);
GIVES((double), ARG(EffortSettings&).emg_lowest_hz);
GIVES((double), ARG(EffortSettings&).emg_highest_hz);
GIVES((double), ARG(EffortSettings&).gate_s);
GIVES((double), ARG(EffortSettings&).rms_s);
GIVES((double), ARG(EffortSettings&).emg_baseline_s);
VALID(EffortSettings{.ecw_cmh2o_l = ARG(std::optional<double>), .balloon_factor = ARG(std::optional<double>), .emg_channel = ARG(std::string), .k_occl_cmh2o_uv = ARG(std::optional<double>), .alpha = ARG(std::optional<double>), .set_rate_per_min = ARG(std::optional<double>), .r_peaks_s = ARG(std::optional<std::vector<double>>), .median_breaths = ARG(double), .template_beats = ARG(double), .template_corner = ARG(double), .low_pass_hz = ARG(double), .ecw_from_s = ARG(std::optional<double>), .ecw_until_s = ARG(std::optional<double>), .ecw_breaths = ARG(double), .quiet_cmh2o = ARG(double), .baseline_s = ARG(double), .baseline_lead_s = ARG(double), .onset_cmh2o = ARG(double), .end_share = ARG(double), .shortest_effort_s = ARG(double), .merge_s = ARG(double), .merge_first = ARG(bool), .outlier_cmh2o_s = ARG(double), .occlusion_flow_l_min = ARG(double), .occlusion_depth_cmh2o = ARG(double), .emg_lowest_hz = ARG(double), .emg_highest_hz = ARG(double), .gate_s = ARG(double), .rms_s = ARG(double), .emg_baseline_s = ARG(double)});
}

namespace ventgate::uses_Interval {
using ::ventgate::Interval;
GIVES((double), ARG(Interval&).from_s);
GIVES((double), ARG(Interval&).until_s);
GIVES((double), ARG(const Interval&).length_s());
GIVES((bool), ARG(const Interval&).contains(ARG(double)));
GIVES((bool), ARG(const Interval&).overlaps(ARG(Interval)));
VALID(Interval{.from_s = ARG(double), .until_s = ARG(double)});
}

namespace ventgate::uses_Trace {
using ::ventgate::Trace;
GIVES((double), ARG(Trace&).rate_hz);
GIVES((std::vector<double>), ARG(Trace&).values);
GIVES((bool), ARG(const Trace&).empty());
GIVES((std::size_t), ARG(const Trace&).size());
GIVES((double), ARG(const Trace&).time_of(ARG(std::size_t)));
GIVES((std::size_t), ARG(const Trace&).index_at(ARG(double)));
GIVES((double), ARG(const Trace&).at(ARG(double)));
GIVES((std::span<const double>), ARG(const Trace&).within(ARG(Interval)));
GIVES((double), ARG(const Trace&).area(ARG(Interval)));
VALID(Trace{.rate_hz = ARG(double), .values = ARG(std::vector<double>)});
}

namespace ventgate::uses_sampled {
using ::ventgate::sampled;
}

namespace ventgate::uses_Polyline {
using ::ventgate::Polyline;
GIVES((std::vector<double>), ARG(Polyline&).times_s);
GIVES((std::vector<double>), ARG(Polyline&).values);
GIVES((bool), ARG(Polyline&).extends_its_ends);
GIVES((double), ARG(const Polyline&).at(ARG(double)));
VALID(Polyline{.times_s = ARG(std::vector<double>), .values = ARG(std::vector<double>), .extends_its_ends = ARG(bool)});
}

namespace ventgate::uses_volume_without_drift {
using ::ventgate::volume_without_drift;
GIVES((Trace), volume_without_drift(ARG(const Trace &), ARG(std::span<const double>), ARG(const EffortSettings &)));
}

namespace ventgate::uses_find_inspirations {
using ::ventgate::find_inspirations;
GIVES((std::vector<Interval>), find_inspirations(ARG(const Trace &), ARG(std::span<const double>)));
}

namespace ventgate::uses_Occlusion {
using ::ventgate::Occlusion;
GIVES((Interval), ARG(Occlusion&).interval);
GIVES((double), ARG(Occlusion&).baseline_cmh2o);
GIVES((double), ARG(Occlusion&).depth_cmh2o);
VALID(Occlusion{.interval = ARG(Interval), .baseline_cmh2o = ARG(double), .depth_cmh2o = ARG(double)});
}

namespace ventgate::uses_find_occlusions {
using ::ventgate::find_occlusions;
GIVES((std::vector<Occlusion>), find_occlusions(ARG(const Trace &), ARG(const Trace &), ARG(const EffortSettings &)));
}

namespace ventgate::uses_EmgEnvelope {
using ::ventgate::EmgEnvelope;
GIVES((Trace), ARG(EmgEnvelope&).rms);
GIVES((Trace), ARG(EmgEnvelope&).above_baseline);
VALID(EmgEnvelope{.rms = ARG(Trace), .above_baseline = ARG(Trace)});
}

namespace ventgate::uses_emg_envelope {
using ::ventgate::emg_envelope;
GIVES((EmgEnvelope), emg_envelope(ARG(const Trace &), ARG(std::span<const double>), ARG(const EffortSettings &)));
}

namespace ventgate::uses_quartile_ratios {
using ::ventgate::quartile_ratios;
GIVES((std::vector<double>), quartile_ratios(ARG(const Trace &), ARG(Interval)));
}

namespace ventgate::uses_Flaws {
using ::ventgate::Flaws;
VALID(ARG(Flaws&).add(ARG(Interval), ARG(EffortFault)));
GIVES((std::optional<EffortFault>), ARG(const Flaws&).in(ARG(Interval)));
}

namespace ventgate::uses_bridged {
using ::ventgate::bridged;
GIVES((Trace), bridged(ARG(Trace), ARG(Flaws &)));
GIVES((Trace), bridged(ARG(Trace), ARG(Flaws &), ARG(double)));
}

namespace ventgate::uses_inspect_pressure {
using ::ventgate::inspect_pressure;
VALID(inspect_pressure(ARG(const Trace &), ARG(const Trace &), ARG(Flaws &)));
}

namespace ventgate::uses_inspect_emg {
using ::ventgate::inspect_emg;
VALID(inspect_emg(ARG(const Trace &), ARG(Flaws &)));
}

namespace ventgate::uses_Timeline {
using ::ventgate::Timeline;
VALID(ARG(Timeline&).set_rate(ARG(double)));
VALID(ARG(Timeline&).advance(ARG(std::size_t)));
GIVES((Duration), ARG(Timeline&).mark(ARG(Timestamp)));
VALID(ARG(Timeline&).forget_clock());
VALID(ARG(Timeline&).skip(ARG(Duration)));
GIVES((std::optional<Timestamp>), ARG(const Timeline&).now());
GIVES((Duration), ARG(const Timeline&).elapsed());
}

namespace ventgate::uses_clock_jitter_limit {
using ::ventgate::clock_jitter_limit;
}

namespace ventgate::uses_EffortChannels {
using ::ventgate::EffortChannels;
using Usable = EffortChannels::Usable;
GIVES((std::size_t), ARG(Usable&).index);
GIVES((Signal), ARG(Usable&).signal);
GIVES((std::string), ARG(Usable&).name);
GIVES((double), ARG(Usable&).rate_hz);
GIVES((double), ARG(Usable&).factor);
VALID(Usable{.index = ARG(std::size_t), .signal = ARG(Signal), .name = ARG(std::string), .rate_hz = ARG(double), .factor = ARG(double)});
using Unusable = EffortChannels::Unusable;
GIVES((Signal), ARG(Unusable&).signal);
GIVES((EffortFault), ARG(Unusable&).fault);
GIVES((std::string), ARG(Unusable&).why);
VALID(Unusable{.signal = ARG(Signal), .fault = ARG(EffortFault), .why = ARG(std::string)});
VALID(EffortChannels());
VALID(EffortChannels(ARG(const StreamStart &)));
GIVES((std::vector<std::string>), ARG(const EffortChannels&).names_of(ARG(Signal)));
GIVES((bool), ARG(const EffortChannels&).has(ARG(Signal)));
GIVES((std::vector<Usable>), ARG(EffortChannels&).usable);
GIVES((std::vector<Unusable>), ARG(EffortChannels&).unusable);
}

namespace ventgate::uses_EffortBlock {
using ::ventgate::EffortBlock;
GIVES((double), ARG(EffortBlock&).start_s);
GIVES((Interval), ARG(EffortBlock&).own);
GIVES((std::uint64_t), ARG(EffortBlock&).own_end_sample);
GIVES((Trace), ARG(EffortBlock&).flow_l_min);
GIVES((Trace), ARG(EffortBlock&).paw);
GIVES((Trace), ARG(EffortBlock&).pes);
GIVES((Trace), ARG(EffortBlock&).pga);
GIVES((Trace), ARG(EffortBlock&).ecg);
GIVES((std::vector<Trace>), ARG(EffortBlock&).emg);
GIVES((std::vector<double>), ARG(EffortBlock&).breaths_s);
VALID(EffortBlock{.start_s = ARG(double), .own = ARG(Interval), .own_end_sample = ARG(std::uint64_t), .flow_l_min = ARG(Trace), .paw = ARG(Trace), .pes = ARG(Trace), .pga = ARG(Trace), .ecg = ARG(Trace), .emg = ARG(std::vector<Trace>), .breaths_s = ARG(std::vector<double>)});
}

namespace ventgate::uses_BlockCutter {
using ::ventgate::BlockCutter;
GIVES((const double), ARG(BlockCutter&).own_s);
GIVES((const double), ARG(BlockCutter&).margin_s);
using Listener = BlockCutter::Listener;
VALID(BlockCutter(ARG(Listener)));
VALID(ARG(BlockCutter&).push(ARG(const WaveformEvent &)));
VALID(ARG(BlockCutter&).end_stretch());
}

namespace ventgate::uses_CleanSignals {
using ::ventgate::CleanSignals;
GIVES((bool), ARG(CleanSignals&).too_short);
GIVES((std::vector<double>), ARG(CleanSignals&).r_peaks_s);
GIVES((std::vector<Interval>), ARG(CleanSignals&).inspirations);
GIVES((std::vector<Occlusion>), ARG(CleanSignals&).occlusions);
GIVES((Trace), ARG(CleanSignals&).volume_l);
GIVES((Trace), ARG(CleanSignals&).pes);
GIVES((Trace), ARG(CleanSignals&).pga);
GIVES((std::vector<EmgEnvelope>), ARG(CleanSignals&).emg);
GIVES((Flaws), ARG(CleanSignals&).pes_flaws);
GIVES((Flaws), ARG(CleanSignals&).pga_flaws);
GIVES((std::vector<Flaws>), ARG(CleanSignals&).emg_flaws);
VALID(CleanSignals{.too_short = ARG(bool), .r_peaks_s = ARG(std::vector<double>), .inspirations = ARG(std::vector<Interval>), .occlusions = ARG(std::vector<Occlusion>), .volume_l = ARG(Trace), .pes = ARG(Trace), .pga = ARG(Trace), .emg = ARG(std::vector<EmgEnvelope>), .pes_flaws = ARG(Flaws), .pga_flaws = ARG(Flaws), .emg_flaws = ARG(std::vector<Flaws>)});
}

namespace ventgate::uses_clean_signals {
using ::ventgate::clean_signals;
GIVES((CleanSignals), clean_signals(ARG(const EffortBlock &), ARG(const EffortSettings &)));
}

namespace ventgate::uses_resting_before {
using ::ventgate::resting_before;
GIVES((Interval), resting_before(ARG(double), ARG(const EffortSettings &)));
}

namespace ventgate::uses_Calibration {
using ::ventgate::Calibration;
GIVES((std::optional<double>), ARG(Calibration&).ecw_cmh2o_l);
GIVES((std::size_t), ARG(Calibration&).ecw_breaths);
GIVES((double), ARG(Calibration&).balloon_factor);
GIVES((std::optional<double>), ARG(Calibration&).occlusion_ratio);
GIVES((std::optional<std::size_t>), ARG(Calibration&).emg_channel);
GIVES((std::vector<double>), ARG(Calibration&).emg_ratios);
GIVES((std::optional<double>), ARG(Calibration&).k_occl_cmh2o_uv);
GIVES((std::vector<Occlusion>), ARG(Calibration&).occlusions);
GIVES((std::uint64_t), ARG(Calibration&).r_peaks);
GIVES((bool), ARG(Calibration&).r_peaks_given);
GIVES((std::optional<EffortFault>), ARG(Calibration&).pes_fault);
VALID(Calibration{.ecw_cmh2o_l = ARG(std::optional<double>), .ecw_breaths = ARG(std::size_t), .balloon_factor = ARG(double), .occlusion_ratio = ARG(std::optional<double>), .emg_channel = ARG(std::optional<std::size_t>), .emg_ratios = ARG(std::vector<double>), .k_occl_cmh2o_uv = ARG(std::optional<double>), .occlusions = ARG(std::vector<Occlusion>), .r_peaks = ARG(std::uint64_t), .r_peaks_given = ARG(bool), .pes_fault = ARG(std::optional<EffortFault>)});
}

namespace ventgate::uses_Calibrator {
using ::ventgate::Calibrator;
VALID(Calibrator(ARG(const EffortSettings &)));
VALID(ARG(Calibrator&).add(ARG(const EffortBlock &), ARG(const CleanSignals &)));
GIVES((Calibration), ARG(const Calibrator&).finish(ARG(const EffortChannels &)));
}

namespace ventgate::uses_MusclePressures {
using ::ventgate::MusclePressures;
GIVES((Trace), ARG(MusclePressures&).pmus);
GIVES((Trace), ARG(MusclePressures&).pdi);
GIVES((Trace), ARG(MusclePressures&).pmus_emg);
VALID(MusclePressures{.pmus = ARG(Trace), .pdi = ARG(Trace), .pmus_emg = ARG(Trace)});
}

namespace ventgate::uses_muscle_pressures {
using ::ventgate::muscle_pressures;
GIVES((MusclePressures), muscle_pressures(ARG(const EffortBlock &), ARG(const CleanSignals &), ARG(const Calibration &), ARG(const EffortSettings &)));
}

namespace ventgate::uses_detect_efforts {
using ::ventgate::detect_efforts;
GIVES((std::vector<Interval>), detect_efforts(ARG(const Trace &), ARG(const EffortSettings &)));
}

namespace ventgate::uses_Effort {
using ::ventgate::Effort;
using Kind = Effort::Kind;
VALID(Kind::assisted);
VALID(Kind::ineffective);
VALID(Kind::occluded);
GIVES((Interval), ARG(Effort&).interval);
GIVES((std::optional<EffortFault>), ARG(Effort&).fault);
GIVES((std::optional<EffortFault>), ARG(Effort&).pga_fault);
GIVES((std::optional<Kind>), ARG(Effort&).kind);
GIVES((std::optional<double>), ARG(Effort&).peak_cmh2o);
GIVES((std::optional<double>), ARG(Effort&).ptp_mus_cmh2o_s);
GIVES((std::optional<double>), ARG(Effort&).ptp_di_cmh2o_s);
GIVES((std::optional<double>), ARG(Effort&).ptp_mus_cmh2o_s_min);
GIVES((std::optional<double>), ARG(Effort&).ptp_di_cmh2o_s_min);
GIVES((std::vector<std::optional<double>>), ARG(Effort&).etp_uv_s);
GIVES((std::optional<double>), ARG(Effort&).selected_etp_uv_s);
GIVES((std::optional<double>), ARG(Effort&).ptp_mus_emg_cmh2o_s);
GIVES((bool), ARG(Effort&).outlier);
GIVES((std::optional<double>), ARG(Effort&).trigger_delay_s);
GIVES((std::optional<double>), ARG(Effort&).cycling_delay_s);
VALID(Effort{.interval = ARG(Interval), .fault = ARG(std::optional<EffortFault>), .pga_fault = ARG(std::optional<EffortFault>), .kind = ARG(std::optional<Kind>), .peak_cmh2o = ARG(std::optional<double>), .ptp_mus_cmh2o_s = ARG(std::optional<double>), .ptp_di_cmh2o_s = ARG(std::optional<double>), .ptp_mus_cmh2o_s_min = ARG(std::optional<double>), .ptp_di_cmh2o_s_min = ARG(std::optional<double>), .etp_uv_s = ARG(std::vector<std::optional<double>>), .selected_etp_uv_s = ARG(std::optional<double>), .ptp_mus_emg_cmh2o_s = ARG(std::optional<double>), .outlier = ARG(bool), .trigger_delay_s = ARG(std::optional<double>), .cycling_delay_s = ARG(std::optional<double>)});
}

namespace ventgate::uses_BlockEfforts {
using ::ventgate::BlockEfforts;
GIVES((std::vector<Effort>), ARG(BlockEfforts&).efforts);
GIVES((std::vector<BreathEffort>), ARG(BlockEfforts&).breaths);
VALID(BlockEfforts{.efforts = ARG(std::vector<Effort>), .breaths = ARG(std::vector<BreathEffort>)});
}

namespace ventgate::uses_measure_efforts {
using ::ventgate::measure_efforts;
GIVES((BlockEfforts), measure_efforts(ARG(const EffortBlock &), ARG(const CleanSignals &), ARG(const MusclePressures &), ARG(const Calibration &), ARG(const EffortSettings &)));
}

namespace ventgate::uses_add_known {
using ::ventgate::add_known;
}

namespace ventgate::uses_match_efforts {
using ::ventgate::match_efforts;
GIVES((std::vector<BreathEffort>), match_efforts(ARG(std::vector<Effort> &), ARG(const CleanSignals &), ARG(const BreathEffort &), ARG(const EffortSettings &)));
}

namespace ventgate::uses_find_r_peaks {
using ::ventgate::find_r_peaks;
GIVES((std::vector<double>), find_r_peaks(ARG(const Trace &)));
}

namespace ventgate::uses_subtract_heartbeat {
using ::ventgate::subtract_heartbeat;
GIVES((Trace), subtract_heartbeat(ARG(Trace), ARG(std::span<const double>), ARG(const EffortSettings &)));
}

namespace ventgate::uses_EffortListeners {
using ::ventgate::EffortListeners;
GIVES((std::function<void (const Calibration &, const EffortChannels &)>), ARG(EffortListeners&).calibrated);
GIVES((std::function<void (const EffortBlock &, const CleanSignals &, const MusclePressures &)>), ARG(EffortListeners&).signals);
GIVES((std::function<void (const Effort &)>), ARG(EffortListeners&).effort);
VALID(EffortListeners{.calibrated = ARG(std::function<void (const Calibration &, const EffortChannels &)>), .signals = ARG(std::function<void (const EffortBlock &, const CleanSignals &, const MusclePressures &)>), .effort = ARG(std::function<void (const Effort &)>)});
}

namespace ventgate::uses_effort_fault {
using ::ventgate::effort_fault;
GIVES((std::optional<EffortFault>), effort_fault(ARG(const Calibration &), ARG(const EffortChannels &), ARG(const EffortSettings &)));
}

namespace ventgate::uses_EffortAnnotator {
using ::ventgate::EffortAnnotator;
VALID(EffortAnnotator(ARG(const EffortSettings &), ARG(Calibration), ARG(const EffortListeners &), ARG(WaveformSink)));
VALID(ARG(EffortAnnotator&).push(ARG(const WaveformEvent &)));
}

namespace ventgate::uses_Unfit {
using ::ventgate::Unfit;
VALID(Unfit::artifact);
VALID(Unfit::double_trigger);
VALID(Unfit::after_gap);
VALID(Unfit::effort);
VALID(Unfit::leak);
VALID(Unfit::no_constant_flow);
VALID(Unfit::no_pause);
VALID(Unfit::unsteady_plateau);
VALID(Unfit::air_trapping);
VALID(Unfit::poor_fit);
VALID(Unfit::low_rate);
}

namespace ventgate::uses_StressIndex {
using ::ventgate::StressIndex;
GIVES((std::optional<double>), ARG(StressIndex&).index);
GIVES((std::optional<double>), ARG(StressIndex&).recent_mean);
GIVES((std::optional<Unfit>), ARG(StressIndex&).reason);
GIVES((bool), ARG(const StressIndex&).operator==(ARG(const StressIndex &)));
VALID(StressIndex{.index = ARG(std::optional<double>), .recent_mean = ARG(std::optional<double>), .reason = ARG(std::optional<Unfit>)});
}

namespace ventgate::uses_PauseMechanics {
using ::ventgate::PauseMechanics;
GIVES((std::optional<double>), ARG(PauseMechanics&).plateau_cmh2o);
GIVES((std::optional<double>), ARG(PauseMechanics&).driving_pressure_cmh2o);
GIVES((std::optional<double>), ARG(PauseMechanics&).compliance_ml_cmh2o);
GIVES((std::optional<double>), ARG(PauseMechanics&).resistance_cmh2o_s_l);
GIVES((std::optional<Unfit>), ARG(PauseMechanics&).reason);
GIVES((bool), ARG(const PauseMechanics&).operator==(ARG(const PauseMechanics &)));
VALID(PauseMechanics{.plateau_cmh2o = ARG(std::optional<double>), .driving_pressure_cmh2o = ARG(std::optional<double>), .compliance_ml_cmh2o = ARG(std::optional<double>), .resistance_cmh2o_s_l = ARG(std::optional<double>), .reason = ARG(std::optional<Unfit>)});
}

namespace ventgate::uses_MotionMechanics {
using ::ventgate::MotionMechanics;
GIVES((std::optional<double>), ARG(MotionMechanics&).r_squared);
GIVES((std::optional<double>), ARG(MotionMechanics&).compliance_ml_cmh2o);
GIVES((std::optional<double>), ARG(MotionMechanics&).resistance_cmh2o_s_l);
GIVES((std::optional<double>), ARG(MotionMechanics&).power_j_min);
GIVES((std::optional<double>), ARG(MotionMechanics&).time_constant_s);
GIVES((std::optional<Unfit>), ARG(MotionMechanics&).reason);
GIVES((bool), ARG(const MotionMechanics&).operator==(ARG(const MotionMechanics &)));
VALID(MotionMechanics{.r_squared = ARG(std::optional<double>), .compliance_ml_cmh2o = ARG(std::optional<double>), .resistance_cmh2o_s_l = ARG(std::optional<double>), .power_j_min = ARG(std::optional<double>), .time_constant_s = ARG(std::optional<double>), .reason = ARG(std::optional<Unfit>)});
}

namespace ventgate::uses_LungResult {
using ::ventgate::LungResult;
GIVES((StressIndex), ARG(LungResult&).stress);
GIVES((PauseMechanics), ARG(LungResult&).pause);
GIVES((MotionMechanics), ARG(LungResult&).motion);
GIVES((bool), ARG(const LungResult&).operator==(ARG(const LungResult &)));
VALID(LungResult{.stress = ARG(StressIndex), .pause = ARG(PauseMechanics), .motion = ARG(MotionMechanics)});
}

namespace ventgate::uses_StressIndexLimits {
using ::ventgate::StressIndexLimits;
GIVES((double), ARG(StressIndexLimits&).inspiration_l_min);
GIVES((double), ARG(StressIndexLimits&).flow_tolerance);
GIVES((Duration), ARG(StressIndexLimits&).trim);
GIVES((double), ARG(StressIndexLimits&).least_share);
GIVES((double), ARG(StressIndexLimits&).least_r);
GIVES((Duration), ARG(StressIndexLimits&).mean_span);
VALID(StressIndexLimits{.inspiration_l_min = ARG(double), .flow_tolerance = ARG(double), .trim = ARG(Duration), .least_share = ARG(double), .least_r = ARG(double), .mean_span = ARG(Duration)});
}

namespace ventgate::uses_MechanicsLimits {
using ::ventgate::MechanicsLimits;
GIVES((double), ARG(MechanicsLimits&).trigger_flow_l_min);
GIVES((double), ARG(MechanicsLimits&).trigger_dip_cmh2o);
GIVES((double), ARG(MechanicsLimits&).volume_mismatch);
GIVES((double), ARG(MechanicsLimits&).pause_flow_l_min);
GIVES((Duration), ARG(MechanicsLimits&).shortest_pause);
GIVES((double), ARG(MechanicsLimits&).plateau_drift);
GIVES((double), ARG(MechanicsLimits&).trapped_share);
GIVES((double), ARG(MechanicsLimits&).least_r_squared);
VALID(MechanicsLimits{.trigger_flow_l_min = ARG(double), .trigger_dip_cmh2o = ARG(double), .volume_mismatch = ARG(double), .pause_flow_l_min = ARG(double), .shortest_pause = ARG(Duration), .plateau_drift = ARG(double), .trapped_share = ARG(double), .least_r_squared = ARG(double)});
}

namespace ventgate::uses_Measurements {
using ::ventgate::Measurements;
GIVES((Duration), ARG(Measurements&).i_time);
GIVES((Duration), ARG(Measurements&).e_time);
GIVES((double), ARG(Measurements&).tvi_ml);
GIVES((double), ARG(Measurements&).tve_ml);
GIVES((std::optional<double>), ARG(Measurements&).pif_l_min);
GIVES((std::optional<double>), ARG(Measurements&).pef_l_min);
GIVES((std::optional<double>), ARG(Measurements&).pip_cmh2o);
GIVES((std::optional<double>), ARG(Measurements&).min_ip_cmh2o);
GIVES((std::optional<double>), ARG(Measurements&).peep_cmh2o);
GIVES((double), ARG(Measurements&).paw_cmh2o);
GIVES((double), ARG(Measurements&).ipauc);
GIVES((double), ARG(Measurements&).epauc);
GIVES((std::optional<double>), ARG(Measurements&).pef_slope_l_min_s);
GIVES((std::optional<double>), ARG(Measurements&).late_pef_slope_l_min_s);
GIVES((Duration), ARG(const Measurements&).duration());
GIVES((bool), ARG(const Measurements&).operator==(ARG(const Measurements &)));
VALID(Measurements{.i_time = ARG(Duration), .e_time = ARG(Duration), .tvi_ml = ARG(double), .tve_ml = ARG(double), .pif_l_min = ARG(std::optional<double>), .pef_l_min = ARG(std::optional<double>), .pip_cmh2o = ARG(std::optional<double>), .min_ip_cmh2o = ARG(std::optional<double>), .peep_cmh2o = ARG(std::optional<double>), .paw_cmh2o = ARG(double), .ipauc = ARG(double), .epauc = ARG(double), .pef_slope_l_min_s = ARG(std::optional<double>), .late_pef_slope_l_min_s = ARG(std::optional<double>)});
}

namespace ventgate::uses_Artifact {
using ::ventgate::Artifact;
VALID(Artifact::suction);
VALID(Artifact::cough);
VALID(Artifact::disconnect);
VALID(Artifact::incomplete);
VALID(Artifact::damaged);
VALID(Artifact::no_inspiration);
}

namespace ventgate::uses_DoubleTrigger {
using ::ventgate::DoubleTrigger;
VALID(DoubleTrigger::none);
VALID(DoubleTrigger::first);
VALID(DoubleTrigger::second);
}

namespace ventgate::uses_Stacking {
using ::ventgate::Stacking;
VALID(Stacking::none);
VALID(Stacking::mild);
VALID(Stacking::moderate);
VALID(Stacking::severe);
}

namespace ventgate::uses_Breath {
using ::ventgate::Breath;
GIVES((std::uint64_t), ARG(Breath&).number);
GIVES((std::optional<std::uint32_t>), ARG(Breath&).vent_bn);
GIVES((std::optional<Timestamp>), ARG(Breath&).start);
GIVES((Duration), ARG(Breath&).elapsed);
GIVES((bool), ARG(Breath&).simulated);
GIVES((Measurements), ARG(Breath&).measured);
GIVES((std::optional<Artifact>), ARG(Breath&).artifact);
GIVES((DoubleTrigger), ARG(Breath&).dta);
GIVES((Stacking), ARG(Breath&).bsa);
GIVES((std::optional<double>), ARG(Breath&).tvi_fused_ml);
GIVES((bool), ARG(Breath&).leak_suspected);
GIVES((std::optional<double>), ARG(Breath&).tvi_ml_kg);
GIVES((std::optional<int>), ARG(Breath&).tvv);
GIVES((LungResult), ARG(Breath&).lung);
GIVES((std::optional<BreathEffort>), ARG(Breath&).effort);
GIVES((bool), ARG(const Breath&).operator==(ARG(const Breath &)));
VALID(Breath{.number = ARG(std::uint64_t), .vent_bn = ARG(std::optional<std::uint32_t>), .start = ARG(std::optional<Timestamp>), .elapsed = ARG(Duration), .simulated = ARG(bool), .measured = ARG(Measurements), .artifact = ARG(std::optional<Artifact>), .dta = ARG(DoubleTrigger), .bsa = ARG(Stacking), .tvi_fused_ml = ARG(std::optional<double>), .leak_suspected = ARG(bool), .tvi_ml_kg = ARG(std::optional<double>), .tvv = ARG(std::optional<int>), .lung = ARG(LungResult), .effort = ARG(std::optional<BreathEffort>)});
}

namespace ventgate::uses_SuctionLimits {
using ::ventgate::SuctionLimits;
GIVES((std::size_t), ARG(SuctionLimits&).short_breaths);
VALID(SuctionLimits{.short_breaths = ARG(std::size_t)});
}

namespace ventgate::uses_CoughLimits {
using ::ventgate::CoughLimits;
GIVES((Duration), ARG(CoughLimits&).i_time);
GIVES((double), ARG(CoughLimits&).ipauc);
GIVES((double), ARG(CoughLimits&).pif_l_min);
VALID(CoughLimits{.i_time = ARG(Duration), .ipauc = ARG(double), .pif_l_min = ARG(double)});
}

namespace ventgate::uses_DisconnectLimits {
using ::ventgate::DisconnectLimits;
GIVES((double), ARG(DisconnectLimits&).tvi_ml);
GIVES((double), ARG(DisconnectLimits&).ipauc);
VALID(DisconnectLimits{.tvi_ml = ARG(double), .ipauc = ARG(double)});
}

namespace ventgate::uses_DoubleTriggerLimits {
using ::ventgate::DoubleTriggerLimits;
GIVES((double), ARG(DoubleTriggerLimits&).ratio);
GIVES((double), ARG(DoubleTriggerLimits&).small_breath_ratio);
GIVES((double), ARG(DoubleTriggerLimits&).small_breath_tve_ml);
VALID(DoubleTriggerLimits{.ratio = ARG(double), .small_breath_ratio = ARG(double), .small_breath_tve_ml = ARG(double)});
}

namespace ventgate::uses_StackingLimits {
using ::ventgate::StackingLimits;
GIVES((double), ARG(StackingLimits&).mild_below);
GIVES((double), ARG(StackingLimits&).moderate_below);
GIVES((double), ARG(StackingLimits&).severe_below);
VALID(StackingLimits{.mild_below = ARG(double), .moderate_below = ARG(double), .severe_below = ARG(double)});
}

namespace ventgate::uses_SampleLimits {
using ::ventgate::SampleLimits;
GIVES((double), ARG(SampleLimits&).flow_l_min);
GIVES((double), ARG(SampleLimits&).lowest_cmh2o);
GIVES((double), ARG(SampleLimits&).highest_cmh2o);
VALID(SampleLimits{.flow_l_min = ARG(double), .lowest_cmh2o = ARG(double), .highest_cmh2o = ARG(double)});
}

namespace ventgate::uses_VolumeLimits {
using ::ventgate::VolumeLimits;
}

namespace ventgate::uses_EngineSettings {
using ::ventgate::EngineSettings;
GIVES((Duration), ARG(EngineSettings&).short_e_time);
GIVES((SuctionLimits), ARG(EngineSettings&).suction);
GIVES((CoughLimits), ARG(EngineSettings&).cough);
GIVES((DisconnectLimits), ARG(EngineSettings&).disconnect);
GIVES((DoubleTriggerLimits), ARG(EngineSettings&).double_trigger);
GIVES((StackingLimits), ARG(EngineSettings&).stacking);
GIVES((VolumeLimits), ARG(EngineSettings&).volume_classes);
GIVES((StressIndexLimits), ARG(EngineSettings&).stress_index);
GIVES((MechanicsLimits), ARG(EngineSettings&).mechanics);
GIVES((bool), ARG(EngineSettings&).guards);
GIVES((SampleLimits), ARG(EngineSettings&).samples);
GIVES((double), ARG(EngineSettings&).leak_trapped_ml);
GIVES((Duration), ARG(EngineSettings&).longest_breath);
GIVES((std::optional<double>), ARG(EngineSettings&).pbw_kg);
VALID(EngineSettings{.short_e_time = ARG(Duration), .suction = ARG(SuctionLimits), .cough = ARG(CoughLimits), .disconnect = ARG(DisconnectLimits), .double_trigger = ARG(DoubleTriggerLimits), .stacking = ARG(StackingLimits), .volume_classes = ARG(VolumeLimits), .stress_index = ARG(StressIndexLimits), .mechanics = ARG(MechanicsLimits), .guards = ARG(bool), .samples = ARG(SampleLimits), .leak_trapped_ml = ARG(double), .longest_breath = ARG(Duration), .pbw_kg = ARG(std::optional<double>)});
}

namespace ventgate::uses_Classifier {
using ::ventgate::Classifier;
using Listener = Classifier::Listener;
VALID(Classifier(ARG(const EngineSettings &), ARG(Listener)));
VALID(ARG(Classifier&).push(ARG(const Breath &)));
VALID(ARG(Classifier&).flush());
GIVES((const Breath *), ARG(const Classifier&).waiting());
}

namespace ventgate::uses_Frame {
using ::ventgate::Frame;
GIVES((double), ARG(Frame&).rate_hz);
GIVES((std::vector<double>), ARG(Frame&).flow_l_min);
GIVES((std::vector<double>), ARG(Frame&).pressure_cmh2o);
GIVES((std::size_t), ARG(const Frame&).size());
GIVES((Duration), ARG(const Frame&).duration_of(ARG(std::size_t)));
GIVES((std::size_t), ARG(const Frame&).samples_in(ARG(Duration)));
VALID(Frame{.rate_hz = ARG(double), .flow_l_min = ARG(std::vector<double>), .pressure_cmh2o = ARG(std::vector<double>)});
}

namespace ventgate::uses_SampleRange {
using ::ventgate::SampleRange;
GIVES((std::size_t), ARG(SampleRange&).first);
GIVES((std::size_t), ARG(SampleRange&).end);
GIVES((std::size_t), ARG(const SampleRange&).size());
VALID(SampleRange{.first = ARG(std::size_t), .end = ARG(std::size_t)});
}

namespace ventgate::uses_find_constant_flow {
using ::ventgate::find_constant_flow;
GIVES((std::optional<SampleRange>), find_constant_flow(ARG(const Frame &), ARG(std::size_t), ARG(const StressIndexLimits &)));
}

namespace ventgate::uses_fit_stress_index {
using ::ventgate::fit_stress_index;
GIVES((StressIndex), fit_stress_index(ARG(const Frame &), ARG(SampleRange), ARG(const StressIndexLimits &)));
}

namespace ventgate::uses_stress_class {
using ::ventgate::stress_class;
GIVES((std::string_view), stress_class(ARG(double)));
}

namespace ventgate::uses_EndExpiration {
using ::ventgate::EndExpiration;
GIVES((double), ARG(EndExpiration&).pressure_cmh2o);
GIVES((double), ARG(EndExpiration&).flow_l_min);
GIVES((double), ARG(EndExpiration&).last_flow_l_min);
GIVES((double), ARG(EndExpiration&).last_pressure_cmh2o);
VALID(EndExpiration{.pressure_cmh2o = ARG(double), .flow_l_min = ARG(double), .last_flow_l_min = ARG(double), .last_pressure_cmh2o = ARG(double)});
}

namespace ventgate::uses_end_expiration_of {
using ::ventgate::end_expiration_of;
GIVES((EndExpiration), end_expiration_of(ARG(const Frame &)));
}

namespace ventgate::uses_is_triggered {
using ::ventgate::is_triggered;
GIVES((bool), is_triggered(ARG(const Frame &), ARG(const EndExpiration &), ARG(const MechanicsLimits &)));
}

namespace ventgate::uses_PassiveBreath {
using ::ventgate::PassiveBreath;
VALID(PassiveBreath(ARG(const Frame &), ARG(std::size_t)));
GIVES((const Frame &), ARG(PassiveBreath&).frame);
GIVES((std::size_t), ARG(PassiveBreath&).x0);
GIVES((std::vector<double>), ARG(PassiveBreath&).volume_l);
}

namespace ventgate::uses_fit_motion {
using ::ventgate::fit_motion;
GIVES((MotionMechanics), fit_motion(ARG(const PassiveBreath &), ARG(const MechanicsLimits &)));
}

namespace ventgate::uses_measure_pause {
using ::ventgate::measure_pause;
GIVES((PauseMechanics), measure_pause(ARG(const PassiveBreath &), ARG(const EndExpiration &), ARG(std::optional<SampleRange>), ARG(const MechanicsLimits &)));
}

namespace ventgate::uses_LungAnalyser {
using ::ventgate::LungAnalyser;
VALID(LungAnalyser(ARG(const StressIndexLimits &), ARG(const MechanicsLimits &)));
GIVES((LungResult), ARG(LungAnalyser&).analyse(ARG(const Breath &), ARG(const Frame &)));
VALID(ARG(LungAnalyser&).forget());
}

namespace ventgate::uses_Engine {
using ::ventgate::Engine;
using Listener = Engine::Listener;
VALID(Engine(ARG(const EngineSettings &), ARG(Listener)));
VALID(ARG(Engine&).push(ARG(const WaveformEvent &)));
GIVES((std::optional<Instant>), ARG(const Engine&).settled_until());
GIVES((bool), ARG(const Engine&).in_breath());
}

namespace ventgate::uses_fused_tvi_ml {
using ::ventgate::fused_tvi_ml;
GIVES((double), fused_tvi_ml(ARG(const Measurements &), ARG(const Measurements &)));
}

namespace ventgate::uses_Fuser {
using ::ventgate::Fuser;
GIVES((std::optional<Breath>), ARG(Fuser&).push(ARG(const Breath &)));
}

namespace ventgate::uses_Sex {
using ::ventgate::Sex;
VALID(Sex::female);
VALID(Sex::male);
}

namespace ventgate::uses_shortest_adult_cm {
using ::ventgate::shortest_adult_cm;
}

namespace ventgate::uses_tallest_adult_cm {
using ::ventgate::tallest_adult_cm;
}

namespace ventgate::uses_predicted_body_weight_kg {
using ::ventgate::predicted_body_weight_kg;
GIVES((std::optional<double>), predicted_body_weight_kg(ARG(Sex), ARG(double)));
}

namespace ventgate::uses_grade_volume {
using ::ventgate::grade_volume;
VALID(grade_volume(ARG(Breath &), ARG(std::optional<double>), ARG(const VolumeLimits &)));
}

namespace ventgate::uses_find_x0 {
using ::ventgate::find_x0;
GIVES((std::size_t), find_x0(ARG(const Frame &)));
}

namespace ventgate::uses_measure {
using ::ventgate::measure;
GIVES((Measurements), measure(ARG(const Frame &)));
}

namespace ventgate::uses_is_short {
using ::ventgate::is_short;
GIVES((bool), is_short(ARG(const Measurements &), ARG(const EngineSettings &)));
}

namespace ventgate::uses_exhaled_ratio {
using ::ventgate::exhaled_ratio;
GIVES((std::optional<double>), exhaled_ratio(ARG(const Measurements &)));
}

namespace ventgate::uses_artifact_by_shape {
using ::ventgate::artifact_by_shape;
GIVES((std::optional<Artifact>), artifact_by_shape(ARG(const Measurements &), ARG(const EngineSettings &)));
}

namespace ventgate::uses_starts_double_trigger {
using ::ventgate::starts_double_trigger;
GIVES((bool), starts_double_trigger(ARG(const Measurements &), ARG(const EngineSettings &)));
}

namespace ventgate::uses_stacking_grade {
using ::ventgate::stacking_grade;
GIVES((Stacking), stacking_grade(ARG(const Measurements &), ARG(const EngineSettings &)));
}

namespace ventgate::uses_PowerCorrelation {
using ::ventgate::PowerCorrelation;
GIVES((const double), ARG(PowerCorrelation&).estimate_error);
VALID(PowerCorrelation(ARG(std::span<const double>), ARG(std::size_t), ARG(double)));
GIVES((double), ARG(const PowerCorrelation&).exact(ARG(double)));
GIVES((double), ARG(const PowerCorrelation&).estimate(ARG(double)));
}

namespace ventgate::uses_low_pass {
using ::ventgate::low_pass;
GIVES((Trace), low_pass(ARG(Trace), ARG(int), ARG(double)));
}

namespace ventgate::uses_high_pass {
using ::ventgate::high_pass;
GIVES((Trace), high_pass(ARG(Trace), ARG(int), ARG(double)));
}

namespace ventgate::uses_Lanes {
using ::ventgate::Lanes;
}

namespace ventgate::uses_lanes_at {
using ::ventgate::lanes_at;
GIVES((Lanes), lanes_at(ARG(const double *)));
}

namespace ventgate::uses_lowest_of {
using ::ventgate::lowest_of;
GIVES((double), lowest_of(ARG(std::span<const double>)));
}

namespace ventgate::uses_highest_of {
using ::ventgate::highest_of;
GIVES((double), highest_of(ARG(std::span<const double>)));
}

namespace ventgate::uses_count_above {
using ::ventgate::count_above;
GIVES((std::size_t), count_above(ARG(std::span<const double>), ARG(double)));
}

namespace ventgate::uses_all_within {
using ::ventgate::all_within;
GIVES((bool), all_within(ARG(std::span<const double>), ARG(double), ARG(double)));
}

namespace ventgate::uses_mean {
using ::ventgate::mean;
GIVES((double), mean(ARG(std::span<const double>)));
}

namespace ventgate::uses_quantile {
using ::ventgate::quantile;
GIVES((double), quantile(ARG(std::span<const double>), ARG(double)));
}

namespace ventgate::uses_median {
using ::ventgate::median;
GIVES((double), median(ARG(std::span<const double>)));
}

namespace ventgate::uses_moving_median {
using ::ventgate::moving_median;
GIVES((std::vector<double>), moving_median(ARG(std::span<const double>), ARG(std::size_t)));
}

namespace ventgate::uses_moving_mean {
using ::ventgate::moving_mean;
GIVES((Trace), moving_mean(ARG(const Trace &), ARG(double)));
}

namespace ventgate::uses_moving_quantile {
using ::ventgate::moving_quantile;
GIVES((Trace), moving_quantile(ARG(const Trace &), ARG(double), ARG(double), ARG(double)));
}

namespace ventgate::uses_LineFit {
using ::ventgate::LineFit;
GIVES((double), ARG(LineFit&).slope);
GIVES((double), ARG(LineFit&).intercept);
GIVES((double), ARG(LineFit&).r);
GIVES((double), ARG(LineFit&).residual_rms);
VALID(LineFit{.slope = ARG(double), .intercept = ARG(double), .r = ARG(double), .residual_rms = ARG(double)});
}

namespace ventgate::uses_fit_line {
using ::ventgate::fit_line;
GIVES((std::optional<LineFit>), fit_line(ARG(std::span<const double>), ARG(std::span<const double>)));
}

namespace ventgate::uses_PlaneFit {
using ::ventgate::PlaneFit;
using Solution = PlaneFit::Solution;
GIVES((double), ARG(Solution&).a);
GIVES((double), ARG(Solution&).b);
GIVES((double), ARG(Solution&).explained);
VALID(Solution{.a = ARG(double), .b = ARG(double), .explained = ARG(double)});
VALID(ARG(PlaneFit&).add(ARG(double), ARG(double), ARG(double)));
GIVES((std::optional<Solution>), ARG(const PlaneFit&).solve());
}

namespace ventgate::uses_Tally {
using ::ventgate::Tally;
GIVES((std::uint64_t), ARG(Tally&).breaths);
GIVES((std::uint64_t), ARG(Tally&).double_triggers);
GIVES((std::uint64_t), ARG(Tally&).asynchronous);
GIVES((std::uint64_t), ARG(Tally&).leak_suspected);
GIVES((std::array<std::uint64_t, 4>), ARG(Tally&).by_stacking);
GIVES((std::array<std::uint64_t, 4>), ARG(Tally&).by_volume_class);
GIVES((Duration), ARG(Tally&).duration);
GIVES((double), ARG(Tally&).tve_ml);
GIVES((double), ARG(Tally&).fused_ml);
VALID(ARG(Tally&).add(ARG(const Breath &)));
GIVES((bool), ARG(const Tally&).has_volume_classes());
GIVES((std::optional<double>), ARG(const Tally&).asynchrony_index_percent());
GIVES((std::optional<double>), ARG(const Tally&).rate_per_min());
GIVES((std::optional<double>), ARG(const Tally&).minute_volume_l_min());
VALID(Tally{.breaths = ARG(std::uint64_t), .double_triggers = ARG(std::uint64_t), .asynchronous = ARG(std::uint64_t), .leak_suspected = ARG(std::uint64_t), .by_stacking = ARG(std::array<std::uint64_t, 4>), .by_volume_class = ARG(std::array<std::uint64_t, 4>), .duration = ARG(Duration), .tve_ml = ARG(double), .fused_ml = ARG(double)});
}

namespace ventgate::uses_Strip {
using ::ventgate::Strip;
GIVES((Instant), ARG(Strip&).start);
GIVES((double), ARG(Strip&).rate_hz);
GIVES((bool), ARG(Strip&).simulated);
GIVES((std::vector<double>), ARG(Strip&).flow_l_min);
GIVES((std::vector<double>), ARG(Strip&).pressure_cmh2o);
GIVES((std::size_t), ARG(const Strip&).size());
GIVES((Instant), ARG(const Strip&).time_of(ARG(std::size_t)));
GIVES((Instant), ARG(const Strip&).end());
VALID(Strip{.start = ARG(Instant), .rate_hz = ARG(double), .simulated = ARG(bool), .flow_l_min = ARG(std::vector<double>), .pressure_cmh2o = ARG(std::vector<double>)});
}

namespace ventgate::uses_append_part {
using ::ventgate::append_part;
VALID(append_part(ARG(std::vector<Strip> &), ARG(const Strip &), ARG(Period)));
}

namespace ventgate::uses_Window {
using ::ventgate::Window;
GIVES((Period), ARG(Window&).period);
GIVES((std::vector<Breath>), ARG(Window&).breaths);
GIVES((std::vector<Instant>), ARG(Window&).artifacts);
GIVES((std::vector<DeviceReport>), ARG(Window&).reports);
GIVES((std::optional<double>), ARG(Window&).pbw_kg);
GIVES((std::vector<Strip>), ARG(Window&).strips);
GIVES((Tally), ARG(const Window&).tally());
GIVES((bool), ARG(const Window&).simulated());
VALID(Window{.period = ARG(Period), .breaths = ARG(std::vector<Breath>), .artifacts = ARG(std::vector<Instant>), .reports = ARG(std::vector<DeviceReport>), .pbw_kg = ARG(std::optional<double>), .strips = ARG(std::vector<Strip>)});
}

namespace ventgate::uses_slice {
using ::ventgate::slice;
GIVES((Window), slice(ARG(const Window &), ARG(Period)));
}

namespace ventgate::uses_grade_volumes {
using ::ventgate::grade_volumes;
VALID(grade_volumes(ARG(Window &), ARG(std::optional<double>), ARG(const VolumeLimits &)));
}

namespace ventgate::uses_Windower {
using ::ventgate::Windower;
using Listener = Windower::Listener;
VALID(Windower(ARG(Duration), ARG(Listener)));
VALID(ARG(Windower&).push(ARG(const Breath &)));
VALID(ARG(Windower&).push(ARG(const DeviceReport &)));
VALID(ARG(Windower&).close_until(ARG(Instant)));
VALID(ARG(Windower&).close_all());
GIVES((bool), ARG(const Windower&).has_ended_window(ARG(Instant)));
GIVES((Instant), ARG(const Windower&).closed_until());
GIVES((std::uint64_t), ARG(const Windower&).left_out());
}

namespace ventgate::uses_BreathNumber {
using ::ventgate::BreathNumber;
}

namespace ventgate::uses_BreathWord {
using ::ventgate::BreathWord;
}

namespace ventgate::uses_BreathTime {
using ::ventgate::BreathTime;
}

namespace ventgate::uses_WindowNumber {
using ::ventgate::WindowNumber;
}

namespace ventgate::uses_DeviceReading {
using ::ventgate::DeviceReading;
using Kind = DeviceReading::Kind;
VALID(Kind::setting);
VALID(Kind::measurement);
VALID(Kind::alarm);
GIVES((Kind), ARG(DeviceReading&).kind);
GIVES((bool), ARG(DeviceReading&).text);
VALID(DeviceReading{.kind = ARG(Kind), .text = ARG(bool)});
}

namespace ventgate::uses_Evidence {
using ::ventgate::Evidence;
VALID(Evidence::published_results);
VALID(Evidence::device);
VALID(Evidence::synthetic_data);
VALID(Evidence::definition);
}

namespace ventgate::uses_Quantity {
using ::ventgate::Quantity;
GIVES((std::string_view), ARG(Quantity&).name);
GIVES((std::string_view), ARG(Quantity&).unit);
GIVES((int), ARG(Quantity&).decimals);
GIVES((std::string_view), ARG(Quantity&).description);
GIVES((Evidence), ARG(Quantity&).evidence);
GIVES((std::variant<BreathNumber, BreathWord, BreathTime, WindowNumber, DeviceReading>), ARG(Quantity&).source);
VALID(Quantity{.name = ARG(std::string_view), .unit = ARG(std::string_view), .decimals = ARG(int), .description = ARG(std::string_view), .evidence = ARG(Evidence), .source = ARG(std::variant<BreathNumber, BreathWord, BreathTime, WindowNumber, DeviceReading>)});
}

namespace ventgate::uses_catalogue {
using ::ventgate::catalogue;
GIVES((std::span<const Quantity>), catalogue());
}

namespace ventgate::uses_find_quantity {
using ::ventgate::find_quantity;
GIVES((const Quantity *), find_quantity(ARG(std::string_view)));
}

namespace ventgate::uses_breath_quantities {
using ::ventgate::breath_quantities;
GIVES((std::span<const Quantity>), breath_quantities());
}

namespace ventgate::uses_window_quantities {
using ::ventgate::window_quantities;
GIVES((std::span<const Quantity>), window_quantities());
}

namespace ventgate::uses_device_quantities {
using ::ventgate::device_quantities;
GIVES((std::span<const Quantity>), device_quantities());
}

namespace ventgate::uses_ventmap_quantities {
using ::ventgate::ventmap_quantities;
GIVES((std::span<const Quantity>), ventmap_quantities());
}

namespace ventgate::uses_lung_quantities {
using ::ventgate::lung_quantities;
GIVES((std::span<const Quantity>), lung_quantities());
}

namespace ventgate::uses_tallied_quantities {
using ::ventgate::tallied_quantities;
GIVES((std::span<const Quantity>), tallied_quantities());
}

namespace ventgate::uses_effort_window_quantities {
using ::ventgate::effort_window_quantities;
GIVES((std::span<const Quantity>), effort_window_quantities());
}

namespace ventgate::columns::uses_lung_number {
using ::ventgate::columns::lung_number;
}

namespace ventgate::columns::uses_lung_reason {
using ::ventgate::columns::lung_reason;
}

namespace ventgate::columns::uses_effort_number {
using ::ventgate::columns::effort_number;
}

namespace ventgate::columns::uses_lung {
using ::ventgate::columns::lung;
}

namespace ventgate::columns::uses_as_number {
using ::ventgate::columns::as_number;
}

namespace ventgate::columns::uses_breath_field {
using ::ventgate::columns::breath_field;
}

namespace ventgate::columns::uses_measured_field {
using ::ventgate::columns::measured_field;
}

namespace ventgate::columns::uses_quotient {
using ::ventgate::columns::quotient;
GIVES((std::optional<double>), quotient(ARG(double), ARG(double)));
}

namespace ventgate::columns::uses_after_start {
using ::ventgate::columns::after_start;
GIVES((std::optional<Timestamp>), after_start(ARG(const Breath &), ARG(Duration)));
}

namespace ventgate::columns::uses_dynamic_compliance {
using ::ventgate::columns::dynamic_compliance;
GIVES((std::optional<double>), dynamic_compliance(ARG(const Breath &)));
}

namespace ventgate::columns::uses_ventmap {
using ::ventgate::columns::ventmap;
}

namespace ventgate::uses_breath_columns {
using ::ventgate::breath_columns;
}

namespace ventgate::uses_Statistic {
using ::ventgate::Statistic;
VALID(Statistic::median);
VALID(Statistic::mean);
VALID(Statistic::minimum);
VALID(Statistic::maximum);
VALID(Statistic::last);
VALID(Statistic::each);
}

namespace ventgate::uses_ChartValue {
using ::ventgate::ChartValue;
GIVES((std::variant<double, std::string>), ARG(ChartValue&).value);
GIVES((std::optional<Instant>), ARG(ChartValue&).time);
GIVES((bool), ARG(ChartValue&).above_target);
VALID(ChartValue{.value = ARG(std::variant<double, std::string>), .time = ARG(std::optional<Instant>), .above_target = ARG(bool)});
}

namespace ventgate::uses_chart_values {
using ::ventgate::chart_values;
GIVES((std::vector<ChartValue>), chart_values(ARG(const Window &), ARG(const Quantity &), ARG(Statistic)));
}

namespace ventgate::uses_reduce {
using ::ventgate::reduce;
GIVES((double), reduce(ARG(std::vector<double>), ARG(Statistic)));
}

namespace ventgate::uses_AlertPriority {
using ::ventgate::AlertPriority;
VALID(AlertPriority::unstated);
VALID(AlertPriority::low);
VALID(AlertPriority::medium);
VALID(AlertPriority::high);
}

namespace ventgate::uses_Gauge {
using ::ventgate::Gauge;
GIVES((Duration), ARG(Gauge&).over);
GIVES((double), ARG(Gauge&).above);
GIVES((double), ARG(Gauge&).until);
GIVES((bool), ARG(Gauge&).per_kg);
GIVES((bool), ARG(Gauge&).operator==(ARG(const Gauge &)));
VALID(Gauge{.over = ARG(Duration), .above = ARG(double), .until = ARG(double), .per_kg = ARG(bool)});
}

namespace ventgate::uses_Sign {
using ::ventgate::Sign;
GIVES((std::string), ARG(Sign&).alert);
GIVES((Instant), ARG(Sign&).time);
GIVES((bool), ARG(Sign&).raised);
GIVES((AlertPriority), ARG(Sign&).priority);
GIVES((bool), ARG(Sign&).silenced);
GIVES((bool), ARG(Sign&).simulated);
GIVES((std::optional<double>), ARG(Sign&).value);
GIVES((std::optional<Gauge>), ARG(Sign&).gauge);
GIVES((bool), ARG(const Sign&).adds_nothing_to(ARG(const Sign &)));
GIVES((bool), ARG(const Sign&).operator==(ARG(const Sign &)));
VALID(Sign{.alert = ARG(std::string), .time = ARG(Instant), .raised = ARG(bool), .priority = ARG(AlertPriority), .silenced = ARG(bool), .simulated = ARG(bool), .value = ARG(std::optional<double>), .gauge = ARG(std::optional<Gauge>)});
}

namespace ventgate::uses_AlertPhase {
using ::ventgate::AlertPhase;
VALID(AlertPhase::start);
VALID(AlertPhase::escalate);
VALID(AlertPhase::deescalate);
VALID(AlertPhase::update);
VALID(AlertPhase::end);
}

namespace ventgate::uses_AlertChange {
using ::ventgate::AlertChange;
GIVES((AlertPhase), ARG(AlertChange&).phase);
GIVES((Instant), ARG(AlertChange&).onset);
GIVES((Sign), ARG(AlertChange&).sign);
GIVES((bool), ARG(const AlertChange&).operator==(ARG(const AlertChange &)));
VALID(AlertChange{.phase = ARG(AlertPhase), .onset = ARG(Instant), .sign = ARG(Sign)});
}

namespace ventgate::uses_Stay {
using ::ventgate::Stay;
GIVES((Period), ARG(Stay&).period);
GIVES((std::function<std::optional<double> (Instant)>), ARG(Stay&).pbw_kg);
VALID(Stay{.period = ARG(Period), .pbw_kg = ARG(std::function<std::optional<double> (Instant)>)});
}

namespace ventgate::uses_alert_changes {
using ::ventgate::alert_changes;
GIVES((std::vector<AlertChange>), alert_changes(ARG(const Stay &), ARG(Period), ARG(std::span<const Sign>)));
GIVES((std::vector<AlertChange>), alert_changes(ARG(const Stay &), ARG(Period), ARG(std::span<const Sign>), ARG(std::optional<AlertChange>)));
}

namespace ventgate::uses_AlarmRule {
using ::ventgate::AlarmRule;
GIVES((const Quantity *), ARG(AlarmRule&).source);
VALID(AlarmRule{.source = ARG(const Quantity *)});
}

namespace ventgate::uses_SilenceRule {
using ::ventgate::SilenceRule;
using Port = SilenceRule::Port;
VALID(Port::waveform);
VALID(Port::settings);
GIVES((Port), ARG(SilenceRule&).port);
GIVES((Duration), ARG(SilenceRule&).after);
VALID(SilenceRule{.port = ARG(Port), .after = ARG(Duration)});
}

namespace ventgate::uses_AdvisoryRule {
using ::ventgate::AdvisoryRule;
GIVES((const Quantity *), ARG(AdvisoryRule&).quantity);
GIVES((Statistic), ARG(AdvisoryRule&).statistic);
GIVES((Gauge), ARG(AdvisoryRule&).gauge);
VALID(AdvisoryRule{.quantity = ARG(const Quantity *), .statistic = ARG(Statistic), .gauge = ARG(Gauge)});
}

namespace ventgate::uses_longest_advisory {
using ::ventgate::longest_advisory;
}

namespace ventgate::uses_AlertRule {
using ::ventgate::AlertRule;
GIVES((std::string), ARG(AlertRule&).name);
GIVES((std::variant<AlarmRule, SilenceRule, AdvisoryRule>), ARG(AlertRule&).condition);
VALID(AlertRule{.name = ARG(std::string), .condition = ARG(std::variant<AlarmRule, SilenceRule, AdvisoryRule>)});
}

namespace ventgate::uses_Signs {
using ::ventgate::Signs;
GIVES((std::vector<Sign>), ARG(Signs&).signs);
GIVES((std::optional<Instant>), ARG(Signs&).complete_until);
VALID(Signs{.signs = ARG(std::vector<Sign>), .complete_until = ARG(std::optional<Instant>)});
}

namespace ventgate::uses_AlertWatch {
using ::ventgate::AlertWatch;
using Listener = AlertWatch::Listener;
VALID(AlertWatch(ARG(std::vector<AlertRule>), ARG(Duration), ARG(bool), ARG(Listener)));
VALID(ARG(AlertWatch&).push(ARG(const Breath &)));
VALID(ARG(AlertWatch&).push(ARG(const WaveformEvent &), ARG(std::optional<Instant>)));
GIVES((bool), ARG(const AlertWatch&).waits_for_clock(ARG(Instant)));
}

namespace ventgate::uses_Snippets {
using ::ventgate::Snippets;
GIVES((Duration), ARG(Snippets&).before);
GIVES((Duration), ARG(Snippets&).after);
VALID(Snippets{.before = ARG(Duration), .after = ARG(Duration)});
}

namespace ventgate::uses_strip_drift_limit {
using ::ventgate::strip_drift_limit;
}

namespace ventgate::uses_StripCutter {
using ::ventgate::StripCutter;
VALID(StripCutter(ARG(Duration), ARG(std::optional<Snippets>), ARG(const SampleLimits &), ARG(Windower::Listener)));
VALID(ARG(StripCutter&).push(ARG(const Breath &)));
VALID(ARG(StripCutter&).push(ARG(const WaveformEvent &), ARG(std::optional<Instant>)));
GIVES((bool), ARG(const StripCutter&).waits_for_clock(ARG(Instant)));
GIVES((Instant), ARG(const StripCutter&).closed_until());
}

namespace ventgate::uses_simpson {
using ::ventgate::simpson;
GIVES((double), simpson(ARG(std::span<const double>), ARG(double)));
}
