#include <fcntl.h>
#include <unistd.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/charting/preview/preview.hpp"
#include "ventgate/gateway/console/api/routes.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/records/console/profile_versions.hpp"
#include "ventgate/mapping/base/digest.hpp"
#include "ventgate/mapping/explain/outline.hpp"
#include "ventgate/mapping/table/import.hpp"

namespace ventgate::gateway {
namespace {

// A destination's own profile, as it is on disk.
struct ProfileFile {
  explicit ProfileFile(const DestinationConfig& destination)
      : named(std::filesystem::absolute(destination.profile_file)),
        real(std::filesystem::weakly_canonical(named)),
        text(read_text_file(real)),
        shipped(real.parent_path() == std::filesystem::weakly_canonical(shipped_profiles_folder())) {}

  [[nodiscard]] std::string revision() const { return mapping::Digest().add(text).code(); }

  // Replaces the file atomically, and keeps its permissions.
  void replace_with(const std::string& content) const {
    const std::filesystem::path draft = real.string() + ".new";
    const File file(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW);
    file.write(content);
    if (fsync(file.descriptor()) != 0) {
      file.fail("sync");
    }
    std::filesystem::permissions(draft, std::filesystem::status(real).permissions());
    std::filesystem::rename(draft, real);
  }

  std::filesystem::path named;
  std::filesystem::path real;
  std::string text;
  bool shipped;
};

std::set<std::filesystem::path> files_named_in(const std::string& text, const std::filesystem::path& file) {
  mapping::Faults found_later;
  const mapping::Setting root = mapping::Setting::parse(text, file, found_later);
  std::set<std::filesystem::path> named;
  if (root["extends"].text().value_or("").find_first_of("/.") != std::string::npos) {
    named.insert(root["extends"].path().value_or(""));
  }
  if (const auto table = mapping::read_table_settings(root["table"])) {
    named.insert(table->path);
  }
  return named;
}

// Throws a configuration Error with a line for each fault.
mapping::Profile load_draft(const DestinationConfig& destination, const ProfileFile& file, const std::string& text) {
  // Faults quote what they find, so a draft that could name any file could read the gateway's secrets.
  if (!std::ranges::includes(files_named_in(file.text, file.named), files_named_in(text, file.named))) {
    throw Error(ErrorKind::configuration,
                "`extends` and `table` can be pointed at another file only by editing the profile on the server");
  }
  mapping::Profile draft = mapping::load_profile(file.named.string(), shipped_profiles_folder(), {{file.real, text}});
  if (draft.format != destination.profile.format) {
    throw Error(ErrorKind::configuration, "this profile makes another format than the destination takes");
  }
  return draft;
}

std::string draft_text(const ApiCall& call) {
  if (call.body["text"].text().empty()) {
    throw WebError(400, "text is missing");
  }
  return std::string(call.body["text"].text());
}

Json differences_json(const mapping::Trace& before, const mapping::Trace& after) {
  return Json::array_of(mapping::differences(before, after), [](const mapping::Difference& difference) {
    return Json()
        .set("part", difference.part)
        .set("address", difference.address)
        .set("name", difference.name)
        .set("before", difference.before)
        .set("after", difference.after);
  });
}

// The sample is of a placeholder patient on the simulator, so it shows no one's data.
void add_sample_message(Json& preview, const ApiCall& call, const mapping::Profile& draft) {
  const DestinationConfig& current = call.destination();
  DestinationConfig tried = current;
  tried.profile = draft;
  tried.window = draft.interval.value_or(call.config.window);
  preview_windows(call.config, call.config.beds.front(), tried,
                  {.simulate = true, .placeholder = true, .now = call.now.wall}, [&](const Sample& sample) {
                    const auto message = sample.message(draft);
                    if (message) {
                      preview.set("message", mapping::readable_body(draft, message->body))
                          .set("message_changes", differences_json(sample.trace(current.profile), sample.trace(draft)));
                    }
                    return !message;
                  });
}

Json profile_state_json(const ApiCall& call) {
  const ProfileFile file(call.destination());
  const auto version_json = [](const ProfileVersion& version) {
    return Json().set("replaced", time_or_null(version.replaced)).set("user", version.user).set("text", version.text);
  };
  Transaction transaction(*call.context.own, Transaction::Mode::read);
  return Json()
      .set("file", file.named.filename().string())
      .set("shipped", Json::boolean(file.shipped))
      .set("text", file.text)
      .set("revision", file.revision())
      .set("earlier", Json::array_of(profile_versions(transaction, file.real.string()), version_json));
}

}  // namespace

WebReply api::profile(const ApiCall& call) { return json_reply(profile_state_json(call)); }

WebReply api::preview_profile(const ApiCall& call) {
  const DestinationConfig& destination = call.destination();
  const std::string text = draft_text(call);
  const Json none = Json::array({});
  Json preview;
  preview.set("faults", none).set("warnings", none).set("profile_changes", none).set("message_changes", none);
  preview.set("message", Json{});
  const auto turn = ApiCall::lock_or_refuse(call.context.reading);
  try {
    const mapping::Profile draft = load_draft(destination, ProfileFile(destination), text);
    preview.set("warnings", Json::array_of(draft.warnings.all(), Json::string))
        .set("profile_changes",
             differences_json(mapping::outline_profile(destination.profile), mapping::outline_profile(draft)));
    add_sample_message(preview, call, draft);
  } catch (const Error& fault) {
    preview.set("faults", Json::array_of(split(fault.what(), '\n'), Json::string));
  }
  return json_reply(preview);
}

WebReply api::apply_profile(const ApiCall& call) {
  const DestinationConfig& destination = call.destination();
  const std::string text = draft_text(call);
  const std::string revision = call.required_field("revision");
  const std::scoped_lock lock(call.context.editing);
  return call.audited(AuditEvent::Kind::reconfigured, "apply a profile for destination " + destination.id, {}, [&] {
    const ProfileFile file(destination);
    if (file.shipped) {
      throw WebError(409,
                     "a shipped profile cannot be changed; give the destination a file of its own that extends it");
    }
    if (revision != file.revision()) {
      throw WebError(409, "the file has changed since it was opened; open it again");
    }
    load_draft(destination, file, text);
    if (text != file.text) {
      Transaction history(*call.context.own, Transaction::Mode::write);
      add_profile_version(history, file.real.string(), {call.now.wall, call.caller.name, file.text});
      history.commit();
    }
    file.replace_with(text);
    if (const std::string refusal = call.context.reloads.ask(); !refusal.empty()) {
      file.replace_with(file.text);
      throw WebError(422, "the gateway refused it, and the file is as it was:\n" + refusal);
    }
    return json_reply(profile_state_json(call));
  });
}

}  // namespace ventgate::gateway
