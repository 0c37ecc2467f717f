#include "ventgate/gateway/console/server/request_filter.hpp"

#include <gmock/gmock.h>

#include "ventgate/gateway/console/api/routes.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using RequestHeaders = std::map<std::string, std::string>;

constexpr const char* anns_password = "correct horse battery";
// This hash of it states the lowest costs that Argon2 allows, so checking it takes no time.
constexpr const char* anns_cheap_hash = "$argon2id$v=19$m=8,t=1,p=1$c2FsdHNhbHQ$aVw+uxzwdEqVo4tlI8TS7Q";

std::string reply_header(const WebReply& reply, const std::string& name) {
  const auto found = std::ranges::find(reply.headers, name, &std::pair<std::string, std::string>::first);
  return found == reply.headers.end() ? "" : found->second;
}

// It has the user ann, who is an analyst, and the tokens "viewer" and "analyst", which last a day.
class ConsoleAccess : public testing::Test {
 protected:
  ConsoleAccess() {
    config.console = {.hosts = {"localhost", "::1"}, .max_requests_per_s = 1000};
    put({"ann", ConsoleRole::analyst, false, anns_cheap_hash});
    put({"viewer", ConsoleRole::viewer, true, hash_token(Secret("viewer")), now.wall, now.wall + 24h});
    put({"analyst", ConsoleRole::analyst, true, hash_token(Secret("analyst")), now.wall, now.wall + 24h});
  }

  void remove(const std::string& name) const {
    Transaction transaction(*context.own, Transaction::Mode::write_unsynced);
    remove_account(transaction, name);
    transaction.commit();
  }
  void put(const Account& account) {
    remove(account.name);
    Transaction transaction(*context.own, Transaction::Mode::write_unsynced);
    add_account(transaction, account);
    transaction.commit();
  }

  WebReply ask(std::string_view method, const std::string& path, RequestHeaders headers = {},
               const std::string& body = "") {
    headers.insert({{"host", "localhost:8840"}, {"content-type", "application/json"}});
    return filter.answer(config, {std::string(method), "/api/v1" + path, headers, body, "127.0.0.1", secure});
  }
  WebReply ask(const ApiRoute& route, const RequestHeaders& headers) {
    std::string path(route.path);
    if (const std::size_t open = path.find('{'); open != std::string::npos) {
      path.replace(open, path.find('}') - open + 1, "1");
    }
    return ask(route.method, path, headers);
  }
  int session_status(const RequestHeaders& headers) { return ask("GET", "/session", headers).status; }

  WebReply try_password(const std::string& password) {
    return ask("POST", "/session", {}, Json().set("user", "Ann").set("password", password).write());
  }
  // Returns the headers that ann's browser would send from then on.
  RequestHeaders sign_in() {
    const WebReply reply = try_password(anns_password);
    const std::string cookie = reply_header(reply, "Set-Cookie");
    return {{"cookie", "other=1; " + cookie.substr(0, cookie.find(';'))},
            {"x-csrf-token", std::string(Json::parse(reply.body).value()["csrf_token"].text())}};
  }
  static RequestHeaders bearer(const std::string& token, RequestHeaders more = {}) {
    more["authorization"] = "Bearer " + token;
    return more;
  }

  support::ScratchFolder folder;
  Store gateways_store{folder.path(), Store::Role::gateway};
  Now now{Instant{std::chrono::sys_days{2030y / 1 / 5}}};
  Config config{.state_dir = folder.path()};
  bool secure = false;
  ConsoleContext context{folder.path(), [this] { return now; }, {}};
  RequestFilter filter{context};
};

TEST_F(ConsoleAccess, ChecksComeInTheOrderRateHostOriginIdentityRole) {
  config.console->max_requests_per_s = 1;
  RequestHeaders headers{{"host", "other.example"}, {"origin", "http://other.example"}};
  const auto expect_refusal = [&](int status, const std::string& words) {
    WebReply reply = ask("GET", "/audit", headers);
    EXPECT_EQ(reply.status, status);
    EXPECT_THAT(reply.body, HasSubstr(words));
    return reply;
  };
  for (int request = 0; request < 4; ++request) {
    ask("GET", "/audit");
  }
  EXPECT_EQ(reply_header(expect_refusal(429, "too many requests"), "Retry-After"), "1");
  now.steady += 1min;
  headers["origin"] = "http://third.example";
  expect_refusal(403, "this host name");
  headers.erase("host");
  expect_refusal(403, "other sites");
  headers.erase("origin");
  EXPECT_EQ(reply_header(expect_refusal(401, "sign in"), "WWW-Authenticate"), "Bearer");
  headers = bearer("viewer");
  expect_refusal(403, "only an analyst");
  now.steady += 1min;
  EXPECT_EQ(ask("GET", "/audit", bearer("analyst")).status, 200);
}

TEST_F(ConsoleAccess, TheHostMustBeListedAndTheOriginOurOwn) {
  struct Case {
    std::string host;
    std::string origin;
    int status;
    bool secure = false;
  };
  for (const Case& each : std::vector<Case>{{"LocalHost", "", 200},
                                            {"[::1]", "", 200},
                                            {"[::1]:8840", "http://[::1]:8840", 200},
                                            {"localhost:8840", "https://localhost:8840", 200},
                                            {"localhost:8840", "https://localhost:8840", 200, true},
                                            {"", "", 403},
                                            {"localhost.example", "", 403},
                                            {"localhost:8840", "null", 403},
                                            {"localhost:8840", "http://localhost:8841", 403},
                                            {"localhost:8840", "http://localhost:8840", 403, true}}) {
    secure = each.secure;
    EXPECT_EQ(session_status(bearer("viewer", {{"host", each.host}, {"origin", each.origin}})), each.status)
        << each.host << " from " << each.origin;
  }
}

