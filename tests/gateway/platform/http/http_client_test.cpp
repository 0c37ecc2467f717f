#include "ventgate/gateway/platform/http/http_client.hpp"

#include <future>
#include <thread>

#include <Poco/Net/ServerSocket.h>
#include <Poco/Net/StreamSocket.h>
#include <fmt/format.h>
#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using Poco::Net::StreamSocket;
using testing::HasSubstr;

constexpr std::string_view empty_object_reply = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n{}";

// The test plays the server, step by step, while the client runs on another thread.
class HttpConversation : public testing::Test {
 protected:
  [[nodiscard]] std::string url(std::string_view host = "127.0.0.1") const {
    return fmt::format("http://{}:{}/fhir/", host, listener.address().port());
  }
  static std::future<HttpReply> start(HttpClient& on, const HttpRequest& request = {"GET", "/metadata"}) {
    return std::async(std::launch::async, [&on, request] { return on.exchange(request); });
  }
  StreamSocket accept() {
    if (!listener.poll(patience, Poco::Net::Socket::SELECT_READ)) {
      throw std::runtime_error("the client did not connect");
    }
    StreamSocket socket = listener.acceptConnection();
    socket.setReceiveTimeout(patience);
    return socket;
  }
  static std::string read_head(StreamSocket& socket) {
    std::string head;
    for (char c = 0; !head.ends_with("\r\n\r\n") && socket.receiveBytes(&c, 1) == 1;) {
      head += c;
    }
    return head;
  }
  static std::string answer(StreamSocket& socket, std::string_view reply) {
    std::string head = read_head(socket);
    socket.sendBytes(reply.data(), static_cast<int>(reply.size()));
    return head;
  }
  HttpReply reply_to(std::string_view bytes, const HttpRequest& request = {"GET", "/metadata"}) {
    auto reply = start(client, request);
    StreamSocket socket = accept();
    answer(socket, bytes);
    socket.close();
    return reply.get();
  }

  const Poco::Timespan patience{20, 0};
  Poco::Net::ServerSocket listener{Poco::Net::SocketAddress("127.0.0.1", 0), 1};
  HttpClient client{url(), 20s};
};

TEST_F(HttpConversation, KeepsTheConnectionAndReplacesOneThatDies) {
  auto reply = start(client);
  StreamSocket socket = accept();
  EXPECT_THAT(answer(socket, empty_object_reply), testing::StartsWith("GET /fhir/metadata HTTP/1.1\r\n"));
  EXPECT_EQ(reply.get().body, "{}");

  reply = start(client);
  answer(socket, "HTTP/1.1 503 Busy\r\nretry-after: 7\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n0\r\n\r\n");
  const HttpReply busy = reply.get();
  EXPECT_EQ(std::tie(busy.status, busy.body, busy.retry_after), std::tuple(503, "a", "7"));

  reply = start(client);
  read_head(socket);
  socket.close();
  socket = accept();
  answer(socket, empty_object_reply);
  EXPECT_EQ(reply.get().status, 200);

  socket.close();
  EXPECT_EQ(reply_to(empty_object_reply).status, 200);
}

TEST_F(HttpConversation, FindsAHostByName) {
  HttpClient named(url("localhost"), 20s);
  auto reply = start(named);
  StreamSocket socket = accept();
  EXPECT_THAT(answer(socket, empty_object_reply), HasSubstr("Host: localhost:"));
  EXPECT_EQ(reply.get().status, 200);
}

TEST_F(HttpConversation, APartialOrForeignReplyIsNone) {
  EXPECT_THAT(reply_to("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n{}").failure, HasSubstr("cut short"));
  EXPECT_EQ(reply_to("\x0BMSH|^~\\&|EHR|GENERAL\r\x1C\r").status, 0);
  EXPECT_EQ(reply_to("").status, 0);
}

TEST_F(HttpConversation, LimitsTheReply) {
  EXPECT_THAT(reply_to("HTTP/1.1 200 OK\r\n\r\n" + std::string(HttpClient::largest_reply + 1, ' ')).failure,
              HasSubstr("larger than 8 MiB"));
}

TEST_F(HttpConversation, ReadsARefusalThatComesBeforeTheBodyIsSent) {
  EXPECT_EQ(
      reply_to("HTTP/1.1 413 Too Large\r\nContent-Length: 0\r\n\r\n", {"POST", "", std::string(16 << 20, ' ')}).status,
      413);
}

TEST_F(HttpConversation, ALateReplyIsNotTakenForTheNext) {
  HttpClient hasty(url(), 500ms);
  EXPECT_THAT(hasty.exchange({"GET", "/first"}).failure, HasSubstr("no reply within 500ms"));
  StreamSocket socket = accept();
  answer(socket, empty_object_reply);
  EXPECT_EQ(hasty.exchange({"GET", "/second"}).status, 0);
}

TEST_F(HttpConversation, SaysWhoRefusedTheConnection) {
  // Bound but not listening, so the port stays ours.
  Poco::Net::ServerSocket deaf;
  deaf.bind(Poco::Net::SocketAddress("127.0.0.1", 0));
  const std::string address = deaf.address().toString();
  EXPECT_THAT(HttpClient("http://" + address, 20s).exchange({"GET", ""}).failure,
              testing::AllOf(HasSubstr(address), HasSubstr("refused")));
}

TEST_F(HttpConversation, CancelEndsAWaitForTheReplyAndEveryLaterOne) {
  auto reply = start(client);
  StreamSocket socket = accept();
  read_head(socket);
  client.cancel();
  ASSERT_EQ(reply.wait_for(10s), std::future_status::ready);
  EXPECT_THAT(reply.get().failure, HasSubstr("stopping"));
  EXPECT_THAT(client.exchange({"GET", ""}).failure, HasSubstr("stopping"));
}

TEST_F(HttpConversation, CancelEndsAPendingConnect) {
  // With its backlog full, the listener leaves further connections unanswered.
  const StreamSocket first(listener.address());
  const StreamSocket second(listener.address());
  auto reply = start(client);
  ASSERT_EQ(reply.wait_for(50ms), std::future_status::timeout);
  client.cancel();
  ASSERT_EQ(reply.wait_for(10s), std::future_status::ready);
  EXPECT_THAT(reply.get().failure, HasSubstr("stopping"));
}

}  // namespace
}  // namespace ventgate::gateway