TEST_F(ConsoleAccess, EveryRouteRefusesAStrangerAndEveryChangeAViewer) {
  int for_analysts = 0;
  for (const ApiRoute& route : api_routes()) {
    SCOPED_TRACE(std::string(route.method) + " " + std::string(route.path));
    EXPECT_EQ(ask(route, {}).status, 401);
    EXPECT_EQ(ask(route, bearer("unknown")).status, 401);
    if (route.role == ConsoleRole::analyst || (route.method != "GET" && route.path != "/session")) {
      EXPECT_EQ(ask(route, bearer("viewer")).status, 403);
      EXPECT_THAT(ask(route, bearer("analyst")).status, testing::Not(testing::AnyOf(401, 403)));
      ++for_analysts;
    }
  }
  EXPECT_GE(for_analysts, 9);
}

TEST_F(ConsoleAccess, OnlyAKnownCallerLearnsWhatIsWrongWithARequest) {
  struct Case {
    std::string method;
    std::string path;
    int status;
    std::string body;
    std::string type = "application/json";
  };
  for (const Case& each : std::vector<Case>{{"GET", "/no-such-route", 404},
                                            {"PUT", "/beds", 405},
                                            {"GET", "/messages?beds=1", 400},
                                            {"GET", "/messages?bed=%zz", 400},
                                            {"POST", "/associations", 400, "{"},
                                            {"POST", "/associations", 415, "{}", "text/plain"}}) {
    const RequestHeaders headers{{"content-type", each.type}};
    EXPECT_EQ(ask(each.method, each.path, headers, each.body).status, 401) << each.path;
    EXPECT_EQ(ask(each.method, each.path, bearer("analyst", headers), each.body).status, each.status) << each.path;
  }
}

TEST_F(ConsoleAccess, ACookieCountsOnlyWithItsOwnCsrfTokenAndUntilSignOut) {
  const RequestHeaders ann = sign_in();
  const RequestHeaders again = sign_in();
  EXPECT_EQ(session_status(ann), 200);
  EXPECT_EQ(session_status({{"cookie", ann.at("cookie")}}), 401);
  EXPECT_EQ(session_status({{"x-csrf-token", ann.at("x-csrf-token")}}), 401);
  EXPECT_EQ(session_status({{"cookie", ann.at("cookie")}, {"x-csrf-token", again.at("x-csrf-token")}}), 401);
  EXPECT_THAT(reply_header(ask("DELETE", "/session", ann), "Set-Cookie"), HasSubstr("Max-Age=0"));
  EXPECT_EQ(session_status(ann), 401);
  EXPECT_EQ(session_status(again), 200);
}

TEST_F(ConsoleAccess, ACookieIsHiddenFromScriptsAndOtherSites) {
  EXPECT_THAT(reply_header(try_password(anns_password), "Set-Cookie"),
              testing::MatchesRegex("ventgate-8840=[0-9a-f]{64}; Path=/; HttpOnly; SameSite=Strict"));
  secure = true;
  EXPECT_THAT(reply_header(try_password(anns_password), "Set-Cookie"), testing::MatchesRegex("__Host-.*; Secure"));
}

TEST_F(ConsoleAccess, APageThatOnlyPollsIsSignedOut) {
  const RequestHeaders working = sign_in();
  RequestHeaders polling = sign_in();
  polling["x-background"] = "1";
  for (const int status : {200, 401}) {
    now.steady += 20min;
    EXPECT_EQ(session_status(polling), status);
    EXPECT_EQ(session_status(working), 200);
  }
}

TEST_F(ConsoleAccess, AChangedRemovedOrExpiredAccountCountsAtOnce) {
  const RequestHeaders ann = sign_in();
  EXPECT_EQ(ask("GET", "/audit", ann).status, 200);
  put({"ann", ConsoleRole::viewer, false, anns_cheap_hash});
  EXPECT_EQ(ask("GET", "/audit", ann).status, 403);
  put({"ann", ConsoleRole::viewer, false, "the hash of a new password"});
  EXPECT_EQ(session_status(ann), 401);
  remove("ann");
  EXPECT_EQ(session_status(ann), 401);

  remove("analyst");
  EXPECT_EQ(session_status(bearer("analyst")), 401);
  EXPECT_EQ(session_status(bearer("viewer")), 200);
  now.wall += 24h;
  EXPECT_EQ(session_status(bearer("viewer")), 401);
}

TEST_F(ConsoleAccess, AfterFiveWrongPasswordsEvenTheRightOneMustWait) {
  for (int guess = 0; guess < 5; ++guess) {
    EXPECT_EQ(try_password("a wrong guess").status, 401);
  }
  const WebReply refusal = try_password(anns_password);
  EXPECT_EQ(refusal.status, 429);
  EXPECT_EQ(reply_header(refusal, "Retry-After"), "2");
  now.steady += 2s;
  EXPECT_EQ(try_password(anns_password).status, 200);
  EXPECT_EQ(try_password("a wrong guess").status, 401);
}

}  // namespace
}  // namespace ventgate::gateway
